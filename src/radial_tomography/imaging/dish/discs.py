"""Circles in a map of what covers the agar, from the free arcs of their outlines.

A clump shows only an arc of each of its colonies. Streaks, glare and writing show none, but for
their tips.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ..canvas import sample
from ..frames import angles

RAYS = 48
OFFSETS = np.linspace(0.7, 1.3, 13, dtype=np.float32)  # of the radius
ON_RIM, STEEPEST = 0.07, 0.35  # of the radius; the change of radius over the arc
LEAST_ARC, LEAST_NEW = 0.2, 0.2  # shares of a circle's rim and of its area that are its own
CLEAR = 0.6  # share of the rim
UNEQUAL = 0.45  # a circle so much smaller than the one it touches is a lobe, unless it is clear
STREAK = np.linspace(0.5, 4, 15)  # radii behind a tip, at which a streak keeps its width
EVEN = 0.05  # of that width
BATCH = 2000


@dataclass(frozen=True)
class Disc:
    """`arc` is the share of its rim that meets agar."""

    x: float
    y: float
    radius: float
    arc: float

    @property
    def center(self) -> np.ndarray:
        """(x, y)."""
        return np.array([self.x, self.y])


def _through_arcs(outline: np.ndarray, least: float) -> list[np.ndarray]:
    """Rows (x, y, radius) of the circles that stretches of an outline follow, of any length."""
    found, span = [], 1.5 * least
    while span < 0.7 * len(outline):
        starts = np.arange(0, len(outline), max(span / 4, 2))[:, None]
        points = outline[(starts + span * np.linspace(0, 1, 7)).astype(int) % len(outline)]
        a, b = points[:, 3] - points[:, 0], points[:, 6] - points[:, 0]
        cross = (a.conj() * b).imag
        # OpenCV goes round a patch this way where it is convex.
        points, a, b, cross = (own[cross < -1] for own in (points, a, b, cross))
        center = points[:, 0] + (abs(a) ** 2 * b - abs(b) ** 2 * a) / (2j * cross)
        distance = np.abs(points - center[:, None])
        radius = distance[:, 0]
        round_enough = np.ptp(distance, axis=1) < 0.12 * radius + 1
        kept = round_enough & (radius > 0.8 * least) & (span > 1.1 * radius)
        found.append(np.column_stack([center.real, center.imag, radius + 0.5])[kept])
        span *= 1.4
    return found


def _candidates(mask: np.ndarray, least: float) -> np.ndarray:
    found = [np.zeros((0, 3))]
    for outline in cv2.findContours(mask.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        if len(outline) > 3 * least:
            (x, y), radius = cv2.minEnclosingCircle(outline)
            found += [np.array([[x, y, radius]]), *_through_arcs(outline[:, 0] @ [1, 1j], least)]
    circles = np.concatenate(found)
    size = np.rint(np.log(circles[:, 2]) / 0.2)
    cell = np.rint(circles[:, :2] / (0.25 * np.exp(0.2 * size))[:, None])
    return circles[np.unique(np.c_[cell, size], axis=0, return_index=True)[1]]


def _rims(cover: np.ndarray, circles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By circle and ray: where the cover ends, over the radius, or NaN; whether it is empty."""
    x, y, radius = circles.astype(np.float32).T[:, :, None, None]
    turn = angles(RAYS).astype(np.float32)[:, None]
    reach = radius * OFFSETS
    values = sample(cover[None], x + reach * np.cos(turn), y + reach * np.sin(turn))[0] - 0.5
    first = (values < 0).argmax(axis=2)[:, :, None]
    before, after = (np.take_along_axis(values, first - k, 2)[:, :, 0] for k in (1, 0))
    between = after / np.minimum(after - before, -1e-6) * (OFFSETS[1] - OFFSETS[0])
    rim = np.where(first[:, :, 0] > 0, OFFSETS[first[:, :, 0]] - between, np.nan)
    return rim, values[:, :, 0] < 0


def _on_rim(rim: np.ndarray, radius: np.ndarray, slack: float) -> np.ndarray:
    slope = np.abs(np.roll(rim, 1, axis=1) - np.roll(rim, -1, axis=1)) / (4 * np.pi / RAYS)
    near = np.abs(rim - 1) < np.maximum(slack * ON_RIM, 0.6 / radius[:, None])
    return near & (slope < slack * STEEPEST)


