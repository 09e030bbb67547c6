"""Which fluxes can change at all.

In a convex set, a flux varies if it varies right beside any one point. There only the bounds that
the point touches count, and only by their side. So the answer owes nothing to the size of a bound.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from .compression import Changes, compress
from .echelon import eliminate
from .program import DUAL, Program, equilibrate

BOX = 1e4  # on a direction, in units of the step that each flux is asked to make
MOVED = 1e-7  # of that step


def _away(changes: Changes) -> tuple[np.ndarray, np.ndarray]:
    """A direction that leaves every bound at zero that can be left, and which of z cannot leave."""
    matrix, _, unit = equilibrate(changes.matrix)
    side = (changes.lower == 0) * 1.0 - (changes.upper == 0)
    held, count = np.flatnonzero(side), len(side)
    # A copy of each held flux earns its first step, so that one vertex moves many.
    lower = np.r_[np.where(side > 0, 0, -BOX), np.zeros(len(held))]
    upper = np.r_[np.where(side < 0, 0, BOX), np.ones(len(held))]
    both = sparse.hstack([matrix, matrix[:, held] * side[held]], format="csr")
    program, direction, stuck = Program(both, lower, upper), np.zeros(count), side != 0
    while stuck.any():
        vertex = program.maximise(np.r_[np.zeros(count), stuck[held]], method=DUAL)
        assert vertex is not None
        vertex[held] += side[held] * vertex[count:]
        moved = side * vertex[:count] > MOVED
        if not (moved & stuck).any():
            break
        direction += np.where(moved | (side == 0), vertex[:count], 0.0)
        stuck &= ~moved
    return direction * unit, stuck


def varying(changes: Changes) -> tuple[Changes, np.ndarray]:
    """The same set with no constant z and no redundant equality, and a direction into it."""
    changes = compress(changes)
    if not len(changes.kept):
        return changes, np.zeros(0)
    (direction, fixed), first = _away(changes), changes.kept
    while True:
        changes = changes.without(fixed)
        if not len(changes.kept):
            return changes, np.zeros(0)
        solved = eliminate(changes.matrix, equilibrate(changes.matrix)[2])
        fixed = np.diff(solved.basis.indptr) == 0
        if not fixed.any():
            changes = replace(changes, matrix=changes.matrix[solved.independent])
            return changes, direction[np.searchsorted(first, changes.kept)]
