"""One feasible flux vector, each entry of which is right to its own last digits.

A solver's tolerance is absolute, so it cannot tell a trace flux from nothing. Here it only names a
basis. The vertex is computed from that, with the rounding error of each flux, and what is still
wrong is magnified and solved again (Gleixner, Steffy and Wolter, 2016).
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .program import DUAL, Program, equilibrate
from .system import Infeasible, System

NOISE = 1e-13  # of the terms that a flux is computed from; a flux this near a bound lies on it
CLOSE = 1e-9  # and one this far beyond a bound is taken to meet it
ROUNDS = 8


def _vertex(
    matrix: sparse.csc_array, right: np.ndarray, basic: np.ndarray, guess: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`guess` with its basic entries solved for, and the size of the terms behind each."""
    factors, point = splu(matrix[:, np.flatnonzero(basic)]), np.where(basic, 0.0, guess)
    for _ in range(3):
        point[basic] += factors.solve((right - matrix @ point.astype(np.longdouble)).astype(float))
    # How far each entry moves when every equality is shaken by the size of its terms.
    shaken = np.random.default_rng(0).standard_normal((len(right), 4))
    shaken *= (abs(matrix) @ np.abs(point) + np.abs(right))[:, None]
    terms = np.abs(point)
    terms[basic] += np.abs(factors.solve(shaken)).mean(axis=1)
    return point, terms + 1e-9 * terms.max()


def anchor(system: System) -> np.ndarray:
    """The vertex of least total flux, which no wide bound and no loop makes large."""
    matrix, row, unit = equilibrate(system.matrix)
    right, count = system.right * row, len(unit)
    low, high = system.lower / unit, system.upper / unit
    if (low > high).any():
        raise Infeasible
    # Forward and backward fluxes, and then what each equality misses by.
    split = sparse.hstack([matrix, -matrix], format="csr")
    whole = sparse.hstack([split, sparse.eye_array(len(right))], format="csc")
    lower, upper = (
        np.r_[np.r_[a, -b].clip(0), np.zeros(len(right))] for a, b in ((low, high), (high, low))
    )
    point, own = lower, slice(2 * count)
    missed = right - whole @ point
    if not missed.any():
        return np.clip(0.0, system.lower, system.upper)
    program, zoom, close = Program(split, lower[own], upper[own]), np.abs(missed).max(), False
    for _ in range(ROUNDS):
        program.bound((lower - point)[own] / zoom, (upper - point)[own] / zoom, missed / zoom)
        try:
            step = program.maximise(-np.ones(2 * count), method=DUAL)
        except Infeasible:
            break
        assert step is not None
        guess = np.r_[point[own] + zoom * step, np.zeros(len(right))]
        ends = np.where(guess - lower <= upper - guess, lower, upper)
        point, terms = _vertex(whole, right, program.basic(), ends)
        for bound in (upper, lower):
            point = np.where(np.abs(point - bound) <= NOISE * terms, bound, point)
        beyond = np.maximum(lower - point, point - upper).clip(0)
        # A bound that was copied from another solver's optimum may lie just outside.
        zoom, missed, close = beyond.max(), point[2 * count :], (beyond <= CLOSE * terms).all()
        if not zoom:
            break
    if not close:
        raise Infeasible
    forward, backward = point.clip(lower, upper)[own].reshape(2, -1)
    return (forward - backward) * unit
