"""The paper's exact Gaussian test of q = B f, and its power."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .graph import ContactGraph
from .hodge import decompose, whitener


@dataclass(frozen=True)
class Significance:
    """A quadratic-form statistic, its degrees of freedom and its p-value."""

    statistic: float
    df: int
    p_value: float


def cyclic_energy(graph: ContactGraph, flow: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """cᵀ Σ⁻¹ c of flows (..., edges): the statistic T of an estimate, δ of a true flow."""
    residual = decompose(graph, flow, covariance=covariance).cyclic_residual
    return np.square(residual @ whitener(covariance, len(graph.edges)).T).sum(axis=-1)


def cyclicity_test(
    graph: ContactGraph, flow: np.ndarray, covariance: np.ndarray, *, error_df: float = np.inf
) -> Significance | None:
    """Test c = 0, or return None on a forest, which no flow can make cyclic.

    The law is χ² for a known covariance, and F for one estimated with `error_df` degrees.
    """
    df = graph.cycle_rank
    if df == 0:
        return None
    statistic = float(cyclic_energy(graph, flow, covariance))
    if np.isinf(error_df):
        return Significance(statistic, df, float(special.chdtrc(df, statistic)))
    return Significance(statistic, df, float(special.fdtrc(df, error_df, statistic / df)))


def power(
    df: int,
    noncentrality: float | np.ndarray,
    *,
    alpha: float = 0.05,
    replicates: int | np.ndarray = 1,
) -> np.ndarray:
    """Power of the test on the mean of `replicates` plates, each of noncentrality δ."""
    return 1 - special.chndtr(special.chdtri(df, alpha), df, replicates * noncentrality)
