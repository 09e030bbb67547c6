"""The model in its medium, as a polytope that both samplers use."""

from pathlib import Path
from typing import Any

import cobra

from radial_tomography.io.files import write_json
from radial_tomography.metabolism import polytope as stored
from radial_tomography.metabolism.models import (
    configured,
    describe,
)
from radial_tomography.metabolism.polytope import warm_up
from radial_tomography.metabolism.system import system_of
from radial_tomography.pipeline.script import run_script


def run(out: Path, cores: int, *, note: str, source: dict[str, Any]) -> None:
    """Write `polytope.npz` and `metrics.json`. `source` holds the arguments of `configured`."""
    model = configured(**source)
    polytope = warm_up(system_of(model), cores=cores)
    varying = set(polytope.system.names[polytope.varying].tolist())
    exchanges = varying & {reaction.id for reaction in model.boundary}
    objective = varying & {r.id for r in cobra.util.linear_reaction_coefficients(model)}
    stored.save(polytope, out / "polytope.npz")
    metrics = describe(model) | {
        "note": note,
        "medium": dict(sorted(model.medium.items())),
        "varying_reactions": sum(reaction.id in varying for reaction in model.reactions),
        "varying_exchanges": len(exchanges),
        "pathways": len(polytope.center),
        "dimension": polytope.dimension,
        "vertices": len(polytope.vertices),
        "watched": sorted(exchanges | objective or varying),
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_script(run)
