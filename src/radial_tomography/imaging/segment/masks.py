"""Shapes of binary masks."""

import cv2
import numpy as np
from skimage.morphology import disk


def round_element(radius: int) -> np.ndarray:
    """A structuring element for OpenCV."""
    return disk(radius, strict_radius=False)


def hull_corners(mask: np.ndarray) -> np.ndarray:
    """Shape (corners, 2): the (x, y) of the convex hull."""
    contours, _ = cv2.findContours(
        mask.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )
    return cv2.convexHull(np.concatenate(contours))[:, 0]


def fill_polygon(corners: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The pixels whose centres lie in a polygon.

    OpenCV's fill leans to one side, and scikit-image's tests each pixel against each corner.
    """
    (x0, y0), (x1, y1) = corners.T, np.roll(corners, -1, axis=0).T
    first, stop = (np.clip(np.ceil(y), 0, shape[0]).astype(int) for y in np.sort([y0, y1], axis=0))
    edge = np.repeat(np.arange(len(corners)), stop - first)
    row = np.arange(len(edge)) - np.repeat(np.cumsum(stop - first) - stop, stop - first)
    x = x0[edge] + (row - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    flips = np.zeros((shape[0], shape[1] + 1), np.uint8)
    np.bitwise_xor.at(flips, (row, np.clip(np.ceil(x), 0, shape[1]).astype(int)), 1)
    return np.ascontiguousarray(np.bitwise_xor.accumulate(flips, axis=1)[:, :-1])


def hull_mask(mask: np.ndarray) -> np.ndarray:
    """The filled convex hull."""
    corners = hull_corners(mask).astype(float)
    # Swell it by a hair, so that pixels exactly on an edge are inside.
    return fill_polygon(corners + 1e-6 * (corners - corners.mean(axis=0)), mask.shape) > 0


def depth_in(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance to the outside of a mask, or to the frame."""
    return cv2.distanceTransform(np.pad(mask, 1).astype(np.uint8), cv2.DIST_L2, 0)[1:-1, 1:-1]


def roundness(mask: np.ndarray) -> float:
    """The area of the hull over that of the circle around it; 0.64 for a square."""
    _, radius = cv2.minEnclosingCircle(hull_corners(mask))
    return float(hull_mask(mask).sum() / (np.pi * max(radius, 0.5) ** 2))
