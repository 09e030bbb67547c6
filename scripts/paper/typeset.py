"""The PDF of a run: findings, a published competition, the six modules, figures and ledger."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from radial_tomography.io.files import atomic, read_json
from radial_tomography.pipeline.paper.competition import competition_section
from radial_tomography.pipeline.paper.fields import shown
from radial_tomography.pipeline.paper.macros import TEMPLATE
from radial_tomography.pipeline.script import run_script


def _stated(claims: list[dict[str, Any]], verdict: str) -> list[dict[str, Any]]:
    """The claims with this verdict by study, but for routine ones."""
    own = (claim for claim in claims if claim["claim"] == verdict and not claim["routine"])
    return [
        {"title": title, "claims": list(rows)} for title, rows in groupby(own, lambda c: c["group"])
    ]


def run(
    out: Path,
    ledger: Path,
    competition: Path,
    figures: list[Path],
    captions: list[Path],
    *,
    papers: int,
) -> None:
    """Write `results.pdf`. Each figure has a caption, and the first `papers` are the paper's."""
    content = read_json(ledger)
    claims = [c | {key: shown(c[key]) for key in ("paper", "ours")} for c in content.pop("claims")]
    content["groups"] = []
    for (title, rule), own in groupby(claims, lambda c: (c["group"], c["rule"])):
        rows, said = [], None
        for claim in sorted(own, key=lambda c: c["kind"]):
            note = claim["criterion"] if claim["status"] == "not comparable" else ""
            note = note or " ".join(dict.fromkeys((claim["criterion"], claim["note"]))).strip()
            rows.append(claim | {"note": "As above." if note == said != "" else note})
            said = note
        kinds = {kind: [row for row in rows if row["kind"] == kind] for kind in ("result", "size")}
        content["groups"].append({"title": title, "rule": rule, **kinds})
    content["routine"] = sum(c["routine"] and c["claim"] == "holds" for c in claims)
    content |= {verdict: _stated(claims, verdict) for verdict in ("holds", "fails")}
    content["competition"] = competition_section(read_json(competition))
    content["figures"] = [
        {
            "file": path.name,
            "number": str(k) if k <= papers else f"S{k - papers}",
            "rule": f"figure_{path.stem}",
            "caption": text.read_text("utf-8").strip(),
        }
        for k, (path, text) in enumerate(zip(figures, captions, strict=True), 1)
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
