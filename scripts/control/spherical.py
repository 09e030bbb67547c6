"""The sweep's chosen design in a ball."""

from functools import partial
from pathlib import Path

import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.compute.parallel import run_all
from radial_tomography.control.model import BASELINE, Outcome
from radial_tomography.control.sphere import Ball, solve_ball
from radial_tomography.io.files import write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import chosen_by, describe


def run(out: Path, sweep: Path, cores: int, *, device: str, cells: int, steps: int) -> None:
    """Write `metrics.json`. The baseline runs on the same grid."""
    chosen = chosen_by(sweep, 2 * steps)
    # Side by side: three fields do not divide among two cores, but two runs do.
    solve = partial(
        solve_ball,
        Ball(cells),
        induction=chosen.induction,
        payoff=chosen.payoff,
        cores=max(cores // 2, 1),
        device=device,
    )
    runs = list(
        run_all(
            solve,
            [chosen.design, BASELINE],
            label="Runs",
            cores=cores,
            device=resolve_device(device),
        )
    )
    outcome, without = (
        Outcome(*np.c_[[*means[-1, :2], np.trapezoid(means[:, 2]) / (len(means) - 1)]])
        for _, means in runs
    )
    metrics = {
        "device": resolve_device(device),
        "cells": cells,
        "steps": steps,
        "chosen": describe(chosen.design, chosen.family, outcome, without),
        "field_range": [runs[0][0].min(), runs[0][0].max()],
        "means": runs[0][1].T,
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
