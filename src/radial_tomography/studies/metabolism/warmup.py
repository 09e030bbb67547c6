"""The model in its medium, as a polytope that both samplers use."""

from pathlib import Path
from typing import Any

import cobra

from ...errors import InputError
from ...files import write_json
from ...metabolism import polytope as stored
from ...metabolism.models import constrain, describe, load_model, read_medium, set_medium
from ...metabolism.polytope import warm_up
from ...metabolism.system import system_of


def configured(
    model: str, medium: str | None, min_growth: float, constraints: list[dict[str, Any]]
) -> cobra.Model:
    """The model of the config section `metabolism`."""
    loaded = load_model(model)
    if medium:
        set_medium(loaded, read_medium(Path(medium)))
    constrain(loaded, constraints)
    if min_growth and (most := loaded.slim_optimize()) > 0:
        cobra.util.fix_objective_as_constraint(loaded, bound=min_growth * most, name="min_growth")
    elif min_growth and loaded.solver.status == "optimal":
        raise InputError("min_growth is set, but the model cannot grow; check its medium")
    return loaded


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
