"""Flux sampling that converges."""

from pathlib import Path

import numpy as np

from ...files import write_json
from ...metabolism.billiard import sample_uniform
from ...metabolism.convergence import summarise
from .common import prepared, report_fluxes


def run(
    out: Path, after: list[Path], cores: int, *, seed: int, chains: int, draws: int, thinning: int
) -> None:
    """Write `exchanges.csv`, `fluxes.csv` and `metrics.json`. `after` is the warm-up."""
    polytope, watched, note = prepared(after[0])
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
