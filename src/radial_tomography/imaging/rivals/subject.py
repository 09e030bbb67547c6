"""What a picture is of: one expansion, perhaps with small colonies beside it, or a dish of them."""

from dataclasses import replace

import cv2
import numpy as np

from ...errors import InputError
from ...settings import Settings
from ..dish.colonies import Dish, neighbours_of, trace_dish
from ..dish.discs import Disc
from ..dish.layout import Layout, find_layout
from ..dish.single import trace_disc
from ..failures import Failure
from ..frames import Strip
from ..ladder import Reading, with_composition
from ..picture import Picture
from ..segment.masks import round_element
from ..segment.scene import Box, crowded_dish, locate
from .shapes import trace_shape
from .variants import sure

BESIDE, VAGUE = 1.25, 0.012  # of the radius: where others lie; an error of the centre


def _vague(reading: Reading) -> bool:
    return (
        not (own := reading.tracing)
        or not own.annulus
        or own.uncertainty.center > VAGUE * own.annulus[1]
    )


def _is_their_dish(reading: Reading, layout: Layout) -> bool:
    """Whether what was traced as one colony is several: it has their walls, and no one's centre."""
    frame = reading.frame
    assert frame
    centers, radius = (
        np.array(own) for own in zip(*((d.center, d.radius) for d in layout.discs), strict=True)
    )
    points = np.hstack([frame.to_xy(b.radius[::4], b.angle[::4]) for b in reading.boundaries]).T
    on_discs = (np.linalg.norm(points[:, None] - centers, axis=2) < 1.1 * radius).any(axis=1)
    concentric = np.linalg.norm(centers - frame.center, axis=1) < 0.3 * radius
    return bool(_vague(reading) and on_discs.mean() > 0.9 and not concentric.any())


def _alone(reading: Reading, box: Box) -> bool:
    """Whether a colony was surely found, and the whole picture shows nothing beside it."""
    scene = reading.scene
    if not (scene and reading.frame and sure(reading)):
        return False
    if isinstance(reading.frame, Strip):
        return True
    if _vague(reading) and not (scene.partial or scene.fluorescent):
        return False
    overview, support = scene.overview, scene.support
    x, y = overview.to_image(np.indices(support.mask.shape).transpose(1, 2, 0)[..., ::-1]).T
    beside = reading.frame.to_polar(x.T, y.T)[0] > BESIDE * scene.radius * scene.canvas.factor
    beside &= support.contrast > 0.3 * np.median(support.contrast[support.mask])
    everything = np.abs(np.subtract(overview.box, box)).max() <= 2 * overview.factor
    return bool(everything and not cv2.erode(beside.view(np.uint8), round_element(1)).any())


def _with_traced(layout: Layout, reading: Reading) -> tuple[Layout, list[Disc]]:
    """The layout in which a well traced colony is one disc, and the other discs."""
    assert reading.scene
    outline, canvas = reading.scene.rim.outline, reading.scene.canvas
    x, y = canvas.to_image(outline.frame.center).tolist()
    own = Disc(x, y, outline.radius * canvas.factor, 1.0)
    within = [d for d in layout.discs if np.hypot(d.x - x, d.y - y) < own.radius]
    others = [d for d in layout.discs if d not in within]
    same = len(within) == 1 and within[0].radius > 0.8 * own.radius
    return layout if same else replace(layout, discs=(own, *others)), others


def _chosen(picture: Picture, box: Box, layout: Layout, settings: Settings) -> Reading:
    """The colony at the user's centre, or else the largest."""
    discs = layout.discs
    k = int(np.argmax([disc.radius for disc in discs]))
    if settings.center:
        k = int(np.argmin([np.hypot(*(d.center - settings.center)) / d.radius for d in discs]))
    reading = trace_disc(picture, box, discs[k], neighbours_of(discs)[k], settings)
    return replace(reading, others=_places([*discs[:k], *discs[k + 1 :]]))


def _points_past_main(layout: Layout, center: tuple[float, float]) -> bool:
    others = sorted(layout.discs, key=lambda disc: disc.radius)[:-1]
    return layout.convincing and any(np.hypot(*(d.center - center)) < d.radius for d in others)


def _places(discs: list[Disc]) -> tuple[tuple[float, float, float], ...]:
    return tuple((d.x, d.y, d.radius) for d in sorted(discs, key=lambda d: -d.radius))


def read_colonies(picture: Picture, settings: Settings) -> Reading | Dish:
    """The whole way from pixels to composition and boundaries."""
    try:
        found = _subject(picture, settings)
    except Failure as failure:
        return Reading(failure=failure)
    return found if isinstance(found, Dish) else with_composition(picture, found)


def _subject(picture: Picture, settings: Settings) -> Reading | Dish:
    """The best reading of the one expansion, or else the dish."""
    box = settings.crop or (0, 0, picture.pixels.shape[1], picture.pixels.shape[0])
    if settings.straight:
        return trace_shape(picture, box, None, Reading(), settings)
    scene, reading = None, Reading()
    try:
        scene = locate(picture, box, center=settings.center if settings.annulus else None)
    except Failure as failure:
        reading = Reading(failure=failure.with_traceback(None))
        if failure.code == "image_too_small" and min(box[2] - box[0], box[3] - box[1]) < 64:
            return reading
    early = scene is None or crowded_dish(scene) is not None
    layout = find_layout(picture, box, thorough=True) if early else None
    if not (layout and layout.crowded and layout.plain):
        try:
            reading = trace_shape(picture, box, scene, reading, settings)
        except InputError:  # the user's centre is not that of the main colony
            layout = layout or find_layout(picture, box, thorough=True)
            if layout and settings.center and _points_past_main(layout, settings.center):
                return _chosen(picture, box, layout, settings)
            raise
        if _alone(reading, box):
            return reading
        layout = layout if early else find_layout(picture, box, thorough=not reading.boundaries)
    if layout is None or len(layout.discs) < 2:
        return reading
    if not layout.convincing:
        clear = replace(layout, discs=layout.clear)
        others = _with_traced(clear, reading)[1] if reading.boundaries else []
        return replace(reading, others=_places(others))
    if sure(reading) and not (reading.boundaries and _is_their_dish(reading, layout)):
        layout, others = _with_traced(layout, reading)
        if not layout.crowded:
            return replace(reading, others=_places(others))
    if layout.crowded and not settings.center:
        return trace_dish(picture, box, layout, settings)
    chosen = _chosen(picture, box, layout, settings)
    return (
        chosen if chosen.boundaries or not reading.scene else replace(reading, others=chosen.others)
    )
