"""Flows by radius: Savitzky-Golay slopes, averaged over repeated contacts and decomposed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from .boundaries import Boundary, radial_span
from .flows import FlowFit
from .graph import ContactGraph
from .hodge import decompose
from .steps import Steps
from .wandering import variogram

POINTS = 128  # evenly spaced in ln r
WINDOW = 27  # points; about a fifth of the annulus
ROUGH = 0.08  # typical second difference of step slopes above which a cubic only follows noise


@dataclass(frozen=True)
class Profile:
    """Arrays with one row a radius. NaN marks a boundary, pair or strain absent there."""

    radius: np.ndarray
    slope: np.ndarray  # (radii, boundaries): dθ/d ln r as traced
    flow: np.ndarray  # (radii, pairs), net of the chirality where that is known
    se: np.ndarray  # (radii, pairs), from the wandering and the localisation noise
    potential: np.ndarray  # (radii, strains)
    cyclic_residual: np.ndarray  # (radii, pairs)

    @property
    def cyclic_norm(self) -> np.ndarray:
        """Euclidean norm of the cyclic residual at each radius."""
        return np.sqrt(np.nansum(self.cyclic_residual**2, axis=1))


@cache
def derivative_matrix(points: int, order: int) -> np.ndarray:
    """Savitzky-Golay's first derivative at unit spacing, as the matrix that its errors need."""
    window = min(WINDOW, points)
    order = order if window == WINDOW else 1
    offset = np.arange(window) - (window - 1) / 2
    basis = np.vander(offset, order + 1, increasing=True)
    local = (basis[:, :-1] * np.arange(1, order + 1)) @ np.linalg.pinv(basis)[1:]
    matrix = np.zeros((points, points))
    for row in range(points):
        start = min(max(row - window // 2, 0), points - window)
        matrix[row, start : start + window] = local[row - start]
    return matrix


def _cell_means(boundary: Boundary, edges: np.ndarray) -> np.ndarray:
    """The mean angle in each cell of ln r, so that every traced point is used."""
    depth = np.log(boundary.radius)
    knots = np.union1d(depth, edges)
    angle = np.interp(knots, depth, boundary.angle)
    integral = np.r_[0, np.cumsum(np.diff(knots) * (angle[1:] + angle[:-1]) / 2)]
    return np.diff(np.interp(edges, knots, integral)) / np.diff(edges)


def _polynomial_order(steps: Steps) -> int:
    slopes = steps.sideways(steps.angle) / np.maximum(np.diff(steps.radius), 1e-9)
    bends = np.abs(np.diff(slopes, 2))[steps.valid[:, 2:]]
    return 3 if bends.size and np.median(bends) < ROUGH else 1


def radial_profile(
    boundaries: Sequence[Boundary], graph: ContactGraph, steps: Steps, fit: FlowFit, *, blur: float
) -> Profile:
    """Steps 6 to 8 of the paper's pipeline, with inverse-variance weights."""
    edges, spacing = np.linspace(*np.log(radial_span(boundaries)), POINTS + 1, retstep=True)
    radius = np.exp(edges[:-1] + spacing / 2)
    law, order = fit.wandering, _polynomial_order(steps)
    walk = -0.5 * np.diff(np.diff(variogram(radius[:, None] - radius, law.hurst, blur), axis=0))
    to_angle = np.tri(POINTS, POINTS - 1, -1) / np.sqrt(radius[1:] * radius[:-1])
    covariance = law.amplitude**2 * to_angle @ walk @ to_angle.T
    covariance += np.diag(law.noise**2 / radius**2 / np.maximum(radius * spacing / 2, 1))

    slope = np.full((POINTS, len(boundaries)), np.nan)
    weight = np.zeros_like(slope)
    for column, boundary in enumerate(boundaries):
        first, last = np.log(boundary.radius[[0, -1]])
        cells = np.flatnonzero((edges[:-1] >= first - 1e-9) & (edges[1:] <= last + 1e-9))
        if len(cells) < 2:
            continue
        alive = slice(cells[0], cells[-1] + 1)
        matrix = derivative_matrix(len(cells), order) / spacing
        slope[alive, column] = matrix @ _cell_means(boundary, edges[cells[0] : cells[-1] + 2])
        weight[alive, column] = 1 / (matrix @ covariance[alive, alive] * matrix).sum(axis=1)

    precision = weight @ np.abs(graph.orientation)
    precision[precision == 0] = np.nan
    flow = (np.nan_to_num(slope - (fit.chirality or 0.0)) * weight) @ graph.orientation / precision
    potential = np.full((POINTS, graph.size), np.nan)
    residual = np.full_like(flow, np.nan)
    present = np.isfinite(flow)
    for pattern in np.unique(present[present.any(axis=1)], axis=0):
        # The paper weighs all pairs alike here, so the split does not depend on the error model.
        rows, pairs = (present == pattern).all(axis=1), np.flatnonzero(pattern)
        met = ContactGraph(graph.size, tuple(graph.pairs.edges[k] for k in pairs))
        split = decompose(met, flow[np.ix_(rows, pairs)])
        potential[rows] = np.where(met.incidence.any(axis=0), split.potential, np.nan)
        residual[np.ix_(rows, pairs)] = split.cyclic_residual
    return Profile(radius, slope, flow, precision**-0.5, potential, residual)
