"""Colonies of smooth lobes that compete as wholes, with a gap between every two."""

from collections.abc import Sequence

import numpy as np

from .plates import Plate, grow, hierarchy_game

VIGOUR = 0.12  # s.d. of a lobe's own advantage, which its strain has no part in
GAP = 0.005  # of the picture's side: half a gap's width


def grow_petals(
    size: int,
    lobes: int,
    shares: Sequence[float],
    rates: Sequence[float],
    *,
    droplet: float = 0.14,
    rng: np.random.Generator,
) -> np.ndarray:
    """Each strain's cover (strains, size, size). Every lobe is of one strain, drawn by `shares`."""
    strain = rng.choice(len(shares), lobes, p=shares)
    game = hierarchy_game((np.log(rates)[strain] + rng.normal(0, VIGOUR, lobes)).tolist())
    ends = (np.arange(lobes) + rng.uniform(-0.3, 0.3, lobes)) * 2 * np.pi / lobes
    inner, outer = droplet * size, 0.45 * size
    plate = Plate(tuple(range(lobes)), game, inner, outer, wander=0.1, start_angles=ends)
    colony = grow(plate, rng=rng)

    y, x = np.indices((size, size)) - (size - 1) / 2
    radius, angle = np.hypot(x, y), np.arctan2(-y, x)
    ring = np.searchsorted(colony.radius, radius).clip(max=len(colony.radius) - 1)
    half = np.diff(colony.angle, prepend=colony.angle[:, -1:] - 2 * np.pi) / 2
    cover = np.multiply.outer(shares, radius < inner).astype(np.float32)
    for k in range(lobes):
        aside = np.abs((angle - (colony.angle - half)[ring, k] + np.pi) % (2 * np.pi) - np.pi)
        room = (half[ring, k] - aside) * radius - GAP * size
        tip = outer - radius - 0.4 * half[-1, k] * outer * (aside / half[ring, k].clip(1e-6)) ** 2
        cover[strain[k]] += (np.minimum(room, tip) + 0.5).clip(0, 1) * (radius >= inner)
    return cover
