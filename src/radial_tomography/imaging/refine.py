"""Place traced boundaries to a fraction of a pixel, from the colours on their two sides."""

from itertools import compress

import numpy as np
from scipy import ndimage

from ..inference.boundaries import Boundary
from .canvas import magnitude, sample
from .classify import Classified
from .frame import Frame
from .unwrap import Crossings

MIN_STEP = 0.4  # of the difference between the two strains
RESOLVED = 1.8  # blurs
# Across the boundary, in units of the blur: where its edge is read, and where its sides are.
PROFILE, SIDE = np.linspace(-3.0, 3.0, 25), np.linspace(2.8, 7.0, 8)


def refine(
    classified: Classified,
    frame: Frame,
    crossings: Crossings,
    tracks: list[np.ndarray],
    *,
    blur: float,
) -> list[Boundary]:
    """Move each crossing to where the colour is halfway between those of its two sectors.

    The two colours are read just beside the boundary, so shading and bleed-through cancel.
    """
    # Where a sector is narrower than the blur, its two walls cannot be placed apart.
    resolved = crossings.room.min(axis=1) >= RESOLVED * blur
    tracks = [track[resolved[track]] for track in tracks if resolved[track].sum() > 2]
    if not tracks:
        return []
    index = np.concatenate(tracks)
    splits = np.cumsum([len(track) for track in tracks])[:-1]
    radius, angle = crossings.radius[crossings.ring[index], None], crossings.angle[index, None]
    scale = max(blur, 0.8)

    def colors_at(offset: np.ndarray) -> np.ndarray:
        return sample(classified.planes, *frame.to_xy(radius, angle + offset / radius))

    # Each side is the mean of a few points: one alone would double the noise of the position.
    beside = np.minimum(crossings.room[index, :, None] / 2, SIDE * scale) * [[-1], [1]]
    sides = colors_at(beside.reshape(len(index), -1)).reshape(-1, *beside.shape).mean(axis=3)
    sides = np.hstack(
        [ndimage.uniform_filter1d(part, 5, axis=1) for part in np.split(sides, splits, axis=1)]
    )
    # A thin sector never reaches its own colour, so take that from the wider ones nearby.
    expected = classified.colors_at(*frame.to_xy(radius[:, 0], angle[:, 0]))
    rows = np.arange(len(index))
    own = np.stack(
        [expected[side[index], :, rows].T for side in (crossings.before, crossings.after)], axis=2
    )
    # Shading can pass for another strain, but makes no step.
    step = magnitude(np.diff(sides)[..., 0]) / (magnitude(np.diff(own)[..., 0]) + 1e-9)
    sharp = [np.median(part) > MIN_STEP for part in np.split(step, splits)]
    sides += (own - sides) * np.clip((7 - crossings.room[index] / scale) / 2, 0, 1)
    change = sides[:, :, 1:] - sides[:, :, :1]
    profile = colors_at(PROFILE * scale) - sides.mean(axis=2, keepdims=True)
    progress = ndimage.gaussian_filter1d((profile * change).sum(axis=0), 3.0, mode="nearest")
    rising = (progress[:, :-1] <= 0) & (progress[:, 1:] > 0)
    cell = np.where(rising, np.abs(PROFILE[:-1] + PROFILE[1:]), np.inf).argmin(axis=1)
    low, high = progress[rows, cell], progress[rows, cell + 1]
    fraction = low / np.minimum(low - high, -1e-12)
    offset = scale * (PROFILE[cell] + fraction * (PROFILE[1] - PROFILE[0]))
    angle = angle[:, 0] + np.where(rising.any(axis=1), offset, 0.0) / radius[:, 0]
    boundaries = [
        Boundary(int(crossings.before[track[0]]), int(crossings.after[track[0]]), r, np.unwrap(a))
        for track, r, a in zip(
            tracks, np.split(radius[:, 0], splits), np.split(angle, splits), strict=True
        )
    ]
    return list(compress(boundaries, sharp))
