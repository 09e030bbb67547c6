"""Sharp changes of colour along rings, found before any strain is known, and the blur in them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from ..canvas import magnitude, sample
from ..frames import Geometry, angles
from ..segment.scene import Scene

RINGS = 40
EDGE_SHARE = 0.12  # of the strongest edges at that radius; shading is gentler than this
MIN_BLUR = 0.5  # the pixel grid alone blurs about this much
SIDE = np.linspace(3.0, 6.0, 4)  # blurs from an edge to where its sides are read
ACROSS = np.array([-0.7, 0.0, 0.7])  # blurs


@dataclass(frozen=True)
class Steps:
    """The edges with an even colour on either side, and no seam or line between the two."""

    radius: np.ndarray  # (steps,)
    x: np.ndarray
    y: np.ndarray
    sides: np.ndarray  # (channels, steps, 2)
    across: np.ndarray  # (channels, steps, 3): the colours within the edge


def _peaks(
    colors: np.ndarray, inside: np.ndarray, spacing: np.ndarray, sigma: float, noise: float
) -> np.ndarray:
    """The slope of each edge on each ring, relative to the strongest nearby; zero elsewhere."""
    slope = np.zeros(inside.shape, np.float32)
    for k, step in enumerate(spacing):
        width = max(sigma / step, 0.8)
        change = ndimage.gaussian_filter1d(colors[:, k], width, order=1, mode="wrap")
        slope[k] = magnitude(change) / step
    slope *= inside
    strongest = ndimage.median_filter(slope.max(axis=1), 7, mode="mirror")[:, None]
    # The slope that white noise gives after this filter.
    chance = noise * np.sqrt(np.maximum(spacing, 1)[:, None] / (4 * np.pi**0.5 * sigma**3))
    peak = (slope > np.roll(slope, 1, axis=1)) & (slope >= np.roll(slope, -1, axis=1))
    edge = peak & (slope > np.maximum(EDGE_SHARE * strongest, 3.5 * chance).clip(0.01 / sigma))
    return np.where(edge, slope / strongest.clip(1e-9), 0.0)


def _profiles(planes: np.ndarray, x: np.ndarray, y: np.ndarray, lag: np.ndarray) -> np.ndarray:
    """Shape (channels, edges, lags): colours along the normal of the edges at (x, y)."""
    dx = sample(planes, x + 1, y) - sample(planes, x - 1, y)
    dy = sample(planes, x, y + 1) - sample(planes, x, y - 1)
    normal = np.arctan2(2 * (dx * dy).sum(0), (dx * dx - dy * dy).sum(0))[:, None] / 2
    return sample(planes, x[:, None] + lag * np.cos(normal), y[:, None] + lag * np.sin(normal))


def _blur(scene: Scene, x: np.ndarray, y: np.ndarray) -> float:
    """S.d. of the point-spread function, from profiles across the edges at (x, y)."""
    if len(x) == 0:
        return 1.0
    lag = np.geomspace(1, max(5.0, 0.015 * scene.radius, 3 * scene.smoothing), 12)
    sides = np.split(_profiles(scene.canvas.planes, x, y, np.r_[lag, -lag]), 2, axis=2)
    rise = magnitude(sides[0] - sides[1])
    rise = np.median(rise / rise.max(axis=1, keepdims=True).clip(1e-9), axis=0)
    # A Gaussian edge has made 68% of its rise within one s.d. on either side.
    share = np.maximum.accumulate(rise) / rise.max().clip(1e-9)
    first = int((share >= 0.6827).argmax())
    if first == 0:
        return max(float(1 / special.ndtri((1 + np.clip(share[0], 0.68, 0.99)) / 2)), MIN_BLUR)
    return float(np.interp(0.6827, share[first - 1 : first + 1], lag[first - 1 : first + 1]))


def _steps(scene: Scene, radius: np.ndarray, x: np.ndarray, y: np.ndarray, blur: float) -> Steps:
    lag = np.r_[-SIDE, SIDE, ACROSS] * max(blur, 0.8)
    before, after, across = np.split(
        _profiles(scene.canvas.planes, x, y, lag), [len(SIDE), 2 * len(SIDE)], axis=2
    )
    sides = np.stack([before.mean(axis=2), after.mean(axis=2)], axis=2)
    step = magnitude(sides[:, :, 1] - sides[:, :, 0])
    uneven = np.maximum(*(magnitude(side.std(axis=2)) for side in (before, after)))
    aside = magnitude(across[:, :, 1] - sides.mean(axis=2))
    clean = (uneven < 0.1 * step + 1.5 * scene.noise) & (aside < 0.4 * step)
    clean &= step > 4 * scene.noise
    return Steps(radius[clean], x[clean], y[clean], sides[:, clean], across[:, clean])


def find_edges(scene: Scene, frame: Geometry, inner: float, outer: float) -> tuple[float, Steps]:
    """The blur in pixels, and the clean steps on `RINGS` even rings between two radii."""
    radius = np.linspace(inner, outer, RINGS)
    angle = angles(4 * int(np.clip(np.pi * frame.metric.girth(outer) / 2, 180, 768)))
    x, y = frame.to_xy(radius[:, None].astype(np.float32), angle)
    colors, inside = sample(scene.canvas.planes, x, y), scene.interior(x, y)
    spacing = frame.metric.girth(radius) * (angle[1] - angle[0])
    strong = _peaks(colors, inside, spacing, max(1.0, outer / 400), scene.noise) > 0.5
    blur = max(_blur(scene, x[strong], y[strong]), scene.smoothing)
    edge = _peaks(colors, inside, spacing, max(1.0, blur), scene.noise) > 0
    return blur, _steps(scene, radius[np.nonzero(edge)[0]], x[edge], y[edge], blur)
