"""Trade-offs between removing u, keeping b and sparing effector: fronts, and two searches."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV

from ..compute.parallel import progress
from .model import HIGH, LOW, Outcome, midpoints

KNOTS = 12


def pareto_front(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Indices of the points that no other beats in both of two gains, by falling `first`."""
    order = np.lexsort((-second, -first))
    return order[second[order] > np.r_[-np.inf, np.maximum.accumulate(second[order])[:-1]]]


def schedule_of(knots: np.ndarray, steps: int) -> np.ndarray:
    """Induction (..., steps), linear between even knots (..., KNOTS)."""
    return knots @ np.array(
        [np.interp(midpoints(steps), np.linspace(0, 1, KNOTS), hat) for hat in np.eye(KNOTS)]
    )


def shape_schedule(
    objective: Callable[[np.ndarray], np.ndarray], start: np.ndarray, iterations: int
) -> tuple[np.ndarray, list[float]]:
    """The best knots in [0, 1] found by projected descent, and the objective on the way.

    `objective` takes many rows of knots at once, so central differences cost one call.
    """
    knots, momentum, visited, history = start, np.zeros(KNOTS), [], []
    probes = 0.01 * np.r_[np.zeros((1, KNOTS)), np.eye(KNOTS), -np.eye(KNOTS)]
    for k in progress(range(iterations), "Schedule iterations", iterations):
        values = objective(np.clip(knots + probes, 0, 1))
        visited.append(knots)
        history.append(float(values[0]))
        gradient = values[1 : KNOTS + 1] - values[KNOTS + 1 :]
        gradient[((knots == 0) & (gradient > 0)) | ((knots == 1) & (gradient < 0))] = 0
        momentum = 0.8 * momentum + 0.2 * gradient / (np.linalg.norm(gradient) + 1e-12)
        knots = np.clip(knots - 0.15 * (1 - k / iterations) * momentum, 0, 1)
    return visited[int(np.argmin(history))], history


def losses(outcome: Outcome, baseline: float) -> np.ndarray:
    """Shape (n, 3): u left, b missing and exposure, each from 0 (best) to about 1."""
    return np.column_stack(
        [
            outcome.undesired / baseline,
            1 - outcome.beneficial,
            outcome.exposure / (1 + outcome.exposure),
        ]
    )


@dataclass(frozen=True)
class Frontier:
    """The last undominated designs, and the hypervolume under (1, 1, 1) by generation."""

    designs: np.ndarray
    losses: np.ndarray
    hypervolume: list[float]


def evolve(
    evaluate: Callable[[np.ndarray], np.ndarray], *, population: int, generations: int, seed: int
) -> Frontier:
    """NSGA-II over the four parameters; `evaluate` maps designs (4, n) to `losses`."""

    class Designs(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, np.ndarray]) -> None:
            out["F"] = evaluate(x.T)

    search, volume, volumes = NSGA2(pop_size=population), HV(ref_point=np.ones(3)), []
    search.setup(
        Designs(n_var=4, n_obj=3, xl=LOW, xu=HIGH), termination=("n_gen", generations), seed=seed
    )
    for _ in progress(range(generations), "Generations", generations):
        search.next()
        volumes.append(float(volume(search.opt.get("F"))))
    return Frontier(search.opt.get("X").T, search.opt.get("F"), volumes)
