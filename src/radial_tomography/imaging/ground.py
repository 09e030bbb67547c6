"""Tell the colony from its ground, on a small overview of the image."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage

from ..errors import Untraceable
from .canvas import disc, magnitude, smooth
from .frame import robust_weights

DEGREE = 3
FAINTEST = 0.06  # of the brightest contrast; the thin rim of a colony is about this faint
MIN_RADIUS = 6  # overview px
RIVAL_AREA = 0.3  # a round neighbour with this share of the area is a second colony


@dataclass(frozen=True)
class Support:
    """On the overview: the ground under everything, the colony, and the real picture."""

    ground: np.ndarray  # (channels, rows, columns)
    mask: np.ndarray
    valid: np.ndarray


def _hull(mask: np.ndarray) -> np.ndarray:
    contours, _ = cv2.findContours(
        mask.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )
    return cv2.convexHull(np.concatenate(contours))


def fill_polygon(corners: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The pixels whose centres lie in a polygon. OpenCV's fill leans to one side; this does not."""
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
    corners = _hull(mask)[:, 0].astype(float)
    # Swell it by a hair, so that pixels exactly on an edge are inside.
    return fill_polygon(corners + 1e-6 * (corners - corners.mean(axis=0)), mask.shape) > 0


def unpadded(planes: np.ndarray) -> np.ndarray:
    """False on the flat fill that turning or padding an image leaves around it."""
    corners = planes[:, [0, 0, -1, -1], [0, -1, 0, -1]].T
    everything = np.ones(planes.shape[1:], bool)
    fill = max(corners, key=lambda c: (corners == c).all(axis=1).sum())
    picture = (planes != fill[:, None, None]).any(axis=0)
    if not 0.05 < picture.mean() < 0.99:
        return everything
    hull = _hull(picture)
    # A colony on a flat ground is round, and needs far more corners than a cut rectangle.
    straight = len(cv2.approxPolyDP(hull, 0.005 * cv2.contourArea(hull) ** 0.5 + 0.5, True)) <= 8
    inside = hull_mask(picture)
    if straight and picture.sum() > 0.9 * inside.sum():
        return ndimage.binary_erosion(inside, iterations=2, border_value=1)
    return everything


def fit_ground(planes: np.ndarray, where: np.ndarray, degree: int) -> tuple[np.ndarray, float]:
    """A robust polynomial through the pixels `where`, and their scatter about it."""
    y, x = (np.linspace(-1, 1, n) for n in planes.shape[1:])
    powers = np.array([(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)])
    down, across = y[:, None] ** powers[:, 0], x[:, None] ** powers[:, 1]
    rows, columns = np.nonzero(where)
    design, values = down[rows] * across[columns], planes[:, rows, columns].T
    residual = np.linalg.norm(values - np.median(values, axis=0), axis=1)
    # A light ridge keeps the surface tame under the colony, where it is not seen.
    ridge = np.diag(1e-4 * len(rows) * powers.sum(axis=1) ** 2)
    for _ in range(4):
        weighted = design.T * robust_weights(residual, 2e-3)
        fitted = np.linalg.solve(weighted @ design + ridge, weighted @ values)
        residual = np.linalg.norm(values - design @ fitted, axis=1)
    ground = np.stack([(down * channel) @ across.T for channel in fitted.T])
    return ground.astype(np.float32), float(np.median(residual))


def _blobs(contrast: np.ndarray, scatter: float) -> list[np.ndarray]:
    """The largest patches that stand out from the ground, largest first."""
    strong = float(np.quantile(ndimage.grey_erosion(contrast, 5), 0.998))
    threshold = max(min(4 * scatter, 0.4 * strong), 2.5 * scatter, FAINTEST * strong, 4e-3)
    found = (contrast > threshold).astype(np.uint8)
    # Closing joins the bright sectors on both sides of a dark one; opening drops lines and text.
    found = cv2.morphologyEx(
        cv2.morphologyEx(found, cv2.MORPH_CLOSE, disc(2)), cv2.MORPH_OPEN, disc(2)
    )
    count, labels = cv2.connectedComponents(found)
    # Weigh by contrast, so that a wide patch of uneven ground does not outdo the colony.
    mass = np.bincount(labels.ravel(), np.minimum(contrast, strong / 2).ravel(), count)[1:]
    return [labels == k + 1 for k in np.argsort(-mass)[:12] if mass[k] > 0.03 * mass.max()]


def _is_round(mask: np.ndarray) -> bool:
    _, radius = cv2.minEnclosingCircle(_hull(mask))
    return hull_mask(mask).sum() > 0.7 * np.pi * radius**2


def _colony(blobs: list[np.ndarray]) -> np.ndarray:
    """The largest patch, with the wedges that a dark strain has cut off from it."""
    colony = blobs[0]
    for blob in blobs[1:]:
        joined = colony | blob
        _, before = cv2.minEnclosingCircle(_hull(colony))
        middle, after = cv2.minEnclosingCircle(_hull(joined))
        rows, columns = np.nonzero(blob)
        distance = np.hypot(columns - middle[0], rows - middle[1])
        wedge = distance.min() < 0.5 * after < 0.6 * distance.max() and not _is_round(blob)
        if after < 1.05 * before or (wedge and not _is_round(colony)):
            colony = joined
    return colony


def several_colonies() -> Untraceable:
    """The abstention for an image of more than one colony."""
    return Untraceable(
        "several_colonies",
        "The image holds several colonies. Choose one with --crop X0,Y0,X1,Y1, or photograph "
        "each on its own.",
    )


def depth_in(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance to the outside of a mask, or to the frame."""
    return cv2.distanceTransform(np.pad(mask, 1).astype(np.uint8), cv2.DIST_L2, 0)[1:-1, 1:-1]


def _border(planes: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """The edge of the picture; only its corners if the colony covers much of the rest."""
    depth = depth_in(valid)
    border = valid & (depth <= max(2, 0.04 * depth.max()))
    rows, columns = np.nonzero(border)
    distance, colors = np.hypot(rows - rows.mean(), columns - columns.mean()), planes[:, border]
    corners = distance >= np.quantile(distance, 0.9) - 1e-6
    away = magnitude(colors - np.median(colors[:, corners], axis=1, keepdims=True))
    alike = away < max(6 * np.median(away[corners]), 0.25)
    if alike.mean() < 0.65:
        border[rows[~alike], columns[~alike]] = False
    return border


def find_support(planes: np.ndarray, valid: np.ndarray) -> Support:
    """Fit the ground to the edge of the picture, then to all that lies outside the colony."""
    planes = smooth(planes, 0.8)
    where = border = _border(planes, valid)
    for degree in (2, DEGREE, DEGREE):
        ground, scatter = fit_ground(planes, where, degree)
        contrast = magnitude(planes - ground) * valid
        blobs = _blobs(contrast, scatter)
        if not blobs or blobs[0].sum() < np.pi * MIN_RADIUS**2:
            raise Untraceable(
                "no_colony",
                "Nothing stands out from the ground. Check the exposure and the channels, or "
                "frame the colony with --crop.",
            )
        mask = _colony(blobs)
        outside = valid & (cv2.dilate(hull_mask(mask).astype(np.uint8), disc(4)) == 0)
        where = outside if outside.sum() > border.sum() / 4 else border
    others = [b for b in blobs if not (b & mask).any() and b.sum() > RIVAL_AREA * mask.sum()]
    rivals = [b for b in others if _is_round(b) and contrast[b].mean() > contrast[mask].mean() / 6]
    if rivals:
        raise several_colonies()
    return Support(ground, mask, valid)
