"""Adjoint refinement of the sweep's best designs."""

from pathlib import Path

import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.control.adjoint import refine
from radial_tomography.io.files import read_json, write_json
from radial_tomography.pipeline.job import run_job
from radial_tomography.studies.designs import describe_all, problem_of, scenarios_of, unpack


def run(
    out: Path,
    sweep: Path,
    cores: int,
    *,
    seed: int,
    device: str,
    designs: int,
    steps: int,
    iterations: int,
) -> None:
    """Write `metrics.json`. The sweep's grid and scenarios are kept."""
    swept, device = read_json(sweep), resolve_device(device, "torch")
    game, cells = np.array(swept["game"]), swept["cells"]
    starts = unpack(swept["best"][:designs], len(game))
    among = scenarios_of(swept, seed=seed, draws=swept["draws"], cells=cells)
    found = refine(starts, among, steps=steps, iterations=iterations, device=device, cores=cores)
    check, k = np.unravel_index(found.objectives.argmin(), found.objectives.shape)
    first = found.objectives[0].argmin()
    (start,), (chosen,) = (
        describe_all(one, game, cells=cells, steps=steps)
        for one in (starts[[first]], found.designs[[k]])
    )
    metrics = {
        "device": device,
        **problem_of(swept),
        "cells": cells,
        "steps": steps,
        "designs": len(starts),
        "iterations": iterations,
        "best_objective_at_start": found.objectives[0].min(),
        "start": {
            "reduction": start["reduction"],
            "retention": start["retention"],
            "chance": found.chances[0, first],
        },
        "chosen": chosen
        | {"objective": found.objectives[check, k], "chance": found.chances[check, k]},
        "checked_at": found.checked_at,
        "objective_quantiles": np.quantile(found.objectives, [0, 0.5, 1], axis=1),
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_job(run, snakemake)
