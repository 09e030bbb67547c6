"""How far the chosen designs owe their numbers to the grid, the step and the moment projection."""

from pathlib import Path
from typing import Any

import numpy as np

from ...control import model
from ...control.moments import perturbed, solve_moments
from ...control.sweep import baseline, solve_designs
from ...files import read_json, write_json
from ...seeds import stream
from .chunk import MIN_REDUCTION, MIN_RETENTION
from .common import chosen_by, describe


def _on_grid(path: Path, cells: int, steps: int) -> dict[str, Any]:
    earlier, design, induction = chosen_by(path, steps)
    outcome = solve_designs(
        design[:, None], np.zeros(1), induction[None], earlier["payoff"], cells=cells
    )
    without = baseline(earlier["payoff"], cells=cells, steps=steps)
    return {"cells": cells, "steps": steps} | describe(
        design, earlier["chosen"]["family"], outcome, without
    )


def run(
    out: Path, after: list[Path], cores: int, *, seed: int, designs: int, spread: float
) -> None:
    """Write `metrics.json`. `after` is the sweep and the adjoint."""
    cells, steps = (read_json(after[0])[key] for key in ("cells", "steps"))
    grids = {
        name: [_on_grid(path, cells, steps), _on_grid(path, 2 * cells, 4 * steps)]
        for name, path in zip(("sweep", "adjoint"), after, strict=True)
    }
    earlier, design, induction = chosen_by(after[1], 2 * steps)
    trial = np.c_[
        model.BASELINE, design, perturbed(design, spread, designs, rng=stream(seed, "recheck"))
    ]
    full = solve_designs(
        trial,
        np.zeros(trial.shape[1]),
        induction[None],
        earlier["payoff"],
        cells=cells,
        cores=cores,
    )
    projected = solve_moments(trial, induction, earlier["payoff"], noise=0.0, key=np.uint64(0))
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
