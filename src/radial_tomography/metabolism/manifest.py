"""The table that names strain models. It needs no cobra, so a workflow can read it."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..io.sheets import read_table

SHIPPED = ("textbook", "iJO1366", "salmonella")  # the SBML models inside cobra


@dataclass(frozen=True)
class Entry:
    """One strain: a shipped model's name or a path, and the reactions or genes that it lacks."""

    name: str
    model: str
    knockouts: tuple[str, ...]


def read_strains(path: Path) -> list[Entry]:
    """The rows of a table with the columns strain, model and, if wanted, knockouts."""
    entries: list[Entry] = []
    for row in read_table(path, required=("strain", "model"), optional=("knockouts",)):
        name, model = row.name("strain"), row.text("model")
        if name in (entry.name for entry in entries):
            raise row.error(f"the strain {name!r} is listed twice; rename one")
        found = [key for key in SHIPPED if key.lower() == model.lower()] + [
            str(place)
            for place in (Path(model), path.parent / model.replace("\\", "/"))
            if place.is_file()
        ]
        if not found:
            raise row.error(f"no file {model!r}; give a model file, or one of {', '.join(SHIPPED)}")
        knockouts = re.findall(r"[^\s,;|]+", row.optional("knockouts") or "")
        entries.append(Entry(name, found[0], tuple(knockouts)))
    if len(entries) < 2:
        raise InputError(f"{path}: a community needs at least two strains; add a row for each")
    return entries
