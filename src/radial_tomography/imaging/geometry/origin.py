"""Where a straight front started, and which way it grew. The wrong way would reverse every flow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...inference.boundaries import Boundary, contact_graph
from ..boundaries.annulus import resolution
from ..frames import angles
from ..segment.scene import Scene
from ..strains.mixture import Mixture

STEPS = 32
EVIDENCE = 14.0  # log likelihood ratio; a tenth more for each ten steps, as wandering persists
NOISE = 0.12  # px: the least s.d. of a step
STILL = 0.35  # the most that walls stray in an inoculum, over how much they do outside it
ROUGH = 0.8  # px; an edge with less scatter was not grown, or shows nothing of its growth
SHORT = 0.18  # of the whole depth; a shorter side is the inoculum's own width
SURE = 4  # walls that end; a sector that closes ends two


@dataclass(frozen=True)
class Origin:
    """The inoculum lies between two radii of a frame that spans the whole front."""

    low: float
    high: float
    ways: tuple[int, ...]  # 1 for growth toward greater radii, and −1 for the reverse
    sign: str  # what showed it, in words


def _steps(boundaries: Sequence[Boundary], radius: np.ndarray) -> np.ndarray:
    """Sideways px (walls, steps); NaN where a wall is not."""
    angle = np.array([np.interp(radius, b.radius, b.angle, np.nan, np.nan) for b in boundaries])
    return np.diff(angle) * boundaries[0].metric.girth((radius[1:] + radius[:-1]) / 2)


def _fit(steps: np.ndarray, sign: np.ndarray, game: np.ndarray) -> float:
    """The log likelihood of steps that stand still where `sign` is 0, and else follow one game."""
    wall, step = np.nonzero(np.isfinite(steps))
    moving, seen = sign[step] != 0, steps[wall, step]
    design = np.c_[game[wall] * sign[step, None], moving, np.ones(len(wall))]
    residual = seen - design @ np.linalg.lstsq(design, seen)[0]
    still, grown = (
        np.mean(own**2) if len(own) else 0.0 for own in (residual[~moving], residual[moving])
    )
    if not moving.all() and still > (STILL**2) * grown + NOISE**2:
        return -np.inf
    variance = np.where(moving, grown, min(still, grown))
    return -0.5 * float(np.sum(np.log(variance + NOISE**2)))


def _band(
    boundaries: Sequence[Boundary], radius: np.ndarray, bands: Sequence[tuple[int, int]]
) -> tuple[int, int] | None:
    """The band of steps, if any, in which walls stand still, and from which they turn both ways."""
    steps, index = _steps(boundaries, radius), np.arange(len(radius) - 1)
    count = int(np.isfinite(steps).sum())
    if count < len(index):
        return None
    game = contact_graph(
        boundaries, 1 + max(max(b.before, b.after) for b in boundaries)
    ).orientation
    scores = [
        _fit(steps, (index >= high) * 1 - (index < low), game) for low, high in ((0, 0), *bands)
    ]
    best = int(np.argmax(scores))
    return bands[best - 1] if scores[best] - scores[0] > EVIDENCE + 0.04 * count else None


def still_until(boundaries: Sequence[Boundary], inner: float, outer: float) -> float | None:
    """The radius at which walls that were laid down straight start to turn or to wander."""
    radius = np.linspace(inner, outer, min(2 * STEPS, int((outer - inner) / 3)) + 1)
    bands = [(0, high) for high in range(1, len(radius) // 2)]
    band = _band(boundaries, radius, bands) if boundaries and bands else None
    return band and float(radius[band[1]])


def _from_band(low: float, high: float, ends: tuple[float, float], sign: str) -> Origin | None:
    room = (high, ends[1]), (ends[0], low)
    ways = tuple(w for w, (a, b) in zip((1, -1), room, strict=True) if b - a > SHORT * np.ptp(ends))
    return Origin(low, high, ways, sign) if ways else None


def _blends(scenes: Sequence[Scene], mixture: Mixture, ends: tuple[float, float]) -> list[Origin]:
    """Bands in which the strains are mixed, the widest first. A rim that fades is none."""
    frame = scenes[0].rim.outline.frame
    radius, clear, ordered = resolution(mixture, frame, *ends, mixture.model.blur)
    x, y = frame.to_xy(radius[:, None], angles(90))
    seen = (scenes[0].interior(x, y) & scenes[1].interior(x, y)).mean(axis=1)
    light = np.median(mixture.model.fields_at(x, y)[1], axis=1)
    mixed = (np.minimum(clear, ordered) < -0.3) & (light > 0.6 * np.median(light))
    mixed &= seen > 0.9 * np.median(seen)
    runs = np.flatnonzero(np.diff(np.r_[0, mixed, 0])).reshape(-1, 2)
    found = (
        _from_band(float(radius[a]), float(radius[b - 1]), ends, "the strains are mixed there")
        for a, b in sorted(runs.tolist(), key=lambda run: run[0] - run[1])
        if b - a > 2
    )
    return list(filter(None, found))


def _coarsening(
    scene: Scene, boundaries: Sequence[Boundary], ends: tuple[float, float], blur: float
) -> tuple[Origin | None, int]:
    """Where the walls are most, since sectors close and do not open; and how many end."""
    frame, reach = scene.rim.outline.frame, 4 * blur + 0.03 * np.ptp(ends)
    radius, angle = np.array([(b.radius[[0, -1]], b.angle[[0, -1]]) for b in boundaries]).swapaxes(
        0, 1
    )
    # A wall that leaves the picture, or reaches an edge of the colony, has not ended.
    around = reach * np.array([1, -1, 1j, -1j])[:, None, None]
    x, y = frame.to_xy(radius + around.real, angle + around.imag / frame.metric.width)
    ended = scene.interior(x, y).all(axis=0) & (radius > ends[0] + reach)
    # Nor has one that was only lost from sight: where walls end, two of them meet.
    place = (radius + 1j * angle * frame.metric.width).ravel()
    ended &= (np.abs(place[:, None] - place) < reach).sum(axis=1).reshape(-1, 2) > 1
    grid = np.linspace(*ends, 4 * STEPS)
    count = ((radius < grid[:, None, None]) * ended * [1, -1]).sum(axis=(1, 2))
    most = grid[count >= count.max() - np.ptp(count) // 8]
    lost = count.max() - count[[-1, 0]]
    origin = _from_band(
        float(np.median(most)), float(np.median(most)), ends, "sectors close from it"
    )
    if origin and len(origin.ways) == 2 and lost.min() >= max(SURE, lost.max() / 4):
        return origin, int(lost.min())
    if lost.max() < 2 * lost.min() + 2 and not (origin and len(origin.ways) == 1):
        return None, 0
    way = origin.ways[0] if origin and len(origin.ways) == 1 else 1 - 2 * int(lost.argmax())
    start, ending = ends[way < 0], int(lost[int(way < 0)])
    return (Origin(start, start, (way,), "sectors close from it") if ending > 1 else None), ending


def _by_edges(ahead: Scene, behind: Scene, ends: tuple[float, float]) -> Origin | None:
    """A front meets ground and is rough; the line is out of view, or straight, or between two."""
    free = [scene.rim.on_circle > 0.2 for scene in (ahead, behind)]
    rough = [scene.rim.outline.scatter + 0.15 for scene in (ahead, behind)]
    if sum(free) == 1:
        first, sign = free[0], "only the other edge meets ground"
    elif all(free) and max(rough) > 3 * min(rough):
        first, sign = rough[0] > rough[1], "that edge is the straighter"
    elif all(free) and min(rough) > ROUGH:
        return Origin(sum(ends) / 2, sum(ends) / 2, (1, -1), "both edges are fronts")
    else:
        return None
    return Origin(ends[not first], ends[not first], (1 if first else -1,), sign)


def find_origin(
    scenes: tuple[Scene, Scene],
    mixture: Mixture,
    boundaries: Sequence[Boundary],
    ends: tuple[float, float],
) -> Origin | None:
    """The surest sign of the inoculum, from walls traced between the radii `ends` of the first
    scene. The second is the same front, seen from its other edge."""
    if not boundaries:
        return _by_edges(*scenes, ends)
    blends = _blends(scenes, mixture, ends)
    middle = [origin for origin in blends if len(origin.ways) == 2]
    agreed = blends[:1] if len({origin.ways for origin in blends}) == 1 else []
    radius = np.linspace(*ends, STEPS + 1)
    bands = [
        (a, a + width) for width in (0, 1, 2, 3, 4, 6, 8, 10) for a in range(STEPS + 1 - width)
    ]
    band = _band(boundaries, radius, bands)
    turning = band and _from_band(radius[band[0]], radius[band[1]], ends, "the walls turn there")
    closing, ended = _coarsening(scenes[0], boundaries, ends, mixture.model.blur)
    edges = _by_edges(*scenes, ends)
    # Between two fronts, a few sectors may close on one side only.
    sure = ended >= SURE * (3 if edges and len(edges.ways) == 2 else 1)
    signs = *middle, turning, closing if sure else None, *agreed, edges, closing
    surest = next(filter(None, signs), None)
    if surest is None or len(surest.ways) == 2 or (sure and surest is closing):
        return surest
    # Each sign of one way is fallible, so those that contradict each other are counted.
    single = [own for own in (turning, *agreed, edges, closing) if own and len(own.ways) == 1]
    way = np.sign(sum(own.ways[0] for own in single))
    return next((own for own in single if own.ways[0] == way), None)
