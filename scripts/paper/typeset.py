"""The PDF of a run: findings, the six modules, the figures and the ledger."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from radial_tomography.io.files import atomic, read_json
from radial_tomography.pipeline.paper.fields import shown
from radial_tomography.pipeline.paper.macros import TEMPLATE
from radial_tomography.pipeline.script import run_script


def run(out: Path, ledger: Path, figures: list[Path], captions: list[Path]) -> None:
    """Write `results.pdf`. Each of the figures has a caption."""
    content = read_json(ledger)
    content["groups"] = []
    for (title, rule), claims in groupby(content.pop("claims"), lambda c: (c["group"], c["rule"])):
        rows, said = [], None
        for claim in claims:
            note, said = (
                "As above." if claim["note"] == said != "" else claim["note"],
                claim["note"],
            )
            says = claim["says"] + " (size)" * (claim["kind"] == "size")
            numbers = {"paper": shown(claim["paper"]), "ours": shown(claim["ours"])}
            rows.append(claim | numbers | {"says": says, "note": note})
        content["groups"].append({"title": title, "rule": rule, "rows": rows})
    content["figures"] = [
        {
            "file": path.name,
            "rule": f"figure_{path.stem}",
            "caption": text.read_text("utf-8").strip(),
        }
        for path, text in zip(figures, captions, strict=True)
    ]
    source: Any = TEMPLATE.read_bytes()
    document = typst.compile(
        source,
        root=figures[0].parent,
        ignore_system_fonts=True,
        sys_inputs={"run": json.dumps(content)},
        pdf_tags=False,
    )
    with atomic(out / "results.pdf") as staged:
        staged.write_bytes(document)


if __name__ == "__main__":
    run_script(run)
