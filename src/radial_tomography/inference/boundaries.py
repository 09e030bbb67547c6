"""What imaging and simulation hand to inference: boundaries, and how well they are known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .graph import ContactGraph


@dataclass(frozen=True)
class Boundary:
    """One boundary over its life, with strain `before` on its clockwise side.

    `radius` rises, in pixels; `angle` is unwrapped, in radians, counter-clockwise. A rising
    angle means that `before` gains on `after`.
    """

    before: int
    after: int
    radius: np.ndarray
    angle: np.ndarray

    @property
    def length(self) -> float:
        """Radial extent in pixels."""
        return float(self.radius[-1] - self.radius[0]) if len(self.radius) else 0.0

    def between(self, inner: float, outer: float) -> "Boundary":
        """The part that lies in an annulus; it may be empty."""
        slack = 1e-6  # points on the first and last ring must not fall to rounding
        keep = (self.radius >= inner - slack) & (self.radius <= outer + slack)
        return replace(self, radius=self.radius[keep], angle=self.angle[keep])


@dataclass(frozen=True)
class Uncertainty:
    """What the image says about errors that the boundaries' own scatter cannot show."""

    blur: float = 0.0  # s.d. of the point-spread function, px
    center: float = 0.0  # s.d. of the centre on each axis, px
    shape: float = 0.0  # relative s.d. of a slope, from an oval that was not undone
    lobes: tuple[float, ...] = ()  # r.m.s. slope that the front adds, for 2, 3, ... lobes


def contact_graph(boundaries: Sequence[Boundary], strains: int) -> ContactGraph:
    """The multigraph with one edge a boundary."""
    return ContactGraph(strains, tuple((b.before, b.after) for b in boundaries))


def radial_span(boundaries: Sequence[Boundary]) -> tuple[float, float]:
    """The smallest annulus that holds every boundary."""
    return float(min(b.radius[0] for b in boundaries)), float(max(b.radius[-1] for b in boundaries))
