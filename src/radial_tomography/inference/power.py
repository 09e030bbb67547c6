"""How often an experiment of several plates shows what is there, by resampling simulated plates."""

from dataclasses import dataclass

import numpy as np

from .means import mean_of

EXPERIMENTS, MAX_PLATES = 2000, 500


@dataclass(frozen=True)
class Bank:
    """Simulated plates by pair, each signed so that the true flow is positive; NaN is unseen."""

    flow: np.ndarray
    weight: np.ndarray
    bound: np.ndarray


def pooled_power(bank: Bank, plates: int, level: float, *, apart: bool = False) -> float:
    """The share of experiments in which every pair passes a one-sided test at `level`.

    With `apart`, each pair has plates of its own.
    """
    pairs = bank.flow.shape[1]
    drawn = np.random.default_rng(plates).integers(
        len(bank.flow), size=(plates, EXPERIMENTS, pairs if apart else 1)
    )
    flow, weight, bound = (a[drawn, np.arange(pairs)] for a in (bank.flow, bank.weight, bank.bound))
    mean = mean_of(flow, weight, bound)
    passes = (mean.value > 0) & (mean.p_value <= 2 * level) & (np.isfinite(flow).sum(axis=0) > 1)
    return float(passes.all(axis=1).mean())


def plates_needed(bank: Bank, level: float, power: float, *, apart: bool = False) -> int | None:
    """The fewest plates, from two, that reach `power`; None if `MAX_PLATES` do not."""
    low, high = 1, 2
    while pooled_power(bank, high, level, apart=apart) < power:
        if high == MAX_PLATES:
            return None
        low, high = high, min(2 * high, MAX_PLATES)
    while high - low > 1:
        middle = (low + high) // 2
        enough = pooled_power(bank, middle, level, apart=apart) >= power
        low, high = (low, middle) if enough else (middle, high)
    return high
