"""How many strains there are. Each colour must earn its place, and the weakest goes first."""

from dataclasses import dataclass

import numpy as np

from ..survey import Survey
from . import phantoms
from .seams import are_grooves, is_line, lines_the_walls, parts_the_others
from .sectors import Showing, find_sectors
from .shades import SAME_STRAIN, WALL, candidate_colors, contacts, nearest_shade
from .traits import BLEND, Traits, as_mixture, cosines, find_traits

MINOR = 0.08  # share of the area
SLANT, FOLDED = 0.8, 1.5  # the most for a minor colour's outline, and for a major one's
INK_SLANT = 0.35  # for a patch of white or black in the midst of the colony
SOLID = 0.2  # the share of a colour's area that must be an inside
NEW_CREST = 0.15  # distance of a thin sector's colour from all mixtures of the wide ones


@dataclass(frozen=True)
class Census:
    """The strains' colours, shape (strains, channels), on the scale of the survey."""

    colors: np.ndarray
    doubtful: bool  # a further colour only just failed to show sectors
    earned: bool  # if not, these are only the likeliest colours, and at most two
    tinted: bool = False  # those two differ in hue, so there may be two strains but no sectors
    levels: bool = False  # the strains are levels of one hue, as uneven growth gives too


def _patchy(traits: Traits, showing: Showing, walls: float, smoothed: bool, k: int) -> bool:
    """Whether colour k lies in blobs, letters or branches, or has no inside."""
    share, slant, hollow = showing.share[k], showing.slant[k], showing.solid[k] < SOLID
    if (
        traits.inky[k]
        and share < MINOR / 2
        and not showing.to_rim[k]
        and (slant > INK_SLANT or showing.support[k] < 1.5)
    ):
        return True
    if traits.unlit[k]:  # the more of the colony it claims, the likelier it is the ground
        return bool(hollow or slant > SLANT - 0.1 - 0.15 * (share > 0.6))
    if share == showing.share[~traits.unlit].max():
        return False
    if hollow and (not traits.novel[k] or (traits.own_hue[k] < BLEND and walls < WALL)):
        return True
    if share < MINOR and smoothed:  # smoothing makes a sector of a word
        return bool(slant > SLANT - 0.3 or showing.support[k] < 2)
    return bool(slant > (FOLDED if share > MINOR and traits.own_hue[k] > BLEND else SLANT))


def _striped(
    survey: Survey, nearest: np.ndarray, label: np.ndarray, traits: Traits, showing: Showing, k: int
) -> bool:
    """Whether colour k lies in seams, gaps or fringes."""
    share, third = showing.share[k], len(showing.share) > 2
    minor = traits.unlit[k] or (third and share < 2 * MINOR)
    # No gap or overlap has a hue of its own, so only a drawn line can have one.
    minor = minor and (not traits.novel[k] or is_line(survey, nearest, k))
    # A yellow strain shares its colour with the blurred wall between red and green.
    blurred = (3 * survey.blur + 1) * (traits.own_hue[k] < BLEND)
    return bool(
        (minor and parts_the_others(survey, label, traits.unlit & traits.unlit[k], k))
        or (
            third
            and showing.solid[k] < 1.5 * SOLID
            and lines_the_walls(survey, nearest, blurred, k)
        )
        or (traits.shade[k] and share < 0.4 and are_grooves(survey, nearest, k))
    )


def _standing(survey: Survey, colors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each colour's standing, and its mean as now assigned.

    From 1 it is a strain; from 0 its sectors are too few; below that it is a phantom.
    """
    nearest, distance = nearest_shade(survey.color, colors)
    met, traits = contacts(survey, colors, nearest), find_traits(survey, colors)
    label = np.where(distance < SAME_STRAIN, nearest, -1)
    showing = find_sectors(survey, nearest, label, traits.novel)
    # Bare ground also reaches in from the rim, but only a strain comes from the inoculum.
    standing = np.where(traits.unlit & ~showing.rooted, 0, showing.support)
    for k, share in enumerate(showing.share):
        if _patchy(traits, showing, met.sharp[k].sum(), survey.smoothed, k) or _striped(
            survey, nearest, label, traits, showing, k
        ):
            standing[k] = min(standing[k], share / 2)
    doubt = np.max(
        [
            phantoms.blends(survey, traits, met, showing),
            phantoms.stages(colors, traits, met, showing),
            phantoms.wrinkles(colors, traits, showing),
            phantoms.second_shades(survey, nearest, colors, traits, met, showing),
        ],
        axis=0,
    )
    close = survey.even & (distance < SAME_STRAIN / 2)
    own, count = label[close], len(colors)
    sums = np.column_stack([np.bincount(own, plane[close], count) for plane in survey.color])
    means = (sums + colors) / (np.bincount(own, minlength=count) + 1)[:, None]
    return np.where(doubt > 0, -doubt, standing), means


def _eliminate(survey: Survey, colors: np.ndarray, wanted: int | None, most: int) -> Census:
    """Drop colours until all that are left are strains, or until `wanted` or two are left."""
    doubtful = False
    while len(colors) > (wanted or 1):
        novel = find_traits(survey, colors).novel
        standing, colors = _standing(survey, colors)
        if wanted is None and standing.min() >= 1 and len(colors) <= most:
            break
        if len(colors) == 2:
            nearest = nearest_shade(survey.color[:, survey.inside], colors)[0]
            common = np.mean(nearest == standing.argmin()) > 0.02
            lit = not find_traits(survey, colors).unlit.any()
            return Census(
                colors, False, False, bool(common and lit and cosines(colors).min() < 0.99)
            )
        doubtful |= bool(0.5 < standing.min() < 1 and novel[standing.argmin()])
        colors = np.delete(colors, standing.argmin(), axis=0)
    levels = len(colors) > 1 and bool(find_traits(survey, colors).alike.all())
    return Census(colors, doubtful, earned=len(colors) > 1, levels=levels)


def take_census(survey: Survey, wanted: int | None, most: int) -> Census:
    """The strains of a survey: `wanted` of them if that is given, and no more than `most`."""
    colors = candidate_colors(survey, survey.even, wanted or 1)
    # Wide sectors show pure colours. The crests of thin ones add only what is not made of those.
    for crest in candidate_colors(survey, survey.level & ~survey.even, 1):
        if as_mixture(crest, colors)[1] > NEW_CREST:
            colors = np.vstack([colors, crest])
    census = _eliminate(survey, colors, wanted, most)
    if census.earned and len(census.colors) >= (wanted or 2):
        return census
    return _eliminate(survey, candidate_colors(survey, survey.level, wanted or 1), wanted, most)
