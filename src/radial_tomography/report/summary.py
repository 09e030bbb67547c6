"""The index page and the summary table of a folder of results."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from ..errors import InputError
from ..io.files import write_csv, write_text
from ..io.sheets import Row, read_table
from .html import render

INDEX, SUMMARY = "index.html", "summary.csv"
NUMBERS = ("strains", "boundaries", "cycle_p_value", "scalar_p_value", "paper_p_value", "chirality")
# A row of the index, up to the link that says whose thumbnail it is.
THUMBNAIL = re.compile(r'<img src="(data:image/[^"]+)"[^>]*></td>\s*<td><a href="([^"]+)"')


@dataclass(frozen=True)
class Outcome:
    """One row of the summary. The verdict `error` means that the image could not be used."""

    name: str
    image: str
    verdict: str = "error"
    sentence: str = ""
    reason: str = ""
    numbers: tuple[float | None, ...] = (None,) * len(NUMBERS)
    thumbnail: str = ""
    answer: str = ""
    series: int | None = None
    title: str = ""  # the series' name in its file
    pointing: str = ""  # what its hints gave
    note: str = ""  # on an earlier result that it has replaced

    @property
    def link(self) -> str:
        """To its report, from the index. A name is the bytes on disk, whatever their encoding."""
        return f"./{quote(os.fsencode(self.name))}/report.html"


def _text(row: Row, column: str) -> str:
    """A cell without the quote that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=[=+@-])", "", row.cells.get(column, ""))


def _earlier(folder: Path) -> Iterator[Outcome]:
    """The rows of the folder's summary whose result, or whose unusable image, is still there."""
    try:
        rows = read_table(folder / SUMMARY, required=("name", "image", "verdict"), on_comment=None)
        numbers = [[row.number(n) if row.optional(n) else None for n in NUMBERS] for row in rows]
        series = [int(row.number("series")) if row.optional("series") else None for row in rows]
    except InputError:
        return
    page = (folder / INDEX).read_text("utf-8", "replace") if (folder / INDEX).is_file() else ""
    thumbnails = {link: url for url, link in THUMBNAIL.findall(page)}
    results = (path.parent.name for path in folder.glob("*/result.json"))
    names = {name.encode(errors="backslashreplace").decode().strip(): name for name in results}
    for row, own, k in zip(rows, numbers, series, strict=True):
        name, image, verdict, *words = (
            _text(row, column) for column in ("name", "image", "verdict", "message", "reason")
        )
        if os.path.lexists(image) and name not in names if verdict == "error" else name in names:
            name = names.get(name, name)
            thumbnail = thumbnails.get(Outcome(name, image).link, "")
            rest = thumbnail, _text(row, "answer"), k, _text(row, "series_name")
            yield Outcome(name, image, verdict, words[0], words[1], tuple(own), *rest)


def write_summary(outcomes: Sequence[Outcome], folder: Path) -> Path:
    """Write the table and the page, with the earlier rows that still hold; return the page."""
    outcomes = list({row.name: row for row in (*_earlier(folder), *outcomes)}.values())
    header = "name", "image", "answer", "verdict", "reason", *NUMBERS, "message"
    rows = (
        (o.name, o.image, o.answer, o.verdict, o.reason, *o.numbers, o.sentence, o.series, o.title)
        for o in outcomes
    )
    write_csv(folder / SUMMARY, (*header, "series", "series_name"), rows)
    write_text(
        folder / INDEX, render("index.html", title=f"{len(outcomes)} images", outcomes=outcomes)
    )
    return folder / INDEX
