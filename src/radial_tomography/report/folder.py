"""The folder of files that holds one result."""

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from ..compute.parallel import progress
from ..errors import InputError
from ..imaging.trace.rings import measure_rings
from ..io.files import atomic_folder, write_json, write_text
from ..io.pngs import save_labels
from ..result import Result
from .dish import render_dish
from .page import render_report
from .rois import write_rois
from .tables import write_tables

FILES = ("result.json", "report.html", "boundaries.csv", "flows.csv", "rings.csv", "labels.png")
ROIS, COLONIES, OUTDATED = "RoiSet.zip", "colonies.csv", "outdated"


def _retire_colonies(folder: Path, current: Collection[str], keep: Sequence[Path]) -> None:
    """Set aside the results of colonies that the picture no longer has."""
    for place in folder.glob("colony_[0-9][0-9][0-9]*"):
        if place.name not in current:
            set_aside(place, keep=keep)


def set_aside(folder: Path, *, keep: Sequence[Path]) -> Path | None:
    """Move a result that could not be renewed into a folder within its own, and return that."""
    inputs = {path.resolve() for path in keep}
    with suppress(OSError):
        if (folder / FILES[0]).is_file():
            (folder / OUTDATED).mkdir(exist_ok=True)
            for path in (folder / name for name in (*FILES, ROIS, COLONIES)):
                if path.exists() and path.resolve() not in inputs:
                    path.replace(folder / OUTDATED / path.name)
            _retire_colonies(folder, (), keep)
            return folder / OUTDATED
    return None


def write_result(result: Result, folder: str | os.PathLike[str]) -> Path:
    """Write `result.json`, the tables, the labels, the ROIs and the report; return its path.

    An earlier result in the folder is replaced, and other files in it are kept. Each large colony
    of a plate gets a folder within it.
    """
    folder = Path(folder)
    inputs = [Path(entry["name"]) for entry in result.provenance["inputs"] if entry["name"]]
    if (folder / "labels.png").resolve() in [path.resolve() for path in inputs]:
        raise InputError("the result would overwrite its own input; choose another --out folder")
    own = {colony.folder: colony.result for colony in result.colonies if colony.folder}
    if own:  # no list of colonies may stand beside results that are numbered in another way
        (folder / FILES[0]).unlink(missing_ok=True)
    for name, part in progress(own.items(), "Reports", len(own)):
        assert part
        write_result(part, folder / name)
    rings = measure_rings(result._evidence.tracing)
    with atomic_folder(folder, last="result.json") as staged:
        write_tables(result, rings, staged)
        save_labels(staged / "labels.png", result.labels(), [s.rgb for s in result.strains])
        write_rois(result, staged / ROIS)
        page = render_dish(result) if result.colonies else render_report(result, rings)
        write_text(staged / "report.html", page)
        write_json(staged / "result.json", result)
    _retire_colonies(folder, own, inputs)
    if (folder / COLONIES).is_file() and not result.colonies:
        (folder / OUTDATED).mkdir(exist_ok=True)
        (folder / COLONIES).replace(folder / OUTDATED / COLONIES)
    return folder / "report.html"
