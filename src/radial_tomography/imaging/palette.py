"""How many strains there are, and their colours, from the arcs of a survey.

Two groups of arcs are different strains if their hues differ, if one is far darker, or if a
sharp edge often runs between them. Shading makes no edge: one shade grows gently out of the other.
"""

from itertools import combinations

import numpy as np
from scipy.cluster import hierarchy

from ..errors import Untraceable
from ..settings import MAX_STRAINS
from .survey import Survey

SAME_SHADE = 0.06  # arcs this close are one colour
SAME_STRAIN = 0.3  # about 17° of hue, or a brightness ratio of 2.5
CONTACT_SHARE = 0.3  # sharp edges between two groups, for each arc of the smaller
PLATEAU = 6.0  # blurs
GENTLE = 0.15  # relative change of colour from ring to ring within one strain
RAREST = 0.012  # share of the arcs that a strain must have
MAX_ARCS = 1200


def shade_distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Distance (m, n) between colours (m, channels) and (n, channels); brightness counts half."""
    a, b = np.linalg.norm(first, axis=1)[:, None], np.linalg.norm(second, axis=1)
    squared = a**2 + b**2 - 2 * first @ second.T - 0.75 * (a - b) ** 2
    return np.sqrt(np.maximum(squared, 0)) / np.maximum(np.maximum(a, b), 0.5)


def distance_to_blend(color: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Distance from colours (..., channels) to the nearest mixture of two others."""
    line = second - first
    share = ((color - first) * line).sum(axis=-1) / ((line * line).sum(axis=-1) + 1e-12)
    return np.linalg.norm(color - first - np.clip(share, 0, 1)[..., None] * line, axis=-1)


def _links(survey: Survey) -> tuple[np.ndarray, np.ndarray]:
    """For each arc, or −1: its neighbour across a sharp edge, and the arc that it grew from.

    Only arcs with a plateau count; next to thin ones, halos make edges and blends make bridges.
    """
    wide = np.append(survey.width > PLATEAU * (survey.blur + 0.5), False)
    change = np.linalg.norm(survey.color - survey.color[survey.inward], axis=1)
    gentle = change < GENTLE * np.linalg.norm(survey.color, axis=1)
    return (
        np.where(wide[:-1] & wide[survey.following], survey.following, -1),
        np.where(wide[:-1] & wide[survey.inward] & gentle, survey.inward, -1),
    )


def _closest(
    survey: Survey, groups: list[np.ndarray], links: tuple[np.ndarray, ...]
) -> tuple[int, int, float]:
    """The two groups that are most likely one strain, and the cost of joining them."""
    owner = np.full(len(survey.width) + 1, len(groups))
    for k, group in enumerate(groups):
        owner[group] = k
    counts = np.zeros((2, len(groups) + 1, len(groups) + 1))
    for count, link in zip(counts, links, strict=True):
        np.add.at(count, (owner[:-1], owner[link]), 1)
    edges, descents = (counts + counts.mT)[:, :-1, :-1]
    size = np.array([len(group) for group in groups])
    touching = (edges > np.maximum(CONTACT_SHARE * np.minimum.outer(size, size), 5)) & (
        edges > descents
    )
    centers = np.array([survey.color[group].mean(axis=0) for group in groups])
    cost = shade_distance(centers, centers) * np.where(descents > 2 + edges, 0.5, 1.0)
    cost += SAME_STRAIN * touching + 1e9 * np.tri(len(groups))
    i, j = np.unravel_index(cost.argmin(), cost.shape)
    return int(i), int(j), float(cost[i, j])


