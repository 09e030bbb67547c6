"""One reading of a scene: steps 1 to 5 of the paper's pipeline, and its check."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from ..errors import Untraceable
from ..inference.boundaries import Boundary, Shares, Uncertainty
from ..inference.rim import RimFit
from ..settings import MAX_STRAINS, Settings
from .check import gates, remedies
from .check.repaint import Match, Sectors, compare, fill_sectors
from .locate.center import Estimate, clicked, combine, find_center
from .locate.founders import founders_end
from .locate.inoculum import sector_onset, speckle_end
from .locate.scene import Scene
from .locate.wedges import find_wedges, wandering_onset
from .picture import Picture
from .strains.mixture import Mixture, unmix_colony
from .strains.survey import survey
from .trace.annulus import resolved_radii
from .trace.geometry import Frame, Geometry, Strip
from .trace.link import link
from .trace.origin import still_until
from .trace.refine import refine
from .trace.shares import measure_shares
from .trace.unwrap import (
    OUTSIDE,
    Crossings,
    bridge_gaps,
    find_crossings,
    modal_filter,
    unwrap,
    without_seams,
)

NEAR = 0.1  # of the radius; a given centre further than this from ours means that ours is wrong
SHORTEST = 0.12  # of the radius; in a thinner annulus any patch passes for a sector
NEARBY = 0.2  # of the way from the inoculum to the rim
WIDEST_SEAM = 0.05  # of the radius; a wider gap hides where the boundary is


@dataclass(frozen=True)
class Choice:
    """What a further attempt does differently. Lengths are in canvas pixels."""

    description: str = ""
    smoothing: float = 0.0
    strains: int | None = None
    most: int = MAX_STRAINS
    start: float = 0.0
    near: bool = False  # look for strains only just outside the inoculum
    center: Estimate | None = None


@dataclass
class Tracing:
    """What was found, as far as the pipeline got. Lengths are in pixels of the image."""

    scene: Scene | None = None
    choice: Choice = field(default_factory=Choice)
    mixture: Mixture | None = None
    frame: Geometry | None = None
    mixed_radius: float | None = None  # inside it, no strain can be told apart
    inoculum: float | None = None
    annulus: tuple[float, float] | None = None
    boundaries: list[Boundary] = field(default_factory=list)
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    shares: Shares | None = None
    ring_radius: np.ndarray = field(default_factory=lambda: np.zeros(0))
    ring_crossings: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    sectors: Sectors | None = None  # on the canvas, as is `match`
    match: Match | None = None
    failure: Untraceable | None = None
    rim: RimFit | None = None
    sign: str = ""  # what showed where a straight front started
    others: tuple[tuple[float, float, float], ...] = ()  # (x, y, radius) of colonies left out


def read_scene(picture: Picture, scene: Scene, settings: Settings, choice: Choice) -> Tracing:
    """Trace a scene; if that has to stop, `failure` says why."""
    tracing = Tracing(scene, choice)
    try:
        _read(picture, scene, settings, tracing)
    except Untraceable as failure:
        tracing.failure = failure.with_traceback(None)
    return tracing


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


def walls_across(
    picture: Picture, scene: Scene, settings: Settings
) -> tuple[Mixture, list[Boundary], tuple[float, float]]:
    """All walls from one edge of a straight front to the other, and the radii of those edges."""
    frame, size = scene.rim.outline.frame, scene.radius
    surveyed = survey(scene, frame, 0.04 * size + 3)
    mixture = unmix_colony(picture, scene, frame, surveyed, settings, MAX_STRAINS)
    blur = mixture.model.blur
    margin = min(3 * blur, 0.05 * size) + 2
    reach = (scene.rim.envelope if mixture.has_dark else scene.rim.visible) - margin
    ends = margin + scene.overview.factor / scene.canvas.factor, float(np.quantile(reach, 0.75))
    gates.check_annulus(*ends, blur, scene.canvas.factor)
    crossings = _changes(scene, mixture, frame, reach, *ends)
    walls = refine(mixture, frame, crossings.radius, link(crossings, blur=blur), blur=blur)
    walls = [wall for wall in walls if wall.length > 0]
    if not walls:
        raise remedies.one_strain([])
    return mixture, walls, ends


def _read(picture: Picture, plain: Scene, settings: Settings, found: Tracing) -> None:
    choice, canvas, rim = found.choice, plain.canvas, plain.rim
    scene = plain.smoothed(choice.smoothing) if choice.smoothing else plain
    zoom, size = canvas.factor, scene.radius
    given = None if settings.center is None else canvas.from_image(np.array(settings.center))
    wished = None if settings.annulus is None else np.array(settings.annulus) / zoom
    center = choice.center or find_center(plain)
    if given is not None and (
        wished is not None or np.linalg.norm(given - center.point) > NEAR * size
    ):
        # Otherwise trace about our centre, from which wedges look straight, and move afterwards.
        center = clicked(given, center)
    frame = replace(rim.outline.frame, center=center.point)
    gates.check_geometry(scene, frame, wished)
    onset = sector_onset(plain, frame)
    found.frame = canvas.frame_to_image(frame)
    found.mixed_radius = found.inoculum = (
        onset * zoom if onset > 0.1 * size + 0.9 * scene.nearest else None
    )

    first = max(
        1.1 * onset if wished is None else wished[0], 0.15 * size, choice.start, scene.nearest
    )
    first = min(first, 0.8 * size + 0.2 * scene.nearest)
    if choice.near:
        surveyed = survey(scene, frame, onset + 3, onset + NEARBY * (size - onset))
    else:
        first = speckle_end(scene, frame, first) if wished is None else first
        surveyed = survey(scene, frame, first)
    mixture = found.mixture = unmix_colony(
        picture,
        scene,
        frame,
        surveyed,
        replace(settings, strains=choice.strains or settings.strains),
        choice.most,
    )
    blur = mixture.model.blur
    crossings = _crossings(scene, mixture, frame, max(onset + blur, choice.start), wished)
    radius = crossings.radius
    found.ring_radius = radius * zoom
    found.ring_crossings = np.bincount(crossings.ring, minlength=len(radius))
    boundaries = refine(mixture, frame, radius, link(crossings, blur=blur), blur=blur)

    inner, outer = radius[[0, -1]].tolist()
    if found.inoculum is None and wished is None and inner > 0.21 * size + 0.9 * scene.nearest:
        found.mixed_radius = found.inoculum = inner * zoom
    upright = frame if isinstance(frame, Strip) else Frame(frame.center, frame.shape)
    true = (
        boundaries
        if upright.metric == frame.metric
        else [_reframed(b, frame, upright) for b in boundaries]
    )
    wedges = None if isinstance(frame, Strip) else find_wedges(true, inner, outer, blur)
    if wedges is not None:
        if wedges.shift is not None:
            apex = Estimate(frame.center + frame.shape @ (wedges.shift * [1, -1]), wedges.error)
            center = combine(apex, center, size)
        if wedges.radius is not None:
            found.inoculum = wedges.radius * zoom
            inner = inner if wished is not None else 1.01 * wedges.radius + 1.5 * blur
    if wished is None:
        edge = wandering_onset(true, inner, outer, blur)
        if scene.partial and not (edge or (wedges and wedges.radius)):
            edge = still_until(true, inner, outer)
        inner, found.inoculum = (edge + blur, edge * zoom) if edge else (inner, found.inoculum)
    # Wedges that were laid down about the centre are no founders' patches.
    if wished is None and not scene.partial and (wedges is None or wedges.passing > 0.02 * size):
        grown = founders_end(boundaries, inner, outer) if onset < 0.12 * size else None
        inner, found.inoculum = (grown, grown * zoom) if grown else (inner, found.inoculum)
    within = [b for b in (b.between(inner, outer) for b in boundaries) if b.length > 0]
    if within and outer - inner > 4:
        found.sectors = fill_sectors(crossings, frame, within, inner, outer)
        found.match = compare(plain, mixture.model, found.sectors)
    if surveyed.glows:
        gates.check_ground(plain, frame, inner, outer)
    gates.check_sectors(
        mixture,
        frame,
        crossings,
        within,
        found.match,
        asked=wished is not None,
        counted=mixture.census is not None and not settings.strains and len(picture.marks) < 2,
    )

    if given is not None:
        # Stay outside the inoculum on every side of the user's centre.
        inner += float(np.linalg.norm(given - center.point)) * (wished is None)
        center = clicked(given, center)
    moved = replace(upright, center=center.point)
    found.frame = canvas.frame_to_image(moved)
    found.uncertainty = Uncertainty(
        blur * zoom,
        0.0 if isinstance(frame, Strip) else center.error * zoom,
        rim.shape_error,
        rim.lobes,
        mixture.model.spill * zoom,
    )
    if settings.boundaries is not None:
        try:
            inner, outer = gates.stable_annulus(crossings, inner, settings.boundaries)
        except Untraceable as unstable:
            found.failure = unstable  # the flows are still given

    kept = [_reframed(b, frame, moved).between(inner, outer) for b in boundaries]
    kept = [
        replace(b, radius=b.radius * zoom, metric=found.frame.metric)
        for b in kept
        if b.length >= 2 * blur + 1
    ]
    if not kept:
        gates.check_annulus(inner, inner, blur, zoom)
    found.boundaries = sorted(
        kept, key=lambda b: (b.radius[0] // (4 * zoom), b.angle[0] % (2 * np.pi))
    )
    found.annulus = inner * zoom, outer * zoom
    assert found.match
    found.shares = measure_shares(plain, mixture, moved, (inner, outer), found.match)
