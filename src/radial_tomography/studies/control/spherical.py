"""The sweep's chosen design in a ball."""

from functools import partial
from pathlib import Path

import numpy as np

from ...control.model import BASELINE, Outcome
from ...control.sphere import Ball, solve_ball
from ...devices import resolve_device
from ...files import write_json
from ...parallel import run_all
from .common import chosen_by, describe


def run(out: Path, after: list[Path], cores: int, *, device: str, cells: int, steps: int) -> None:
    """Write `metrics.json`. `after` is the sweep. The baseline runs on the same grid."""
    earlier, design, induction = chosen_by(after[0], 2 * steps)
    # Side by side: three fields do not divide among two cores, but two runs do.
    solve = partial(
        solve_ball,
        Ball(cells),
        induction=induction,
        payoff=earlier["payoff"],
        cores=max(cores // 2, 1),
        device=device,
    )
    runs = list(run_all(solve, [design, BASELINE], label="Runs", cores=cores))
    outcome, without = (
        Outcome(*np.c_[[*means[-1, :2], np.trapezoid(means[:, 2]) / (len(means) - 1)]])
        for _, means in runs
    )
    metrics = {
        "device": resolve_device(device),
        "cells": cells,
        "steps": steps,
        "chosen": describe(design, earlier["chosen"]["family"], outcome, without),
        "field_range": [runs[0][0].min(), runs[0][0].max()],
        "means": runs[0][1].T,
    }
    write_json(out / "metrics.json", metrics)
