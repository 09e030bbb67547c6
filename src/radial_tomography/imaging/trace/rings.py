"""What a tracing says beside the flows: the label image, and population measures by radius."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..tracing import Tracing
from .geometry import angles
from .unwrap import modal_filter, unwrap


def label_image(tracing: Tracing, shape: tuple[int, int]) -> np.ndarray:
    """Labels at the size of the image: 0 is none, k the k-th strain. A mixed inoculum is 0."""
    labels = np.zeros(shape, np.uint8)
    if tracing.mixture is None or tracing.scene is None:
        return labels
    canvas, small = tracing.scene.canvas, tracing.mixture.labels.copy()
    if tracing.mixed_radius and tracing.frame is not None:
        down, across = np.ogrid[: len(small), : small.shape[1]]
        frame = canvas.frame_from_image(tracing.frame)
        radius, _ = frame.to_polar(across.astype(np.float32), down.astype(np.float32))
        small[radius < tracing.mixed_radius / canvas.factor] = 0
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
    fraction: np.ndarray  # (rings, strains), from abundances; the rest is from labels
    sectors: np.ndarray  # (rings, strains)
    width: np.ndarray  # (rings, strains): mean arc of a sector, px
    separation: np.ndarray  # (lags,), radians; px on a straight front
    difference: np.ndarray  # (rings, lags): chance that points so far apart differ in strain

    @property
    def heterozygosity(self) -> np.ndarray:
        """The chance that two points anywhere on a ring differ in strain."""
        return 1 - (self.fraction**2).sum(axis=1)


def measure_rings(tracing: Tracing) -> Rings | None:
    """Measure the traced annulus, if there is one."""
    if not (tracing.shares and tracing.scene and tracing.mixture and tracing.frame):
        return None
    canvas, count = tracing.scene.canvas, len(tracing.mixture.strains)
    radius = tracing.shares.radius
    triples = (radius[:, None] / canvas.factor + [-1, 0, 1]).ravel()
    frame = canvas.frame_from_image(tracing.frame)
    polar = unwrap(tracing.mixture.labels, frame, triples)
    polar = modal_filter(polar, count, 3)[1::3]
    spokes, fraction = polar.shape[1], tracing.shares.fraction.clip(0)
    own = polar[:, None, :] == np.arange(1, count + 1)[:, None]
    covered = own.sum(axis=2)
    # A region that was left out parts no sector.
    hidden = tracing.scene.is_hidden(*frame.to_xy(triples[1::3, None], angles(spokes)))
    hidden = ndimage.maximum_filter1d(hidden, 5, mode="wrap")
    seen = (ring[:, ~gap] for ring, gap in zip(own, hidden, strict=True))
    starts = [(ring & ~np.roll(ring, 1, axis=1)).sum(axis=1) for ring in seen]
    sectors = np.maximum(starts, covered > 0)

    def pairs(mask: np.ndarray) -> np.ndarray:
        """Pairs of marked points by their separation, up to half a turn."""
        return np.rint(np.fft.irfft(np.abs(np.fft.rfft(mask)) ** 2, spokes)[..., : spokes // 2 + 1])

    with np.errstate(invalid="ignore", divide="ignore"):
        return Rings(
            radius,
            fraction / fraction.sum(axis=1, keepdims=True),
            sectors,
            covered / sectors * (2 * np.pi * tracing.frame.metric.girth(radius[:, None]) / spokes),
            np.linspace(0, np.ptp(tracing.frame.position(np.array([0, np.pi]))), spokes // 2 + 1),
            1 - pairs(own).sum(axis=1) / pairs(own.any(axis=1)),
        )
