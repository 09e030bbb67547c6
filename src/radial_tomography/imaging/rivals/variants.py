"""From a scene to its best tracing: try what a user would, and choose by the repainting."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...settings import MAX_STRAINS, Settings
from .. import failures
from ..boundaries import gates
from ..composition.measure import measure_composition
from ..failures import Failure
from ..geometry.center import outline_center
from ..ladder import Choice, Reading, climb
from ..picture import Picture
from ..segment.masks import hull_mask
from ..segment.scene import Scene, crowded_dish, locate, on_backdrop, stands_out
from ..strains.blends import holds_a_blend, leans_alike, moved_by_fading
from ..strains.mixture import Mixture
from .rim import with_rim

ON_CIRCLE = 0.8  # share of a whole colony's rays that end near its circle
SMOOTHINGS = (0.008, 0.018)  # of the radius
BETTER = 0.08  # of the match; a further attempt must gain this much to replace a traced one
COMPLETE = 0.95  # a match that leaves no room for a further strain
ANOTHER_ANNULUS = ("sectors_too_fine", "not_radial", "poor_match")  # may mend these


def merit(reading: Reading) -> float:
    """Boundaries beat dyes without them, and those beat any other failure; then the match counts.

    No flow and no p-value enters here.
    """
    match = reading.match
    explained = max(match.explained, 0) * (1 - match.left_out) if match else 0.0
    return 2 + explained if reading.boundaries else 1.0 if reading.dyed else 0.9 * explained


def good(reading: Reading) -> bool:
    return merit(reading) >= 2 + gates.GOOD_MATCH


def sure(reading: Reading) -> bool:
    """Whether it is surely of one colony: well traced, or lit by dyes out to a round rim."""
    scene = reading.scene
    if scene and reading.frame and scene.fluorescent and not good(reading):
        mask = scene.support.mask  # a group of colonies may fill a circle, but not its hull
        solid = mask.sum() > ON_CIRCLE * hull_mask(mask).sum()
        return bool(solid and scene.rim.on_circle > ON_CIRCLE * scene.rim.free.mean())
    return good(reading)


def _others(best: Reading, scene: Scene, settings: Settings) -> Iterator[Choice]:
    """A later annulus, another strain count and another centre, unless the user fixed them."""
    choice, mixture = best.choice, best.mixture

    def also(description: str, **change: object) -> Choice:
        words = " and ".join(filter(None, (choice.description, description)))
        return replace(choice, description=words, **change)  # type: ignore[arg-type]

    if settings.annulus is None and best.tracing and len(best.tracing.ring_radius):
        inner, outer = best.tracing.ring_radius[[0, -1]] / scene.canvas.factor
        start = best.match.best_start() if best.match else inner
        if start < inner + 0.1 * (outer - inner) and not best.boundaries:
            start = (inner + outer) / 2
        if start >= inner + 0.1 * (outer - inner):
            yield also("a later annulus", start=start)
    if mixture and mixture.census and not settings.strains:
        count = len(mixture.strains)
        for strains in [count - 1] * (count > 2 and not best.boundaries) + [
            count + 1
        ] * mixture.census.doubtful:
            yield also(f"{strains} strains", strains=strains)
    if settings.center is None and best.frame is not None and not scene.partial:
        center = outline_center(scene)
        apart = float(np.linalg.norm(center.point - scene.canvas.from_image(best.frame.center)))
        if apart > 0.02 * scene.radius:
            center = replace(center, error=max(center.error, apart / 2))
            yield also("the centre of the outline", center=center)


def _withdrawn(reading: Reading, failure: Failure) -> Reading:
    assert reading.tracing
    tracing = replace(reading.tracing, boundaries=(), annulus=None, shares=None, failure=failure)
    return replace(reading, tracing=tracing, failure=failure)


def _with_remedy(reading: Reading, scene: Scene) -> Reading:
    failure, tracing = reading.failure, reading.tracing
    if not (failure and failure.code in ANOTHER_ANNULUS and tracing and len(tracing.ring_radius)):
        return reading
    if reading.dyed and not tracing.match:  # no annulus would make walls of a blend
        return reading
    inner, outer = tracing.ring_radius[[0, -1]].tolist()
    if tracing.match:
        inner = max(inner, tracing.match.best_start() * scene.canvas.factor)
    return replace(reading, failure=failures.with_annulus(failure, inner, outer))


def _rival(picture: Picture, scene: Scene, settings: Settings, choice: Choice) -> Reading:
    """Among many readings one may pass by luck, so a further one must pass well."""
    other = climb(picture, scene, settings, choice)
    if other.match and other.boundaries and other.match.explained < gates.RESCUED_MATCH:
        return _withdrawn(other, failures.poor_match(other.match.explained))
    return other


def _diffuse(colors: Reading, dyes: Reading) -> Reading:
    """The dyes' shares, with the walls between two of their blends if such were traced."""
    scene, mixture, tracing, pure = colors.scene, colors.mixture, colors.tracing, dyes.mixture
    assert scene and mixture and tracing and pure
    if not leans_alike(mixture, pure):
        return dyes
    zoom, frame = scene.canvas.factor, scene.canvas.frame_from_image(tracing.frame)
    walls = [(wall.radius / zoom, wall.angle) for wall in tracing.boundaries]
    spill = max(zoom * moved_by_fading(pure, frame, walls), tracing.uncertainty.spill)
    return replace(
        colors,
        mixture=replace(mixture, strains=pure.strains, named_by_file=pure.named_by_file),
        tracing=replace(tracing, uncertainty=replace(tracing.uncertainty, spill=spill)),
        dyes=pure,
    )