def _groups(survey: Survey, arcs: np.ndarray, wanted: int | None) -> list[np.ndarray]:
    """Cluster arcs into shades, then merge shades into strains."""
    distance = shade_distance(survey.color[arcs], survey.color[arcs])
    tree = hierarchy.linkage(distance[np.triu_indices(len(arcs), 1)], "average")
    shade = hierarchy.fcluster(tree, SAME_SHADE, "distance")
    groups = [arcs[shade == k] for k in np.unique(shade)]
    least, links = max(3, RAREST * len(arcs)), _links(survey)
    while len(groups) > 1:
        i, j, cost = _closest(survey, groups, links)
        common = sum(len(group) >= least for group in groups)
        if cost > SAME_STRAIN or (
            common == wanted and min(len(groups[i]), len(groups[j])) >= least
        ):
            break
        groups[i] = np.r_[groups[i], groups.pop(j)]
    groups.sort(key=len, reverse=True)
    keep = max(sum(len(group) >= least for group in groups), wanted or 0)
    groups = [group for group in groups[:keep] if len(group) >= 3]
    groups = _without_blends(survey, groups, wanted or 2)
    while len(groups) > (wanted or MAX_STRAINS):
        i, j, _ = _closest(survey, groups, links)
        groups[i] = np.r_[groups[i], groups.pop(j)]
    return groups


def _without_blends(survey: Survey, groups: list[np.ndarray], fewest: int) -> list[np.ndarray]:
    """Drop groups that are mixtures of two others and thin."""
    centers = [survey.color[group].mean(axis=0) for group in groups]
    widths = [float(np.median(survey.width[group])) for group in groups]
    kept = list(range(len(groups)))
    for k in reversed(range(len(groups))):
        pairs = combinations([other for other in kept if other != k], 2)
        mixed = any(
            distance_to_blend(centers[k], centers[a], centers[b])
            < 0.2 * np.linalg.norm(centers[a] - centers[b])
            for a, b in pairs
        )
        thin = widths[k] < max(8 * (survey.blur + 0.5), 0.3 * max(widths))
        if mixed and thin and len(kept) > fewest:
            kept.remove(k)
    return [groups[k] for k in kept]


def _wide_arcs(survey: Survey, blurs: float) -> np.ndarray:
    wide = survey.width > blurs * max(survey.blur + 0.5, 4 / 3)
    return np.flatnonzero(wide & (survey.ring % max(1, -(-wide.sum() // MAX_ARCS)) == 0))


def find_colors(survey: Survey, strains: int | None) -> np.ndarray:
    """The strains' colours, shape (strains, channels)."""
    groups: list[np.ndarray] = []
    # Wide arcs show pure colours. Thin ones are heard only if the wide ones show too few.
    for blurs in (3.0, 1.7):
        arcs = _wide_arcs(survey, blurs)
        groups = _groups(survey, arcs, strains) if len(arcs) > 2 else []
        if len(groups) >= (strains or 2):
            return np.array([np.median(survey.color[group], axis=0) for group in groups])
    if len(groups) > 1:
        raise Untraceable(
            "strains_not_found",
            f"Only {len(groups)} colours form sectors, not {strains}. Leave out --strains, or "
            "name the colours with --palette.",
        )
    raise one_strain()


def match_colors(survey: Survey, seeds: np.ndarray) -> np.ndarray:
    """The user's colours, each moved to the median of the arcs that are nearest to it."""
    arcs = _wide_arcs(survey, 1.7)
    colors = survey.color[arcs]
    nearest = shade_distance(colors * survey.brightness[survey.ring[arcs], None], seeds).argmin(
        axis=1
    )
    unseen = seeds / survey.typical_brightness
    return np.array(
        [
            np.median(colors[nearest == k], axis=0) if (nearest == k).sum() > 2 else seed
            for k, seed in enumerate(unseen)
        ]
    )


def one_strain() -> Untraceable:
    """The abstention for a colony without sectors."""
    return Untraceable(
        "one_strain",
        "The colony shows one colour and no sectors: it holds one strain, or its strains are "
        "mixed more finely than a pixel. Check that every channel is in the file, or photograph "
        "it at a higher magnification.",
    )
