"""On the true game, does a design from an image beat a blind one, or one from a shuffled image?

Each plate has a random game among four strains, of which the first is undesired and the second
beneficial. Designs are chosen in the moment projection, and scored in the box.
"""

from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from radial_tomography.analysis import analyze
from radial_tomography.compute.parallel import run_all
from radial_tomography.compute.seeds import stream
from radial_tomography.control import model
from radial_tomography.control.forcing import measured_flows, recovered_game
from radial_tomography.control.moments import doubted, solve_moments
from radial_tomography.control.sweep import baseline, lattice, solve_designs
from radial_tomography.inference.rates import rate
from radial_tomography.io.files import write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import MIN_REDUCTION, MIN_RETENTION
from radial_tomography.studies.droplets import played_plate
from radial_tomography.studies.truth import true_strains

STRAINS, FLOW_SD = 4, 0.2
LEVELS, CELLS, STEPS = [8, 6, 6, 9], 12, 200
PRIOR_GAMES = 100  # over which the blind design is the best on average
RELABELLINGS = [order for order in permutations(range(STRAINS)) if order[:2] != (0, 1)]


def _games(count: int, rng: np.random.Generator) -> np.ndarray:
    none = np.zeros((STRAINS, STRAINS))
    return doubted(none, none + FLOW_SD, count, rng=rng)


def _imaged(seed: int, size: int, task: tuple[int, np.ndarray]) -> np.ndarray | None:
    """The game that a rough droplet shows, by the true strains; None if it was not traced."""
    image, camera, _ = played_plate(task[1], size, rng=stream(seed, "informed", task[0]))
    result = analyze(image)
    if len(result.strains) != STRAINS or not result.flows:
        return None
    order = np.argsort(true_strains(result, camera.colors[:STRAINS]))
    game = recovered_game(*measured_flows(result))[0][np.ix_(order, order)]
    return game.clip(-model.MAX_PAYOFF, model.MAX_PAYOFF)


def _objectives(game: np.ndarray) -> np.ndarray:
    """Of each design of the lattice."""
    (designs, rows), table = lattice(LEVELS), model.induction_table(STEPS)
    without = solve_moments(model.BASELINE[:, None], table[0], game).undesired
    found = (solve_moments(designs[:, rows == k], own, game) for k, own in enumerate(table))
    return np.concatenate([outcome.objective(without) for outcome in found])


def _lead(differences: np.ndarray) -> dict[str, Any]:
    """The mean of paired differences, with its 95% t interval."""
    half = stats.t.ppf(0.975, len(differences) - 1) * stats.sem(differences)
    low, high = differences.mean() - half, differences.mean() + half
    outcome = "wins" if low > 0 else "loses" if high < 0 else "undecided"
    return {"value": differences.mean(), "low": low, "high": high, "outcome": outcome}


def run(out: Path, cores: int, *, seed: int, size: int, plates: int) -> None:
    """Write `metrics.json`. A plate that is not traced gets the blind design in both image arms."""
    rng = stream(seed, "informed games")
    true, prior = _games(plates, rng), _games(PRIOR_GAMES, rng)
    read = partial(_imaged, seed, size)
    imaged = list(run_all(read, list(enumerate(true)), label="Plates", cores=cores))
    blind = int(np.mean([_objectives(game) for game in prior], axis=0).argmin())

    def chosen(game: np.ndarray | None, order: Any = range(STRAINS)) -> int:
        return blind if game is None else int(_objectives(game[np.ix_(order, order)]).argmin())

    arms = {
        "true_game": [chosen(game) for game in true],
        "image": [chosen(game) for game in imaged],
        "blind": [blind] * plates,
        "shuffled": [chosen(game, rng.choice(RELABELLINGS)) for game in imaged],
    }
    (designs, rows), table = lattice(LEVELS), model.induction_table(STEPS)
    without, scores = baseline(true, cells=CELLS, steps=STEPS).undesired, {}
    for arm, picks in arms.items():
        outcome = solve_designs(designs[:, picks], rows[picks], table, true, cells=CELLS)
        met = (outcome.reduction(without) >= MIN_REDUCTION) & (outcome.retention >= MIN_RETENTION)
        objective = outcome.objective(without)
        scores[arm] = {"mean": objective.mean(), "succeeded": rate(met), "objectives": objective}
    errors = [
        (game - own)[np.triu_indices(STRAINS, 1)]
        for game, own in zip(imaged, true, strict=True)
        if game is not None
    ]
    metrics = {
        "synthetic": True,
        "size": size,
        "plates": plates,
        "traced": len(errors),
        "flow_sd": FLOW_SD,
        "flow_rmse": np.sqrt(np.mean(np.square(errors))) if errors else None,
        "arms": scores,
        "lead_of_the_image": {
            arm: _lead(scores[arm]["objectives"] - scores["image"]["objectives"])
            for arm in ("blind", "shuffled", "true_game")
        },
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
