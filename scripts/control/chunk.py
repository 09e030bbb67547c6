"""One chunk of the Monte Carlo. Its stream depends on its number alone, so chunks resume."""

from pathlib import Path
from typing import Any

import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.compute.seeds import stream
from radial_tomography.control import model
from radial_tomography.control.moments import perturbed, solve_moments
from radial_tomography.io.files import write_json
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.designs import (
    BINS,
    CURVE_SHARE,
    CURVE_SPREADS,
    MIN_REDUCTION,
    MIN_RETENTION,
    chosen_by,
)


def run(
    out: Path,
    adjoint: Path,
    cores: int,
    *,
    seed: int,
    device: str,
    chunk: int,
    trajectories: int,
    steps: int,
    spread: float,
    noise: float,
) -> None:
    """Write `metrics.json`: counts that add up over chunks."""
    chosen = chosen_by(adjoint, steps)
    payoff, rng = chosen.payoff, stream(seed, "montecarlo", chunk)
    without = solve_moments(
        model.BASELINE[:, None], chosen.induction, payoff, noise=0.0, key=np.uint64(0)
    )

    def counts(spread: float, count: int) -> dict[str, Any]:
        designs, key = (
            perturbed(chosen.design, spread, count, rng=rng),
            rng.integers(2**64, dtype=np.uint64),
        )
        outcome = solve_moments(
            designs, chosen.induction, payoff, noise=noise, key=key, cores=cores, device=device
        )
        values = {"reduction": outcome.reduction(without.undesired), "retention": outcome.retention}
        reduced, retained = (
            values["reduction"] >= MIN_REDUCTION,
            values["retention"] >= MIN_RETENTION,
        )
        found = {
            "trajectories": count,
            "reduced": reduced.sum(),
            "retained": retained.sum(),
            "succeeded": (reduced & retained).sum(),
        }
        return found | {
            name: np.histogram(values[name].clip(0, edges[-1]), edges)[0]
            for name, edges in BINS.items()
        }

    main = counts(spread, trajectories)
    curve = [counts(level, -(-trajectories // CURVE_SHARE)) for level in CURVE_SPREADS]
    about = {"device": resolve_device(device), "steps": steps, "spread": spread, "noise": noise}
    write_json(out / "metrics.json", {"about": about, "main": main, "curve": curve})


if __name__ == "__main__":
    run_script(run)
