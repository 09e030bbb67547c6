"""A survey of a few rings: the blur, the dimming, and the arcs that sharp edges delimit."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from .canvas import magnitude, sample
from .frame import Frame, angles
from .locate import Scene

RINGS = 40
EDGE_SHARE = 0.2  # of the strongest edges at that radius; shading is gentler than this
MIN_BLUR = 0.5  # the pixel grid alone blurs about this much


@dataclass(frozen=True)
class Survey:
    """Arcs of even colour. Colours are net of the ground and of the dimming."""

    blur: float
    glows: bool  # the colony adds light to the ground, and does not hide it
    radius: np.ndarray  # (RINGS,)
    brightness: np.ndarray  # (RINGS,): the colour length of a bright strain
    color: np.ndarray  # (arcs, channels)
    width: np.ndarray  # (arcs,), px
    ring: np.ndarray  # (arcs,)
    following: np.ndarray  # (arcs,): the arc across the next edge, or −1
    inward: np.ndarray  # (arcs,): the arc on the ring before, at this one's middle, or −1

    @property
    def typical_brightness(self) -> float:
        """The mean over the area surveyed."""
        return float(np.average(self.brightness, weights=self.radius**2))


def _blur(scene: Scene, x: np.ndarray, y: np.ndarray) -> float:
    """S.d. of the point-spread function, from profiles across the edges at (x, y)."""
    if len(x) == 0:
        return 1.0
    planes = scene.canvas.planes
    dx = sample(planes, x + 1, y) - sample(planes, x - 1, y)
    dy = sample(planes, x, y + 1) - sample(planes, x, y - 1)
    normal = np.arctan2(2 * (dx * dy).sum(0), (dx * dx - dy * dy).sum(0))[:, None] / 2
    reach = max(4.0, 0.015 * scene.rim.outline.radius)
    lag = np.geomspace(1, reach, 12)
    sides = [
        sample(planes, x[:, None] + s * np.cos(normal), y[:, None] + s * np.sin(normal))
        for s in (lag, -lag)
    ]
    rise = magnitude(sides[0] - sides[1])
    rise = np.median(rise / rise.max(axis=1, keepdims=True).clip(1e-9), axis=0)
    # A Gaussian edge has made 68% of its rise within one s.d. on either side.
    share = np.maximum.accumulate(rise) / rise.max().clip(1e-9)
    first = int((share >= 0.6827).argmax())
    if first == 0:
        return max(float(1 / special.ndtri((1 + np.clip(share[0], 0.68, 0.99)) / 2)), MIN_BLUR)
    return float(np.interp(0.6827, share[first - 1 : first + 1], lag[first - 1 : first + 1]))


def _dimming(length: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """Brightness by ring, chained from ratios along rays, so that it ignores who lives where."""
    ratios = [1.0]
    for inner, outer, both in zip(length[:-1], length[1:], inside[:-1] & inside[1:], strict=True):
        mean = (inner + outer)[both] / 2
        if not mean.any():
            ratios.append(1.0)
            continue
        bright = mean >= 0.4 * np.quantile(mean, 0.9)
        ratios.append(float(np.median((outer[both] + 1e-3)[bright] / (inner[both] + 1e-3)[bright])))
    profile = np.cumprod(np.clip(ratios, 0.5, 2.0))
    return profile * max(float(np.quantile((length / profile[:, None])[inside], 0.97)), 1e-3)


def _edges(
    colors: np.ndarray, inside: np.ndarray, spacing: np.ndarray, sigma: float, noise: float
) -> tuple[np.ndarray, np.ndarray]:
    """Where colour changes sharply along each ring, and by how much (zero elsewhere)."""
    slope = np.zeros(inside.shape, np.float32)
    for k, step in enumerate(spacing):
        width = max(sigma / step, 0.8)
        slope[k] = (
            magnitude(ndimage.gaussian_filter1d(colors[:, k], width, order=1, mode="wrap")) / step
        )
    slope *= inside
    strongest = ndimage.median_filter(slope.max(axis=1), 7, mode="mirror")[:, None]
    # The slope that white noise gives after this filter.
    chance = noise * np.sqrt(np.maximum(spacing, 1)[:, None] / (4 * np.pi**0.5 * sigma**3))
    peak = (slope > np.roll(slope, 1, axis=1)) & (slope >= np.roll(slope, -1, axis=1))
    edge = peak & (slope > np.maximum(EDGE_SHARE * strongest, 4.5 * chance).clip(0.01 / sigma))
    return edge, np.where(edge, slope / strongest.clip(1e-9), 0.0)


def survey(scene: Scene, frame: Frame, inner: float, outer: float) -> Survey:
    """Cut rings between two radii into arcs."""
    radius = np.geomspace(inner, outer, RINGS)  # close near the inoculum, where the losers live
    angle = angles(4 * int(np.clip(np.pi * outer / 2, 180, 768)))
    x, y = frame.to_xy(radius[:, None], angle)
    colors, ground = sample(scene.canvas.planes, x, y), scene.ground(x, y)
    margin = 2 + 0.02 * scene.rim.outline.radius
    inside = scene.contains(x, y, scene.rim.visible - margin)
    inside[0] |= not inside.any()
    glows = bool(np.quantile((colors - ground).min(axis=0)[inside], 0.1) > -0.1 - 2 * scene.noise)
    if glows:
        colors -= ground
    spacing = radius * (angle[1] - angle[0])
    _, strength = _edges(colors, inside, spacing, max(1.0, outer / 400), scene.noise)
    blur = _blur(scene, x[strength > 0.5], y[strength > 0.5])
    edge, _ = _edges(colors, inside, spacing, max(1.0, blur), scene.noise)
    brightness = _dimming(magnitude(colors), inside)

    found: list[tuple[np.ndarray, ...]] = []
    count, owner = 0, np.full(len(angle), -1)
    for k in range(RINGS):
        cuts = np.flatnonzero(edge[k] | (inside[k] != np.roll(inside[k], 1)))
        cuts = cuts if len(cuts) else np.zeros(1, int)
        size = np.diff(cuts, append=cuts[0] + len(angle))
        total = np.cumsum(np.c_[np.zeros(len(colors)), colors[:, k], colors[:, k]], axis=1)
        start, stop = cuts + (size + 1) // 3, cuts + size - (size + 1) // 3 + 1
        color = ((total[:, stop] - total[:, start]) / (stop - start)).T / brightness[k]
        width = size * spacing[k] * inside[k, (cuts + size // 2) % len(angle)]
        following = np.where(
            edge[k, np.roll(cuts, -1)], count + np.roll(np.arange(len(cuts)), -1), -1
        )
        inward = owner[(cuts + size // 2) % len(angle)]
        owner = count + (np.searchsorted(cuts, np.arange(len(angle)), "right") - 1) % len(cuts)
        found.append((color, width, np.full(len(cuts), k), following, inward))
        count += len(cuts)
    return Survey(blur, glows, radius, brightness, *map(np.concatenate, zip(*found, strict=True)))
