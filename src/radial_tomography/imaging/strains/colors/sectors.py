"""Whether a colour forms sectors: patches with an inside that run outward."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..survey import Survey

STEEPEST = 0.8  # sideways over outward
LONG, SHORT = 0.3, 0.08  # of the way to the rim: for a sector anywhere, and for one from the start
ROOT = 0.3  # of the way to the rim; a founder's sector is in view by then
ORDERED = 0.4  # the share of a strain's area that lies in sectors


@dataclass(frozen=True)
class Showing:
    """By colour, the support for its being a strain. 1 is just enough."""

    support: np.ndarray
    rooted: np.ndarray  # a sector of it starts near the inoculum, however thin
    to_rim: np.ndarray  # a sector of it is still there in the last fifth of the way
    share: np.ndarray  # of the area
    solid: np.ndarray  # the share of its own area that is an inside
    changes: np.ndarray  # (2, colours, colours): between them, along rays and along rings

    @property
    def slant(self) -> np.ndarray:
        """The mean slope of each colour's outline: 0 along rays, and 1 for letters or blobs."""
        return self.changes[0].sum(axis=1) / self.changes[1].sum(axis=1).clip(1)


def _run(present: np.ndarray, inside: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """The most rings with an inside on any path that leads, ring by ring, to each sample."""
    run = np.zeros(present.shape, np.uint8)
    before = run[:, 0]
    for k, spokes in enumerate(reach):
        before = ndimage.maximum_filter1d(before, 2 * spokes + 1, mode="wrap")
        before = run[:, k] = (before + inside[:, k]) * present[:, k]
    return run


def _changes(survey: Survey, nearest: np.ndarray, count: int, first: int) -> np.ndarray:
    """Shape (2, count, count): how often two colours adjoin along rays, and along rings."""
    step, spokes = survey.radius[1] - survey.radius[0], nearest.shape[1]
    lag = int(np.ceil(max(0.025 * survey.radius[-1], 4 * survey.blur) / step))
    label = np.where(survey.inside, nearest, count)
    here, spacing = label[first:-lag], survey.spacing[first:-lag]
    turn = np.maximum(1, np.rint(lag * step / spacing)).astype(int)
    aside = np.take_along_axis(here, (np.arange(spokes) + turn[:, None]) % spokes, 1)
    weight, tables = survey.girth[first:-lag] ** 2, []
    for other, scale in ((label[first + lag :], 1), (aside, lag * step / (turn * spacing))):
        ring, spoke = np.nonzero(here != other)
        pair = here[ring, spoke].astype(int) * (count + 1) + other[ring, spoke]
        table = np.bincount(pair, (weight * scale)[ring], (count + 1) ** 2).reshape(count + 1, -1)
        tables.append((table + table.T)[:count, :count])
    return np.array(tables)


def find_sectors(
    survey: Survey, nearest: np.ndarray, label: np.ndarray, novel: np.ndarray
) -> Showing:
    """Follow each colour outward; `label` is `nearest`, or −1 where that fits badly.

    Shading and mixing cannot make a colour that is `novel`, so its inside need not be even.
    """
    present = (label == np.arange(len(novel))[:, None, None]) & survey.inside
    aside = np.ceil((1.5 * survey.blur + 0.5) / survey.spacing).astype(int)[:, None]
    spoke = np.arange(label.shape[1])
    before, after = (
        np.take_along_axis(label, (spoke + s * aside) % len(spoke), 1) for s in (-1, 1)
    )
    core = present & (survey.even | (novel[:, None, None] & (before == label) & (after == label)))
    # A ring of one colour is an inoculum or a rim, and shows no sector.
    mixed = present.sum(axis=2) < 0.995 * present.any(axis=0).sum(axis=1)
    inside = core & mixed[:, :, None]
    step, rings = survey.radius[1] - survey.radius[0], len(survey.radius)
    reach = np.ceil(STEEPEST * step / survey.spacing).astype(int)
    onward = _run(present[:, ::-1], inside[:, ::-1], reach[::-1])[:, ::-1]
    length = (_run(present, inside, reach) + onward - inside) * inside

    least = max(SHORT * rings, 5 * survey.blur / step)
    begun = np.sort(np.where((length >= least).any(axis=2), np.arange(rings), rings).min(axis=1))
    first = min(int(begun[0]), rings - 1)
    span, root = rings - first, first + int(ROOT * (rings - first)) + 1
    longest, early = length.max(axis=(1, 2)), (onward * inside)[:, :root].max(axis=(1, 2))
    # Many short sectors weigh as much as one long one: count their walls on the best ring.
    lasting = (length >= least)[:, :root]
    several = (lasting & ~np.roll(lasting, 1, axis=2)).sum(axis=2).max(axis=1)
    together = early * np.sqrt(np.minimum(several, 14)) / max(LONG * span, least) * (early >= least)
    area = inside * survey.girth[:, None].astype(np.float32)
    in_sectors = length >= np.clip(longest / 2, least, max(0.2 * span, least))[:, None, None]
    ordered = (area * in_sectors).sum(axis=(1, 2)) / area.sum(axis=(1, 2)).clip(1) / ORDERED
    support = np.maximum(longest / max(LONG * span, least), together)
    support = np.where(ordered < 1, np.minimum(support, ordered), support)
    share = area.sum(axis=(1, 2)) / area.sum().clip(1)
    solid = core.sum(axis=2) @ survey.girth / (present.sum(axis=2) @ survey.girth).clip(1)
    # At its root a sector may be too thin to reach its own colour.
    faint = (nearest == np.arange(len(novel))[:, None, None]) & survey.inside
    rooted = _run(faint[:, ::-1], inside[:, ::-1], reach[::-1])[:, ::-1][:, :root].max(
        axis=(1, 2)
    ) >= np.maximum(least, longest / 2)
    to_rim = (length[:, -span // 5 :] >= least).any(axis=(1, 2))
    return Showing(
        support, rooted, to_rim, share, solid, _changes(survey, nearest, len(novel), first)
    )
