"""An affine map that makes a polytope round: its largest inscribed ellipsoid becomes a ball."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ..compute.parallel import progress
from .compression import Changes
from .echelon import eliminate
from .system import Breach

ITERATIONS = 300  # at most
REWEIGHTINGS = 8
FLOOR = 0.02  # on a face's weight, so that a face that was far can come back
SKEWED = 1e4  # a term this much larger than the flux that it adds up to calls for other free fluxes


@dataclass(frozen=True)
class Rounded:
    """z = `basis` z[free], and z[free] = center[free] + `transform` u is round in u."""

    center: np.ndarray
    basis: sparse.csr_array
    free: np.ndarray
    transform: np.ndarray


def _reach(values: np.ndarray, change: np.ndarray) -> float:
    """The step, up to 1, that leaves positive `values` a hundredth of themselves."""
    return 0.99 / max(float((-change / values).max()), 0.99)


def rounded(changes: Changes, direction: np.ndarray) -> Rounded:
    """Round a bounded polytope, into which `direction` leads from zero.

    At the largest ellipsoid, the centre is the analytic one under weights that equal the faces'
    leverages (John's conditions). This takes primal-dual Newton steps toward that fixed point,
    which cross two decades at a time. It need not get there: any map leaves the target uniform.
    """
    bounds = np.r_[changes.lower, changes.upper]
    faces, count = np.flatnonzero(np.isfinite(bounds)), len(direction)
    flux, side, bound = faces % count, np.where(faces < count, 1.0, -1.0), bounds[faces]
    rate = np.divide(direction[flux], bound, np.zeros(len(faces)), where=bound != 0)
    center = direction * (0.5 / rate.max() if rate.max() > 0 else 1.0)
    weight, dual = np.ones(len(faces)), 1 / (side * (center[flux] - bound))
    solved, reweighted = None, 0
    for _ in progress(range(ITERATIONS), "rounding", ITERATIONS):
        slack = side * (center[flux] - bound)
        size = np.bincount(flux, dual / slack, count).clip(1e-200) ** -0.5
        for fresh in (solved is None, True):
            if fresh:
                solved = eliminate(changes.matrix, size)
                center = solved.basis @ center[solved.free]
                slack = side * (center[flux] - bound)
            assert solved
            scaled = sparse.csr_array(solved.basis * size[solved.free] / size[:, None])
            if fresh or abs(scaled).max() < SKEWED:
                break
        assert solved
        if not slack.min() > 0 or len(solved.independent) < changes.matrix.shape[0]:
            break
        dense = scaled.toarray()
        factor, failed = linalg.lapack.dpotrf(linalg.blas.dsyrk(1.0, dense.T))
        if failed:
            break
        pull = (size * np.bincount(flux, side * weight / slack, count)) @ dense
        newton = linalg.cho_solve((factor, False), pull, check_finite=False)
        move = solved.basis @ (size[solved.free] * newton)
        opening = side * move[flux]
        growth = (weight - dual * opening) / slack - dual
        step, dual_step = _reach(slack, opening), _reach(dual, growth)
        if min(step, dual_step) > 0.5 and np.abs(opening / slack).max() < 1:
            inverse = linalg.lapack.dtrtri(factor)[0]
            if (reweighted := reweighted + 1) > REWEIGHTINGS:
                transform = size[solved.free, None] * inverse
                return Rounded(center, solved.basis, solved.free, transform)
            spread = ((scaled @ inverse) ** 2).sum(axis=1) * size**2
            change = np.sqrt((spread[flux] * dual / slack + FLOOR) / weight)
        else:
            change = np.ones(len(faces))
        center = solved.basis @ (center + step * move)[solved.free]
        weight, dual = weight * change, (dual + dual_step * growth) * change
    raise Breach("no point well inside the model's constraints was found")
