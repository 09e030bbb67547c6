"""The lattice sweep of designs and control families, its Pareto front, and the chosen design."""

from pathlib import Path

import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.control import model
from radial_tomography.control.box import mean_history
from radial_tomography.control.frontier import pareto_front
from radial_tomography.control.sweep import baseline, lattice, solve_designs
from radial_tomography.io.files import read_json, write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import describe, problem_of

KEPT, DRAWN = 256, 4000  # the best, for warm starts; an even sample, for the figure


def run(
    out: Path,
    forcing: Path,
    cores: int,
    *,
    device: str,
    levels: list[int],
    cells: int,
    steps: int,
) -> None:
    """Write `metrics.json`. `levels` counts each parameter's values."""
    problem, table = problem_of(read_json(forcing)), model.induction_table(steps)
    game, (designs, rows) = np.array(problem["game"]), lattice(levels)
    outcome = solve_designs(designs, rows, table, game, cells=cells, cores=cores, device=device)
    without = baseline(game, cells=cells, steps=steps)
    reduction, ranked = (
        outcome.reduction(without.undesired),
        outcome.objective(without.undesired).argsort(kind="stable"),
    )
    best = [
        describe(designs[:, k], model.FAMILIES[rows[k]], outcome, without, k) for k in ranked[:KEPT]
    ]
    points = np.array([reduction, outcome.retention, outcome.exposure])
    pair = np.c_[designs[:, ranked[0]], model.BASELINE]
    history, shown = (
        mean_history(pair, table[[rows[ranked[0]]] * 2], game, cells),
        slice(0, steps, -(-steps // 200)),
    )
    metrics = {
        "device": resolve_device(device),
        **problem,
        "candidates": len(rows),
        "cells": cells,
        "steps": steps,
        "chosen": best[0],
        "best": best,
        "front": points[:, pareto_front(reduction, outcome.retention)],
        "sample": points[:, np.linspace(0, len(rows) - 1, min(len(rows), DRAWN)).astype(int)],
        "history": {
            "time": model.DURATION * np.arange(steps)[shown] / steps,
            "induction": table[rows[ranked[0]], shown],
            "chosen": history[shown, :, 0].T,
            "baseline": history[shown, :, 1].T,
        },
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
