"""Trace the boundaries between a mixture's strains, and check them against the picture."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from ...inference.boundaries import Boundary, Shares, Uncertainty
from ...inference.rim import RimFit
from ...settings import Settings
from ..failures import Failure
from ..frames import Frame, Geometry, Strip
from ..geometry.center import Estimate, clicked, combine
from ..geometry.origin import still_until
from ..geometry.place import Placement
from ..segment.scene import Scene
from ..strains.mixture import Mixture
from . import gates
from .annulus import resolved_radii
from .doubts import uncertainty_of
from .founders import founders_end
from .link import link
from .refine import refine
from .repaint import Match, Sectors, compare, fill_sectors
from .shares import measure_shares
from .unwrap import (
    OUTSIDE,
    Crossings,
    bridge_gaps,
    find_crossings,
    modal_filter,
    unwrap,
    without_seams,
)
from .wedges import find_wedges, wandering_onset

SHORTEST = 0.12  # of the radius; in a thinner annulus any patch passes for a sector
WIDEST_SEAM = 0.05  # of the radius; a wider gap hides where the boundary is


@dataclass(frozen=True)
class Tracing:
    """What the search for boundaries found, even if it failed. Lengths are the image's pixels."""

    frame: Geometry
    mixed_radius: float | None  # inside it, no strain can be told apart
    inoculum: float | None
    ring_radius: np.ndarray = field(default_factory=lambda: np.zeros(0))
    ring_crossings: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    sectors: Sectors | None = None  # on the canvas, as is `match`
    match: Match | None = None
    annulus: tuple[float, float] | None = None
    boundaries: Sequence[Boundary] = ()
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    shares: Shares | None = None
    rim: RimFit | None = None
    failure: Failure | None = None


@dataclass(frozen=True)
class _Start:
    """Where the walls show growth to have started, on the canvas."""

    inner: float
    inoculum: float | None
    center: Estimate
    laid: bool  # the inoculum was laid down as wedges


def _reframed(boundary: Boundary, old: Geometry, new: Geometry) -> Boundary:
    if isinstance(old, Strip):
        return boundary
    radius, angle = new.to_polar(*old.to_xy(boundary.radius, boundary.angle))
    rising = radius > np.r_[0, np.maximum.accumulate(radius)[:-1]]
    return replace(
        boundary, radius=radius[rising], angle=np.unwrap(angle[rising]), metric=new.metric
    )


def _crossings(
    scene: Scene, mixture: Mixture, frame: Geometry, start: float, wished: np.ndarray | None
) -> Crossings:
    """The changes of strain on rings from `start`, or from where sectors are resolved."""
    rim, size, blur = scene.rim, scene.radius, mixture.model.blur
    # Keep clear of the rim, where the colour fades and a boundary runs into the ground.
    margin = min(3 * blur, 0.08 * size) + 1.5 + min(rim.outline.scatter, 0.02 * size)
    reach = rim.envelope if mixture.has_dark else rim.visible
    reach = ndimage.minimum_filter1d(reach, 7, mode="wrap") - margin
    off_center = float(np.linalg.norm(frame.center - rim.outline.frame.center))
    inner = max(start, scene.nearest, 0.04 * size, min(8 * blur, 0.2 * size))
    outer = float(np.quantile(reach, 0.75))
    if wished is not None:
        inner, outer = wished[0], min(wished[1], reach.max() + off_center)
    elif mixture.has_dark:
        outer = rim.common - margin - off_center
    gates.check_annulus(inner, outer, blur, scene.canvas.factor)
    if wished is None:
        inner, outer = resolved_radii(mixture, frame, inner, outer, blur)
        gates.check_annulus(inner, outer, 0.0, scene.canvas.factor, SHORTEST * outer)
    return _changes(scene, mixture, frame, reach, inner, outer)


def _changes(
    scene: Scene, mixture: Mixture, frame: Geometry, reach: np.ndarray, inner: float, outer: float
) -> Crossings:
    size, blur = scene.radius, mixture.model.blur
    radius = np.linspace(inner, outer, int(outer - inner) + 1)
    girth = frame.metric.girth(radius)
    seen = unwrap(mixture.labels | (scene.inside(reach) - np.uint8(1)) & OUTSIDE, frame, radius)
    widest = max(6 * blur, WIDEST_SEAM * size)
    for dark in np.flatnonzero(mixture.model.dark).tolist():
        seen = without_seams(seen, girth, dark + 1, widest)
    polar = bridge_gaps(seen, girth, widest)
    return find_crossings(
        modal_filter(polar, len(mixture.strains), 3 if blur < 2 else 5), seen, radius, frame.metric
    )


def walls_across(scene: Scene, mixture: Mixture) -> tuple[list[Boundary], tuple[float, float]]:
    """All walls from one edge of a straight front to the other, and the radii of those edges."""
    frame, blur = scene.rim.outline.frame, mixture.model.blur
    margin = min(3 * blur, 0.05 * scene.radius) + 2
    reach = (scene.rim.envelope if mixture.has_dark else scene.rim.visible) - margin
    ends = margin + scene.overview.factor / scene.canvas.factor, float(np.quantile(reach, 0.75))
    gates.check_annulus(*ends, blur, scene.canvas.factor)
    crossings = _changes(scene, mixture, frame, reach, *ends)
    walls = refine(mixture, frame, crossings.radius, link(crossings, blur=blur), blur=blur)
    return [wall for wall in walls if wall.length > 0], ends


