"""Steps 2 to 5 of the paper's pipeline: from a picture to its boundaries."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from ..errors import Untraceable
from ..inference.boundaries import Boundary, Uncertainty
from ..settings import Settings
from . import gates
from .center import Estimate, combine, find_center, sector_onset
from .classify import Classified, classify
from .dish import colony_in_dish
from .frame import Frame, angles
from .link import link
from .locate import Scene, locate
from .picture import Picture
from .refine import refine
from .survey import survey
from .unwrap import find_crossings, modal_filter, unwrap
from .wedges import find_wedges

NEAR = 0.1  # of the radius; a given centre further than this from ours means that ours is wrong


@dataclass
class Tracing:
    """What was found, as far as the pipeline got. Lengths are in pixels of the image."""

    scene: Scene | None = None
    classified: Classified | None = None
    frame: Frame | None = None
    mixed_radius: float | None = None  # inside it, no strain can be told apart
    inoculum: float | None = None
    annulus: tuple[float, float] | None = None
    boundaries: list[Boundary] = field(default_factory=list)
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    ring_radius: np.ndarray = field(default_factory=lambda: np.zeros(0))
    ring_crossings: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    failure: Untraceable | None = None


def _attempt(picture: Picture, settings: Settings) -> Tracing:
    tracing = Tracing()
    try:
        _trace(picture, settings, tracing)
    except Untraceable as failure:
        tracing.failure = failure.with_traceback(None)
    return tracing


def trace(picture: Picture, settings: Settings) -> Tracing:
    """Run the pipeline; if it has to stop, `failure` says why."""
    tracing = _attempt(picture, settings)
    if tracing.scene is None or picture.labels:
        return tracing
    try:
        box = colony_in_dish(tracing.scene)
    except Untraceable as failure:
        return tracing if tracing.boundaries else Tracing(failure=failure.with_traceback(None))
    inner = None if box is None else _attempt(picture, replace(settings, crop=box))
    # A blended inoculum is a round patch too, but holds no sectors of its own.
    return inner if inner and inner.boundaries and not _is_inoculum(inner, tracing) else tracing


def _is_inoculum(inner: Tracing, outer: Tracing) -> bool:
    """Whether the boundaries of the outer tracing run on well beyond the inner one."""
    assert inner.annulus
    return (
        sum(
            b.radius[-1] > 1.5 * inner.annulus[1] and b.length > 0.3 * b.radius[-1]
            for b in outer.boundaries
        )
        >= 2
    )


def _reframed(boundary: Boundary, old: Frame, new: Frame) -> Boundary:
    radius, angle = new.to_polar(*old.to_xy(boundary.radius, boundary.angle))
    rising = radius > np.r_[0, np.maximum.accumulate(radius)[:-1]]
    return replace(boundary, radius=radius[rising], angle=np.unwrap(angle[rising]))


def _clicked(given: np.ndarray, ours: Estimate) -> Estimate:
    """The user's centre. A clicked one is rarely exact, so allow for its distance from ours."""
    return Estimate(given, max(ours.error, float(np.linalg.norm(given - ours.point)) / 2**0.5))


def _resolved(classified: Classified, frame: Frame, radius: np.ndarray) -> np.ndarray:
    """The radii between a blended inside and a faded rim, where strains show their own colours."""
    rings = np.linspace(radius[0], radius[-1], min(len(radius), 100))
    misfit = classified.misfit(*frame.to_xy(rings[:, None], angles(360)))
    pure = (misfit < 0.4).sum(axis=1) / np.maximum(np.isfinite(misfit).sum(axis=1), 1)
    pure = ndimage.uniform_filter1d(pure, 3)
    good = rings[pure >= 0.7 * np.quantile(pure, 0.75)]
    kept = radius[(radius >= good[0]) & (radius <= good[-1])]
    return kept if len(kept) > len(radius) / 4 else radius


