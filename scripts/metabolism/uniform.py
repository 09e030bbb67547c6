"""Flux sampling that converges."""

from pathlib import Path

import numpy as np

from radial_tomography.io.files import write_json
from radial_tomography.metabolism.billiard import sample_uniform
from radial_tomography.metabolism.convergence import summarise
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.fluxes import prepared, report_fluxes


def run(
    out: Path,
    warmup: Path,
    archive: Path,
    cores: int,
    *,
    seed: int,
    chains: int,
    draws: int,
    thinning: int,
) -> None:
    """Write `exchanges.csv`, `fluxes.csv` and `metrics.json`."""
    polytope, watched, note = prepared(warmup, archive)
    burn_in = draws // 4
    states = sample_uniform(
        polytope, chains=chains, draws=burn_in + draws, thinning=thinning, seed=seed, cores=cores
    )[:, burn_in:]
    names, varying = polytope.system.names, np.flatnonzero(polytope.varying)
    fluxes = polytope.fluxes(states)
    (enclosed,) = summarise(["enclosed"], polytope.enclosed_share(states)[..., None])
    metrics = report_fluxes(out / "exchanges.csv", names[watched], fluxes[..., watched]) | {
        "note": note,
        "chains": chains,
        "draws": draws,
        "all_fluxes": report_fluxes(out / "fluxes.csv", names[varying], fluxes[..., varying]),
        "worst_violation": max(polytope.system.violation(chain).max() for chain in fluxes),
        "enclosed_share": {"mean": enclosed.mean, "se": enclosed.mean_se},
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
