"""Pictures of the image itself: as displayed, and unwrapped."""

from dataclasses import dataclass

import numpy as np

from ..imaging.canvas import reduce, sample
from ..imaging.frame import angles
from ..result import Evidence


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
        (x0, y0), factor = scene.canvas.corner, scene.canvas.factor
        box = (
            x0,
            y0,
            x0 + scene.canvas.planes.shape[2] * factor,
            y0 + scene.canvas.planes.shape[1] * factor,
        )
    sides = box[2] - box[0], box[3] - box[1]
    small = reduce(picture.pixels, box, min(-(-max(sides) // size), min(sides)))
    height, width = np.array(small.planes.shape[1:]) * small.factor
    rgb = picture.display(small.planes.transpose(1, 2, 0))
    return View(rgb, (small.corner[0] - 0.5, small.corner[1] - 0.5, float(width), float(height)))


def unwrapped_view(evidence: Evidence) -> np.ndarray:
    """8-bit RGB of the annulus in log-polar coordinates: ln r upward, angle to the right."""
    scene, frame, annulus = evidence.tracing.scene, evidence.tracing.frame, evidence.tracing.annulus
    assert scene and frame and annulus
    radius = np.geomspace(annulus[1], annulus[0], 360)[:, None] / scene.canvas.factor
    colors = sample(
        scene.canvas.planes, *scene.canvas.frame_from_image(frame).to_xy(radius, angles(1440))
    )
    return evidence.picture.display(colors.transpose(1, 2, 0) / scene.gain)
