"""From a picture to its tracing, as a round colony, a part of one, or a straight front."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...settings import Settings
from .. import failures
from ..boundaries.trace import walls_across
from ..canvas import sample
from ..failures import Failure
from ..frames import Frame, Outline, Strip, angles
from ..geometry.origin import find_origin
from ..ladder import Choice, Reading, climb
from ..picture import Picture
from ..segment.field import Field, find_field
from ..segment.masks import depth_in, hull_mask, roundness
from ..segment.partial import given_line, part_scene, strip_scene
from ..segment.scene import Box, Scene
from ..segment.shapes import Part, Straight, find_shape
from ..strains.mixture import unmix_colony
from ..strains.survey import survey
from .variants import ON_CIRCLE, best_reading, good, merit, sure, trace_round

CUT = 0.25  # share of a circle that is out of view, from which it is traced as a part
Shape = Straight | Part
KNOWN = ("direction_unknown", "center_unknown")  # abstentions that know the shape
RIMLESS_MATCH = 0.8
FEW = 5  # walls
DISC = 0.78  # roundness; a square has 0.64
# The centre's error over the radius: beyond which another shape is likelier, and a slope is void.
VAGUE, LOOSE = 0.07, 0.15


def _across(scene: Scene, radius: float) -> list[float]:
    """Two points of the image on a straight front's line at that radius."""
    x, y = scene.rim.outline.frame.to_xy(np.array(radius), np.array([0.5, 1.5]) * np.pi)
    return scene.canvas.to_image(np.c_[x, y]).ravel().tolist()


def _straight(picture: Picture, field: Field, shape: Straight, settings: Settings) -> Reading:
    heading = shape.heading
    ahead, behind = (strip_scene(picture, field, heading + turn) for turn in (0, np.pi))
    frame = ahead.rim.outline.frame
    surveyed = survey(ahead, frame, 0.04 * ahead.radius + 3)
    mixture = unmix_colony(picture, ahead, frame, surveyed, settings, as_dyes=picture.has_channels)
    walls, ends = walls_across(ahead, mixture)
    # A few walls and no front may as well be a close-up of a round colony; in a disc, they are one.
    alone = max(ahead.rim.on_circle, behind.rim.on_circle) < 0.2
    alone |= roundness(field.support.mask) > DISC
    few = sum(wall.length for wall in walls) < FEW * np.ptp(ends)
    # So may a front that a dark strain hides.
    if not settings.straight and ((alone and few) or (shape.contested and mixture.has_dark)):
        raise failures.not_round(np.add(field.box[:2], field.box[2:]) / 2, ahead.radius / 2)
    # Few walls say less of the direction than a rim that is in view.
    origin = find_origin((ahead, behind), mixture, [] if few and shape.by_rim else walls, ends)
    if origin is None:
        raise failures.direction_unknown([_across(ahead, r) for r in (*ends, sum(ends) / 2)])
    start = (origin.high - origin.low) / len(origin.ways)
    if len(origin.ways) == 2:
        at = (origin.low + origin.high) / 2
    else:
        at = origin.low if origin.ways == (1,) else origin.high
    line = float(np.dot([np.cos(heading), -np.sin(heading)], _across(ahead, at)[:2]))
    way = origin.ways[0]
    scene = strip_scene(picture, field, heading + np.pi * (way < 0), way * line, len(origin.ways))
    # A band that is still was found on coarse steps, and will be found again on finer ones.
    first = climb(picture, scene, settings, Choice(start=start / 2))
    return replace(best_reading(picture, scene, settings, first), sign=origin.sign)


def _part(picture: Picture, field: Field, circle: Outline[Frame], settings: Settings) -> Reading:
    if settings.center is not None:
        circle = Outline(Frame(field.overview.from_image(np.array(settings.center))), 0.0, 1.0)
    scene = part_scene(picture, field, circle)
    assert scene.center_error
    if scene.center_error > LOOSE * scene.radius:
        center = scene.canvas.to_image(scene.rim.outline.frame.center)
        raise failures.center_unknown(center, scene.center_error * scene.canvas.factor)
    reading = best_reading(picture, scene, settings)
    # Without a rim, only a close match shows that the edges which met were walls.
    if not (circle.radius or settings.center) and merit(reading) < 2 + RIMLESS_MATCH:
        center = scene.canvas.to_image(scene.rim.outline.frame.center)
        raise failures.not_round(center, scene.radius * scene.canvas.factor)
    return reading


