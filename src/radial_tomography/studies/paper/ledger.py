"""The ledger of claims, the audit of the paper's modules, and a LaTeX macro for every number."""

from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import yaml

from ...files import write_csv, write_json, write_text
from ...paper.fields import shown
from ...paper.ledger import STATUSES, Claim, claims_of, findings_of, modules_of
from ...paper.macros import macros


def run(out: Path, tables: list[Path], *, config: dict[str, Any], resized: list[str]) -> None:
    """Write `config.json`, `ledger.json`, `ledger.csv` and `macros.tex` beside a run's results.

    `tables` are the claims, the requirements and the findings.
    """
    write_json(out / "config.json", config)
    groups, modules, stories = (yaml.safe_load(path.read_text("utf-8")) for path in tables)
    claims, findings = claims_of(out.parent, groups, resized), findings_of(out.parent, stories)
    tally = {
        kind: {s: sum((c.kind, c.status) == (kind, s) for c in claims) for s in STATUSES}
        for kind in ("result", "size")
    }
    ledger = {"format": 1, "scale": config["scale"], "seed": config["seed"], "tally": tally}
    ledger |= {"claims": claims, "modules": modules_of(out.parent, modules), "findings": findings}
    write_json(out / "ledger.json", ledger)
    rows = [[shown(v) if isinstance(v, list) else v for v in astuple(claim)] for claim in claims]
    write_csv(out / "ledger.csv", [field.name for field in fields(Claim)], rows)
    values = {claim.name: claim.ours for claim in claims}
    values |= {f"paper_{claim.name}": claim.paper for claim in claims}
    values |= {f"finding_{name}": None for story in stories for name in story["values"]}
    values |= {f"finding_{k}": v for finding in findings for k, v in finding["values"].items()}
    write_text(out / "macros.tex", macros(values))
