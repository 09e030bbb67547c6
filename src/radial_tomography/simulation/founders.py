"""Colonies that grow by first passage from single cells scattered in a droplet."""

import heapq
from collections.abc import Sequence

import numpy as np

from ..compute.compiled import compiled


@compiled()
def _invade(labels: np.ndarray, speeds: np.ndarray, reach: float, rng: np.random.Generator) -> None:
    """Each cell fills its neighbours after random waits, until one is `reach` from the middle."""
    size = len(labels)
    middle = (size - 1) / 2
    rows, columns = np.nonzero(labels)
    queue = [
        (0.0, rows[k], columns[k], np.int64(labels[rows[k], columns[k]])) for k in range(len(rows))
    ]
    labels[:] = 0
    due = np.full(labels.shape, np.inf)  # the earliest arrival in the queue
    while queue:
        time, row, column, label = heapq.heappop(queue)
        if labels[row, column]:
            continue
        if (row - middle) ** 2 + (column - middle) ** 2 > reach**2:
            return
        labels[row, column] = label
        for down in range(-1, 2):
            for across in range(-1, 2):
                site = row + down, column + across
                if not labels[site]:
                    wait = rng.exponential() * (down**2 + across**2) / speeds[label - 1]
                    if time + wait < due[site]:
                        due[site] = time + wait
                        heapq.heappush(queue, (time + wait, *site, label))


def grow_founders(
    size: int,
    founders: int,
    shares: Sequence[float],
    speeds: Sequence[float],
    *,
    droplet: float = 0.14,
    rng: np.random.Generator,
) -> np.ndarray:
    """Grow a colony from single cells that are scattered in a droplet.

    Parameters
    ----------
    size
        The side of the grid, in sites.
    founders
        The number of cells. Every strain gets at least one.
    shares
        Each strain's chance of being drawn for the other founders.
    speeds
        Each strain's relative speed.
    droplet
        The droplet's radius, as a share of `size`.
    rng
        The source of randomness.

    Returns
    -------
    ndarray
        Each strain's cover (strains, size, size), 0 or 1.
    """
    radius, angle = (
        droplet * size * np.sqrt(rng.random(founders)),
        rng.uniform(0, 2 * np.pi, founders),
    )
    rows, columns = np.rint((size - 1) / 2 + radius * [np.sin(angle), np.cos(angle)]).astype(int)
    strains = np.arange(1, len(shares) + 1)
    labels = np.zeros((size, size), np.uint8)
    labels[rows, columns] = np.r_[rng.choice(strains, founders - len(shares), p=shares), strains]
    _invade(labels, np.array(speeds, float), 0.45 * size, rng)
    return (labels == strains[:, None, None]).astype(np.float32)
