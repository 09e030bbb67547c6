"""Adjoint refinement of the sweep's best designs."""

from pathlib import Path

import numpy as np

from ...control.adjoint import refine
from ...devices import resolve_device
from ...files import read_json, write_json
from .common import describe, unpack


def run(
    out: Path, after: list[Path], *, device: str, designs: int, steps: int, iterations: int
) -> None:
    """Write `metrics.json`. `after` is the sweep, whose grid is kept."""
    sweep, device = read_json(after[0]), resolve_device(device, "torch")
    starts = sweep["best"][:designs]
    values, induction = map(np.array, zip(*(unpack(start, steps) for start in starts), strict=True))
    found = refine(
        values.T,
        induction,
        sweep["payoff"],
        cells=sweep["cells"],
        iterations=iterations,
        device=device,
    )
    k = int(found.outcome.objective(found.baseline.undesired).argmin())
    metrics = {
        "device": device,
        "payoff": sweep["payoff"],
        "cells": sweep["cells"],
        "steps": steps,
        "designs": len(starts),
        "iterations": iterations,
        "best_objective_at_start": found.objectives[0].min(),
        "chosen": describe(
            found.designs[:, k], starts[k]["family"], found.outcome, found.baseline, k
        ),
        "objective_quantiles": np.quantile(found.objectives, [0, 0.5, 1], axis=1),
    }
    write_json(out / "metrics.json", metrics)
