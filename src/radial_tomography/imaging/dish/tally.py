"""The shares and sectors of one colony of a dish, however small."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.signal import find_peaks

from ..canvas import Canvas, magnitude, sample
from ..frames import Frame, angles
from ..strains.unmix import told_by_hue, unmix_linear, unmix_pairs
from .colors import RINGS
from .discs import Disc
from .layout import LARGE

BAND = 14  # px; walls wander, so a wider band would blur thin sectors away
# A sector's abundance rises this far above that on both sides, and further where that is high:
# a highlight makes shallow gaps in a dark sector.
RISE, FURTHER = 0.28, 0.2
WALL = 0.5  # the least step of abundance across a wall, where hue does not tell the strains apart
GLOSS = 0.55  # by daylight, a highlight or a thin rim looks like this much of the palest strain
TINGE = 0.12  # an abundance this near to 0 or 1 is a change of shade


@dataclass(frozen=True)
class Tally:
    """By strain. `labels` covers the colony's canvas, with 0 outside it."""

    fraction: np.ndarray
    sectors: np.ndarray
    labels: Canvas


def owned(disc: Disc, neighbours: Sequence[Disc], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Whether points lie on this side of the line along which it meets each neighbour."""

    def power(own: Disc) -> np.ndarray:
        return (x - own.x) ** 2 + (y - own.y) ** 2 - own.radius**2

    mine, own = np.ones(np.broadcast(x, y).shape, bool), power(disc)
    for other in neighbours:
        mine &= own < power(other)
    return mine


def _amounts(net: np.ndarray, colors: np.ndarray) -> np.ndarray:
    scale = magnitude(colors.T).max()
    seen, colors = net.reshape(len(net), -1) / scale, colors / scale
    if len(colors) == 1 or told_by_hue(colors):
        amounts = unmix_linear(seen, colors)[0]
    else:
        amounts = unmix_pairs(seen, colors, np.ones((len(colors), seen.shape[1]), bool))[0]
    return amounts.reshape(-1, *net.shape[1:]).astype(np.float32)


def _peaks(profile: np.ndarray) -> int:
    """Those of a strain's abundance around the colony."""
    ring = np.roll(profile, -profile.argmin())
    at, found = find_peaks(np.r_[ring, ring[0]], prominence=RISE)
    saddle = (ring[at] - found["prominences"]).clip(0, 0.7)
    return int(np.sum(found["prominences"] > RISE + FURTHER * saddle))


def _sectors(
    profile: np.ndarray, share: np.ndarray, colors: np.ndarray, daylight: bool
) -> np.ndarray:
    """By strain, from the abundances (strains, spokes) toward the rim."""
    sectors = np.maximum([_peaks(own) for own in profile], np.median(profile, axis=1) > 0.4)
    palest = colors.sum(axis=1).argmax()
    if daylight and profile[palest].max() < GLOSS:
        sectors[palest] = 0
    if np.count_nonzero(sectors) < 2 or not any(map(_peaks, profile)):
        return np.eye(len(share), dtype=int)[share.argmax()]
    if np.count_nonzero(sectors) == 2:  # two strains take turns; the darker is the better seen
        sectors[sectors > 0] = sectors[sectors > 0][colors[sectors > 0].sum(axis=1).argmin()]
    return sectors


def _only_strain(amounts: np.ndarray, net: Canvas, disc: Disc) -> int | None:
    """The strain of a colony that no wall crosses. Its rim fades, and its dome is lit unevenly."""
    radius, spokes = disc.radius * RINGS[:, None], 180
    points = np.stack(Frame(disc.center).to_xy(radius, angles(spokes)), -1)
    polar = sample(amounts, *net.from_image(points).transpose(2, 0, 1))
    profile = np.median(polar / polar.sum(axis=0).clip(1e-6), axis=1)
    across = round(max(0.25, 4 * net.factor / radius.mean()) * spokes / (2 * np.pi))
    walled = np.abs(profile - np.roll(profile, across, axis=1)).max() > WALL
    return None if walled else int(profile.mean(axis=1).argmax())


def tally(
    net: Canvas,
    disc: Disc,
    neighbours: Sequence[Disc],
    colors: np.ndarray,
    agar: np.ndarray,
    hidden: np.ndarray,
) -> Tally:
    """Unmix a colony on its canvas, leaving out `hidden` and where it meets its neighbours."""
    amounts, size = _amounts(net.planes, colors), disc.radius
    only = None if told_by_hue(colors) else _only_strain(amounts, net, disc)
    if only is not None:
        amounts = np.zeros_like(amounts)
        amounts[only] = 1
    outer = size * (0.95 if size < LARGE else 0.88)
    radius = np.linspace(max(0.4 * size, outer - BAND * net.factor), outer, 12)
    spokes = int(np.clip(2 * np.pi * size / net.factor, 180, 1440))
    x, y = Frame(disc.center).to_xy(radius[:, None], angles(spokes))
    mine = owned(disc, neighbours, x, y)
    left, top, right, bottom = net.box
    mine &= (x > left - 1) & (y > top - 1) & (x < right) & (y < bottom)
    at = net.from_image(np.stack([x, y], -1)).transpose(2, 0, 1)
    mine &= sample(hidden[None].astype(np.float32), *at)[0] == 0
    polar = sample(amounts, *at)
    light = polar.sum(axis=0)
    weight = mine * (light > 0.15 * np.median(light))
    free = weight.mean(axis=0) >= min(0.5, weight.mean(axis=0).max())
    profile = (polar / light.clip(0.3 * np.median(light) + 1e-6) * weight).sum(axis=1)
    profile = (profile / weight.sum(axis=0).clip(1))[:, free]
    sigma = 0.5 * net.factor / radius.mean() * spokes / (2 * np.pi)
    profile = ndimage.gaussian_filter1d(profile, sigma, mode="wrap")

    x, y = net.to_image(np.indices(amounts.shape[1:])[::-1].transpose(1, 2, 0)).transpose(2, 0, 1)
    distance, mine = np.hypot(x - disc.x, y - disc.y), owned(disc, neighbours, x, y) & ~hidden
    share = amounts[:, mine & (distance < outer)].clip(0)
    share = ((share / share.sum(axis=0).clip(1e-6) - TINGE).clip(0, 1 - 2 * TINGE)).sum(axis=1)
    labels = ((amounts.argmax(axis=0) + 1) * (mine & (distance < size))).astype(np.uint8)
    daylight = bool(np.linalg.norm(agar) > 0.2 * magnitude(colors.T).max())
    sectors, fraction = _sectors(profile, share, colors, daylight), share / max(share.sum(), 1e-9)
    if daylight and sectors.sum() == 1 and fraction.max() > GLOSS:
        fraction, labels = sectors.astype(float), (labels > 0) * np.uint8(sectors.argmax() + 1)
    return Tally(fraction, sectors, Canvas(labels[None], net.factor, net.corner))
