"""The centre of the expansion, from the outline, the inoculum and the point where wedges meet."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import ndimage

from .canvas import magnitude, sample, smooth
from .frame import Frame, angles, fit_outline, robust_weights
from .locate import Scene

RINGS, SPOKES = 200, 720
ONSET = 0.3  # share of the strongest sector contrast at which sectors count as begun


@dataclass(frozen=True)
class Estimate:
    """A position and its s.d. on each axis, in canvas pixels."""

    point: np.ndarray
    error: float


def combine(inner: Estimate, outer: Estimate) -> Estimate:
    """The inverse-variance mean; if the two disagree, the one read nearer the centre wins."""
    if np.linalg.norm(inner.point - outer.point) > 3.5 * np.hypot(inner.error, outer.error):
        return inner
    weight = np.array([inner.error, outer.error]) ** -2
    return Estimate(weight @ [inner.point, outer.point] / weight.sum(), weight.sum() ** -0.5)


def sector_onset(scene: Scene, frame: Frame) -> float:
    """The radius from which colour varies with angle and persists along the radius.

    Inside it lies a blend, a hole, or a speckle of single cells.
    """
    outer = 0.9 * scene.rim.outline.radius
    radius, angle = np.linspace(0, outer, RINGS), angles(SPOKES)
    colors = sample(scene.canvas.planes, *frame.to_xy(radius[:, None], angle))
    colors -= colors.mean(axis=2, keepdims=True)
    lag = max(2, int(np.ceil(2.5 / radius[1])))
    persistent = np.einsum("crs,crs->r", colors[:, lag:], colors[:, :-lag]) / SPOKES
    contrast = np.sqrt(np.maximum(ndimage.median_filter(persistent, 5, mode="nearest"), 0))
    level = ONSET * np.quantile(contrast, 0.95)
    # A mark on the centre or a ring of stain is shorter than the sectors are.
    begun = ndimage.minimum_filter1d(contrast, 21, origin=-10, mode="nearest") >= level
    first = int(begun.argmax())
    if first == 0:
        return 0.0
    fraction = (level - contrast[first - 1]) / (contrast[first] - contrast[first - 1])
    return float(radius[1] * (first - 1 + fraction + lag / 2))


def _inoculum_center(scene: Scene, frame: Frame, onset: float) -> Estimate | None:
    """The centre of the circle on which the inoculum's own colour gives way to sectors."""
    radius, angle = np.linspace(0.55 * onset, 1.4 * onset, 120), angles(360)
    colors = sample(scene.canvas.planes, *frame.to_xy(radius[:, None], angle))
    colors = ndimage.gaussian_filter(colors, (0, 2, 1), mode=("nearest", "nearest", "wrap"))
    away = magnitude(colors - np.median(colors[:, :25], axis=(1, 2))[:, None, None])
    outside = away[85:].mean(axis=0)
    # The edge is where the running excess over half the outside level stops falling.
    edge = np.cumsum(away - outside / 2, axis=0).argmin(axis=0)
    clear = (outside > np.quantile(outside, 0.75) / 2) & (edge > 3) & (edge < 110)
    sides = np.exp(1j * angle[clear])
    if clear.sum() < 60 or abs(sides.mean()) > 0.7:
        return None
    circle = fit_outline(
        *frame.to_xy(radius[edge[clear]] + (radius[1] - radius[0]) / 2, angle[clear]), frame
    )
    # Neighbouring rays err together: count about eight independent arcs.
    return Estimate(circle.frame.center, max(circle.scatter / 2 / (1 - abs(sides.mean())), 0.1))


def _ring_center(scene: Scene, frame: Frame, onset: float) -> Estimate | None:
    """The centre of the rings that a drying droplet leaves inside the inoculum."""
    radius, angle = np.linspace(0.5 * onset, 0.97 * onset, 60), angles(120)
    for _ in range(6):
        colors = sample(scene.canvas.planes, *frame.to_xy(radius[:, None], angle))
        modes = ("nearest", "nearest", "wrap")
        slope, bend = (
            ndimage.gaussian_filter(colors, (0, 3, 1), (0, k, 0), mode=modes) for k in (1, 2)
        )
        mean_slope, mean_bend = slope.mean(axis=2, keepdims=True), bend.mean(axis=2, keepdims=True)
        if np.sum(mean_slope**2) <= 0.25 * np.mean(np.sum(slope**2, axis=(0, 1))) + 1e-8:
            return None
        # One Gauss-Newton step that slides each ray's profile onto the mean profile.
        slide = -((slope - mean_slope) * mean_bend).sum(axis=(0, 1)) / np.sum(mean_bend**2)
        circle = fit_outline(
            *frame.to_xy(0.8 * onset + slide * (radius[1] - radius[0]), angle), frame
        )
        frame = circle.frame
    return Estimate(frame.center, max(circle.scatter / 2, 0.015 * onset))


def _apex(scene: Scene, start: Estimate) -> Estimate | None:
    """The point at which the innermost edges aim."""
    size = scene.rim.outline.radius
    low = np.maximum(start.point - 0.35 * size, 0).astype(int)
    high = np.ceil(start.point + 0.35 * size).astype(int) + 1
    patch = smooth(scene.canvas.planes[:, low[1] : high[1], low[0] : high[0]], 1.2)
    dx, dy = (np.stack([cv2.Scharr(p, -1, *order) for p in patch]) for order in ((1, 0), (0, 1)))
    xx, xy, yy = smooth(np.stack([(dx * dx).sum(0), (dx * dy).sum(0), (dy * dy).sum(0)]), 1.2)
    strength = np.hypot(xx - yy, 2 * xy)
    if not strength.any():
        return None
    rows, columns = np.nonzero(strength > 0.1 * np.quantile(strength, 0.995))
    direction = np.arctan2(2 * xy[rows, columns], (xx - yy)[rows, columns]) / 2
    normal = np.column_stack([np.cos(direction), np.sin(direction)]).astype(float)
    points, point = np.column_stack([columns, rows]) + low, start.point
    for share in (0.25, 0.2, 0.16, 0.13, 0.11, 0.11):
        offset = points - point
        near = np.flatnonzero(np.hypot(*offset.T) < max(share * size, 12))
        if len(near) < 30:
            return None
        miss = (normal[near] * offset[near]).sum(axis=1)
        weighted = normal[near].T * robust_weights(miss, 1.0) * strength[rows[near], columns[near]]
        spread = weighted @ normal[near]
        point = point + np.linalg.solve(
            spread + 1e-3 * np.trace(spread) * np.eye(2), weighted @ miss
        )
    # Edges that all run one way fix the point only across them.
    balance = max(2 * np.linalg.eigvalsh(spread)[0] / np.trace(spread), 1e-4)
    return Estimate(point, max(float(np.median(np.abs(miss))), 0.3) / balance)


def find_center(scene: Scene) -> Estimate:
    """The best centre that can be had before any boundary is traced."""
    outline = scene.rim.outline
    best = Estimate(outline.frame.center, max(outline.scatter, 0.1))
    onset = sector_onset(scene, outline.frame)
    if onset < 0.12 * outline.radius:
        inner = _apex(scene, best)
    else:
        inner = _inoculum_center(scene, outline.frame, onset)
        if inner is not None:
            frame = replace(outline.frame, center=inner.point)
            inner = _inoculum_center(scene, frame, sector_onset(scene, frame))
        rings = _ring_center(scene, outline.frame, onset)
        inner = min(filter(None, (inner, rings)), key=lambda e: e.error, default=None)
    if inner is None or np.linalg.norm(inner.point - best.point) > 0.2 * outline.radius:
        return best
    return combine(inner, best)
