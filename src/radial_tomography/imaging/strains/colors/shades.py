"""The colours that could be strains: shades of a survey, joined unless a wall parts them."""

from dataclasses import dataclass

import numpy as np

from ...canvas import magnitude
from ..survey import Survey

SAME_SHADE = 0.06
SAME_STRAIN = 0.3  # about 17° of hue, or a brightness ratio of 2.5
TWINS = 0.14  # colours that never meet are one strain only if they are this near
MAX_SHADES = 36
FEWEST = 10  # samples of a shade
GENTLE = 0.1  # relative change of colour between neighbouring samples of one sector
WALL = 8  # steps: a fifth of the way to the rim


def shade_distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Distance (m, n) between colours (m, channels) and (n, channels); brightness counts half."""
    a, b = magnitude(first.T)[:, None], magnitude(second.T)
    squared = a**2 + b**2 - 2 * first @ second.T - 0.75 * (a - b) ** 2
    return np.sqrt(np.maximum(squared, 0)) / np.maximum(np.maximum(a, b), 0.5)


def nearest_shade(seen: np.ndarray, colors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For colours (channels, ...): the index of the nearest row of `colors`, and its distance."""
    distance = shade_distance(colors.astype(np.float32), seen.reshape(len(seen), -1).T)
    label, least = np.zeros(distance.shape[1], np.int8), distance[0]
    for k in range(1, len(distance)):
        np.putmask(label, distance[k] < least, k)
        least = np.minimum(least, distance[k])
    return label.reshape(seen.shape[1:]), least.reshape(seen.shape[1:])


@dataclass(frozen=True)
class Contacts:
    """Symmetric counts by pair of colours, each in units of one ring of the search for edges."""

    sharp: np.ndarray  # one steps to the other, as across a wall
    gentle: np.ndarray  # one grades into the other, as under shading or in a blend

    @property
    def walled(self) -> np.ndarray:
        """The pairs that walls part."""
        return (self.sharp >= WALL) & (self.sharp > self.gentle)


def _pairs(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    table = np.bincount(first.astype(int) * count + second, minlength=count**2).reshape(count, -1)
    return (table + table.T) * (1 - np.eye(count))


def contacts(survey: Survey, colors: np.ndarray, label: np.ndarray) -> Contacts:
    """How the colours meet, given the nearest one at each sample."""
    count, (rings, spokes) = len(colors), label.shape
    sides = nearest_shade(survey.step_color, colors)[0]
    sharp = _pairs(sides[:, 0], sides[:, 1], count)
    gentle = np.zeros((count, count))
    # Around a ring, a change is seen from four samples on each of twice as many rings. Along a
    # ray it is counted once for each fortieth of the way out that it is wide.
    outward = 40 * survey.spacing.mean() / np.ptp(survey.radius)
    lag = int(np.clip(4 * survey.blur / (survey.radius[1] - survey.radius[0]), 1, rings / 4))
    apart = np.linalg.norm(colors[:, None] - colors, axis=2)
    # Noise tips single samples over to the next colour, and that is no contact.
    steady = (
        survey.even & (label == np.roll(label, 1, axis=1)) & (label == np.roll(label, -1, axis=1))
    )
    for down, across, weight in ((0, 4, 1 / 8), (lag, 0, outward / lag)):
        onward = np.roll(np.arange(spokes), -across)
        here, there = np.s_[: rings - down], np.s_[down:, onward]
        ring, spoke = np.nonzero(steady[here] & steady[there] & (label[here] != label[there]))
        first, second = (ring, spoke), (ring + down, onward[spoke])
        a, b = survey.color[:, *first], survey.color[:, *second]
        i, j = label[first], label[second]
        slow = magnitude(a - b) < np.maximum(GENTLE * magnitude(a + b) / 2, 0.3 * apart[i, j])
        gentle += weight * _pairs(i[slow], j[slow], count)
    return Contacts(sharp, gentle)


def _shades(seen: np.ndarray) -> np.ndarray:
    """The commonest colour of `seen` (channels, samples), the commonest unlike it, and so on."""
    cell = np.rint(seen / SAME_SHADE).astype(np.int64)
    key = 31 ** np.arange(len(cell)) @ cell
    _, index, count = np.unique(key, return_inverse=True, return_counts=True)
    color = np.column_stack([np.bincount(index, plane) for plane in seen]) / count[:, None]
    shades: list[np.ndarray] = []
    while count.max() >= FEWEST / 3 and len(shades) < MAX_SHADES:
        distance = shade_distance(color, color[count.argmax(), None])[:, 0]
        # The later, the coarser: else the fringes of common colours would crowd out a rare one.
        near = count * (distance < SAME_SHADE * (1 + len(shades) / 6))
        if near.sum() >= FEWEST:
            shades.append(near @ color / near.sum())
        count = count - near
    return np.array(shades).reshape(-1, len(seen))


def candidate_colors(survey: Survey, where: np.ndarray, fewest: int) -> np.ndarray:
    """The colours of the samples `where`. No more are joined once only `fewest` are left."""
    if where.sum() < FEWEST:
        return np.zeros((0, len(survey.color)))
    colors = _shades(survey.color[:, where])
    if len(colors) < 2:
        return colors
    label, _ = nearest_shade(survey.color, colors)
    size, met = (
        np.bincount(label[where], minlength=len(colors)),
        contacts(survey, colors, label),
    )
    groups = np.eye(len(colors))[size > 0]
    while True:
        centers = (groups * size) @ colors / (groups @ size)[:, None]
        joined = Contacts(groups @ met.sharp @ groups.T, groups @ met.gentle @ groups.T)
        cost = shade_distance(centers, centers) / np.where(
            joined.gentle >= 1, 0.8 * SAME_STRAIN, TWINS
        )
        cost += 2 * joined.walled + 99 * np.tri(len(groups))
        i, j = np.unravel_index(cost.argmin(), cost.shape)
        if cost[i, j] > 1 or len(groups) <= fewest:
            return centers
        groups[i] += groups[j]
        groups = np.delete(groups, j, axis=0)
