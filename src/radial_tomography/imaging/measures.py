"""What the labels say beside the flows: the label image, and population measures by radius."""

from dataclasses import dataclass

import cv2
import numpy as np

from .trace import Tracing
from .unwrap import modal_filter, unwrap

RINGS = 60


def label_image(tracing: Tracing, shape: tuple[int, int]) -> np.ndarray:
    """Labels at the size of the image: 0 is none, k the k-th strain. A mixed inoculum is 0."""
    labels = np.zeros(shape, np.uint8)
    if tracing.classified is None or tracing.scene is None:
        return labels
    canvas, small = tracing.scene.canvas, tracing.classified.labels.copy()
    if tracing.mixed_radius and tracing.frame is not None:
        x, y = tracing.frame.to_xy(np.array(tracing.mixed_radius), np.linspace(0, 2 * np.pi, 180))
        cv2.fillPoly(small, [np.rint(canvas.from_image(np.c_[x, y])).astype(np.int32)], 0)
    (x0, y0), (rows, columns), factor = canvas.corner, small.shape, canvas.factor
    for offset in range(factor):
        labels[y0 + offset : y0 + rows * factor : factor, x0 : x0 + columns * factor] = (
            small.repeat(factor, axis=1)
        )
    return labels


@dataclass(frozen=True)
class Rings:
    """Population measures on rings across the annulus; NaN where a ring shows no colony."""

    radius: np.ndarray
    fraction: np.ndarray  # (rings, strains)
    sectors: np.ndarray  # (rings, strains)
    width: np.ndarray  # (rings, strains): mean arc of a sector, px
    separation: np.ndarray  # (lags,), radians
    difference: np.ndarray  # (rings, lags): chance that points so far apart differ in strain

    @property
    def heterozygosity(self) -> np.ndarray:
        """The chance that two points anywhere on a ring differ in strain."""
        return 1 - (self.fraction**2).sum(axis=1)


def measure_rings(tracing: Tracing) -> Rings | None:
    """Measure the traced annulus, if there is one."""
    if not (tracing.annulus and tracing.scene and tracing.classified and tracing.frame):
        return None
    canvas, count = tracing.scene.canvas, len(tracing.classified.strains)
    radius = np.linspace(*tracing.annulus, RINGS)
    triples = (radius[:, None] / canvas.factor + [-1, 0, 1]).ravel()
    polar = unwrap(tracing.classified.labels, canvas.frame_from_image(tracing.frame), triples)
    polar = modal_filter(polar, count, 3)[1::3]
    spokes = polar.shape[1]
    own = polar[:, None, :] == np.arange(1, count + 1)[:, None]
    covered = own.sum(axis=2)
    sectors = np.maximum((own & ~np.roll(own, 1, axis=2)).sum(axis=2), covered > 0)

    def pairs(mask: np.ndarray) -> np.ndarray:
        """Pairs of marked points by their separation, up to half a turn."""
        return np.rint(np.fft.irfft(np.abs(np.fft.rfft(mask)) ** 2, spokes)[..., : spokes // 2 + 1])

    with np.errstate(invalid="ignore", divide="ignore"):
        return Rings(
            radius,
            covered / covered.sum(axis=1, keepdims=True),
            sectors,
            covered / sectors * (2 * np.pi * radius[:, None] / spokes),
            np.linspace(0, np.pi, spokes // 2 + 1),
            1 - pairs(own).sum(axis=1) / pairs(polar > 0),
        )
