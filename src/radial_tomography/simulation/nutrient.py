"""Colonies on a diffusing nutrient n (Kawasaki et al. 1997, J. Theor. Biol. 188, 177), with drift.

Each strain's density b obeys ∂b/∂t = ∇·(σ n B ∇b) + g n b, where B is the density of all strains
and σ varies at random over the agar. The nutrient diffuses, and pays for all growth. Births are
whole cells, so the fewer cells a site holds, the stronger the drift.
"""

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

from ..compute.compiled import compiled

SIDE = 256  # sites
SPREAD = 0.1  # the nutrient's diffusion constant
MOST_STEPS = 40_000


@compiled(fastmath=True)
def _spread(density: np.ndarray, food: np.ndarray, agar: np.ndarray, dt: float, old: Any) -> None:
    """Move the cells and the nutrient. `old` gets both as they were, and the motility."""
    before, fed, motility = old
    for y in range(SIDE):
        for x in range(SIDE):
            fed[y, x], motility[y, x] = food[y, x], 0.0
        for k in range(len(density)):
            for x in range(SIDE):
                before[k, y, x] = density[k, y, x]
                motility[y, x] += dt / 2 * agar[y, x] * food[y, x] * density[k, y, x]
    for y in range(1, SIDE - 1):
        for x in range(1, SIDE - 1):
            around = fed[y - 1, x] + fed[y + 1, x] + fed[y, x - 1] + fed[y, x + 1]
            food[y, x] += dt * SPREAD * (around - 4 * fed[y, x])
        for k in range(len(density)):
            for x in range(1, SIDE - 1):
                own, moving = before[k, y, x], motility[y, x]
                density[k, y, x] += (
                    _passage(moving + motility[y - 1, x]) * (before[k, y - 1, x] - own)
                    + _passage(moving + motility[y + 1, x]) * (before[k, y + 1, x] - own)
                    + _passage(moving + motility[y, x - 1]) * (before[k, y, x - 1] - own)
                    + _passage(moving + motility[y, x + 1]) * (before[k, y, x + 1] - own)
                )


@compiled(fastmath=True)
def _passage(motility: float) -> float:
    return min(motility, 0.2) if motility > 1e-7 else 0.0


@compiled(fastmath=True)
def _divide(
    density: np.ndarray,
    food: np.ndarray,
    rates: np.ndarray,
    cells: float,
    old: Any,
    rng: np.random.Generator,
) -> None:
    """Add whole cells, at `rates` for each step, and take their nutrient."""
    before, fed, _ = old
    for y in range(1, SIDE - 1):
        for x in range(1, SIDE - 1):
            for k in range(len(rates)):
                expected = rates[k] * fed[y, x] * before[k, y, x]
                if expected <= 1e-6:
                    continue
                # Knuth's Poisson draw, which spares the exponential where no cell can be born.
                mean, count, product = expected * cells, 0, rng.random()
                if mean > 100:  # where that draw is slow, and its exponential may underflow
                    count = rng.poisson(mean)
                elif product > 1 - mean:
                    limit = np.exp(-mean)
                    while product > limit:
                        count, product = count + 1, product * rng.random()
                if count:
                    born = min(count / cells, food[y, x])
                    density[k, y, x] += born
                    food[y, x] -= born


def grow_on_nutrient(
    size: int,
    shares: Sequence[float],
    rates: Sequence[float],
    *,
    food: float = 1.0,
    cells: float = 3.0,
    droplet: float = 0.13,
    rng: np.random.Generator,
) -> np.ndarray:
    """Grow a colony from a mixed droplet on a diffusing nutrient.

    Parameters
    ----------
    size
        The side of the result, in px. The model itself has `SIDE` sites.
    shares
        Each strain's share of the droplet.
    rates
        Each strain's growth rate, g.
    food
        The nutrient at the start. Less gives lobes, and then branches.
    cells
        The cells that a site holds. With many, the colony stays mixed.
    droplet
        The droplet's radius, as a share of the side.
    rng
        The source of randomness.

    Returns
    -------
    ndarray
        Each strain's density (strains, size, size). Their sum is about 1 in the colony.
    """
    radius = np.hypot(*(np.indices((SIDE, SIDE)) - (SIDE - 1) / 2))
    count = max(1, round(cells / 3))
    drawn = rng.multinomial(count, shares, (SIDE, SIDE)).transpose(2, 0, 1) / count
    density = np.ascontiguousarray(drawn * (radius < droplet * SIDE) * food / 2)
    nutrient, agar = np.full((SIDE, SIDE), float(food)), rng.uniform(0, 2, (SIDE, SIDE))
    (rows, columns), dt = np.nonzero(np.abs(radius - 0.44 * SIDE) < 1), 0.25 / food
    old = np.empty_like(density), np.empty_like(agar), np.empty_like(agar)
    for _ in range(MOST_STEPS):
        _spread(density, nutrient, agar, dt, old)
        _divide(density, nutrient, np.multiply(rates, dt), float(cells), old, rng)
        if density[:, rows, columns].max() > 0.1:
            break
    total = density.sum(axis=0)
    density /= np.median(total[total > 0.2 * food])
    return np.stack([cv2.resize(own.astype(np.float32), (size, size)) for own in density])
