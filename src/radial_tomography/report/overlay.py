"""What is drawn over the image: the traced boundaries, the annulus, and what was left out."""

from dataclasses import dataclass

import numpy as np

from ..imaging.trace.geometry import Geometry, Strip, angles
from ..result import Result


@dataclass(frozen=True)
class Wall:
    """A boundary, under its number in `boundaries.csv`."""

    number: int
    i: str
    j: str
    points: np.ndarray

    @property
    def name(self) -> str:
        """Its number and its two strains."""
        return f"{self.number}: {self.i} | {self.j}"


@dataclass(frozen=True)
class Overlay:
    """Each line has the shape (points, 2): (x, y) in pixels of the image."""

    walls: tuple[Wall, ...] = ()
    inner: tuple[np.ndarray, ...] = ()  # one line, or one on each side of a straight front
    outer: tuple[np.ndarray, ...] = ()
    start: tuple[np.ndarray, ...] = ()  # a straight front's line, then an arrow each way it grew
    excluded: tuple[np.ndarray, ...] = ()


def ring(frame: Geometry, radius: float) -> tuple[np.ndarray, ...]:
    """The lines at one radius: a circle, an arc, or one line on each side of a straight front."""
    turn = np.linspace(1e-6, 2 * np.pi - 1e-6, 180)
    sides = turn.reshape(frame.sides if isinstance(frame, Strip) else 1, -1)
    return tuple(np.column_stack(frame.to_xy(np.array(radius), side)) for side in sides)


def _arrows(strip: Strip, length: float) -> list[np.ndarray]:
    ahead, aside = length * np.array([[0, 1, 0.8, 1, 0.8], [0, 0, 0.1, 0, -0.1]])
    turns = (middle + aside / strip.metric.width for middle in angles(strip.sides))
    return [np.column_stack(strip.to_xy(ahead, turn)) for turn in turns]


def overlay_of(result: Result) -> Overlay:
    """The lines of one colony or front."""
    tracing, excluded = result._evidence.tracing, result._evidence.picture.excluded
    frame, annulus, names = tracing.frame, tracing.annulus, [s.name for s in result.strains]
    if frame is None or annulus is None:
        return Overlay(excluded=excluded)
    walls = tuple(
        Wall(k, names[b.before], names[b.after], np.column_stack(frame.to_xy(b.radius, b.angle)))
        for k, b in enumerate(tracing.boundaries, 1)
    )
    start = (ring(frame, 0)[0], *_arrows(frame, annulus[1] / 2)) if isinstance(frame, Strip) else ()
    return Overlay(walls, ring(frame, annulus[0]), ring(frame, annulus[1]), start, excluded)
