"""Replicate plates. The plate is the unit: errors come from the scatter between plates."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from .cycles import Cycle, Flows, best_cycle, cycle_bound, detectable_strength
from .gaussian import Significance
from .graph import ContactGraph
from .verdict import CycleTest

RESAMPLES = 9999
MIN_BCA_PLATES = 3


@dataclass(frozen=True)
class PowerRatio:
    """Pairs declared non-zero by Benjamini-Hochberg, over those declared by Bonferroni."""

    benjamini_hochberg: int
    bonferroni: int
    observed: float | None
    resampled: float | None  # the ratio of the mean counts over bootstrap samples of the plates


def mean_flows(pairs: ContactGraph, table: np.ndarray) -> Flows:
    """Means of `table` (plates, pairs), where NaN is a pair not seen; each needs two plates."""
    count = np.isfinite(table).sum(axis=0)
    variance = np.maximum(np.nanvar(table, axis=0, ddof=1) / count, 1e-18)
    return Flows(pairs, np.nanmean(table, axis=0), np.diag(variance), count - 1.0)


def p_values(flows: Flows) -> np.ndarray:
    """Two-sided t-test of each flow against zero."""
    return 2 * special.stdtr(flows.error_df, -np.abs(flows.flow / flows.scale))


def adjusted(p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Benjamini-Hochberg and Bonferroni adjustments along the last axis."""
    return stats.false_discovery_control(p, axis=-1), np.minimum(p * p.shape[-1], 1.0)


def bca_interval(
    values: np.ndarray, *, alpha: float, rng: np.random.Generator
) -> tuple[float, float] | None:
    """The bias-corrected and accelerated bootstrap interval of a mean, if the values allow one."""
    values = np.sort(values[np.isfinite(values)])
    if len(values) < MIN_BCA_PLATES or values[0] == values[-1]:
        return None
    found = stats.bootstrap(
        (values,), np.mean, n_resamples=RESAMPLES, batch=1000, confidence_level=1 - alpha, rng=rng
    )
    return float(found.confidence_interval.low), float(found.confidence_interval.high)


def power_ratio(
    pairs: ContactGraph, table: np.ndarray, *, alpha: float, rng: np.random.Generator
) -> PowerRatio:
    """How many more pairs the false-discovery rule finds than the family-wise one."""
    seen = np.isfinite(table)
    draws = rng.multinomial(len(table), np.full(len(table), 1 / len(table)), RESAMPLES)
    count, total, squares = (
        draws @ np.where(seen, table, 0) ** k if k else draws @ seen for k in range(3)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        spread = squares - total**2 / count
        p = 2 * special.stdtr(count - 1, -np.abs(total) / np.sqrt(count * spread / (count - 1)))
    # A sample that repeats one plate has no scatter, and shows nothing.
    p = np.where(spread > 1e-9 * squares, p, 1.0)
    false_discovery, family_wise = (int((q <= alpha).sum()) for q in adjusted(p))
    first, second = (int((q <= alpha).sum()) for q in adjusted(p_values(mean_flows(pairs, table))))
    return PowerRatio(
        first,
        second,
        first / second if second else None,
        false_discovery / family_wise if family_wise else None,
    )


def pooled_cycle_test(flows: Flows, *, alpha: float, margin: float) -> tuple[Cycle, CycleTest]:
    """The directed-cycle test on the mean flows."""
    cycle = best_cycle(flows)
    return cycle, CycleTest(
        cycle.p_value,
        cycle_bound(flows, alpha=alpha),
        margin,
        detectable_strength(flows, alpha=alpha),
    )


def pooled_scalar_test(pairs: ContactGraph, table: np.ndarray) -> Significance | None:
    """Hotelling's test that the cycle sums are zero, on the plates that show all their pairs."""
    used = pairs.cycle_basis.any(axis=0)
    sums = table[np.isfinite(table[:, used]).all(axis=1)][:, used] @ pairs.cycle_basis[:, used].T
    plates, df = sums.shape
    if not 0 < df < plates or np.linalg.matrix_rank(sums - sums.mean(axis=0), tol=1e-9) < df:
        return None
    mean = sums.mean(axis=0)
    statistic = float(plates * mean @ np.linalg.solve(np.atleast_2d(np.cov(sums.T)), mean))
    return Significance(
        statistic,
        df,
        float(special.fdtrc(df, plates - df, statistic * (plates - df) / (df * (plates - 1)))),
    )
