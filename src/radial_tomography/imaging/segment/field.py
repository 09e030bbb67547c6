"""What a picture shows if it is no whole colony on its ground: the colony may fill most of it."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage
from skimage.measure import label

from ..canvas import Canvas, magnitude, smooth
from ..picture import Picture
from ..prepare.hints import hidden_on
from ..strains.colors.traits import as_mixture
from .backdrop import scale_bars, unpadded, within_panel
from .masks import depth_in, hull_mask, round_element
from .scene import Box, gains, overview_of
from .support import FAINTEST, Support, fit_ground

ALIKE = 0.14  # of the channels' range: one colour
MOST_COLORS = 8
BLACK = 0.2  # of the brightest colour


@dataclass(frozen=True)
class Field:
    """The overview and the ground have no gain yet."""

    box: Box
    overview: Canvas
    gain: np.ndarray  # (channels, 1, 1)
    support: Support


def _in_view(planes: np.ndarray) -> np.ndarray:
    """False on a page or on padding. Ground that is only beyond the front is neither."""
    corners = planes[:, [0, 0, -1, -1], [0, -1, 0, -1]].T
    flat = (np.abs(corners[:, None] - corners).max(axis=2) < 1e-3).sum(axis=1)
    if flat.max() < 3:
        return np.ones(planes.shape[1:], bool)
    page = corners[flat.argmax()]
    if (page > 0.9 * planes.max(axis=(1, 2))).all():  # white, as about a plot's axes
        patches = label(magnitude(planes - page[:, None, None]) > 0.15)
        largest = patches == np.bincount(patches.ravel(), minlength=2)[1:].argmax() + 1
        panel = within_panel(largest) if largest.any() else None
        if panel is not None:
            return panel
    valid = unpadded(planes)
    # A drawn front has straight edges too, and ground as flat as padding.
    noisy = np.median(np.abs(np.diff(planes)).sum(axis=0)[valid[:, 1:]]) > 0
    return valid if noisy else np.ones(valid.shape, bool)


def flat_colors(planes: np.ndarray, valid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The commonest flat colours, and which each pixel has; −1 for none, as on an edge."""
    change = magnitude(np.concatenate(np.gradient(planes, axis=(1, 2))))
    flat = valid & (change < max(0.03, np.median(change[valid])))
    left = planes[:, flat][:, :: max(1, flat.sum() // 1200)].T
    colors: list[np.ndarray] = []
    while len(left) > 6 and len(colors) < MOST_COLORS:
        near = np.linalg.norm(left[:, None] - left[::4], axis=2) < ALIKE
        colors.append(left[near[:, near.sum(axis=0).argmax()]].mean(axis=0))
        left = left[np.linalg.norm(left - colors[-1], axis=1) > 2 * ALIKE]
    colors = colors or [np.median(planes[:, valid], axis=1)]
    distance = np.array([magnitude(planes - color[:, None, None]) for color in colors])
    return np.array(colors), np.where(
        valid & (distance.min(axis=0) < 2 * ALIKE), distance.argmin(axis=0), -1
    )


def _outer(own: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """The parts of a mask that reach the edge of the picture."""
    patches = label(cv2.morphologyEx(own.view(np.uint8), cv2.MORPH_OPEN, round_element(1)))
    return np.isin(patches, patches[depth_in(valid) < 4]) & (patches > 0)


def _walls_ending(ground: np.ndarray, color: np.ndarray) -> int:
    """How many stretches of one colour follow one another along the edge of `ground`."""
    distance = ndimage.distance_transform_edt(~ground)
    shore = (distance > 2.5) & (distance < 5.5)
    stretches = label(np.where(shore, color + 1, 0))
    return int(np.sum(np.bincount(stretches.ravel())[1:] > 6)) - int(label(shore).max())


def _surrounds(ground: np.ndarray, valid: np.ndarray) -> bool:
    """Whether the rest of the picture is one convex colony."""
    rest = cv2.morphologyEx((valid & ~ground).view(np.uint8), cv2.MORPH_OPEN, round_element(2))
    if ground.sum() < 0.004 * valid.sum() or rest.sum() < 0.05 * valid.sum():
        return False
    patches = label(rest)
    colony = patches == np.bincount(patches.ravel())[1:].argmax() + 1
    within = (hull_mask(colony) & ground).sum()
    return bool(
        colony.sum() > 0.8 * rest.sum() and within < min(0.3 * ground.sum(), 0.15 * colony.sum())
    )


def _bare(planes: np.ndarray, valid: np.ndarray) -> np.ndarray | None:
    """The ground lies about a convex colony, and is black or has walls end on it.

    A dark strain cuts into the colony, so failing that, black is the ground in any case.
    """
    colors, color = flat_colors(planes, valid)
    grounds = [_outer(color == k, valid) for k in range(len(colors))]
    brightness = np.linalg.norm(colors, axis=1)
    dark = brightness.min() < BLACK * np.quantile(magnitude(planes)[valid], 0.99)
    black = grounds[brightness.argmin()] if dark else None
    if black is not None and _surrounds(black, valid):
        return black
    ends = np.zeros(len(colors))
    for k, ground in enumerate(grounds):
        amounts, miss = as_mixture(colors[k], np.delete(colors, k, axis=0))
        blend = miss < ALIKE and np.sum(amounts > 0.15) > 1 and 0.8 < amounts.sum() < 1.3
        # A blended inoculum has walls end on it too, but it is small; a strain turns up again.
        apart = ground.sum() > max(0.85 * np.sum(color == k), 0.15 * blend * valid.sum())
        ends[k] = _walls_ending(ground, color) if apart and _surrounds(ground, valid) else 0
    if ends.max() > 1:
        return grounds[ends.argmax()]
    return black if black is not None and black.sum() > 20 else None


def _support(planes: np.ndarray, valid: np.ndarray, black: np.ndarray) -> Support:
    planes, bare = smooth(planes, 0.8), _bare(planes - black, valid)
    if bare is None:
        return Support(np.zeros_like(planes), valid, valid, magnitude(planes) * valid, ())
    # A colony may fade toward its rim, so the ground is the part of its colour furthest out.
    depth = ndimage.distance_transform_edt(bare | ~valid) * bare
    ground, scatter = fit_ground(planes, depth >= 0.4 * depth.max(), 1 if bare.mean() > 0.2 else 0)
    contrast = magnitude(planes - ground) * valid
    strong = np.quantile(contrast[valid], 0.98)
    found = (contrast > min(max(4 * scatter, 2 * FAINTEST * strong), 0.3 * strong)).view(np.uint8)
    for step in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN):
        found = cv2.morphologyEx(found, step, round_element(2))
    patches = label(found)
    area = np.bincount(patches.ravel(), minlength=2)[1:]
    # A dark strain parts the bright ones.
    mask = np.isin(patches, np.flatnonzero(area >= 0.08 * area.max()) + 1) & valid
    return Support(ground, mask if mask.any() else valid, valid, contrast, ())


def find_field(picture: Picture, box: Box) -> Field:
    """The real picture within a box, its ground if any is in view, and the colony."""
    overview = overview_of(picture, box)
    valid = np.ones(overview.planes.shape[1:], bool)
    in_view = _in_view(overview.planes * gains(overview, picture, valid)[:, None, None])
    valid = in_view if in_view.sum() > 256 else valid
    if not picture.labels:
        valid = valid & ~scale_bars(overview.planes, valid)
    gain = gains(overview, picture, valid)[:, None, None]
    # A camera's offset is no light, and each channel shows it where its own strain is not.
    black = overview.planes.min(axis=(1, 2), keepdims=True) * picture.has_channels
    found = _support(overview.planes * gain, valid, black * gain)
    support = Support(found.ground / gain, found.mask, valid, found.contrast, ())
    return Field(box, overview, gain, support.hiding(hidden_on(picture, overview)))
