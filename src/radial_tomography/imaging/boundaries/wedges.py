"""The edge of an inoculum that was laid down as wedges, and the apex of those wedges.

Inside such an inoculum nothing moved, so its boundaries are straight lines through one point.
Counting them as growth would pull every flow toward zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...inference.boundaries import Boundary
from ..frames import robust_weights

POINTS = 200
MEETING = 4  # any two lines meet, and three founders' do; it takes more to mark a centre
CROWDED = 10  # blurs: the mean width of wedges below which their walls are misplaced
ROUGHER = 10.0  # times, in the squared bend of a wall, than in the inoculum
STRAIGHT = 0.25  # px r.m.s.; a line may stray this far, or twice the noise if that is more


@dataclass(frozen=True)
class Wedges:
    """`shift` leads from the assumed centre to the apex: right and up, in the round frame."""

    radius: float | None  # None if the boundaries are straight to the rim
    shift: np.ndarray | None  # None if the boundaries are too few to show that they meet
    error: float
    passing: float  # the furthest that a line passes the assumed centre


def _fit(design: np.ndarray, side: np.ndarray, alive: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Least squares of each boundary (rows of `side`) on one design: coefficients, squares left."""
    terms = design.shape[1]
    gram = (alive @ (design[:, :, None] * design[:, None, :]).reshape(-1, terms**2)).reshape(
        -1, terms, terms
    )
    fitted = np.linalg.solve(gram + 1e-9 * np.eye(terms), ((side * alive) @ design)[:, :, None])[
        :, :, 0
    ]
    return fitted, ((side - fitted @ design.T) ** 2 * alive).sum(axis=1)


def _straight_from(
    boundaries: Sequence[Boundary], inner: float, outer: float, blur: float
) -> Wedges | None:
    """The straight part of the boundaries from the radius `inner` on, or None if there is none."""
    radius = np.linspace(inner, outer, min(POINTS, int(outer - inner)))
    first = max(8, int(np.searchsorted(radius, inner + 10 * blur)))
    if first > len(radius) / 2:
        return None
    early = [
        b for b in boundaries if b.radius[0] <= radius[first // 3] and b.radius[-1] > radius[first]
    ]
    if len(early) < 2:
        return None
    angle = np.array([np.interp(radius, b.radius, b.angle) for b in early])
    alive = np.array([(radius >= b.radius[0]) & (radius <= b.radius[-1]) for b in early]).astype(
        float
    )
    bearing = angle[:, first // 2]
    side = (angle - bearing[:, None]) * radius
    line = np.column_stack([np.ones_like(radius), radius / outer])

    def stray(stop: int) -> np.ndarray:
        _, squares = _fit(line[:stop], side[:, :stop], alive[:, :stop])
        return np.sqrt(squares / np.maximum(alive[:, :stop].sum(axis=1) - 2, 1))

    # The upper quartile notices a bend in a few boundaries, and ignores one bad trace.
    noise = float(np.median(stray(first)))
    limit = max(STRAIGHT, 2 * noise)
    stop = next(
        (k for k in range(first, len(radius), 3) if np.quantile(stray(k), 0.75) > limit), None
    )
    knee = len(radius)
    if stop is not None:
        stop = min(len(radius), stop + 4)

        def misfit(k: int) -> float:
            bend = radius * np.log(np.maximum(radius / radius[k], 1)) / outer
            _, squares = _fit(np.c_[line, bend][:stop], side[:, :stop], alive[:, :stop])
            return float(np.log(squares + stop * noise**2 + 1e-6).sum())

        knee = min(range(1, stop - 2), key=misfit)
    if knee < first // 2 + 2:
        return None

    lines, _ = _fit(line[:knee], side[:, :knee], alive[:, :knee])
    # Where each line passes the assumed centre, and so where they would all meet.
    passing = lines[:, 0]
    design = np.column_stack([-np.sin(bearing), np.cos(bearing)])
    weight = np.ones(len(early))
    for _ in range(4):
        normal = (design.T * weight) @ design + 1e-3 * np.eye(2)
        shift = np.linalg.solve(normal, (design.T * weight) @ passing)
        weight = robust_weights(passing - design @ shift, 0.3)
    miss = float(np.sqrt(weight @ (passing - design @ shift) ** 2 / max(weight.sum() - 2, 0.5)))
    # Straight by chance, or a young spiral: then the lines pass the apex at a distance.
    length = radius[knee - 1] - inner
    expected = (
        max(noise, 0.1) * (12 * max(2 * blur / length, 1 / knee)) ** 0.5 * (inner / length + 0.5)
    )
    if noise > 0.5 + 0.1 * blur or miss > 2 * expected + max(0.6, 0.4 * blur):
        return None
    error = max(miss, 0.1 * blur) / np.linalg.eigvalsh(normal)[0] ** 0.5
    edge = None if stop is None else float(radius[knee])
    return Wedges(
        edge, shift if len(early) >= MEETING else None, float(error), float(np.abs(passing).max())
    )


def find_wedges(
    boundaries: Sequence[Boundary], inner: float, outer: float, blur: float
) -> Wedges | None:
    """Find the straight inner part of the boundaries, or None if they have none."""
    found = _straight_from(boundaries, inner, outer, blur)
    # Near the apex, wedges as thin as the blur push each other's walls aside. That looks like
    # the inoculum's edge, but beyond it the walls still run straight to the apex.
    count = sum(b.radius[0] <= 2 * inner < b.radius[-1] for b in boundaries)
    crowded = CROWDED * blur * count / (2 * np.pi)
    if crowded > inner and (found is None or (found.radius or np.inf) < 1.3 * crowded + 4 * blur):
        start = max(crowded, found.radius or 0 if found else 0)
        later = _straight_from(boundaries, start, outer, blur) if start < outer / 2 else None
        # No wedge closes in the inoculum, so most of their walls must still be there.
        lasting = sum(b.radius[0] <= start < b.radius[-1] for b in boundaries) > count / 2
        return later if later and later.radius and lasting else found
    return found


def wandering_onset(
    boundaries: Sequence[Boundary], inner: float, outer: float, blur: float
) -> float | None:
    """The radius at which straight walls start to wander, if they clearly do.

    This finds the edge of wedges so thin that they come into view one by one.
    """
    radius, lag = np.arange(inner, outer), int(3 * blur + 1)
    if not boundaries or len(radius) < 12 * lag:
        return None
    angle = np.array([np.interp(radius, b.radius, b.angle, np.nan, np.nan) for b in boundaries])
    # Looking only inward, a ring's bend is the first to feel the edge.
    bend = angle[:, 2 * lag :] - 2 * angle[:, lag:-lag] + angle[:, : -2 * lag]
    bend *= boundaries[0].metric.girth(radius[2 * lag :])
    count = np.isfinite(bend).sum(axis=0).cumsum()
    squares = np.nansum(np.minimum(bend**2, 4.0), axis=0).cumsum()
    before, after = (
        part / n.clip(1) + 0.01
        for part, n in ((squares, count), (squares[-1] - squares, count[-1] - count))
    )
    knee = int((count * np.log(before) + (count[-1] - count) * np.log(after)).argmin())
    enough = min(count[knee], count[-1] - count[knee]) > 20 * lag and knee < len(radius) / 2
    return (
        float(radius[knee + 2 * lag]) if enough and after[knee] > ROUGHER * before[knee] else None
    )
