"""The paper's flux sampling, with the convergence report that it lacks."""

import tempfile
from pathlib import Path
from typing import Any

import cobra
import numpy as np

from radial_tomography.compute.devices import resolve_device
from radial_tomography.io.files import sha256, write_json
from radial_tomography.metabolism.achr import Walk, sample_achr, step_parity
from radial_tomography.metabolism.models import configured
from radial_tomography.pipeline.script import run_script
from radial_tomography.studies.fluxes import prepared, report_fluxes


class _Validator(cobra.sampling.HRSampler):
    """cobra's check of samples, without the warm-up of its samplers."""

    def sample(self, n: int, fluxes: bool = True) -> None:
        raise NotImplementedError


def run(
    out: Path,
    warmup: Path,
    archive: Path,
    cores: int,
    *,
    seed: int,
    device: str,
    chains: int,
    transitions: int,
    source: dict[str, Any],
) -> None:
    """Write `exchanges.csv` and `metrics.json`. The warm-up is that of the model `source`."""
    (polytope, watched, note), device = prepared(warmup, archive), resolve_device(device)
    names = polytope.system.names

    def sample(table: Path) -> tuple[Walk, dict[str, Any]]:
        walk = sample_achr(
            polytope,
            watched,
            chains=chains,
            transitions=max(transitions, 8 * chains),  # R-hat needs four draws
            seed=seed,
            device=device,
            cores=cores,
        )
        return walk, report_fluxes(table, names[watched], walk.draws)

    walk, verdict = sample(out / "exchanges.csv")
    with tempfile.TemporaryDirectory() as scratch:
        sample(again := Path(scratch, "exchanges.csv"))
        identical = sha256(again) == sha256(out / "exchanges.csv")
    model = configured(**source)
    order = np.searchsorted(names[: len(model.reactions)], [r.id for r in model.reactions])
    codes = _Validator(model, thinning=1, seed=1).validate(walk.final[:, order])
    metrics = verdict | {
        "note": note,
        "device": device,
        "chains": chains,
        "transitions": walk.transitions,
        "failed_checks": walk.failed_checks,
        "worst_violation": walk.worst_violation,
        "valid_in_cobra": (codes == "v").sum(),
        "step_parity": step_parity(polytope, seed=seed, device=device),
        "rerun_identical": identical,
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
