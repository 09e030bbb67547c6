"""The index page and the summary table of a folder of results."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic import TypeAdapter

from ..errors import InputError
from ..inference.verdict import Reason
from ..io.files import plain, read_json, write_csv, write_json, write_text
from ..records.stored import RESULT, read_numbers
from ..result import Result
from .folder import THUMBNAIL
from .html import data_url, render
from .sentences import answer, verdict_sentence

INDEX, SUMMARY, ATTEMPTS = "index.html", "summary.csv", ".attempts.json"
NUMBERS = ("strains", "boundaries", "cycle_p_value", "scalar_p_value", "paper_p_value", "chirality")
COLUMNS = (
    "name",
    "image",
    "answer",
    "verdict",
    "reason",
    *NUMBERS,
    "message",
    "series",
    "series_name",
)


@dataclass(frozen=True)
class Attempt:
    """What a batch knows of an image, and no result holds."""

    name: str  # of its folder
    image: str = ""
    series: int | None = None
    title: str = ""  # the series' name in its file
    error: str | None = None  # why the image could not be used


@dataclass(frozen=True)
class Row:
    """One image in words. The verdict `error` means that it could not be used."""

    attempt: Attempt
    verdict: str
    sentence: str
    answer: str = ""
    reason: Reason | None = None
    numbers: tuple[float | None, ...] = (None,) * len(NUMBERS)
    pointing: str = ""  # what its hints gave
    note: str = ""  # on an earlier result that it has replaced

    @property
    def cells(self) -> tuple[Any, ...]:
        """Under `COLUMNS`."""
        attempt, reason = self.attempt, self.reason or Reason("", self.sentence)
        return (
            *(attempt.name, attempt.image, self.answer, self.verdict, reason.code),
            *(*self.numbers, reason.message, attempt.series, attempt.title),
        )

    @property
    def link(self) -> str:
        """To its report, from the index. A name is the bytes on disk, whatever their encoding."""
        return f"./{quote(os.fsencode(self.attempt.name))}/report.html"


def failed_row(attempt: Attempt, error: str) -> Row:
    """Of an image that gave no result."""
    return Row(replace(attempt, error=error), "error", error)


def result_row(attempt: Attempt, result: Result) -> Row:
    """Of a fresh or a stored result."""
    tests = result.cycle_test, result.scalar_test, result.paper_test
    numbers = (
        len(result.strains),
        sum(flow.boundaries for flow in result.flows),
        *(test and test.p_value for test in tests),
        result.chirality and result.chirality.q,
    )
    image = result.provenance["inputs"][0]["name"] or ""
    return Row(
        replace(attempt, image=image, series=result.settings.series, error=None),
        result.verdict,
        verdict_sentence(result),
        answer(result),
        result.reason,
        tuple(plain(numbers)),
        " ".join(note.message for note in result.warnings if note.code == "hints_used"),
    )


def _attempts(folder: Path, latest: Sequence[Attempt], stored: set[str]) -> list[Attempt]:
    """Earlier images keep their places, and results that no batch made come last."""
    earlier: list[Attempt] = []
    with suppress(OSError, ValueError):
        earlier = TypeAdapter(list[Attempt]).validate_python(read_json(folder / ATTEMPTS))
    attempts = {attempt.name: attempt for attempt in (*earlier, *latest)}
    others = sorted(name for name in stored - set(attempts) if not name.startswith("."))
    return [*attempts.values(), *map(Attempt, others)]


def _rows(folder: Path, latest: Sequence[Attempt]) -> Iterator[Row]:
    """One for each result that is there, and for each unusable image that still is."""
    names = {path.parent.name for path in folder.glob(f"*/{RESULT}")}
    for attempt in _attempts(folder, latest, names):
        stored = attempt.name in names
        if attempt.error and (attempt in latest or (os.path.lexists(attempt.image) and not stored)):
            yield failed_row(attempt, attempt.error)
        elif stored:
            try:
                yield result_row(attempt, read_numbers(folder / attempt.name))
            except InputError as error:
                yield failed_row(attempt, str(error))


def _thumbnail(folder: Path) -> str | None:
    with suppress(OSError):
        return data_url("jpeg", (folder / THUMBNAIL).read_bytes())
    return None


def write_summary(latest: Sequence[Row], folder: Path) -> Path:
    """Write the table and the page of all that the folder holds; return the page."""
    rows = list(_rows(folder, [row.attempt for row in latest]))
    write_json(folder / ATTEMPTS, [row.attempt for row in rows])
    write_csv(folder / SUMMARY, COLUMNS, (row.cells for row in rows))
    shown = [(row, _thumbnail(folder / row.attempt.name)) for row in rows]
    write_text(folder / INDEX, render("index.html", title=f"{len(rows)} images", rows=shown))
    return folder / INDEX
