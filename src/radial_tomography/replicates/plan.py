"""Plan an experiment: the sector order, and how many plates a cycle needs to show."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from ..errors import InputError
from ..inference import design
from ..inference.boundaries import Uncertainty, contact_graph
from ..inference.cycles import Flows, best_cycle, multiplicity
from ..inference.episodes import WHOLE_SHARE
from ..inference.flows import FlowModel
from ..inference.graph import ContactGraph
from ..inference.steps import take_steps
from ..inference.wandering import whiten
from ..parallel import progress
from ..seeds import stream
from ..settings import MAX_STRAINS
from ..simulation.plates import Plate, cycle_game, grow

SIMULATED_PLATES, EXPERIMENTS, MAX_PLATES = 150, 2000, 500
IMAGING = Uncertainty(blur=1.0, center=0.5)


@dataclass(frozen=True)
class Goal:
    """The cycle to be shown, the colony that is expected (in px), and the error rates."""

    strength: float
    wander: float
    hurst: float
    inoculum: float
    radius: float
    alpha: float
    power: float

    def __post_init__(self) -> None:
        for name, allowed, holds in (
            ("strength", "above 0 and at most 1", 0 < self.strength <= 1),
            ("wander", "from 0 to 5", 0 <= self.wander <= 5),
            ("hurst", "from 0.5 to 0.85", 0.5 <= self.hurst <= 0.85),
            ("inoculum", "at least 10", 10 <= self.inoculum < math.inf),
            (
                "radius",
                "at least 50 more than the inoculum, and at most 10000",
                self.inoculum + 50 <= self.radius <= 10000,
            ),
            ("alpha", "above 0 and at most 0.5", 0 < self.alpha <= 0.5),
            ("power", "from 0.5 to 0.99", 0.5 <= self.power <= 0.99),
        ):
            if not holds:
                raise InputError(f"{name}: must be {allowed}, but is {getattr(self, name)}")


@dataclass(frozen=True)
class Layout:
    """A counter-clockwise order, and what it takes to show the cycle with it."""

    name: str
    order: tuple[int, ...]
    separates_chirality: bool
    single_plate_power: float | None
    plates: int | None  # None: no cycle can be tested, or MAX_PLATES are too few


def _hardest_cycle(graph: ContactGraph) -> list[int]:
    """The three strains whose worst pair has the largest error, for boundaries of equal length."""
    columns = np.c_[graph.orientation, np.ones(len(graph.edges))]
    variance = dict(
        zip(graph.pairs.edges, np.diag(np.linalg.inv(columns.T @ columns)).round(9), strict=False)
    )
    triples = combinations(range(graph.size), 3)
    return list(
        max(triples, key=lambda t: sorted((variance[e] for e in combinations(t, 2)), reverse=True))
    )


def _simulate(
    order: tuple[int, ...], game: np.ndarray, goal: Goal, rng: np.random.Generator
) -> Flows:
    plate = Plate(order, game, goal.inoculum, goal.radius, wander=goal.wander, hurst=goal.hurst)
    boundaries = list(grow(plate, rng=rng).boundaries)
    steps = take_steps(boundaries, blur=IMAGING.blur)
    return FlowModel(
        contact_graph(boundaries, len(game)), steps, whiten(steps, blur=0.0), IMAGING, None
    ).flows()


def _plates_needed(
    along: np.ndarray, level: float, goal: Goal, rng: np.random.Generator
) -> int | None:
    """The fewest plates whose t-tests pass on all three edges, given samples (plates, 3)."""
    # The simulated scatter about the true strength; resampling keeps its shape.
    draws = (along - along.mean(axis=0) + goal.strength)[
        rng.integers(len(along), size=(EXPERIMENTS, MAX_PLATES))
    ]
    count = np.arange(2, MAX_PLATES + 1)[:, None]
    mean, square = ((draws**k).cumsum(axis=1)[:, 1:] / count for k in (1, 2))
    passes = mean > special.stdtrit(count - 1, 1 - level) * np.sqrt(
        np.maximum(square - mean**2, 0) / (count - 1)
    )
    enough = np.flatnonzero(passes.all(axis=2).mean(axis=0) >= goal.power)
    return int(enough[0]) + 2 if len(enough) else None


def evaluate(name: str, order: tuple[int, ...], goal: Goal) -> Layout:
    """Simulate a cycle among the three strains that `order` measures worst; others are neutral."""
    graph = ContactGraph.from_order(order)
    if graph.size < 3 or not graph.separates_chirality:
        return Layout(name, order, graph.separates_chirality, None, None)
    rng, cycle = stream(0, "plan", *order), _hardest_cycle(graph)
    game = np.zeros((graph.size,) * 2)
    game[np.ix_(cycle, cycle)] = cycle_game(3, goal.strength)
    plates = [
        _simulate(order, game, goal, rng)
        for _ in progress(range(SIMULATED_PLATES), name, SIMULATED_PLATES)
    ]
    single = float(
        np.mean([best_cycle(flows).p_value <= goal.alpha * WHOLE_SHARE for flows in plates])
    )
    if single >= goal.power:
        return Layout(name, order, True, single, 1)
    signs = np.sign(graph.pairs.flows_of(game))
    along = np.array([flows.flow * signs for flows in plates])[:, signs != 0]
    return Layout(
        name,
        order,
        True,
        single,
        _plates_needed(along, goal.alpha / multiplicity(graph.pairs), goal, rng),
    )


def plan(strains: int, goal: Goal) -> list[Layout]:
    """The paper's minimum order, the shortest that separates chirality, and the balanced one."""
    if not 2 <= strains <= MAX_STRAINS:
        raise InputError(f"N: must be from 2 to {MAX_STRAINS} strains, but is {strains}")
    return [
        evaluate("minimum", design.minimum_order(strains), goal),
        evaluate("separating", design.separating_order(strains), goal),
        evaluate("balanced", design.balanced_order(strains), goal),
    ]
