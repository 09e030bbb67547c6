"""Reading one value out of a run's results, by the paths of `resources/claims.yaml`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...io.files import read_json

TAKE: dict[str, Any] = {"min": min, "max": max, "count": len, "range": lambda v: max(v) - min(v)}


@dataclass(frozen=True)
class Found:
    """A value, or None; and why it does not count as run, if so."""

    value: Any = None
    not_run: str | None = None


def _step(value: Any, key: str) -> list[Any]:
    if value is None:
        return []
    if isinstance(value, dict):
        return [value[key]] if key in value else []
    if key.startswith("["):
        wanted = [term.split("=") for term in key[1:-1].split(",")]
        return [
            item
            for item in value
            if all(text in (item[name], shown(item[name])) for name, text in wanted)
        ]
    if key == "*" or key.endswith(":"):
        return value[int(key[:-1] or 0) :]
    return [value[int(key)]]


def lookup(content: Any, field: str) -> Any:
    """The value at a path, a list if the path has `*`, or None if this run has no such value."""
    values = [content]
    for key in re.findall(r"\[[^]]*\]|[^.]+", field):
        values = [item for value in values for item in _step(value, key)]
    return values if "*" in field else next(iter(values), None)


def find(results: Path, entry: Mapping[str, Any]) -> Found:
    """The value that an entry names by its `file`, `field`, `take` and `over`."""
    if "missing" in entry:
        return Found(None, entry["missing"])
    content = read_json(results / entry["file"])
    if content.get("status") == "not run":
        return Found(None, content["reason"])
    value, needs = lookup(content, entry["field"]), entry.get("needs")
    if value is not None and "take" in entry:
        value = TAKE[entry["take"]](value)
    if value is not None and "over" in entry:
        value /= lookup(content, entry["over"])
    unmet = needs and lookup(content, needs["field"]) != needs["is"]
    return Found(value, needs["else"] if needs and unmet else None)


def shown(value: Any) -> str:
    """A value as a reader sees it."""
    if isinstance(value, list):
        return ", ".join(map(shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.5g}"
    return (
        "–"
        if value is None
        else f"{value:,}"
        if isinstance(value, int) and value > 9999
        else str(value)
    )
