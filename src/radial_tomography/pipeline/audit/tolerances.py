"""The fields in which two result files differ, exactly or beyond a stated tolerance."""

from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

from ...io.files import read_json

TABLES = (".json", ".csv")
Rules = Sequence[Mapping[str, Any]]


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every plain value inside `value`, by its dotted path."""
    if isinstance(value, dict | list) and value:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def _cell(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


def read_fields(path: Path) -> dict[str, Any]:
    """The fields of a JSON file, or of a table as `row.column`."""
    if path.suffix == ".json":
        return dict(leaves(read_json(path)))
    cells = pd.read_csv(path, dtype=str, keep_default_na=False).to_dict("records")
    return {f"{k}.{name}": _cell(cell) for k, row in enumerate(cells) for name, cell in row.items()}


def _matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _allowed(rule: Mapping[str, Any], field: str, reference: Mapping[str, Any]) -> float:
    def beside(name: str) -> float:
        return reference.get(".".join([*field.split(".")[:-1], name])) or 0.0

    allowed = rule.get("absolute", 0) + rule.get("relative", 0) * abs(reference[field])
    allowed += sum(times * beside(name) for name, times in rule.get("errors", {}).items())
    return allowed + rule.get("intervals", 0) * (beside("high") - beside("low"))


def differences(
    file: str, ours: Mapping[str, Any], reference: Mapping[str, Any], rules: Rules = ()
) -> Iterator[tuple[str, str]]:
    """Each field that differs, and how. The first of the `rules` that matches a field applies."""
    rules = [rule for rule in rules if _matches(file, rule["files"])]
    for field in dict.fromkeys([*reference, *ours]):
        mine, theirs = ours.get(field, "absent"), reference.get(field, "absent")
        if mine == theirs:
            continue
        rule = next((rule for rule in rules if _matches(field, rule.get("fields", ["*"]))), {})
        numbers = all(type(value) in (int, float) for value in (mine, theirs))
        allowed = _allowed(rule, field, reference) if numbers else 0
        if not rule.get("free") and not (numbers and abs(mine - theirs) <= allowed):
            margin = f" ± {allowed:.2g}" if allowed else ""
            yield field, f"is {mine!r}, and should be {theirs!r}{margin}"
