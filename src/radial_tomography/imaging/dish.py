"""A photograph of a whole dish, in which the dish itself passes for the colony."""

import cv2
import numpy as np
from scipy import ndimage

from .canvas import magnitude
from .ground import fit_ground, hull_mask, several_colonies
from .locate import Scene

INTERIOR = 0.8  # of the radius: clear of the wall and its reflections
MIN_COLONY = 0.025  # of the dish's radius


def colony_in_dish(scene: Scene) -> tuple[int, int, int, int] | None:
    """The box of the one round patch on an even interior, if the outline holds just that.

    Raises `Untraceable` if there are many such patches.
    """
    overview, outline = scene.overview, scene.rim.outline
    x, y = overview.from_image(scene.canvas.to_image(outline.frame.center))
    size = outline.radius * scene.canvas.factor / overview.factor
    rows, columns = np.indices(scene.support.mask.shape)
    distance = np.hypot(columns - x, rows - y) / size
    interior = (distance < INTERIOR) & scene.support.valid
    margin = interior & (distance > 0.7 * INTERIOR)
    if margin.sum() < 100:
        return None
    agar, scatter = fit_ground(overview.planes, margin, 2)
    contrast = magnitude(overview.planes - agar) * interior
    found = contrast > max(5 * scatter, 0.2 * np.quantile(contrast[interior], 0.995))
    if found[margin].mean() > 0.3:
        return None
    count, labels, stats, _ = cv2.connectedComponentsWithStats(
        ndimage.binary_fill_holes(found).astype(np.uint8)
    )
    large = [k for k in range(1, count) if stats[k, 4] > np.pi * (MIN_COLONY * size) ** 2]
    enclosed = [k for k in large if distance[labels == k].max() < 0.98 * INTERIOR]
    if len(enclosed) < len(large) / 2 or not enclosed:
        return None
    compact = [k for k in enclosed if stats[k, 4] > 0.45 * stats[k, 2:4].max() ** 2]
    largest = max(stats[large, 4])
    rivals = [k for k in compact if stats[k, 4] > 0.2 * largest]
    if len(rivals) > 2 or (len(rivals) == 2 == len(large)):
        raise several_colonies()
    if len(rivals) != 1 or stats[rivals[0], 4] < max(
        0.9 * hull_mask(labels == rivals[0]).sum(), largest
    ):
        return None
    left, top, width, height, _ = stats[rivals[0]]
    pad = 2 + 0.08 * max(width, height)
    corners = np.array([[left - pad, top - pad], [left + width + pad, top + height + pad]])
    x0, y0, x1, y1 = (
        overview.to_image(np.clip(corners, 0, interior.shape[::-1]) - 0.5).ravel() + 0.5
    )
    return int(x0), int(y0), int(x1), int(y1)
