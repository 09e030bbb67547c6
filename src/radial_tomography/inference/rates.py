"""Shares of trials, with their uncertainty."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

Z95 = 1.959964


def wilson(count: ArrayLike, trials: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Wilson's 95% interval for a binomial rate."""
    count, trials = np.asarray(count, float), np.asarray(trials, float)
    middle = (count + Z95**2 / 2) / (trials + Z95**2)
    half = Z95 * np.sqrt(count * (trials - count) / trials + Z95**2 / 4) / (trials + Z95**2)
    return np.maximum(middle - half, 0), np.minimum(middle + half, 1)


@dataclass(frozen=True)
class Rate:
    """A share of trials and its 95% interval."""

    rate: float
    low: float
    high: float
    trials: int


def rate_of(count: float, trials: int) -> Rate:
    """The rate of `count` successes."""
    low, high = wilson(count, trials)
    return Rate(count / trials, float(low), float(high), trials)


def rate(outcomes: ArrayLike) -> Rate | None:
    """The mean of outcomes between 0 and 1, or None if there are none.

    An outcome may be the share of one plate's several intervals that cover. The interval then
    counts each plate once, which is conservative.
    """
    values = np.asarray(outcomes, float)
    return rate_of(float(values.sum()), len(values)) if len(values) else None