def _is_cut(field: Field, circle: Outline[Frame]) -> bool:
    """Whether much of a colony's rim lies outside the picture."""
    if not circle.radius:
        hull = hull_mask(field.support.mask)
        outline = hull & (depth_in(hull) < 3)
        return bool(np.mean(depth_in(field.support.valid)[outline] < 4) > CUT)
    x, y = circle.frame.to_xy(np.array(circle.radius), angles(90))
    seen = sample(np.pad(field.support.seen, 1).astype(np.float32)[None], x + 1, y + 1)
    return bool(seen.mean() < 1 - CUT)


def _shape(picture: Picture, field: Field, settings: Settings, located: bool) -> Shape | None:
    """None if the picture is neither a straight front nor a colony that is much cut."""
    shape = find_shape(picture, field, "radial" if settings.center else settings.geometry)
    if shape is None and settings.center and not located:
        return Part(Outline(Frame(np.zeros(2)), 0.0, 1.0))
    if shape is None and settings.straight:
        raise failures.no_colony(field.box)
    return None if isinstance(shape, Part) and not _is_cut(field, shape.circle) else shape


def _agrees(whole: Reading, field: Field, shape: Shape | None) -> bool:
    """Whether the colony was well traced about the centre that its part has."""
    if not (isinstance(shape, Part) and good(whole) and whole.frame and whole.annulus):
        return False
    apart = np.linalg.norm(field.overview.to_image(shape.circle.frame.center) - whole.frame.center)
    return bool(
        apart < 0.05 * whole.annulus[1] and whole.scene and whole.scene.rim.free.mean() > 0.5
    )


def _unclosed(
    picture: Picture, box: Box, settings: Settings, whole: Reading, located: bool
) -> Reading | None:
    """The tracing of a straight front or of a part, if the picture is one."""
    try:
        field = find_field(picture, box)
        if settings.line is not None:
            scene = strip_scene(picture, field, *given_line(field, settings.line))
            return best_reading(picture, scene, settings)
        shape = _shape(picture, field, settings, located)
        if isinstance(shape, Straight):
            return _straight(picture, field, shape, settings)
        if shape is None or _agrees(whole, field, shape):
            return None
        return _part(picture, field, shape.circle, settings)
    except Failure as failure:
        return Reading(failure=failure.with_traceback(None))


def _centered(whole: Reading) -> bool:
    """A square of stripes passes for a round colony too, but hardly knows its centre."""
    if not (whole.tracing and whole.annulus and whole.scene):
        return False
    closed = whole.scene.rim.free.all() and roundness(whole.scene.support.mask) > DISC
    return closed or whole.tracing.uncertainty.center < VAGUE * whole.annulus[1]


def _bulges(other: Reading) -> bool:
    """Whether a straight front is far from straight. Two great sweeps have parallel walls too."""
    outline = other.scene and other.scene.rim.outline
    return bool(
        outline and outline.frame.metric.straight and outline.scatter > 0.05 * outline.radius
    )


def trace_shape(
    picture: Picture, box: Box, scene: Scene | None, whole: Reading, settings: Settings
) -> Reading:
    """Trace the one expansion in a box. `locate` gave its `scene`, or else the failure `whole`."""
    likely = scene is not None and scene.rim.on_circle >= ON_CIRCLE and scene.rim.free.mean() > 0.5
    if scene and likely:
        whole = trace_round(picture, scene, settings)
        if (
            sure(whole)
            and scene.rim.free.mean() > 1 - CUT
            and scene.radius * 0.03 > scene.rim.outline.scatter
        ):
            return whole
    other = _unclosed(picture, box, settings, whole, scene is not None)
    dyed_front = other and isinstance(other.frame, Strip) and other.dyed
    if other is not None and (other.boundaries or settings.straight or (dyed_front and not likely)):
        if scene and _bulges(other) and scene.rim.free.mean() > 1 - CUT and not settings.straight:
            whole = whole if likely else trace_round(picture, scene, settings)
            return whole if good(whole) and _centered(whole) else other
        return other
    if scene and not likely:
        try:
            whole = trace_round(picture, scene, settings)
        except InputError:  # the user's centre is not that of what was taken for a whole colony
            if other is None:
                raise
    if whole.dyed and whole.scene and whole.scene.fluorescent and not (other and other.dyed):
        return whole
    known = other is not None and other.failure and other.failure.code in KNOWN
    if whole.failure and whole.failure.code == "no_colony" and not known:
        return whole
    return whole if other is None or (good(whole) and _centered(whole) and not known) else other
