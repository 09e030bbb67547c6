"""How far the chosen designs owe their numbers to the grid, the step and the moment projection."""

from pathlib import Path
from typing import Any

import numpy as np

from radial_tomography.compute.seeds import stream
from radial_tomography.control import model
from radial_tomography.control.moments import perturbed, solve_moments
from radial_tomography.control.sweep import baseline, solve_designs
from radial_tomography.io.files import read_json, write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import MIN_REDUCTION, MIN_RETENTION, chosen_by, describe


def _on_grid(path: Path, cells: int, steps: int) -> dict[str, Any]:
    chosen = chosen_by(path, steps)
    outcome = solve_designs(
        chosen.design[:, None], np.zeros(1), chosen.induction[None], chosen.game, cells=cells
    )
    without = baseline(chosen.game, cells=cells, steps=steps)
    return {"cells": cells, "steps": steps} | describe(
        chosen.design, chosen.family, outcome, without
    )


def run(
    out: Path, sweep: Path, adjoint: Path, cores: int, *, seed: int, designs: int, spread: float
) -> None:
    """Write `metrics.json`."""
    cells, steps = (read_json(sweep)[key] for key in ("cells", "steps"))
    grids = {
        name: [_on_grid(path, cells, steps), _on_grid(path, 2 * cells, 4 * steps)]
        for name, path in (("sweep", sweep), ("adjoint", adjoint))
    }
    chosen = chosen_by(adjoint, 2 * steps)
    trial = np.c_[
        model.BASELINE,
        chosen.design,
        perturbed(chosen.design, spread, designs, rng=stream(seed, "recheck")),
    ]
    full = solve_designs(
        trial,
        np.zeros(trial.shape[1]),
        chosen.induction[None],
        chosen.game,
        cells=cells,
        cores=cores,
    )
    projected = solve_moments(trial, chosen.induction, chosen.game)
    pde, moments = (
        np.array([o.reduction(o.undesired[0]), o.retention])[:, 1:] for o in (full, projected)
    )
    passed = [
        (values[:, 1:] >= [[MIN_REDUCTION], [MIN_RETENTION]]).all(axis=0).mean()
        for values in (pde, moments)
    ]
    projection: dict[str, Any] = {
        name: {
            "at_the_design": error[0],
            "rms": np.sqrt(np.mean(error[1:] ** 2)),
            "worst": np.abs(error).max(),
        }
        for name, error in zip(("reduction_error", "retention_error"), moments - pde, strict=True)
    }
    projection |= {
        "designs": designs,
        "spread": spread,
        "success_in_the_pde": passed[0],
        "success_in_the_projection": passed[1],
    }
    write_json(out / "metrics.json", grids | {"projection": projection})


if __name__ == "__main__":
    run_script(run)
