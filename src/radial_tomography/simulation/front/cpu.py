"""The compiled CPU path. It keeps a list of the empty sites at the front, and visits only those."""

import numpy as np
from numba import njit

from ...compute.compiled import compiled
from ...compute.seeds import random_bits
from .model import IN_REACH, MARGIN, NEIGHBOURS, ONE, REACH_SHIFT, STAGES, Lattice

COUNT = len(NEIGHBOURS)
BLOCK_SHIFT = 3  # blocks of 8 sites, which is more than the reach
WEIGHT_BITS, LABEL_SHIFT, LABEL_BITS, CONTESTED = 0xFFFF, 16, 0xFF << 16, 1 << 24
_random_bits = njit(inline="always")(random_bits)


@njit
def _parent(
    near: np.ndarray, fitness: np.ndarray, stencil: np.ndarray, chirality: int, chance: int
) -> int:
    inward_x = inward_y = 0
    for n in range(COUNT):
        if near[n]:
            inward_x += stencil[n, 2] * stencil[n, 0]
            inward_y += stencil[n, 2] * stencil[n, 1]
    length = int(np.sqrt(inward_x * inward_x + inward_y * inward_y)) + 1
    odds = np.zeros(COUNT, np.int64)
    for n in range(COUNT):
        if near[n]:
            twist = (
                ONE * length + chirality * (inward_y * stencil[n, 0] - inward_x * stencil[n, 1])
            ) // length
            odds[n] = stencil[n, 2] * (fitness[n] * twist // ONE + 1)
    return near[np.searchsorted(np.cumsum(odds), odds.sum() * chance >> 32, side="right")]


@njit
def _contest(
    site: int,
    labels: np.ndarray,
    bonus: np.ndarray,
    seen: np.ndarray,
    payoff: np.ndarray,
    offsets: np.ndarray,
    reach: np.ndarray,
) -> None:
    """Let a new cell and the cells of other strains in its reach act on each other."""
    for offset in reach:
        change = payoff[labels[site], labels[site + offset]]
        if change:
            for cell, gain in ((site + 0, change), (site + offset, -change)):
                if bonus[cell] == 0:
                    for near in offsets:
                        seen[cell + near] |= CONTESTED
                bonus[cell] += gain


@njit(inline="always")
def _meets_others(site: int, size: int, label: int, inside: np.ndarray, nearby: np.ndarray) -> bool:
    """Record a cell in its block of the grid, and tell whether another strain may be in reach."""
    row, column = (site // size >> BLOCK_SHIFT) + 1, (site % size >> BLOCK_SHIFT) + 1
    if inside[row, column] != label:
        inside[row, column] = label
        for y in range(row - 1, row + 2):
            for x in range(column - 1, column + 2):
                alone = (nearby[y, x] == 0) | (nearby[y, x] == label)
                nearby[y, x] = label if alone else -1
    return nearby[row, column] != label


@compiled()
def _grow(
    start: np.ndarray,
    stencil: np.ndarray,
    disc: np.ndarray,
    rates: np.ndarray,
    payoff: np.ndarray,
    chirality: int,
    ceiling: int,
    gain: int,
    key: np.uint64,
    target: int,
    arrival: np.ndarray,
) -> np.ndarray:
    size, area = len(start), start.size
    offsets, weights = stencil[:, 1] * size + stencil[:, 0], stencil[:, 2].copy()
    reach, blocks = disc[:, 1] * size + disc[:, 0], (size >> BLOCK_SHIFT) + 3
    inside, nearby = np.zeros((blocks, blocks), np.int16), np.zeros((blocks, blocks), np.int16)
    labels, bonus = np.zeros(area, np.uint8), np.zeros(area, np.int32)
    # What a site sees: the weight of its neighbours, their label, and a flag if that is not all.
    # The frame starts above 0, so it is never listed.
    frame = np.ones((size, size), np.uint32)
    frame[MARGIN:-MARGIN, MARGIN:-MARGIN] = 0
    seen = frame.reshape(-1)
    # Only the part of these lists that the front fills is ever touched.
    front, born, born_as = (
        np.empty(area, np.int32),
        np.empty(area, np.int32),
        np.empty(area, np.uint8),
    )
    near, fitness = np.empty(COUNT, np.uint8), np.empty(COUNT, np.int64)
    listed = births = grown = step = 0
    for site, label in enumerate(start.reshape(-1)):
        if label:
            born[births], born_as[births] = site, label
            births += 1
    while True:
        for k in range(births):
            site, label = born[k], born_as[k]
            labels[site], mark = label, np.uint32(label) << LABEL_SHIFT
            if _meets_others(site, size, label, inside, nearby):
                _contest(site, labels, bonus, seen, payoff, offsets, reach)
            for n in range(COUNT):
                other = np.uint64(site + offsets[n])
                state = seen[other]
                front[np.uint64(listed)] = other
                listed += state & WEIGHT_BITS == 0
                mixed = (state & LABEL_BITS != 0) & (state & LABEL_BITS != mark)
                seen[other] = (state + weights[n]) | mark | CONTESTED * mixed
        if len(arrival):
            arrival[born[:births]] = step
        if grown >= target:
            return labels.reshape(size, size)
        rate, waiting, births = rates[grown * STAGES // target], 0, 0
        for k in range(listed):
            site = np.uint32(front[k])  # type: ignore[assignment]
            if step == 0 and labels[site]:  # only the inoculum is both listed and filled
                continue
            bits, state = _random_bits(key, step, np.uint64(site)), seen[site]
            draw, label = int(bits >> np.uint64(32)), (state & LABEL_BITS) >> LABEL_SHIFT
            # Uncontested, this is the pressure itself. Otherwise it is a bound that most draws
            # exceed, and the neighbours need a look only if this one does not.
            pressure = (ceiling if state & CONTESTED else rate[label]) * (state & WEIGHT_BITS)
            if state & CONTESTED and draw < pressure * gain:
                pressure = 0
                for n in range(COUNT):
                    other = np.uint64(site + offsets[n])
                    near[n] = strain = labels[other]
                    fit = min(max(rate[strain] + (bonus[other] >> REACH_SHIFT), 0), ceiling)
                    fitness[n] = fit
                    pressure += weights[n] * fit
                if draw < pressure * gain:
                    label = _parent(
                        near, fitness, stencil, chirality, int(bits & np.uint64(0xFFFFFFFF))
                    )
            taken = draw < pressure * gain
            born[births], born_as[births], front[waiting] = site, label, site
            births += taken
            waiting += not taken
        listed, grown, step = waiting, grown + births, step + 1


def grow_on_cpu(lattice: Lattice, arrival: np.ndarray | None = None) -> np.ndarray:
    """Grow the final labels (size, size): 0 is empty, and k + 1 is strain k.

    If given, `arrival` is an int32 array of that shape, and gets the step at which each cell is
    born.
    """
    return _grow(
        lattice.labels,
        NEIGHBOURS,
        IN_REACH,
        lattice.rates,
        lattice.payoff,
        lattice.chirality,
        lattice.ceiling,
        lattice.gain,
        lattice.key,
        lattice.target,
        np.zeros(0, np.int32) if arrival is None else arrival.reshape(-1),
    )
