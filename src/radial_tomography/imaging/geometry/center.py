"""The centre of the expansion, from the outline, the inoculum and the point where wedges meet."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import ndimage
from skimage.feature import canny
from skimage.transform import hough_circle

from ..canvas import magnitude, sample, smooth
from ..frames import Frame, angles, fit_outline, robust_weights
from ..segment.scene import Scene
from .inoculum import sector_onset

MOST_APART = 0.08  # of the radius; wedges that meet further than this from the middle mislead


@dataclass(frozen=True)
class Estimate:
    """A position and its s.d. on each axis, in canvas pixels."""

    point: np.ndarray
    error: float


def combine(inner: Estimate, outer: Estimate, size: float) -> Estimate:
    """Join an estimate from near the centre of a colony of radius `size` with one from further out.

    Those that agree get their inverse-variance mean. Of two that do not, at least one has too
    small an error, so their distance becomes the error. The inner one is kept, since history
    starts there, unless it is so far off that it marks where founders met and not the drop.
    """
    apart = float(np.linalg.norm(inner.point - outer.point))
    scatter = apart / 2**0.5 / np.hypot(inner.error, outer.error)
    if apart > MOST_APART * size + 2 * min(outer.error, 0.02 * size):
        return Estimate(outer.point, max(outer.error, apart / 3))
    if scatter > 2.5:
        return Estimate(inner.point, max(inner.error, apart / 3))
    weight = np.array([inner.error, outer.error]) ** -2
    error = weight.sum() ** -0.5 * max(scatter, 1.0)
    return Estimate(weight @ [inner.point, outer.point] / weight.sum(), float(error))


def clicked(given: np.ndarray, ours: Estimate) -> Estimate:
    """The user's centre. A clicked one is rarely exact, so allow for its distance from ours."""
    return Estimate(given, max(ours.error, float(np.linalg.norm(given - ours.point)) / 2**0.5))


def outline_center(scene: Scene) -> Estimate:
    """The centre of the outline, which is off by about as much as the outline is from a circle."""
    error = scene.center_error or scene.rim.outline.scatter
    return Estimate(scene.rim.outline.frame.center, max(error, 0.1))


def inoculum_edge(scene: Scene, frame: Frame, onset: float) -> tuple[np.ndarray, np.ndarray]:
    """The radii and angles at which the inoculum's own colour clearly gives way to sectors."""
    radius, angle = np.linspace(0.55 * onset, 1.4 * onset, 120), angles(360)
    colors = sample(scene.canvas.planes, *frame.to_xy(radius[:, None], angle))
    colors = ndimage.gaussian_filter(colors, (0, 2, 1), mode=("nearest", "nearest", "wrap"))
    seen = scene.interior(*frame.to_xy(radius[[0, -1], None], angle)).all(axis=0)
    seen = seen if scene.partial and seen.any() else np.ones(len(angle), bool)
    away = magnitude(colors - np.median(colors[:, :25, seen], axis=(1, 2))[:, None, None])
    outside = away[85:].mean(axis=0)
    # The edge is where the running excess over half the outside level stops falling.
    edge = np.cumsum(away - outside / 2, axis=0).argmin(axis=0)
    clear = seen & (outside > np.quantile(outside[seen], 0.75) / 2) & (edge > 3) & (edge < 110)
    return radius[edge[clear]] + (radius[1] - radius[0]) / 2, angle[clear]


def _inoculum_center(scene: Scene, frame: Frame, onset: float) -> Estimate | None:
    """The centre of the circle on which the inoculum ends."""
    radius, angle = inoculum_edge(scene, frame, onset)
    sides = np.exp(1j * angle)
    if len(angle) < 60 or abs(sides.mean()) > 0.7:
        return None
    circle = fit_outline(*frame.to_xy(radius, angle), frame)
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
    if np.mean(np.abs(miss) < 0.3 * np.hypot(*offset[near].T)) < 0.5:  # a speckle aims nowhere
        return None
    # Any two lines meet, so only edges from several directions show that they share an apex.
    octant = (np.arctan2(*offset[near].T) // (np.pi / 8)).astype(int) % 16
    votes = np.bincount(octant, np.hypot(*weighted), 16)
    if votes.sum() ** 2 < 4.5 * (votes**2).sum():
        return None
    return Estimate(point, max(float(np.median(np.abs(miss))), 0.3) / balance)


def _hub(scene: Scene) -> Estimate | None:
    """The centre of a small inoculum with a whole, sharp edge, by Hough's transform."""
    overview, outline = scene.overview, scene.rim.outline
    zoom = overview.factor / scene.canvas.factor
    size, middle = (
        outline.radius / zoom,
        overview.from_image(scene.canvas.to_image(outline.frame.center)),
    )
    low, high = (
        np.maximum(middle - 0.4 * size, 0).astype(int),
        np.ceil(middle + 0.4 * size).astype(int) + 1,
    )
    patch = overview.planes[:, low[1] : high[1], low[0] : high[0]]
    edges = np.any([canny(plane, 1.0, 0.3, 0.6) for plane in patch], axis=0)
    radii = np.arange(max(5, int(0.04 * size)), int(0.25 * size))
    if not len(radii) or not 0 < edges.mean() < 0.12:  # a speckle holds circles everywhere
        return None
    votes = hough_circle(ndimage.binary_dilation(edges), radii)
    if votes.max() < 0.9:
        return None
    ring, row, column = np.mean(np.nonzero(votes > votes.max() - 0.02), axis=1)
    # Where edges crowd, circles a little smaller and a little larger get many votes too.
    beside = hough_circle(ndimage.binary_dilation(edges), int(radii[0] + ring) + np.array([-3, 3]))
    if beside[:, round(row), round(column)].min() > 0.4:
        return None
    frame = Frame(
        scene.canvas.from_image(overview.to_image(low + np.array([column, row]))),
        outline.frame.shape,
    )
    return _inoculum_center(scene, frame, (radii[0] + ring) * zoom)


def find_center(scene: Scene) -> Estimate:
    """The best centre that can be had before any boundary is traced."""
    outline, best = scene.rim.outline, outline_center(scene)
    if outline.frame.metric.flare < 1:  # the middle is not in view all round
        return best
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
    if best.error > 0.004 * scene.radius and (inner is None or inner.error > best.error / 3):
        inner = _hub(scene) or inner
    if inner is None:
        return best
    doubt = max(2 * inner.error, float(np.linalg.norm(inner.point - best.point)))
    return best if doubt > 0.2 * scene.radius else combine(inner, best, scene.radius)
