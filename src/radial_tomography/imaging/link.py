"""Join crossings on successive rings into boundaries, from birth to death."""

import numpy as np
from scipy import sparse, spatial

from .frame import angles
from .unwrap import Crossings

STEP_REACH = 3.0  # px sideways from one ring to the next; longer jumps are left to stitching
MIN_PIECE = 3  # rings


def _turn(angle: np.ndarray) -> np.ndarray:
    return (angle + np.pi) % (2 * np.pi) - np.pi


def _pieces(crossings: Crossings, kind: np.ndarray) -> list[np.ndarray]:
    """Chains of crossings of one kind that are each other's nearest on adjacent rings."""
    count = len(kind)
    radius = crossings.radius[crossings.ring]
    # One sorted key for (kind, ring, angle), with a copy a turn to each side for the seam.
    key = (kind * (len(crossings.radius) + 2) + crossings.ring) * 100.0 + crossings.angle
    keys = np.r_[key - 2 * np.pi, key, key + 2 * np.pi]
    order = np.argsort(keys)
    keys = keys[order]

    def nearest(shift: float) -> np.ndarray:
        right = np.clip(np.searchsorted(keys, key + shift), 1, len(keys) - 1)
        gaps = np.abs(keys[np.stack([right - 1, right])] - (key + shift))
        found = order[right - 1 + gaps.argmin(axis=0)] % count
        # A tie links neither, so that the result does not depend on which way angles run.
        clear = (gaps.min(axis=0) * radius <= STEP_REACH) & (np.ptp(gaps, axis=0) > 1e-5)
        return np.where(clear, found, -1)

    outward, inward = nearest(100.0), nearest(-100.0)
    linked = np.flatnonzero((outward >= 0) & (inward[outward] == np.arange(count)))
    links = sparse.coo_array((np.ones(len(linked)), (linked, outward[linked])), (count, count))
    _, piece = sparse.csgraph.connected_components(links, directed=False)
    members = np.flatnonzero(np.bincount(piece)[piece] >= MIN_PIECE)
    members = members[np.argsort(piece[members], kind="stable")]
    return np.split(members, np.flatnonzero(np.diff(piece[members])) + 1) if len(members) else []


def _continuous(
    crossings: Crossings, end: np.ndarray, start: np.ndarray, blur: float, reach: float
) -> np.ndarray:
    """Whether the two strains touch all the way from `end` to `start`, or the gap is radial."""
    rings, spokes = crossings.polar.shape
    radius = crossings.radius[crossings.ring[end]]
    outward = crossings.ring[start] - crossings.ring[end]
    turn = _turn(crossings.angle[start] - crossings.angle[end])
    slack = (1.5 + blur / 2 + 0.1 * np.hypot(outward, turn * radius))[:, None, None]
    along = np.linspace(0, 1, 9)[1:-1, None]
    around = np.exp(1j * angles(8)) * [[0.5], [1.0]]
    row = (
        crossings.ring[end, None, None]
        + outward[:, None, None] * along
        + slack * around.real.ravel()
    )
    angle = crossings.angle[end, None, None] + turn[:, None, None] * along
    angle = angle + slack * around.imag.ravel() / radius[:, None, None]
    seen = crossings.polar[
        np.clip(np.rint(row), 0, rings - 1).astype(int),
        np.floor(angle * spokes / (2 * np.pi)).astype(int) % spokes,
    ]
    sides = [
        (seen == side[end, None, None] + 1).any(axis=2)
        for side in (crossings.before, crossings.after)
    ]
    hidden = (outward > 0) & (outward < reach / 2) & (abs(turn) * radius < 1 + blur + 0.2 * outward)
    # Among dense sectors both strains are near every point, so a jump must also be small there.
    width = 2 * np.pi * radius / np.bincount(crossings.ring)[crossings.ring[end]]
    small = np.hypot(outward, turn * radius) < np.maximum(3 + 2 * blur, width / 2)
    return (sides[0] & sides[1]).all(axis=1) & small | hidden


def _stitch(
    crossings: Crossings, kind: np.ndarray, pieces: list[np.ndarray], blur: float, reach: float
) -> list[np.ndarray]:
    """Continue a piece with one of its kind that starts near its end.

    A ragged boundary jumps sideways, folds back over a few rings, or drops out of sight.
    """
    starts, ends = np.array([(piece[0], piece[-1]) for piece in pieces]).T
    place = crossings.radius[crossings.ring] * np.exp(1j * crossings.angle)
    trees = [
        spatial.KDTree(np.c_[place[k].real, place[k].imag, 10 * reach * kind[k]])
        for k in (ends, starts)
    ]
    near = trees[0].sparse_distance_matrix(trees[1], reach, output_type="ndarray")
    ring = crossings.ring
    early, late = near["i"], near["j"]
    onward = (ring[starts[late]] > ring[starts[early]]) & (ring[ends[late]] > ring[ends[early]])
    onward &= _continuous(crossings, ends[early], starts[late], blur, reach)
    # Prefer near pieces, and long ones: a speck beside a break must not take the link.
    shorter = np.minimum(*(ring[ends[k]] - ring[starts[k]] for k in (early, late)))
    cost = near["v"] / reach + 2 / np.sqrt(shorter)
    cost -= 1e-6 * (ring[ends[late]] - ring[starts[early]])  # on a tie, the longer whole
    following: dict[int, int] = {}
    taken: set[int] = set()
    for k in np.flatnonzero(onward)[np.argsort(cost[onward], kind="stable")]:
        if early[k] not in following and late[k] not in taken:
            following[early[k]] = late[k]
            taken.add(late[k])
    tracks = []
    for head in range(len(pieces)):
        if head in taken:
            continue
        track = pieces[head]
        while head in following:
            head = following[head]
            track = np.r_[track, pieces[head][ring[pieces[head]] > ring[track[-1]]]]
        tracks.append(track)
    return tracks


def link(crossings: Crossings, *, blur: float) -> list[np.ndarray]:
    """Indices of the crossings of each boundary, inside out.

    A boundary is born on the first ring or where another dies. One that starts from nothing
    may be a thin sector coming into view, or dirt, and has to be longer to count.
    """
    kind = crossings.before * 256 + crossings.after
    pieces = _pieces(crossings, kind) if len(kind) else []
    if not pieces:
        return []
    ring, radius = crossings.ring, crossings.radius
    reach = max(4 * blur + 2, 0.04 * radius[-1])
    tracks = _stitch(crossings, kind, pieces, blur, reach)
    starts, ends = np.array([(track[0], track[-1]) for track in tracks]).T
    length = radius[ring[ends]] - radius[ring[starts]]
    shortest = 3 * blur + 2
    keep = (length >= max(2 * shortest, 0.12 * (radius[-1] - radius[0]))) | (
        (ring[starts] <= shortest) & (length >= shortest)
    )
    for k in np.argsort(ring[starts], kind="stable"):
        if keep[k] or length[k] < shortest:
            continue
        aside = _turn(crossings.angle[ends] - crossings.angle[starts[k]]) * radius[ring[ends]]
        close = keep & (np.hypot(aside, radius[ring[ends]] - radius[ring[starts[k]]]) < reach)
        left = close & (crossings.before[ends] == crossings.before[starts[k]])
        right = close & (crossings.after[ends] == crossings.after[starts[k]])
        keep[k] = (left & ~right).any() and (right & ~left).any()
    return [track for track, kept in zip(tracks, keep, strict=True) if kept]
