"""The checks that stop a tracing."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ...inference.boundaries import Boundary
from .. import failures
from ..canvas import sample
from ..failures import Failure
from ..frames import Geometry, angles
from ..segment.scene import Scene
from ..strains.mixture import Mixture
from .repaint import Match
from .unwrap import OUTSIDE, Crossings

GOOD_MATCH, LEAST_MATCH = 0.75, 0.5  # under the first a warning, under the second an abstention
LEAST_MATCH_IF_ASKED = 0.2  # in an annulus that the user chose
LEAST_MATCH_IF_FOLDED = 0.85  # walls that wind through a maze can be followed, but explain less
LEAST_MATCH_OF_LEVELS = 0.88  # of two levels of one hue, which uneven growth gives too
RESCUED_MATCH = 0.65  # among many attempts one may pass by luck, so they must pass well
CLEAR_MATCH = 0.9
MOST_LEFT_OUT = 0.5
LASTING, LASTING_SHARE = 0.25, 0.4  # of the annulus; of the length of all boundaries
NARROWEST = 3.0  # blurs, for the mean sector in the outer half
STEEPEST = 1.0  # the typical slope of boundaries that still run outward
FOLDED, MAZE = 0.7, 0.85  # slants; at 1, walls run around as much as outward
MOST_FOLDED = 12  # so many such walls on a ring make a maze, and not sectors
SHARP = 0.7  # abundance, three blurs from a boundary
MADE_BY_GROUND = 2.0  # variance along rings, net of the ground, over that in the picture
RAGGED = 0.1  # of the annulus
STABLE_SHARE = 0.5  # of the annulus must show the designed number of boundaries


def check_annulus(
    inner: float, outer: float, blur: float, zoom: float, shortest: float = 0.0
) -> None:
    """Stop if there is no room between the inoculum and the rim."""
    if outer - inner < max(8 * blur + 4, shortest):
        raise failures.annulus_too_short(0.3 * max(inner, outer) * zoom, max(inner, outer) * zoom)


def check_ground(scene: Scene, frame: Geometry, inner: float, outer: float) -> None:
    """Stop if the fitted ground would make the sectors, as it does once it has taken in part of
    the colony. Taking away a true ground leaves the rings no less even than they were."""
    x, y = frame.to_xy(np.linspace(inner, outer, 12)[:, None], angles(180))
    inside, seen = scene.interior(x, y), sample(scene.canvas.planes, x, y)

    def unevenness(colors: np.ndarray) -> float:
        mean = (colors * inside).sum(axis=2) / inside.sum(axis=1).clip(1)
        return float(((colors - mean[:, :, None]) ** 2 * inside).sum())

    if unevenness(seen - scene.ground(x, y)) > MADE_BY_GROUND * unevenness(seen):
        raise failures.background_not_fitted()


def _too_fine(crossings: Crossings, blur: float) -> bool:
    outer = crossings.room[crossings.ring > len(crossings.radius) / 2]
    return bool(len(outer) and outer.mean() < NARROWEST * (blur + 0.5))


def _diffuse(mixture: Mixture, frame: Geometry, crossings: Crossings, blur: float) -> bool:
    """Folded domains are as sharp as sectors; unresolved ones leave only a soft mottle."""
    radius = crossings.radius[crossings.ring, None]
    reach = np.minimum(crossings.room / 2, 3 * blur) * [-1, 1] / frame.metric.girth(radius)
    purity = mixture.purity(*frame.to_xy(radius, crossings.angle[:, None] + reach))
    return bool(np.median(purity) < SHARP)


def _slant(crossings: Crossings) -> float:
    """Changes of strain along rays, over those along rings, across a fortieth of the radius."""
    polar, radius = crossings.polar, crossings.radius
    lag, spokes = int(np.clip(radius[-1] / 40, 3, len(radius) / 2)), polar.shape[1]
    outward = around = 0
    for ring in np.unique(np.linspace(0, len(radius) - lag - 1, 40).astype(int)):
        turn = round(lag * spokes / (2 * np.pi * crossings.metric.girth(radius[ring])))
        own, ahead, aside = polar[ring], polar[ring + lag], np.roll(polar[ring], turn)
        outward += np.sum(
            (own != ahead) & (np.minimum(own, ahead) > 0) & (np.maximum(own, ahead) < OUTSIDE)
        )
        around += np.sum(
            (own != aside) & (np.minimum(own, aside) > 0) & (np.maximum(own, aside) < OUTSIDE)
        )
    return outward / max(around, 1)


def _run_outward(boundaries: Sequence[Boundary], span: float, least: float) -> bool:
    """Whether most of the boundaries' length is in long ones, which run outward and not around."""
    length = np.array([b.length for b in boundaries])
    slope = np.array([np.ptp(b.angle) / b.depth for b in boundaries])
    return bool(
        length[length > least].sum() > max(LASTING_SHARE * length.sum(), span / 2)
        and length[slope > STEEPEST].sum() < 0.6 * length.sum()
    )


