"""Reduced copies of an image, as planes of floats, and where they lie in the original."""

from dataclasses import dataclass

import cv2
import numpy as np

from .frames import Geometry

BAND_PIXELS = 1 << 20  # converted to float at a time, so that no full-size copy is ever made


@dataclass(frozen=True)
class Canvas:
    """Planes (channels, rows, columns), each pixel the mean of `factor`² original ones."""

    planes: np.ndarray
    factor: int
    corner: tuple[int, int]  # (x, y) of the first original pixel that it covers

    @property
    def box(self) -> tuple[int, int, int, int]:
        """The box (x0, y0, x1, y1) that the canvas covers in the original."""
        (left, top), (rows, columns) = self.corner, self.planes.shape[1:]
        return left, top, left + columns * self.factor, top + rows * self.factor

    def to_image(self, points: np.ndarray) -> np.ndarray:
        """Canvas positions (..., 2) as positions in the original."""
        return (points + 0.5) * self.factor - 0.5 + self.corner

    def from_image(self, points: np.ndarray) -> np.ndarray:
        """Positions (..., 2) in the original as canvas positions."""
        return (points - self.corner + 0.5) / self.factor - 0.5

    def frame_to_image(self, frame: Geometry) -> Geometry:
        """The same frame in the original; its radii grow by `factor`."""
        return frame.scaled(self.to_image(frame.center), self.factor)

    def frame_from_image(self, frame: Geometry) -> Geometry:
        """The inverse of `frame_to_image`."""
        return frame.scaled(self.from_image(frame.center), 1 / self.factor)


@dataclass(frozen=True)
class Smear:
    """Light that the camera added: coarse planes, which span an image of `shape`."""

    planes: np.ndarray
    shape: tuple[int, ...]

    def on(self, canvas: Canvas) -> np.ndarray:
        """The smear resampled to a canvas, shape (channels, rows, columns)."""
        zoom = np.divide(self.planes.shape[1:], self.shape)[::-1]
        move = np.c_[
            np.diag(zoom * canvas.factor), (canvas.to_image(np.zeros(2)) + 0.5) * zoom - 0.5
        ]
        size, how = canvas.planes.shape[:0:-1], cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        widths = np.ceil(zoom * canvas.factor).astype(int) // 2 * 2 + 1
        even = (cv2.blur(np.ascontiguousarray(plane), widths.tolist()) for plane in self.planes)
        edge = cv2.BORDER_REPLICATE
        return np.stack([cv2.warpAffine(own, move, size, None, how, edge) for own in even])


def _cells(start: int, stop: int, factor: int) -> tuple[int, int]:
    """First pixel and number of the cells that fit, with equal margins where that can be had."""
    count, spare = divmod(stop - start, factor)
    if spare % 2 and factor % 2 and count > 1:
        count, spare = count - 1, spare + factor
    return start + spare // 2, count


def reduce(pixels: np.ndarray, box: tuple[int, int, int, int], factor: int) -> Canvas:
    """Average the box (x0, y0, x1, y1) of `pixels` (rows, columns, channels) over squares.

    With an odd `factor`, a quarter turn or a mirror of the image does the same to the result.
    """
    (x0, width), (y0, height) = _cells(box[0], box[2], factor), _cells(box[1], box[3], factor)
    planes = np.empty((pixels.shape[2], height, width), np.float32)
    if factor == 1 and pixels.dtype.kind != "f":
        planes[:] = pixels[y0 : y0 + height, x0 : x0 + width].transpose(2, 0, 1)
        return Canvas(planes, factor, (x0, y0))
    total = np.uint16 if pixels.dtype == np.uint8 and factor < 256 else np.float32
    rows = max(1, BAND_PIXELS // (width * factor**2))
    for top in range(0, height, rows):
        count = min(rows, height - top)
        band = pixels[y0 + top * factor : y0 + (top + count) * factor, x0 : x0 + width * factor]
        band = band.reshape(count, factor, width * factor, -1).sum(axis=1, dtype=total)
        if pixels.dtype.kind == "f":
            band[~np.isfinite(band)] = 0.0
        band = band.transpose(2, 0, 1).reshape(-1, factor).astype(np.float32)
        planes[:, top : top + count] = (band @ np.full(factor, factor**-2, np.float32)).reshape(
            -1, count, width
        )
    return Canvas(planes, factor, (x0, y0))


def smooth(planes: np.ndarray, sigma: float) -> np.ndarray:
    """Gaussian blur of each plane."""
    return np.stack([cv2.GaussianBlur(plane, (0, 0), sigma) for plane in planes])


def sample(planes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Bilinear values (channels, *x.shape) at positions; the edge continues outside."""
    width = min(max(x.size, 1), 1024)  # OpenCV takes maps of under 32,768 rows and columns only
    maps = np.zeros((2, max(1, -(-x.size // width)), width), np.float32)
    maps[0].reshape(-1)[: x.size], maps[1].reshape(-1)[: x.size] = x.ravel(), y.ravel()
    values = np.empty((len(planes), *maps.shape[1:]), np.float32)
    for plane, out in zip(planes, values, strict=True):
        plane = plane.astype(np.float32, copy=False)  # or OpenCV would not write into `out`
        cv2.remap(plane, *maps, cv2.INTER_LINEAR, out, cv2.BORDER_REPLICATE)
    return values.reshape(len(planes), -1)[:, : x.size].reshape(len(planes), *x.shape)


def magnitude(planes: np.ndarray) -> np.ndarray:
    """Euclidean length of the colours along the first axis."""
    return np.sqrt(np.einsum("c...,c...->...", planes, planes))


def noise_level(planes: np.ndarray) -> np.ndarray:
    """S.d. of each channel's pixel noise, from second differences that edges do not sway."""
    bends = []
    for lines in (planes, planes.transpose(0, 2, 1)):
        half = np.linspace(0, (lines.shape[1] - 1) / 2, 24).astype(int)
        bends.append(np.diff(lines[:, np.r_[half, -1 - half]], 2).reshape(len(planes), -1))
    return np.median(np.abs(np.hstack(bends)), axis=1) / (0.6745 * 6**0.5)
