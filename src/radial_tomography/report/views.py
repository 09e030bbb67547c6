"""Pictures of the image itself: as displayed, and unwrapped."""

from dataclasses import dataclass

import numpy as np

from ..imaging.canvas import reduce, sample
from ..imaging.check.repaint import repaint
from ..imaging.trace.geometry import angles
from ..result import Evidence

DIFFERS, LEFT_OUT, NOT_TRACED = (179, 44, 0), (40, 130), 205


@dataclass(frozen=True)
class View:
    """An 8-bit RGB picture, and the box (left, top, width, height) of the image that it shows."""

    rgb: np.ndarray
    box: tuple[float, float, float, float]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The box as Matplotlib's `imshow` takes it."""
        left, top, width, height = self.box
        return left, left + width, top + height, top


def photograph_view(evidence: Evidence, *, size: int = 1400) -> View:
    """The colony if one was traced, else the whole image, at no more than `size` pixels."""
    picture, scene = evidence.picture, evidence.tracing.scene
    box = 0, 0, picture.pixels.shape[1], picture.pixels.shape[0]
    if scene is not None and evidence.tracing.boundaries:
        box = scene.canvas.box
    elif evidence.box:
        box = evidence.box
    sides = box[2] - box[0], box[3] - box[1]
    small = reduce(picture.original, box, min(-(-max(sides) // size), min(sides)))
    height, width = np.array(small.planes.shape[1:]) * small.factor
    rgb = picture.display(small.planes.transpose(1, 2, 0))
    return View(rgb, (small.corner[0] - 0.5, small.corner[1] - 0.5, float(width), float(height)))


def repainted_views(evidence: Evidence, *, size: int = 300) -> list[np.ndarray] | None:
    """8-bit RGB of the picture, its painting from the boundaries, and where the two differ."""
    tracing = evidence.tracing
    if not (tracing.scene and tracing.mixture and tracing.sectors):
        return None
    painting = repaint(tracing.scene, tracing.mixture.model, tracing.sectors, size)
    seen, painted = (
        evidence.picture.display(planes.transpose(1, 2, 0) / tracing.scene.gain)
        for planes in (painting.seen, painting.painted)
    )
    rows, columns = np.ogrid[: len(seen), : seen.shape[1]]
    stripe = ((rows + columns) // max(1, len(rows) // 150)) % 2 == 0
    # On a scale where 1 is a pixel of the wrong strain.
    wrong = (painting.difference / painting.apart).clip(0, 1)[:, :, None]
    difference = np.rint(255 + wrong * np.subtract(DIFFERS, 255)).astype(np.uint8)
    for view in (painted, difference):
        view[~painting.covered] = np.where(stripe, *LEFT_OUT)[~painting.covered, None]
        view[~painting.within] = NOT_TRACED
    seen[tracing.scene.is_hidden(painting.x, painting.y)] = NOT_TRACED
    return [seen, painted, difference]


def unwrapped_view(evidence: Evidence) -> np.ndarray:
    """8-bit RGB of the annulus laid flat: depth upward, angle to the right."""
    scene, frame, annulus = evidence.tracing.scene, evidence.tracing.frame, evidence.tracing.annulus
    assert scene and frame and annulus
    low, high = map(frame.metric.depth, annulus)
    depth = np.linspace(high, low, 360)
    radius = frame.metric.radius_at(depth)[:, None] / scene.canvas.factor
    x, y = scene.canvas.frame_from_image(frame).to_xy(radius, angles(1440))
    rgb = evidence.picture.display(
        sample(scene.canvas.planes, x, y).transpose(1, 2, 0) / scene.gain
    )
    rgb[~scene.in_view(x, y)] = NOT_TRACED
    return rgb
