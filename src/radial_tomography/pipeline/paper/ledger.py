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
SAME_SIZE, OTHER_SIZE = "same size", "other size"
HOLDS, FAILS = "holds", "fails"
RESIZED = "This run has other sizes or settings than scale=paper."
Entries = Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Claim:
    """A `size` says how large an experiment was; agreeing on one reproduces no result.

    `status` compares the two numbers. `claim` says whether what the paper's stands for holds by the
    `criterion`; it is empty if that cannot be judged, and the `note` then says why.
    """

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
    claim: str
    criterion: str
    routine: bool


def _judge(entry: Mapping[str, Any], found: Found, resized: Collection[str]) -> tuple[str, str]:
    if found.not_run:
        return NOT_RUN, found.not_run
    paper, ours, within = entry["paper"], found.value, entry.get("within", 0)
    numbers = all(isinstance(value, int | float) for value in (paper, ours))
    agrees = abs(ours - paper) <= within if numbers else ours == paper
    if entry.get("size"):
        return SAME_SIZE if agrees else OTHER_SIZE, entry.get("why", "")
    if set(entry["sizes"]) & set(resized):
        return NOT_COMPARABLE, RESIZED
    if "within" not in entry:
        return NOT_COMPARABLE, entry["omitted"]
    note = f"Tolerance {shown(within)}. " * bool(within) + entry.get("why", "")
    return REPRODUCED if agrees else DIFFERS, note


def _meets(value: Any, test: Mapping[str, Any]) -> bool:
    if "is" in test or value is None:
        return bool(value == test.get("is", ...))
    return bool(test.get("at_least", value) <= value <= test.get("at_most", value))


def _verdict(results: Path, entry: Mapping[str, Any], test: Any, status: str) -> tuple[str, str]:
    """Whether a result's claim holds, and by what criterion."""
    if not test:
        verdict = {REPRODUCED: HOLDS, DIFFERS: FAILS}.get(status, "")
        return verdict, f"{entry['says']}: as in the paper." * bool(verdict)
    own = {key: entry[key] for key in ("file", "field", "take") if key in entry}
    value = find(results, ({"file": entry["file"]} if "field" in test else own) | test).value
    limits = " and ".join(
        f"{key.replace('_', ' ')} {shown(test[key])}"
        for key in ("at_least", "at_most")
        if key in test
    )
    # Where the test reads something else than the result itself, the reader needs that value.
    other = f"ours {_in_prose(value)}; " * bool(test.keys() & {"field", "over"})
    detail = f" ({other}{limits})" * bool(limits)
    return HOLDS if _meets(value, test) else FAILS, f"{test['says']}{detail}."


def claims_of(results: Path, groups: Entries, resized: Collection[str]) -> list[Claim]:
    """Judge each claim. `resized` names the config sections that differ from the paper scale's."""
    claims = []
    for group in groups:
        for name, own in group["claims"].items():
            entry = {**group, **own}
            found = find(results, entry)
            status, note = _judge(entry, found, resized)
            judged = not (status == NOT_RUN or note == RESIZED or "size" in own)
            test = group.get("tests", {}).get(name)
            claims.append(
                Claim(
                    *(name, entry["title"], entry["says"], "size" if "size" in own else "result"),
                    *(entry["paper"], found.value, status, note),
                    *(Path(group["file"]).parent.name, entry["file"], entry.get("field", "")),
                    *(_verdict(results, entry, test, status) if judged else ("", "")),
                    "routine" in own,
                )
            )
    return claims


def _requirement(results: Path, entry: Mapping[str, Any]) -> dict[str, Any]:
    found = find(results, entry)
    status = NOT_RUN if found.not_run else "met" if _meets(found.value, entry) else "not met"
    note = found.not_run or ""
    return {"says": entry["says"], "ours": found.value, "status": status, "note": note}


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
    if not isinstance(value, float):
        return shown(value)
    return f"{value:.4g}" if 1 < value < 1.1 else f"{value:.3g}"  # an R-hat needs its last digit


def findings_of(results: Path, findings: Entries) -> list[dict[str, Any]]:
    """Each finding whose values this run has, with the values in its text."""
    written = []
    for finding in findings:
        values = {
            name: find(results, {"file": finding["file"], **entry}).value
            for name, entry in finding["values"].items()
        }
        if None not in values.values():
            words = {
                name: f"{100 * value:.3g}%"
                if name in finding.get("shares", ())
                else _in_prose(value)
                for name, value in values.items()
            }
            texts = {key: finding.get(key, "").format(**words) for key in ("text", "brief")}
            written.append({"title": finding["title"], **texts, "values": values})
    return written
