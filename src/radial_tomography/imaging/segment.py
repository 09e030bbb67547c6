"""Give every pixel of the colony a strain."""

from itertools import combinations

import cv2
import numpy as np

from .canvas import disc, smooth
from .frame import Frame
from .locate import Scene
from .palette import distance_to_blend, shade_distance
from .survey import Survey

TILES = 128  # across the canvas; each strain has one expected colour on a tile
ADAPTATION_SCALES = ((10.0, 0.01), (2.5, 0.03))  # (s.d. in tiles, weight of the wider estimate)


def tile_index(pixel: np.ndarray, pixels: int, tiles: int) -> np.ndarray:
    """The tile that holds each pixel, along an axis of `pixels` cut into `tiles`."""
    return (2 * pixel + 1) * tiles // (2 * pixels)


def expected_at(
    expected: np.ndarray, shape: tuple[int, ...], rows: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    """Shape (strains, channels, *rows.shape): the expected colours at pixels of a canvas."""
    down, across = expected.shape[2:]
    return expected[:, :, tile_index(rows, shape[0], down), tile_index(columns, shape[1], across)]


def nearest(planes: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Index of the nearest colour of `expected` (strains, channels, tile rows, tile columns)."""
    labels = np.zeros(planes.shape[1:], np.uint8)
    down, columns = (
        tile_index(np.arange(labels.shape[k]), labels.shape[k], expected.shape[2 + k])
        for k in (0, 1)
    )
    half = (expected**2).sum(axis=1) / 2
    for row in range(expected.shape[2]):
        rows = slice(*np.searchsorted(down, [row, row + 1]))
        score = np.einsum(
            "kcx,cyx->kyx", expected[:, :, row].take(columns, axis=2), planes[:, rows]
        )
        score -= half[:, row].take(columns, axis=1)[:, None]
        best = score[0]
        for k in range(1, len(score)):
            np.putmask(labels[rows], score[k] > best, k)
            best = np.maximum(best, score[k])
    return labels


def expected_colors(
    scene: Scene, frame: Frame, survey: Survey, colors: np.ndarray, inside: np.ndarray
) -> np.ndarray:
    """Each strain's colour on each tile: (strains, channels, tile rows, tile columns).

    It starts as the ground plus the dimmed colour, and then follows the pure tiles nearby, as
    in Pappas's adaptive clustering. That absorbs uneven lighting and scattered light.
    """
    height, width = inside.shape
    tile = max(2, max(height, width) / TILES)
    across, down = int(width / tile) | 1, int(height / tile) | 1
    *colored, covered = (
        cv2.resize(plane, (across, down), interpolation=cv2.INTER_AREA)
        for plane in (*scene.canvas.planes, inside * np.uint8(255))
    )
    tiles = np.stack(colored)
    x, y = np.meshgrid(
        *((np.arange(n) + 0.5) * size / n - 0.5 for n, size in ((across, width), (down, height)))
    )
    radius, _ = frame.to_polar(x, y)
    usable = (covered > 250) & (radius > survey.radius[0])
    brightness = np.interp(radius, survey.radius, survey.brightness).astype(np.float32)
    origin = scene.ground(x, y) * survey.glows
    seen = (tiles - origin) / brightness
    labels = shade_distance(seen.reshape(len(seen), -1).T, colors).argmin(axis=1).reshape(x.shape)
    local = np.empty((len(colors), *seen.shape), np.float32)
    for _ in range(2):
        for k, color in enumerate(colors):
            pure = cv2.erode((labels == k).astype(np.uint8), disc(1)) * usable
            sums = np.concatenate([seen * pure, pure[None].astype(np.float32)])
            local[k] = color[:, None, None]
            for sigma, trust in ADAPTATION_SCALES:
                near = smooth(sums, sigma)
                local[k] = (near[:-1] + trust * local[k]) / (near[-1] + trust)
        labels = ((local - seen) ** 2).sum(axis=1).argmin(axis=0)
    return origin + local * brightness


def remove_blends(
    labels: np.ndarray, planes: np.ndarray, expected: np.ndarray, blur: float
) -> None:
    """Relabel, in place, the fringes where a blend of two strains passes for a third.

    `labels` counts strains from 1. A thin strip keeps its label if its own colour explains it.
    """
    count, element = len(expected), disc(np.ceil(1.2 * blur))
    if count < 3:
        return
    bodies = [
        cv2.morphologyEx((labels == k + 1).view(np.uint8), cv2.MORPH_OPEN, element)
        for k in range(count)
    ]
    thin = (labels > 0) & (sum(bodies) == 0)
    rows, columns = np.divmod(np.flatnonzero(thin), labels.shape[1])
    reach = np.ones((2 * len(element) + 1,) * 2, np.uint8)
    near = [cv2.dilate(body, reach)[rows, columns] > 0 for body in bodies]
    color, own = planes[:, rows, columns].T, labels[rows, columns].astype(int) - 1
    means = expected_at(expected, labels.shape, rows, columns).transpose(0, 2, 1)
    distance = np.linalg.norm(means - color, axis=2)
    cost = distance[own, np.arange(len(own))]
    for a, b in combinations(range(count), 2):
        blend = distance_to_blend(color, means[a], means[b])
        mine = (own == a) | (own == b)
        # Between two bodies a tie goes to their blend; beside one, it must fit clearly better.
        blend = np.where(
            near[a] & near[b] & ~mine, blend - 0.03, np.where(mine, blend, 2 * blend + 0.03)
        )
        better = (near[a] | near[b]) & (blend < cost)
        cost[better] = blend[better]
        labels[rows[better], columns[better]] = (
            1 + np.where(distance[a] < distance[b], a, b)[better]
        )
