"""Where growth starts in a colony of few founders, whose inoculum leaves no edge.

Inside the drop, a wall lies where two founders' patches met, and passes the centre at some
distance d. Its slope about the centre is then near d / r: steep, and no sign of selection.
"""

from collections.abc import Sequence

import numpy as np

from ...inference.boundaries import Boundary

FEW = 10  # boundaries
STEPS = 40
EVIDENCE = 30.0  # squares saved, in variances of a step; rough wandering alone often saves 15
STEEPER = 0.12  # by this slope, at least, than beyond


def founders_end(boundaries: Sequence[Boundary], inner: float, outer: float) -> float | None:
    """The radius at which walls that miss the centre turn outward, or None if none do."""
    radius = np.linspace(inner, outer, STEPS + 1)
    early = [b for b in boundaries if b.radius[0] <= radius[3] and b.radius[-1] >= radius[-12]]
    if not early or sum(b.radius[0] <= radius[3] for b in boundaries) > 2 * FEW or len(early) > FEW:
        return None
    middle = (radius[1:] + radius[:-1]) / 2
    angle = np.array([np.interp(radius, b.radius, b.angle) for b in early])
    # The sine of the angle between a wall and the ray, which is d / r on a straight line.
    tilt = np.sin(np.arctan(np.diff(angle) / np.diff(np.log(radius))))

    def squares(knee: int) -> float:
        shape, inside = 1 / middle[:knee], tilt[:, :knee]
        straight = inside - np.outer(inside @ shape / (shape @ shape), shape)
        return float((straight**2).sum() + tilt[:, knee:].var(axis=1).sum() * (STEPS - knee))

    knee = min(range(2, int(np.searchsorted(radius, 0.6 * outer).clip(3, STEPS - 10))), key=squares)
    left = squares(knee)
    saved = (tilt.var(axis=1).sum() * STEPS - left) / max(left / tilt.size, 1e-6)
    steeper = np.abs(tilt[:, :knee].mean(axis=1)) - np.abs(tilt[:, knee:].mean(axis=1))
    return float(radius[knee + 1]) if saved > EVIDENCE and steeper.max() > STEEPER else None
