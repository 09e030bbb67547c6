"""Our number beside each of the paper's, its six modules, and our findings."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .fields import Found, find, shown

REPRODUCED, DIFFERS, NOT_COMPARABLE, NOT_RUN = STATUSES = (
    "reproduced",
    "differs",
    "not comparable",
    "not run",
)
Entries = Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Claim:
    """A `size` says how large an experiment was; agreeing on one reproduces no result."""

    name: str
    group: str
    says: str
    kind: str
    paper: Any
    ours: Any
    status: str
    note: str
    rule: str
    file: str
    field: str


def _judge(entry: Mapping[str, Any], found: Found, resized: Collection[str]) -> tuple[str, str]:
    if found.not_run:
        return NOT_RUN, found.not_run
    paper, ours, within = entry["paper"], found.value, entry.get("within", 0)
    numbers = all(isinstance(value, int | float) for value in (paper, ours))
    agrees = abs(ours - paper) <= within if numbers else ours == paper
    if set(entry["sizes"]) & set(resized) and not (entry.get("size") and agrees):
        return NOT_COMPARABLE, "This run has other sizes or settings than scale=paper."
    if "within" not in entry and not entry.get("size"):
        return NOT_COMPARABLE, entry["omitted"]
    note = f"Tolerance {shown(within)}. " * bool(within) + entry.get("why", "")
    return REPRODUCED if agrees else DIFFERS, note


def claims_of(results: Path, groups: Entries, resized: Collection[str]) -> list[Claim]:
    """Judge each claim. `resized` names the config sections that differ from the paper scale's."""
    claims = []
    for group in groups:
        for name, own in group["claims"].items():
            entry = {**group, **own}
            found = find(results, entry)
            claims.append(
                Claim(
                    *(name, entry["title"], entry["says"], "size" if "size" in own else "result"),
                    *(entry["paper"], found.value, *_judge(entry, found, resized)),
                    *(Path(group["file"]).parent.name, entry["file"], entry.get("field", "")),
                )
            )
    return claims


def _requirement(results: Path, entry: Mapping[str, Any]) -> dict[str, Any]:
    found = find(results, entry)
    value = found.value
    if found.not_run:
        status = NOT_RUN
    elif "is" in entry or value is None:
        status = "met" if value == entry.get("is", ...) else "not met"
    else:
        met = entry.get("at_least", value) <= value <= entry.get("at_most", value)
        status = "met" if met else "not met"
    return {"says": entry["says"], "ours": value, "status": status, "note": found.not_run or ""}


def modules_of(results: Path, modules: Entries) -> list[dict[str, Any]]:
    """The requirement-level audit."""
    audited = []
    for module in modules:
        rows = [_requirement(results, entry) for entry in module["requirements"]]
        status = "complete" if all(row["status"] == "met" for row in rows) else "incomplete"
        audited.append(
            {
                "title": module["title"],
                "paper": module["paper"],
                "ours": status,
                "requirements": rows,
            }
        )
    return audited


def _in_prose(value: Any) -> str:
    return f"{value:#.3g}" if isinstance(value, float) else shown(value)


def findings_of(results: Path, findings: Entries) -> list[dict[str, Any]]:
    """Each finding whose values this run has, with the values in its text."""
    written = []
    for finding in findings:
        values = {
            name: find(results, {"file": finding["file"], **entry}).value
            for name, entry in finding["values"].items()
        }
        if None not in values.values():
            text = finding["text"].format(**{name: _in_prose(v) for name, v in values.items()})
            written.append({"title": finding["title"], "text": text, "values": values})
    return written
