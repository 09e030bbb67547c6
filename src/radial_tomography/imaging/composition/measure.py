"""Each strain's share of the front, from the inoculum to the rim."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...inference.takeover import GONE, Record
from ..boundaries.trace import Tracing
from ..frames import Geometry, angles
from ..geometry.distance import contours, rim_radius
from ..geometry.inoculum import first_good
from ..segment.scene import Scene
from ..strains.dyes import THIN
from ..strains.mixture import Mixture
from ..strains.names import Strain

RINGS, SPOKES = 60, 1024
INNERMOST = 0.15  # of the radius; without an inoculum, growth is counted from here
CORE, LAG = 0.25, 0.2  # of the radius: the inoculum's middle, and more than a speck's size
ONSET = 0.15  # of the usual departure from the inoculum's mix
DENT = 0.5  # of the way to the rim; a ray that ends before this runs into a gap


@dataclass(frozen=True)
class Composition:
    """By contour of equal distance grown."""

    strains: tuple[Strain, ...]
    inoculum: float | None  # the radius, in the image, at which a mixed one ends
    contours: np.ndarray  # (rings, SPOKES): radii on the canvas
    record: Record
    sound: bool  # the strains are surely strains, so that their shares can name a winner


def _sampled(
    scene: Scene, frame: Geometry, mixture: Mixture | None, radius: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Abundances (strains, rings, SPOKES), which are 0 where no strain is seen; and the light."""
    x, y = frame.to_xy(radius, angles(SPOKES))
    seen = scene.in_view(x, y) & scene.has_rim(x, y)
    if mixture is None:
        return seen[None].astype(np.float32), seen.astype(np.float32)
    seen &= cv2.remap(mixture.labels, x, y, cv2.INTER_NEAREST) > 0
    return mixture.along_rings(x, y) * seen, mixture.light_at(x, y) * seen


def _mixed_until(scene: Scene, frame: Geometry, mixture: Mixture) -> float | None:
    """The radius from which the shares depart for good from those of the inoculum."""
    size = scene.radius
    radius = np.linspace(scene.nearest, 0.92 * size, 100, dtype=np.float32)
    amount, _ = _sampled(scene, frame, mixture, radius[:, None])
    total, weight, edge = amount.sum(axis=0), frame.metric.girth(radius), CORE * size
    ahead = np.searchsorted(radius, radius + LAG * size).clip(max=len(radius) - 1)
    for _ in range(2):
        inside = amount.sum(axis=2) @ (weight * (radius < max(edge, CORE * size)))
        if not inside.sum() > 0:
            return None
        away = amount - (inside / inside.sum())[:, None, None] * total
        lasting = np.einsum("krs,krs->r", away, away[:, ahead]) / (total * total[ahead]).sum(
            axis=1
        ).clip(1)
        # The radius that leaves out the most that is still mixed, for the least that is not.
        begun = lasting / max(ONSET * np.quantile(lasting, 0.75), 1e-4) - 1
        edge = float(radius[min(first_good(begun.clip(max=1)), len(radius) - 1)])
    return edge if INNERMOST * size + scene.nearest < edge < 0.85 * size else None


def measure_composition(scene: Scene, tracing: Tracing, strains: Mixture | Strain) -> Composition:
    """The composition of a mixture, or of a colony of one strain."""
    mixture = strains if isinstance(strains, Mixture) else None
    zoom, size, frame = (
        scene.canvas.factor,
        scene.radius,
        scene.canvas.frame_from_image(tracing.frame),
    )
    # Only abundances that are linear in the light hold in a blend.
    mixed = _mixed_until(scene, frame, mixture) if mixture and mixture.linear else None
    inner = mixed or max(INNERMOST * size, scene.nearest)
    blur = mixture.model.blur if mixture else 1.0
    if tracing.annulus:
        inner = min(mixed or np.inf, tracing.annulus[0] / zoom + 2 * blur)
    rim = rim_radius(scene, frame, SPOKES, bridged=bool(mixture and mixture.has_dark))
    radius = contours(inner, rim, RINGS)
    if mixture:  # a halo fills a narrow dent, and is no growth
        x, y = frame.to_xy(radius, angles(SPOKES))
        held = (cv2.remap(mixture.labels, x, y, cv2.INTER_NEAREST) > 0) | ~scene.in_view(x, y)
        last = (radius * held).max(axis=0)
        rim = np.where(last > radius[int(DENT * RINGS)], np.minimum(rim, last + 2), rim)
    radius = contours(inner, rim - min(3 * blur, 0.08 * size) - 2, RINGS)
    amount, light = _sampled(scene, frame, mixture, radius)
    seen = light > 0
    level = light.sum(axis=1) / seen.sum(axis=1).clip(1)
    # Rays that leave the picture early would take their strain with them.
    in_view = scene.in_view(*frame.to_xy(radius, angles(SPOKES)))
    window = in_view[: int(0.9 * RINGS)].all(axis=0)
    amount *= window if window.sum() > 0.3 * in_view.sum(axis=1).mean() else True
    count = np.count_nonzero(amount.any(axis=0), axis=1)
    level *= count >= 0.3 * np.median(count)
    kept = np.flatnonzero(level >= THIN * np.median(level))
    # On the thin rim, scattered light would bring back a strain that is gone.
    if amount[:, kept[-1]].sum(axis=1).min() > GONE * amount[:, kept[-1]].sum():
        kept = np.flatnonzero(level >= THIN / 2 * np.median(level))
    rings = np.s_[kept[0] : kept[-1] + 1]
    radius, amount = radius[rings], amount[:, rings]
    start = amount[:, 0]
    if mixed:
        band = np.linspace(0.7 * inner, inner, 12, dtype=np.float32)[:, None]
        inside = _sampled(scene, frame, mixture, band)[0].mean(axis=1) * amount.any(axis=(0, 1))
        start = inside if inside.sum() > 0.5 * start.sum() else start
    used = amount.any(axis=(0, 1))
    mean = radius[:, used].mean(axis=1, dtype=float) if used.any() else radius.mean(axis=1)
    extent = max(size, np.pi * frame.metric.width / 4) * zoom
    record = Record(mean * zoom, frame.metric.girth(mean) * zoom, start, amount, extent)
    sound = mixture is not None and (bool(tracing.boundaries) or mixture.census is None)
    names = strains.strains if isinstance(strains, Mixture) else (strains,)
    return Composition(names, mixed and mixed * zoom, radius, record, sound)
