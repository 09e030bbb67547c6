"""Adjoint refinement of the sweep's best designs."""

from pathlib import Path

import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.control.adjoint import refine
from radial_tomography.io.files import read_json, write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import describe, problem_of, unpack


def run(out: Path, sweep: Path, *, device: str, designs: int, steps: int, iterations: int) -> None:
    """Write `metrics.json`. The sweep's grid is kept."""
    swept, device = read_json(sweep), resolve_device(device, "torch")
    starts = swept["best"][:designs]
    values, induction = map(np.array, zip(*(unpack(start, steps) for start in starts), strict=True))
    found = refine(
        values.T,
        induction,
        np.array(swept["game"]),
        cells=swept["cells"],
        iterations=iterations,
        device=device,
    )
    k = int(found.outcome.objective(found.baseline.undesired).argmin())
    first = int(found.objectives[0].argmin())
    metrics = {
        "device": device,
        **problem_of(swept),
        "cells": swept["cells"],
        "steps": steps,
        "designs": len(starts),
        "iterations": iterations,
        "best_objective_at_start": found.objectives[0].min(),
        "start": {
            "reduction": found.start.reduction(found.baseline.undesired)[first],
            "retention": found.start.retention[first],
        },
        "chosen": describe(
            found.designs[:, k], starts[k]["family"], found.outcome, found.baseline, k
        ),
        "objective_quantiles": np.quantile(found.objectives, [0, 0.5, 1], axis=1),
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
