"""Sample the labels on rings, filter them, and find where one strain gives way to another."""

from dataclasses import dataclass

import cv2
import numpy as np

from .frame import Frame, angles

MAX_SPOKES = 4096


@dataclass(frozen=True)
class Crossings:
    """Every change of strain along every ring, sorted by ring and then by angle."""

    polar: np.ndarray  # the labels by ring and angle
    radius: np.ndarray  # of each ring
    ring: np.ndarray
    angle: np.ndarray
    before: np.ndarray  # strains count from 0
    after: np.ndarray
    room: np.ndarray  # (crossings, 2): px to the next change, clockwise and counter-clockwise


def modal_filter(polar: np.ndarray, strains: int, size: int) -> np.ndarray:
    """The commonest label in each square of (ring, angle); a tie keeps the label that is there."""
    pad = size // 2
    wrapped = np.pad(polar, ((0, 0), (pad, pad)), mode="wrap")
    result, most = wrapped.copy(), np.zeros_like(wrapped)
    for label in range(strains + 1):
        own = (wrapped == label).view(np.uint8)
        votes = cv2.boxFilter(own + own, -1, (size, size), normalize=False) + own
        np.putmask(result, votes > most, label)
        np.maximum(most, votes, out=most)
    return result[:, pad:-pad]


def unwrap(labels: np.ndarray, frame: Frame, radius: np.ndarray) -> np.ndarray:
    """Labels by ring and angle.

    The rings are a pixel apart, the spacing at which they carry independent information;
    slopes are taken in ln r later.
    """
    angle = angles(min(MAX_SPOKES, 4 * int(np.pi * radius[-1] / 2 + 90)))
    x, y = frame.to_xy(radius[:, None].astype(np.float32), angle)
    return cv2.remap(labels, x, y, cv2.INTER_NEAREST, borderMode=cv2.BORDER_CONSTANT)


def find_crossings(polar: np.ndarray, radius: np.ndarray) -> Crossings:
    """Changes between two strains. One at the edge of the colony only limits the room."""
    spokes = polar.shape[1]
    ring, column = np.divmod(np.flatnonzero(polar != np.roll(polar, 1, axis=1)), spokes)
    before, after = polar[ring, column - 1].astype(int), polar[ring, column].astype(int)
    index = np.arange(len(ring))
    first, last = np.searchsorted(ring, ring), np.searchsorted(ring, ring, side="right") - 1
    behind = column - column[np.where(index == first, last, index - 1)]
    ahead = column[np.where(index == last, first, index + 1)] - column
    room = np.column_stack([behind, ahead]) % spokes * (2 * np.pi / spokes) * radius[ring, None]
    real = (before > 0) & (after > 0)
    angle = column[real] * (2 * np.pi / spokes)
    return Crossings(
        polar, radius, ring[real], angle, before[real] - 1, after[real] - 1, room[real]
    )
