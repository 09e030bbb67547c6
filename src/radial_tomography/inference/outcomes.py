"""Who won each pair: by the slopes of its boundaries, or by the change in its shares."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Outcome:
    """A decided pair. `p_value` allows for the other pairs."""

    winner: str
    loser: str
    basis: Literal["boundaries", "composition"]
    p_value: float


@dataclass(frozen=True)
class Change:
    """How `i`'s part of the pair's share went from `start`, at the inoculum, to `end`, at the rim.

    The scores are positive where `i` gains, and standard normal or smaller for equal strains.
    """

    i: str
    j: str
    start: float
    end: float
    lineages: float  # independent ones, from which the error of the change follows
    z: float  # against drift alone; a fading dye moves it too
    z_despite_fading: float  # what is left if the loser's dye has faded: of the same sign, or 0
