"""Which strains a colony has: the user's, the file's, or those of a census."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import Untraceable
from ...settings import Settings
from ..check import remedies
from ..locate.scene import Scene
from ..picture import Picture
from ..trace.geometry import Geometry
from .census import Census, take_census
from .marks import BAD_HINT, Agreed, agree, with_names
from .names import Mark, Strain, marker_names, name_strains, parse_palette
from .shades import nearest_shade
from .survey import Survey
from .traits import UNLIT


@dataclass(frozen=True)
class Cast:
    """Arrays are (strains, channels)."""

    strains: tuple[Strain, ...]
    colors: np.ndarray  # on the scale of the survey
    palette: np.ndarray  # as the canvas has them
    named_by_file: bool
    census: Census | None = None
    doubts: tuple[str, ...] = ()


def _matched(survey: Survey, seeds: np.ndarray) -> np.ndarray:
    """The user's colours, each moved to the median of the even samples that are nearest to it."""
    nearest, _ = nearest_shade(survey.color * survey.brightness[:, None].astype(np.float32), seeds)
    owns = (survey.even & (nearest == k) for k in range(len(seeds)))
    return np.array(
        [
            np.median(survey.color[:, own], axis=1) if own.sum() > 9 else seed
            for own, seed in zip(owns, seeds / survey.typical_brightness, strict=True)
        ]
    )


def _read(scene: Scene, frame: Geometry, survey: Survey, mark: Mark) -> np.ndarray:
    """The colours (points, channels) of a mark, on the scale of the survey."""
    x, y = scene.canvas.from_image(mark.points).T
    net = mark.values * scene.gain - scene.ground(x, y).T * survey.glows
    radius = frame.to_polar(x, y)[0]
    colors = net / np.interp(radius, survey.radius, survey.brightness)[:, None]
    # A dark strain has the ground's colour, so only the place tells the two apart.
    bare = np.linalg.norm(colors - survey.ground, axis=1) < UNLIT
    for point in mark.points[bare & (radius > scene.rim.envelope.max())]:
        where = "({:.0f}, {:.0f})".format(*point)
        why = f"strains.{mark.name}: {where} lies outside the colony; point inside a sector"
        raise Untraceable(BAD_HINT, why)
    return colors


def cast_strains(
    picture: Picture, scene: Scene, frame: Geometry, survey: Survey, settings: Settings, most: int
) -> Cast:
    """Find or take the strains."""
    origin = np.median(scene.support.ground, axis=(1, 2)) * survey.glows
    given, marks = picture.labels or parse_palette(settings.palette or ()), picture.marks
    if picture.labels and len(given) < 2:
        raise remedies.one_strain([])
    if given:
        palette = np.array([picture.values_of(strain) for strain in given]) * scene.gain
        return Cast(given, _matched(survey, palette - origin), palette, bool(picture.labels))

    def shown(colors: np.ndarray) -> list[tuple[int, int, int]]:
        values = (origin + colors * survey.typical_brightness) / scene.gain
        return [tuple(rgb) for rgb in picture.display(values).tolist()]

    wanted = settings.strains and max(settings.strains, len(marks))
    census = take_census(survey, wanted, most)
    sectored = census.earned or census.tinted
    if not sectored and len(marks) < 2:
        raise remedies.too_fine() if survey.mottled else remedies.one_strain(shown(census.colors))
    agreed = Agreed(census.colors, (None,) * len(census.colors), True, ())
    if marks:
        found, samples = census.colors[: None if sectored else 0], survey.color[:, survey.level].T
        agreed = agree(marks, lambda own: _read(scene, frame, survey, own), found, samples, wanted)
    if len(agreed.colors) < (wanted or 2):
        raise remedies.strains_not_found(len(agreed.colors), wanted or 2)
    markers = marker_names(agreed.colors, picture.channel_names)
    order, strains = zip(*name_strains(shown(agreed.colors), markers), strict=True)
    colors = agreed.colors[list(order)]
    return Cast(
        with_names(strains, [agreed.names[k] for k in order]),
        colors,
        origin + colors * survey.typical_brightness,
        markers is not None,
        replace(census, colors=colors) if agreed.unchanged else None,
        agreed.doubts,
    )
