"""Exact elimination of the fluxes that are fixed, or tied to one other flux."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .system import TOLERANCE, Infeasible, System

CANCELLED = 1e-12  # a sum this much smaller than its terms is zero


@dataclass(frozen=True)
class Compression:
    """v = expand z + offset, with z in `system`. A row of `expand` has one entry at most."""

    system: System
    expand: sparse.csr_array
    offset: np.ndarray
    kept: np.ndarray  # z is v[kept]


def compress(system: System) -> Compression:
    """Solve every equality of one or two fluxes, until none is left.

    This removes dead ends and merges linear pathways. A pathway is named by its largest flux, so
    that a tolerance never decides about a trace of something that matters.
    """
    count = len(system.names)
    lower, upper, right = system.lower.copy(), system.upper.copy(), system.right.copy()
    table = system.matrix.tolil()
    rows = [dict(zip(*row, strict=True)) for row in zip(table.rows, table.data, strict=True)]
    uses: list[set[int]] = [set() for _ in range(count)]
    for index, row in enumerate(rows):
        for column in row:
            uses[column].add(index)
    queue, solved = list(range(len(rows))), {}

    def substitute(gone: int, stays: int, slope: float, offset: float) -> None:
        solved[gone] = stays, slope, offset
        if slope:
            low, high = sorted((np.array([lower[gone], upper[gone]]) - offset) / slope)
            lower[stays], upper[stays] = max(lower[stays], low), min(upper[stays], high)
        elif not lower[gone] - TOLERANCE <= offset <= upper[gone] + TOLERANCE:
            raise Infeasible
        for index in sorted(uses[gone]):
            row = rows[index]
            weight = row.pop(gone)
            right[index] -= weight * offset
            if slope:
                row[stays] = row.get(stays, 0.0) + weight * slope
                uses[stays].add(index)
                if abs(row[stays]) <= CANCELLED * abs(weight * slope):
                    del row[stays]
                    uses[stays].remove(index)
            queue.append(index)
        if slope and lower[stays] >= upper[stays]:
            substitute(stays, stays, 0.0, upper[stays])

    for column in np.flatnonzero(lower >= upper).tolist():
        substitute(column, column, 0.0, upper[column])
    for index in queue:
        terms = sorted(rows[index].items(), key=lambda term: -abs(term[1]))
        if len(terms) in (1, 2):
            (gone, weight), (stays, other) = terms[0], terms[-1]
            substitute(gone, stays, -other / weight * (stays != gone), right[index] / weight)
    if any(abs(total) > TOLERANCE for row, total in zip(rows, right, strict=True) if not row):
        raise Infeasible

    root, slopes, offsets = np.arange(count), np.ones(count), np.zeros(count)
    for gone, (stays, slope, offset) in reversed(solved.items()):
        root[gone], slopes[gone] = root[stays], slope * slopes[stays]
        offsets[gone] = offset + slope * offsets[stays]
    kept = np.setdiff1d(np.arange(count), list(solved))
    tied = np.flatnonzero(slopes)
    expand = sparse.csr_array(
        (slopes[tied], (tied, np.searchsorted(kept, root[tied]))), (count, len(kept))
    )
    left = [index for index, row in enumerate(rows) if row]
    matrix = sparse.lil_array((len(left), count))
    for place, index in enumerate(left):
        matrix.rows[place] = sorted(rows[index])
        matrix.data[place] = [rows[index][column] for column in matrix.rows[place]]
    smaller = System(
        system.names[kept], matrix.tocsr()[:, kept], right[left], lower[kept], upper[kept]
    )
    return Compression(smaller, expand, offsets, kept)