def _rings(
    scene: Scene,
    classified: Classified,
    frame: Frame,
    blur: float,
    onset: float,
    wished: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray]:
    """The radii to trace on, and the canvas pixels that may be used."""
    rim, size = scene.rim, scene.rim.outline.radius
    # Keep clear of the rim, where the colour fades and a boundary runs into the ground.
    margin = 3 * blur + 1.5 + min(rim.outline.scatter, 0.02 * size)
    reach = rim.envelope if classified.has_dark else rim.visible
    reach = ndimage.minimum_filter1d(reach, 7, mode="wrap") - margin
    off_center = float(np.linalg.norm(frame.center - rim.outline.frame.center))
    inner, outer = max(onset + blur, 0.04 * size, 8 * blur), float(np.quantile(reach, 0.75))
    if wished is not None:
        inner, outer = wished[0], min(wished[1], reach.max() + off_center)
    elif classified.has_dark:
        outer = rim.common - margin - off_center
    gates.check_annulus(inner, outer, blur)
    radius = np.linspace(inner, outer, int(outer - inner) + 1)
    if wished is None:
        radius = _resolved(classified, frame, radius)
    return radius, scene.inside(reach)


def _trace(picture: Picture, settings: Settings, found: Tracing) -> None:
    scene = found.scene = locate(picture.pixels, settings.crop)
    canvas, rim, zoom, size = scene.canvas, scene.rim, scene.canvas.factor, scene.rim.outline.radius
    given = None if settings.center is None else canvas.from_image(np.array(settings.center))
    wished = None if settings.annulus is None else np.array(settings.annulus) / zoom
    center = find_center(scene)
    if given is not None and (
        wished is not None or np.linalg.norm(given - center.point) > NEAR * size
    ):
        # Otherwise trace about our centre, from which wedges look straight, and move afterwards.
        center = _clicked(given, center)
    frame = replace(rim.outline.frame, center=center.point)
    gates.check_geometry(scene, frame, wished)
    onset = sector_onset(scene, frame)
    found.frame = canvas.frame_to_image(frame)
    found.mixed_radius = found.inoculum = onset * zoom if onset > 0.1 * size else None

    surveyed = survey(scene, frame, min(max(1.1 * onset, 0.15 * size), 0.8 * size), 0.92 * size)
    classified = found.classified = classify(picture, scene, frame, surveyed, settings)
    blur = surveyed.blur
    radius, usable = _rings(scene, classified, frame, blur, onset, wished)
    polar = unwrap(classified.labels * usable, frame, radius)
    crossings = find_crossings(
        modal_filter(polar, len(classified.strains), 3 if blur < 2 else 5), radius
    )
    found.ring_radius = radius * zoom
    found.ring_crossings = np.bincount(crossings.ring, minlength=len(radius))
    tracks = link(crossings, blur=blur)
    gates.check_sectors(classified, frame, crossings, tracks, blur)
    boundaries = refine(classified, frame, crossings, tracks, blur=blur)

    inner, outer = radius[[0, -1]].tolist()
    wedges = find_wedges(boundaries, inner, outer, blur)
    if wedges is not None:
        apex = Estimate(frame.center + frame.shape @ (wedges.shift * [1, -1]), wedges.error)
        center = combine(apex, center)
        if wedges.radius is not None:
            found.inoculum = wedges.radius * zoom
            inner = inner if wished is not None else 1.01 * wedges.radius + 1.5 * blur
    if given is not None:
        # Stay outside the inoculum on every side of the user's centre.
        inner += float(np.linalg.norm(given - center.point)) * (wished is None)
        center = _clicked(given, center)
    moved = replace(frame, center=center.point)
    found.frame = canvas.frame_to_image(moved)
    found.uncertainty = Uncertainty(blur * zoom, center.error * zoom, rim.shape_error, rim.lobes)
    if settings.boundaries is not None:
        try:
            inner, outer = gates.stable_annulus(crossings, inner, settings.boundaries)
        except Untraceable as unstable:
            found.failure = unstable  # the flows are still given

    kept = [_reframed(b, frame, moved).between(inner, outer) for b in boundaries]
    kept = [replace(b, radius=b.radius * zoom) for b in kept if b.length >= 2 * blur + 1]
    if not kept:
        raise gates.too_fine()
    found.boundaries = sorted(
        kept, key=lambda b: (b.radius[0] // (4 * zoom), b.angle[0] % (2 * np.pi))
    )
    found.annulus = inner * zoom, outer * zoom
