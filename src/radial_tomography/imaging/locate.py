"""Find the colony in an image, and cut out the canvas on which the rest of the work is done."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..errors import Untraceable
from .canvas import Canvas, noise_level, reduce, sample, smooth
from .frame import angles
from .ground import Support, fill_polygon, find_support, unpadded
from .rim import RAYS, Rim, coarse_outline, find_rim

OVERVIEW_SIZE = 280
CANVAS_DIAMETER = 2000  # larger colonies are averaged down, which keeps edge positions
MIN_IMAGE_SIZE = 32
MIN_COLONY_RADIUS = 40
MAX_NOISE = 0.05  # of a channel's range; a noisier canvas is smoothed


@dataclass(frozen=True)
class Scene:
    """A colony on its canvas. Channel c holds the original times `gain[c]`."""

    canvas: Canvas
    overview: Canvas
    support: Support
    rim: Rim
    gain: np.ndarray
    noise: float  # s.d. of a canvas pixel's colour along any one direction

    def _from_overview(self, planes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        points = self.overview.from_image(self.canvas.to_image(np.stack([x, y], axis=-1)))
        return sample(planes, points[..., 0], points[..., 1])

    def ground(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The fitted ground at canvas positions."""
        return self._from_overview(self.support.ground, x, y)

    def contains(self, x: np.ndarray, y: np.ndarray, rim: np.ndarray) -> np.ndarray:
        """Whether canvas positions lie in the real picture and within the radii `rim`."""
        radius, angle = self.rim.outline.frame.to_polar(x, y)
        height, width = self.canvas.planes.shape[1:]
        framed = (x >= 0) & (y >= 0) & (x <= width - 1) & (y <= height - 1)
        return (
            framed
            & self._real(x, y)
            & (radius < rim[(angle * (RAYS / 2 / np.pi) // 1).astype(int)])
        )

    def _real(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        if self.support.valid.all():
            return np.ones(x.shape, bool)
        return self._from_overview(self.support.valid[None].astype(np.float32), x, y)[0] > 0.5

    def inside(self, rim: np.ndarray) -> np.ndarray:
        """The canvas pixels of the real picture that lie within the radii `rim`."""
        height, width = self.canvas.planes.shape[1:]
        corners = np.column_stack(self.rim.outline.frame.to_xy(rim, angles(RAYS)))
        mask = fill_polygon(corners, (height, width))
        if not self.support.valid.all():
            mask &= self._real(*np.meshgrid(np.arange(width), np.arange(height)))
        return mask


def _gains(overview: Canvas, kind: np.dtype) -> np.ndarray:
    """Bring the channels to one range, without blowing up one that holds only noise."""
    cleaned = np.stack([cv2.medianBlur(plane, 3) for plane in overview.planes])
    span = np.ptp(np.quantile(cleaned, [0.001, 0.999], axis=(1, 2)), axis=0)
    floor = 12 * overview.factor * noise_level(overview.planes)
    # A few levels of an 8-bit channel are compression artefacts and not a strain.
    floor = np.maximum(floor, min(48, span.max()) if kind == np.uint8 else 1e-4 * span.max())
    scale = np.maximum(span, floor)
    return (1 / np.where(scale > 0, scale, 1)).astype(np.float32)


def locate(pixels: np.ndarray, crop: tuple[int, int, int, int] | None = None) -> Scene:
    """Find the one colony of `pixels` (rows, columns, channels), or of a box in them."""
    box = crop or (0, 0, pixels.shape[1], pixels.shape[0])
    sides = box[2] - box[0], box[3] - box[1]
    factor = 2 * int(max(sides) / OVERVIEW_SIZE / 2 + 0.25) + 1
    if min(sides) < max(MIN_IMAGE_SIZE, 16 * factor):
        raise Untraceable(
            "image_too_small",
            f"The image is only {sides[0]} × {sides[1]} pixels. Use the full-resolution file, "
            "with the whole colony in the frame.",
        )
    overview = reduce(pixels, box, factor)
    valid, gain = unpadded(overview.planes), _gains(overview, pixels.dtype)
    overview = replace(overview, planes=overview.planes * gain[:, None, None])
    support = find_support(overview.planes, valid)
    circle = coarse_outline(support)

    rows, columns = np.nonzero(support.mask)
    low = np.minimum([columns.min(), rows.min()], circle.frame.center - circle.radius) - 8
    high = np.maximum([columns.max(), rows.max()], circle.frame.center + circle.radius) + 8
    x0, y0 = (
        np.maximum(np.floor(overview.to_image(np.floor(low) - 0.5) + 0.75), box[:2])
        .astype(int)
        .tolist()
    )
    x1, y1 = (
        np.minimum(np.floor(overview.to_image(np.ceil(high) + 0.5) + 0.75), box[2:])
        .astype(int)
        .tolist()
    )
    if factor > 1 and max(x1 - x0, y1 - y0) < 0.4 * max(sides):
        # A small colony deserves an overview of its own.
        pad = max(x1 - x0, y1 - y0) // 8
        near = (
            max(x0 - pad, box[0]),
            max(y0 - pad, box[1]),
            min(x1 + pad, box[2]),
            min(y1 + pad, box[3]),
        )
        return locate(pixels, near)
    if circle.radius * factor < MIN_COLONY_RADIUS:
        raise Untraceable(
            "image_too_small",
            f"The colony is only {2 * circle.radius * factor:.0f} pixels across. Use the "
            "full-resolution file, or photograph it at a higher magnification.",
        )
    diameter = min(2 * circle.radius * factor, max(x1 - x0, y1 - y0))
    canvas = reduce(pixels, (x0, y0, x1, y1), int(np.ceil(diameter / CANVAS_DIAMETER)))
    np.multiply(canvas.planes, gain[:, None, None], out=canvas.planes)
    noise = float(noise_level(canvas.planes).max())
    if noise > MAX_NOISE:
        # Along a line, a blur of σ averages 2√π σ pixels to its side.
        averaged = np.clip((noise / MAX_NOISE) ** 2, 2, 10)
        canvas = replace(canvas, planes=smooth(canvas.planes, averaged / (2 * np.pi**0.5)))
        noise /= averaged**0.5
    return Scene(
        canvas, overview, support, find_rim(canvas, overview, support, circle), gain, noise
    )