def _start(
    scene: Scene, placement: Placement, walls: list[Boundary], radius: np.ndarray, blur: float
) -> _Start:
    """Walls that were laid down are straight, and those between founders miss the centre."""
    frame, center, size = placement.frame, placement.center, scene.radius
    (inner, outer), inoculum, wedges = radius[[0, -1]].tolist(), None, None
    if isinstance(frame, Frame):
        upright = Frame(frame.center, frame.shape)
        walls = walls if frame.share == 1 else [_reframed(b, frame, upright) for b in walls]
        wedges = find_wedges(walls, inner, outer, blur)
        if wedges and wedges.shift is not None:
            apex = Estimate(frame.center + frame.shape @ (wedges.shift * [1, -1]), wedges.error)
            center = combine(apex, center, size)
        inoculum = wedges.radius if wedges else None
    if placement.given_annulus is not None:
        return _Start(inner, inoculum, center, bool(inoculum))
    inner = 1.01 * inoculum + 1.5 * blur if inoculum else inner
    edge = wandering_onset(walls, inner, outer, blur)
    if scene.partial and not (edge or inoculum):
        edge = still_until(walls, inner, outer)
    inner, inoculum = (edge + blur, edge) if edge else (inner, inoculum)
    # Wedges that were laid down about the centre are no founders' patches.
    scattered = not scene.partial and (wedges is None or wedges.passing > 0.02 * size)
    grown = (
        founders_end(walls, inner, outer) if scattered and placement.onset < 0.12 * size else None
    )
    # Any two or three lines meet, so they must run straight for long to be wedges.
    laid = wedges is not None and not scattered and (wedges.shift is not None or inner > 0.2 * size)
    return _Start(grown or inner, grown or inoculum, center, laid)


def _checked(
    scene: Scene,
    placement: Placement,
    mixture: Mixture,
    settings: Settings,
    crossings: Crossings,
    walls: list[Boundary],
    start: _Start,
    found: Tracing,
) -> Tracing:
    """`found` with its boundaries, about the final centre and in the image's pixels."""
    frame, blur, zoom = placement.frame, mixture.model.blur, scene.canvas.factor
    inner, outer, center = start.inner, float(crossings.radius[-1]), start.center
    if (given := placement.given_center) is not None:
        # Stay outside the inoculum on every side of the user's centre.
        inner += float(np.linalg.norm(given - center.point)) * (settings.annulus is None)
        center = clicked(given, center)
    moved = frame if isinstance(frame, Strip) else Frame(center.point, frame.shape)
    in_image, failure = scene.canvas.frame_to_image(moved), None
    if settings.boundaries is not None:
        try:
            inner, outer = gates.stable_annulus(crossings, inner, settings.boundaries)
        except Failure as unstable:
            failure = unstable  # the flows are still given
    kept = [
        replace(b, radius=b.radius * zoom, metric=in_image.metric)
        for b in (_reframed(b, frame, moved).between(inner, outer) for b in walls)
        if b.length >= 2 * blur + 1
    ]
    if not kept:
        gates.check_annulus(inner, inner, blur, zoom)
    assert found.match
    return replace(
        found,
        frame=in_image,
        annulus=(inner * zoom, outer * zoom),
        boundaries=sorted(
            kept, key=lambda b: (b.radius[0] // (4 * zoom), b.angle[0] % (2 * np.pi))
        ),
        uncertainty=uncertainty_of(scene, mixture, frame, center, inner, laid=start.laid),
        shares=measure_shares(scene, mixture, moved, (inner, outer), found.match),
        failure=failure,
    )


def untraced(scene: Scene, placement: Placement) -> Tracing:
    """What is known before any boundary is sought."""
    canvas, onset = scene.canvas, placement.onset
    mixed = onset * canvas.factor if onset > 0.1 * scene.radius + 0.9 * scene.nearest else None
    return Tracing(canvas.frame_to_image(placement.frame), mixed, mixed)


def trace_boundaries(
    scene: Scene, placement: Placement, mixture: Mixture, settings: Settings, start: float = 0.0
) -> Tracing:
    """Unwrap, link, refine and repaint, from the radius `start` at the earliest."""
    frame, blur, zoom = placement.frame, mixture.model.blur, scene.canvas.factor
    found, wished = untraced(scene, placement), placement.given_annulus
    try:
        crossings = _crossings(scene, mixture, frame, max(placement.onset + blur, start), wished)
        radius = crossings.radius
        walls = refine(mixture, frame, radius, link(crossings, blur=blur), blur=blur)
        begun, outer = _start(scene, placement, walls, radius, blur), float(radius[-1])
        unresolved = wished is None and radius[0] > 0.21 * scene.radius + 0.9 * scene.nearest
        mixed = found.mixed_radius or (float(radius[0]) * zoom if unresolved else None)
        found = Tracing(
            found.frame,
            mixed,
            begun.inoculum * zoom if begun.inoculum else mixed,
            radius * zoom,
            np.bincount(crossings.ring, minlength=len(radius)),
        )
        within = [b for b in (b.between(begun.inner, outer) for b in walls) if b.length > 0]
        if within and outer - begun.inner > 4:
            sectors = fill_sectors(crossings, frame, within, begun.inner, outer)
            found = replace(found, sectors=sectors, match=compare(scene, mixture.model, sectors))
        if mixture.glows:
            gates.check_ground(scene, frame, begun.inner, outer)
        gates.check_sectors(
            mixture, frame, crossings, within, found.match, asked=wished is not None
        )
        return _checked(scene, placement, mixture, settings, crossings, walls, begun, found)
    except Failure as failure:
        return replace(found, failure=failure.with_traceback(None))
