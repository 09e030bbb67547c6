"""The ledger of claims, the audit of the paper's modules, and a LaTeX macro for every number."""

from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import yaml

from radial_tomography.io.files import write_csv, write_json, write_text
from radial_tomography.pipeline.paper.fields import shown
from radial_tomography.pipeline.paper.ledger import (
    FAILS,
    HOLDS,
    NOT_RUN,
    OTHER_SIZE,
    SAME_SIZE,
    STATUSES,
    Claim,
    claims_of,
    findings_of,
    modules_of,
)
from radial_tomography.pipeline.paper.macros import macros
from radial_tomography.pipeline.script import run_script


def run(
    out: Path,
    results: Path,
    claims: Path,
    requirements: Path,
    findings: Path,
    *,
    config: dict[str, Any],
    resized: list[str],
) -> None:
    """Write `config.json`, `ledger.json`, `ledger.csv` and `macros.tex` of the folder `results`."""
    write_json(out / "config.json", config)
    tables = claims, requirements, findings
    groups, modules, stories = (yaml.safe_load(path.read_text("utf-8")) for path in tables)
    judged, told = claims_of(results, groups, resized), findings_of(results, stories)
    kinds = {"result": STATUSES, "size": (SAME_SIZE, OTHER_SIZE, NOT_RUN)}
    tally = {
        kind: {s: sum((c.kind, c.status) == (kind, s) for c in judged) for s in statuses}
        for kind, statuses in kinds.items()
    }
    verdicts = [c.claim or "not judged" for c in judged if c.kind == "result"]
    tally["claim"] = {word: verdicts.count(word) for word in (HOLDS, FAILS, "not judged")}
    ledger = {"format": 1, "scale": config["scale"], "seed": config["seed"], "tally": tally}
    ledger |= {"claims": judged, "modules": modules_of(results, modules), "findings": told}
    write_json(out / "ledger.json", ledger)
    rows = [[shown(v) if isinstance(v, list) else v for v in astuple(claim)] for claim in judged]
    write_csv(out / "ledger.csv", [field.name for field in fields(Claim)], rows)
    values = {claim.name: claim.ours for claim in judged}
    values |= {f"paper_{claim.name}": claim.paper for claim in judged}
    values |= {f"finding_{name}": None for story in stories for name in story["values"]}
    values |= {f"finding_{k}": v for finding in told for k, v in finding["values"].items()}
    write_text(out / "macros.tex", macros(values))


if __name__ == "__main__":
    run_script(run)
