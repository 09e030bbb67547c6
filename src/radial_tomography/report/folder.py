"""The folder of files that holds one result."""

import os
from pathlib import Path

from ..errors import InputError
from ..files import atomic_folder, write_json, write_text
from ..imaging.measures import measure_rings
from ..pngs import save_labels
from ..result import Result
from .page import render_report
from .tables import write_tables


def write_result(result: Result, folder: str | os.PathLike[str]) -> Path:
    """Write `result.json`, the tables, `labels.png` and `report.html`; return the report's path.

    An earlier result in the folder is replaced, and other files in it are kept.
    """
    folder = Path(folder)
    inputs = [Path(entry["name"]) for entry in result.provenance["inputs"] if entry["name"]]
    if (folder / "labels.png").resolve() in [path.resolve() for path in inputs]:
        raise InputError("the result would overwrite its own input; choose another --out folder")
    rings = measure_rings(result._evidence.tracing)
    with atomic_folder(folder, last="result.json") as staged:
        write_tables(result, rings, staged)
        save_labels(staged / "labels.png", result.labels(), [s.rgb for s in result.strains])
        write_text(staged / "report.html", render_report(result, rings))
        write_json(staged / "result.json", result)
    return folder / "report.html"
