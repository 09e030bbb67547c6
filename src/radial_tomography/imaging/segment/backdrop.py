"""What lies around a photograph or behind a colony, and must not pass for the colony."""

import cv2
import numpy as np
from scipy import ndimage
from skimage.measure import label, regionprops

from ..canvas import magnitude, smooth
from .masks import depth_in, hull_corners, hull_mask, round_element
from .support import Support, fit_ground

RECTANGULAR = 0.965  # share of its bounding rectangle that a panel fills
INSETS = (0.03, 0.2)  # of the radius: for a plain disc, and to clear the wall of a dish
SMALLEST_SPOT = 0.015  # of the radius
DYED = 0.25  # of a channel's range
MARGIN = 0.08  # of the radius: the band that must be bare


def _rectangle(mask: np.ndarray) -> tuple[float, float, float]:
    """The short and long side of the rectangle around a mask, and the share that it fills."""
    short, long = (np.sort(cv2.minAreaRect(hull_corners(mask))[1]) + 1).tolist()
    return short, long, np.count_nonzero(mask) / (short * long)


def within_panel(mask: np.ndarray) -> np.ndarray | None:
    """The inside of `mask` if that is a rectangle: a photograph on a page, or a plot's ground."""
    side = int(0.1 * mask.sum() ** 0.5) | 1
    filled = np.pad(ndimage.binary_fill_holes(mask), side).astype(np.uint8)
    # Ticks and numbers stick to a plot, and a bright bar cuts into a dark panel.
    for step in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE):
        filled = cv2.morphologyEx(filled, step, np.ones((side, side), np.uint8))
    filled = filled[side:-side, side:-side]
    if not filled.any() or _rectangle(filled)[2] < RECTANGULAR:
        return None
    inside = depth_in(hull_mask(filled)) > 3
    return inside if inside.any() else None


def unpadded(planes: np.ndarray) -> np.ndarray:
    """False on the flat fill that a page, or turning or padding an image, leaves around it."""
    corners = planes[:, [0, 0, -1, -1], [0, -1, 0, -1]].T
    everything = np.ones(planes.shape[1:], bool)
    fill = max(corners, key=lambda c: (corners == c).all(axis=1).sum())
    away = np.abs(planes - fill[:, None, None]).max(axis=0)
    # Compression leaves a page only nearly flat, so a clear rectangle on it goes first.
    patches = label(away > 0.15 * away.max())
    if patches.any():
        largest = patches == np.bincount(patches.ravel())[1:].argmax() + 1
        panel = within_panel(largest) if 0.05 < largest.mean() < 0.99 else None
        if panel is not None and panel.mean() > 0.05 and (away[panel] > 0).mean() > 0.9:
            return panel
    picture = away > 0
    if not 0.05 < picture.mean() < 0.99:
        return everything
    hull = hull_corners(picture)
    # A colony on a flat ground is round, and needs far more corners than a cut rectangle.
    straight = len(cv2.approxPolyDP(hull, 0.005 * cv2.contourArea(hull) ** 0.5 + 0.5, True)) <= 8
    inside = hull_mask(picture)
    if straight and picture.sum() > 0.9 * inside.sum():
        return ndimage.binary_erosion(inside, iterations=2, border_value=1)
    return everything


