"""The folder of files that holds one result."""

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from ..compute.parallel import progress
from ..errors import InputError
from ..io.files import atomic_folder, write_json, write_text
from ..io.pngs import save_labels
from ..records.stored import LABELS, RESULT
from ..result import Result
from .dish import render_dish
from .html import jpeg
from .page import render_report
from .rois import write_rois
from .tables import write_tables

FILES = (RESULT, "report.html", "boundaries.csv", "flows.csv", "rings.csv", LABELS)
ROIS, COLONIES, THUMBNAIL, OUTDATED = "RoiSet.zip", "colonies.csv", "thumbnail.jpg", "outdated"


def _retire_colonies(folder: Path, current: Collection[str], keep: Sequence[Path]) -> None:
    """Set aside the results of colonies that the picture no longer has."""
    for place in folder.glob("colony_[0-9][0-9][0-9]*"):
        if place.name not in current:
            set_aside(place, keep=keep)


def set_aside(folder: Path, *, keep: Sequence[Path]) -> Path | None:
    """Move a result that could not be renewed into a folder within its own, and return that."""
    inputs = {path.resolve() for path in keep}
    with suppress(OSError):
        if (folder / RESULT).is_file():
            (folder / OUTDATED).mkdir(exist_ok=True)
            for path in (folder / name for name in (*FILES, ROIS, COLONIES, THUMBNAIL)):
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
    folder, pixels = Path(folder), result.pixels
    if pixels is None:
        raise InputError(
            "a stored result lacks the pixels for its report; copy its folder, or analyse the "
            "image again"
        )
    inputs = [Path(entry["name"]) for entry in result.provenance["inputs"] if entry["name"]]
    if {(folder / name).resolve() for name in (LABELS, THUMBNAIL)} & set(map(Path.resolve, inputs)):
        raise InputError("the result would overwrite its own input; choose another --out folder")
    own = {colony.folder: colony.result for colony in result.colonies if colony.folder}
    if own:  # no list of colonies may stand beside results that are numbered in another way
        (folder / RESULT).unlink(missing_ok=True)
    for name, part in progress(own.items(), "Reports", len(own)):
        assert part
        write_result(part, folder / name)
    with atomic_folder(folder, last=RESULT) as staged:
        write_tables(result, staged)
        save_labels(staged / LABELS, result.labels(), [s.rgb for s in result.strains])
        write_rois(result, pixels, staged / ROIS)
        (staged / THUMBNAIL).write_bytes(jpeg(pixels.photograph(size=160).rgb))
        render = render_dish if result.colonies else render_report
        write_text(staged / "report.html", render(result, pixels))
        write_json(staged / RESULT, result.to_dict())
    _retire_colonies(folder, own, inputs)
    if (folder / COLONIES).is_file() and not result.colonies:
        (folder / OUTDATED).mkdir(exist_ok=True)
        (folder / COLONIES).replace(folder / OUTDATED / COLONIES)
    return folder / "report.html"
