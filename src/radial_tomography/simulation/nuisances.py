"""The paper's nuisances, laid directly on boundary tables."""

from dataclasses import dataclass, replace

import numpy as np

from ..inference.boundaries import Boundary
from .lobes import Lobes
from .plates import Colony, Plate, grow


@dataclass(frozen=True)
class Nuisances:
    """Sizes of the nuisances; each plate draws its own directions and values. Lengths are in px."""

    wander: float = 0.4
    hurst: float = 0.5
    chirality: float = 0.0
    center_error: float = 0.0  # s.d. on each axis
    spill: float = 0.0  # s.d. of how far each strain seems to bleed over its neighbours
    noise: float = 0.0  # s.d. of the localisation on each ring
    anisotropy: float = 0.0  # ln of the long axis over the short
    lobes: float = 0.0  # relative amplitude of three lobes at the rim
    extinction: float = 0.0  # chance that a sector is lost before it can be traced


def _survivors(plate: Plate, chance: float, rng: np.random.Generator) -> Plate | None:
    """The plate after sectors are lost; their neighbours close the gap, and merge if alike."""
    order = np.array(plate.order)
    kept = np.flatnonzero(rng.random(len(order)) >= chance)
    kept = kept[order[kept] != np.roll(order[kept], -1)]
    if not len(kept):
        return None
    ends = 2 * np.pi * (kept + 1) / len(order) + rng.uniform(0, 2 * np.pi)
    return replace(plate, order=tuple(order[kept].tolist()), start_angles=ends)


def _misread(colony: Colony, sizes: Nuisances, rng: np.random.Generator) -> list[Boundary]:
    lobes = Lobes(sizes.lobes, 3, rng.uniform(0, 2 * np.pi))
    axis, shift = np.exp(1j * rng.uniform(0, np.pi)), complex(*rng.normal(0, sizes.center_error, 2))
    spill, stretch = (
        rng.normal(0, sizes.spill, max(colony.plate.order) + 1),
        np.exp(sizes.anisotropy / 2),
    )
    seen = []
    for boundary in colony.boundaries:
        radius, angle = lobes.apply(colony.plate, boundary.radius[::2], boundary.angle[::2])
        point = radius * np.exp(1j * angle) / axis
        point = (point.real * stretch + 1j * point.imag / stretch) * axis - shift
        radius = np.abs(point)
        error = (
            spill[boundary.before] - spill[boundary.after] + rng.normal(0, sizes.noise, len(radius))
        )
        rising = radius > np.r_[0, np.maximum.accumulate(radius)[:-1]]
        angle = np.unwrap(np.angle(point)) + error / radius
        seen.append(replace(boundary, radius=radius[rising], angle=angle[rising]))
    return [boundary for boundary in seen if boundary.length >= 4]


def disturbed_boundaries(
    plate: Plate, sizes: Nuisances, *, rng: np.random.Generator
) -> list[Boundary]:
    """Grow `plate`, and return its boundaries as a careless measurement would give them."""
    left = _survivors(plate, sizes.extinction, rng)
    if left is None:
        return []
    left = replace(left, wander=sizes.wander, hurst=sizes.hurst, chirality=sizes.chirality)
    return _misread(grow(left, rng=rng), sizes, rng)