def _swept(mixture: Mixture, boundaries: Sequence[Boundary], match: Match) -> bool:
    """Whether sectors of a hue of their own leave the inoculum, though most of them soon die."""
    blur, length = mixture.model.blur, np.array([b.length for b in boundaries])
    rooted = np.array([b.radius[0] < match.radius[0] + 4 * blur + 2 for b in boundaries])
    return bool(
        mixture.model.by_hue
        and match.explained >= RESCUED_MATCH
        and length[rooted].sum() > 0.5 * length.sum()
        and np.sum(length > 8 * blur + 4) >= 2
        and _run_outward(boundaries, 0.0, 0.0)
    )


def check_sectors(
    mixture: Mixture,
    frame: Geometry,
    crossings: Crossings,
    boundaries: Sequence[Boundary],
    match: Match | None,
    *,
    asked: bool,
) -> None:
    """Stop unless boundaries run a long way outward, and account for the picture.

    `asked`: the user chose the annulus.
    """
    blur = mixture.model.blur
    if not len(crossings.ring):
        raise failures.no_boundaries() if mixture.dyed else failures.one_strain([])
    if _too_fine(crossings, blur):
        raise failures.too_fine()
    span, slant = float(np.ptp(match.radius)) if match else 0.0, _slant(crossings)
    folded = slant > FOLDED
    # In a thin annulus any patch reaches across, so folded walls must be long for the colony.
    lasting = LASTING * (crossings.radius[-1] if folded else span)
    maze = slant > MAZE and sum(b.length for b in boundaries) > MOST_FOLDED * span
    outward = (
        match
        and not maze
        and (
            _run_outward(boundaries, span, lasting)
            or (not folded and _swept(mixture, boundaries, match))
        )
    )
    least = LEAST_MATCH_IF_ASKED if asked else LEAST_MATCH_IF_FOLDED if folded else LEAST_MATCH
    if match and outward and match.explained >= least and match.left_out < MOST_LEFT_OUT:
        census = mixture.census
        # A strain that is swept away at once has too little to earn its place by.
        brief = match.explained > CLEAR_MATCH and _swept(mixture, boundaries, match)
        if census and not (
            (census.earned or (census.tinted and brief))
            and match.explained >= LEAST_MATCH_OF_LEVELS * census.levels
        ):
            raise failures.one_strain([strain.rgb for strain in mixture.strains])
        return
    if _diffuse(mixture, frame, crossings, blur):
        raise failures.too_fine()
    if match and outward and not folded:
        raise failures.poor_match(match.explained * (1 - match.left_out))
    raise failures.not_radial()


def stable_annulus(crossings: Crossings, inner: float, designed: int) -> tuple[float, float]:
    """The paper's gate: the longest run of rings that each cross the designed boundaries."""
    used = crossings.radius >= inner
    radius, count = crossings.radius[used], np.bincount(crossings.ring, minlength=len(used))[used]
    # A ragged boundary crosses a few rings three times; that is no change of the design.
    count = ndimage.median_filter(count, int(RAGGED * len(count)) | 1, mode="nearest")
    starts, stops = np.flatnonzero(np.diff(np.r_[0, count == designed, 0])).reshape(-1, 2).T
    if not len(starts) or (stops - starts).max() < STABLE_SHARE * len(radius):
        raise Failure(
            "unstable_boundary_count",
            f"The rings cross {count.min()} to {count.max()} boundaries, and not steadily the "
            f"designed {designed}. Leave out --boundaries to follow sectors as they meet and die, "
            f"or try {failures.option('boundaries', max(2, int(np.bincount(count).argmax())))}.",
        )
    best = (stops - starts).argmax()
    return float(radius[starts[best]]), float(radius[stops[best] - 1])