def scale_bars(planes: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Long, solid rectangles that are brighter in every channel than nearly all else."""
    bars, brightest = np.zeros(valid.shape, np.uint8), planes[:, valid].max(axis=1)[:, None, None]
    white = (planes > 0.7 * brightest).all(axis=0) & valid
    for patch in regionprops(label(white)) if white.mean() < 0.2 else ():
        if patch.area >= 16:
            short, long, filled = _rectangle(patch.image)
            flat = min(patch.image.shape) <= short + 1  # a thin sector may be as long and straight
            bars[patch.slice] |= patch.image & (
                flat and 3 * short < long < 0.5 * max(valid.shape) and filled > 0.85
            )
    return cv2.dilate(bars, round_element(2)) > 0


def is_fluorescent(planes: np.ndarray, support: Support, gain: np.ndarray, *, raw: bool) -> bool:
    """Whether the patch found is lit by dyes out to its rim, so that it is a colony and no dish.

    Agar is dim beside what grows on it; in a colour picture, it or its colonies are pale too.
    """
    depth = depth_in(hull_mask(support.mask))
    inside = support.mask & support.valid & (depth > 0.1 * depth.max())
    rim, net = inside & (depth < 0.35 * depth.max()), planes - support.ground
    if len(planes) < 2 or not rim.any():
        return False
    strong = np.quantile(net[:, inside], 0.995, axis=1).clip(0.5)
    if np.median((net[:, rim] / strong[:, None]).max(axis=0)) < DYED:
        return False
    recorded, ground = planes / gain, support.ground / gain
    vivid = np.maximum(recorded.min(axis=0), ground.max(axis=0)) < 0.5 * recorded.max(axis=0)
    unlike = inside & (magnitude(net - np.median(net[:, rim], axis=1)[:, None, None]) > DYED)
    return raw or bool(vivid[rim].mean() > 0.7 and vivid[unlike].sum() >= 0.5 * unlike.sum())


def _specks(spots: np.ndarray, depth: np.ndarray) -> bool:
    """Whether spots are the remains of a rare strain about an inoculum, and no colonies."""
    size = np.sqrt(np.bincount(label(spots).ravel())[1:] / np.pi) / depth.max()
    central = len(size) > 2 and depth[spots].min() > depth.max() / 2
    return bool(not len(size) or size.max() < SMALLEST_SPOT * (3 if central else 1))


def within_disc(planes: np.ndarray, support: Support) -> np.ndarray | None:
    """The inside of the patch found, if that is a bare disc or dish with something on it."""
    planes, depth = smooth(planes, 1.2), depth_in(hull_mask(support.mask & support.valid))
    for inset in INSETS:
        interior = depth > max(inset * depth.max(), 5)
        margin = (
            interior & support.valid & (depth < max(inset * depth.max(), 5) + MARGIN * depth.max())
        )
        if margin.sum() < 100:
            return None
        bare, scatter = fit_ground(planes, margin, 2)
        contrast = magnitude(planes - bare)
        strong = np.quantile(contrast[interior & support.valid], 0.995)
        if (
            scatter < 0.06 * strong
            and np.mean(contrast[margin] > max(0.06 * strong, 4 * scatter)) < inset + 0.05
        ):
            spots = interior & (contrast > contrast[interior].max() / 2)
            return None if _specks(spots, depth) else interior
    return None


def spots_on_dish(planes: np.ndarray, support: Support) -> list[np.ndarray]:
    """Masks of separate round spots on an even interior, as of a crowded dish; largest first."""
    depth = depth_in(hull_mask(support.mask & support.valid))
    interior = (depth > INSETS[-1] * depth.max()) & support.valid
    if interior.sum() < 1000:
        return []
    agar, scatter = fit_ground(planes, interior, 2)
    contrast = magnitude(planes - agar) * interior
    # Dust on a bright colony stands out from it far less than that does from the ground.
    least = 0.2 * max(np.quantile(contrast[interior], 0.995), np.median(support.contrast[interior]))
    found = contrast > max(5 * scatter, least)
    patches = label(ndimage.binary_fill_holes(found))
    large = [p for p in regionprops(patches) if p.area > np.pi * (SMALLEST_SPOT * depth.max()) ** 2]
    # What the interior's edge cuts may be the slope of a dome.
    cut = set(patches[interior & (depth_in(interior) < 2)].tolist())
    large = [p for p in large if p.label not in cut]
    spots = [p for p in large if p.area > 0.45 * max(p.image.shape) ** 2]
    if found[interior].mean() > 0.4 or len(spots) < len(large) / 2:
        return []
    return [patches == p.label for p in sorted(spots, key=lambda p: -p.area)]