def _grown(colors: Mixture, dyes: Reading) -> Mixture:
    """The colours outside the inoculum, which is a blend whatever the strains are."""
    scene, tracing = dyes.scene, dyes.tracing
    assert scene and tracing and dyes.mixture
    shares = measure_composition(scene, tracing, dyes.mixture)
    if not (shares and shares.inoculum):
        return colors
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in colors.labels.shape[::-1]))
    radius = scene.canvas.frame_from_image(tracing.frame).to_polar(x, y)[0] * scene.canvas.factor
    return replace(colors, labels=colors.labels * (radius > shares.inoculum))


def _dyes_or_colors(picture: Picture, scene: Scene, settings: Settings, best: Reading) -> Reading:
    """Colours may be blends of two dyes; channels may hide a dark or a twice dyed strain."""
    if merit(best) > 2 + (COMPLETE if best.dyed else gates.CLEAR_MATCH):
        return best
    if picture.has_channels != best.dyed:
        return best
    other = _rival(picture, scene, settings, Choice(as_dyes=not best.dyed))
    colors, dyes = (other, best) if best.dyed else (best, other)
    if not (dyes.mixture and dyes.dyed):
        return best
    if not (colors.mixture and colors.boundaries):
        folded = colors.failure and colors.failure.code == "not_radial" and not dyes.boundaries
        return (
            replace(dyes, failure=colors.failure) if folded and not picture.has_channels else dyes
        )
    more = len(colors.strains) > len(dyes.strains)
    if picture.has_channels:
        apart = merit(colors) > max(merit(dyes), 2 + gates.CLEAR_MATCH) and (more or not good(dyes))
    else:
        apart = merit(colors) + BETTER > merit(dyes)
    if apart and not (
        colors.mixture.census and holds_a_blend(_grown(colors.mixture, dyes), dyes.mixture)
    ):
        return colors
    return dyes if dyes.boundaries else _diffuse(colors, dyes)


def best_reading(
    picture: Picture, scene: Scene, settings: Settings, first: Reading | None = None
) -> Reading:
    """The plain reading of a scene, or else the best of those that a user would try."""
    best = first or climb(picture, scene, settings, Choice())

    def consider(choice: Choice) -> None:
        nonlocal best
        if not good(best):
            other = _rival(picture, scene, settings, choice)
            # So near a blend, only a hue of its own is proof of a strain.
            if not choice.near or (
                other.boundaries and other.mixture and other.mixture.model.by_hue
            ):
                best = other if merit(other) > merit(best) + BETTER else best

    census = best.mixture.census if best.mixture else None
    # Smoothing makes blends, and hides how they fade, so it must not add to a sound count.
    most = len(census.colors) if census and census.earned else MAX_STRAINS
    # The paper's rule gets one attempt, as in the paper.
    if settings.classifier != "fixed":
        for share in SMOOTHINGS:
            if share * scene.radius > 0.7:
                consider(Choice("its speckle smoothed", smoothing=share * scene.radius, most=most))
        lone = best.failure is not None and best.failure.code in ("one_strain", "no_boundaries")
        if not best.boundaries and best.mixed_radius and settings.annulus is None:
            consider(Choice("the strains that die out near the inoculum", near=True))
        for choice in [] if lone and not best.boundaries else list(_others(best, scene, settings)):
            consider(choice)
        best = best if picture.labels else _dyes_or_colors(picture, scene, settings, best)
    return with_rim(picture, best, settings) if best.boundaries else _with_remedy(best, scene)


def _beyond(outer: Reading, inner: Scene) -> bool:
    """Whether boundaries run on well outside `inner`, which is then an inoculum."""
    if outer.frame is None or outer.annulus is None or outer.mixture is None:
        return False
    if outer.mixture.model.by_hue and outer.annulus[0] > 0.7 * inner.radius * inner.canvas.factor:
        return True  # they start at its edge
    center = inner.canvas.to_image(inner.rim.outline.frame.center)
    reach = 1.3 * inner.radius * inner.canvas.factor + np.linalg.norm(center - outer.frame.center)
    reach = min(reach, 0.95 * outer.annulus[1])
    return (
        sum(b.radius[-1] > reach and b.length > 0.2 * b.radius[-1] for b in outer.boundaries) >= 2
    )


def trace_round(picture: Picture, scene: Scene, settings: Settings) -> Reading:
    """Trace what `locate` found, or else the colony that lies on it."""
    center = settings.center if settings.annulus else None
    place, inner, crowd = None if picture.labels else on_backdrop(scene), None, None
    if place is not None:
        try:
            inner = locate(picture, place[0], region=place[1], center=center)
        except Failure as failure:
            crowd = failure.with_traceback(None) if failure.code == "image_too_small" else None
    if inner is None or not stands_out(inner):
        reading = best_reading(picture, scene, settings)
        crowd = crowd or (None if reading.boundaries or picture.labels else crowded_dish(scene))
        return Reading(failure=crowd) if crowd and not good(reading) else reading
    try:
        reading = climb(picture, scene, settings, Choice())
    except InputError:  # the user's centre is not that of the backdrop
        reading = Reading()
    if reading.mixed_radius or _beyond(reading, inner):
        reading = best_reading(picture, scene, settings, reading)
    return reading if _beyond(reading, inner) else best_reading(picture, inner, settings)