def _fitted(cover: np.ndarray, circles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The circles moved onto the outline, the rays that end on it, and the share that are empty."""
    design = np.column_stack([np.cos(angles(RAYS)), np.sin(angles(RAYS)), np.ones(RAYS)])
    for slack in (2.5, 1.5, 1.0, 1.0):
        rim = _rims(cover, circles)[0]
        weight = _on_rim(rim, circles[:, 2], slack)
        normal = np.einsum("nr,ri,rj->nij", weight, design, design) + 0.03 * np.eye(3)
        step = np.linalg.solve(normal, (np.where(weight, rim - 1, 0) @ design)[:, :, None])
        circles = circles + step[:, :, 0].clip(-0.2, 0.2) * circles[:, 2:]
    rim, empty = _rims(cover, circles)
    return circles, _on_rim(rim, circles[:, 2], 1.0), empty.mean(axis=1)


def clump_sized(radius: np.ndarray, clear: np.ndarray) -> np.ndarray:
    """Whether a patch is as large as a few of the `clear` colonies, given by their radii."""
    usual = np.median(clear) if len(clear) > 4 else np.inf
    return (radius > 1.2 * usual) & (radius < 4 * usual)


def _paint(plane: np.ndarray, x: float, y: float, radius: float) -> None:
    """Write a disc's radius into its pixels."""
    cv2.circle(plane, (round(16 * x), round(16 * y)), round(16 * radius), radius, -1, shift=4)


def find_discs(cover: np.ndarray, least: float, large: float) -> list[Disc]:
    """The discs where `cover` is over a half, from the radius `least`; the clearest first.

    One of the radius `large` may have sectors as dark as the agar.
    """
    circles = _candidates(cover > 0.5, least)
    if not len(circles):
        return []
    parts = [_fitted(cover, circles[k : k + BATCH]) for k in range(0, len(circles), BATCH)]
    circles, on_rim, empty = (np.concatenate(own) for own in zip(*parts, strict=True))
    arc, radius = on_rim.mean(axis=1), circles[:, 2]
    notched = (radius >= large) & (empty < 0.7) & (arc > np.maximum(0.3, 0.6 * (1 - empty)))
    notched &= ~clump_sized(radius, radius[(arc > 0.8) & (radius >= least)])
    likely = np.flatnonzero((arc >= LEAST_ARC) & (radius >= least) & ((empty < 0.1) | notched))

    turn = np.exp(1j * angles(RAYS))
    inside = np.sqrt(np.linspace(0, 0.9, RAYS)) * np.exp(2.4j * np.arange(RAYS))
    taken, discs = np.zeros(cover.shape, np.float32), []

    def at(plane: np.ndarray, points: np.ndarray) -> np.ndarray:
        rows, columns = np.rint([points.imag, points.real]).astype(int)
        return plane[rows.clip(0, len(plane) - 1), columns.clip(0, plane.shape[1] - 1)]

    for k in likely[np.argsort(-(arc + empty / 2)[likely], kind="stable")].tolist():
        x, y, size = circles[k].tolist()
        area, rim = complex(x, y) + size * inside, at(taken, complex(x, y) + size * turn)
        lobe = size < UNEQUAL * rim.max() and arc[k] < CLEAR
        if (
            np.mean(on_rim[k] & (rim == 0)) >= LEAST_ARC
            and np.mean(at(taken, area) == 0) >= LEAST_NEW
            and np.mean(at(cover, area) > 0.5) > (0.3 if notched[k] else 0.85)
            and not lobe
        ):
            _paint(taken, x, y, (1 + ON_RIM) * size + 0.5)
            discs.append(Disc(x, y, size, float(arc[k])))
    return discs


def without_tips(cover: np.ndarray, discs: list[Disc]) -> list[Disc]:
    """Leave out the round ends of streaks: a streak keeps its width, and holds no next disc."""
    depth = cv2.distanceTransform((cover > 0.5).view(np.uint8), cv2.DIST_L2, 5)
    rings = STREAK[:, None] * np.exp(1j * angles(4 * RAYS))
    x, y, radius = np.reshape([(disc.x, disc.y, disc.radius) for disc in discs], (-1, 3)).T

    def tip(disc: Disc) -> bool:
        if np.sum(np.hypot(x - disc.x, y - disc.y) < radius + disc.radius) > 1:
            return False
        points = (complex(disc.x, disc.y) + disc.radius * rings).astype(np.complex64)
        width = sample(depth[None], points.real.copy(), points.imag.copy())[0].max(axis=1)
        return bool(np.all(np.abs(width / disc.radius - 1) < 0.2) and width.std() < EVEN * width[0])

    return [disc for disc in discs if not tip(disc)]
