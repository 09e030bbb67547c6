"""The paper's flux sampling, with the convergence report that it lacks."""

import tempfile
from pathlib import Path
from typing import Any

import cobra
import numpy as np

from ...devices import resolve_device
from ...files import sha256, write_json
from ...metabolism.achr import Walk, sample_achr, step_parity
from .common import prepared, report_fluxes
from .warmup import configured


class _Validator(cobra.sampling.HRSampler):
    """cobra's check of samples, without the warm-up of its samplers."""

    def sample(self, n: int, fluxes: bool = True) -> None:
        raise NotImplementedError


def run(
    out: Path,
    after: list[Path],
    cores: int,
    *,
    seed: int,
    device: str,
    chains: int,
    transitions: int,
    source: dict[str, Any],
) -> None:
    """Write `exchanges.csv` and `metrics.json`. `after` is the warm-up of the model `source`."""
    (polytope, watched, note), device = prepared(after[0]), resolve_device(device)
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
