"""Tables and text as people save them: any Unicode encoding, delimiter and decimal mark."""

import codecs
import csv
import difflib
import io
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a"}


def read_text(path: Path) -> str:
    """Decode a file by its byte-order mark, else as UTF-8; a legacy code page is not guessed."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a spreadsheet file; save it as 'CSV UTF-8'")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"{path}, line {line}: the text is not Unicode; save the file as UTF-8"
        ) from None
    return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def number(text: str) -> float:
    """A number with a decimal point or comma. Raises ValueError for anything else."""
    value = float(text.replace("−", "-").replace(",", "."))
    if not math.isfinite(value) or "_" in text:
        raise ValueError(text)
    return value


@dataclass(frozen=True)
class Row:
    """The filled cells of one row, by column name."""

    place: str  # file and line, for messages
    cells: dict[str, str]

    def error(self, message: str) -> InputError:
        """An error that names this row."""
        return InputError(f"{self.place}: {message}")

    def text(self, column: str) -> str:
        """A cell that must be filled, as it was typed."""
        if column not in self.cells:
            raise self.error(f"{column} is empty; fill it in or remove the row")
        return self.cells[column]

    def name(self, column: str) -> str:
        """A cell that must be filled, with one spelling of its accents and spaces."""
        return unicodedata.normalize("NFC", self.text(column)).replace("\xa0", " ")

    def optional(self, column: str) -> str | None:
        """A cell's text, or None if it is empty or says that it is missing."""
        text = self.cells.get(column, "")
        return None if text.lower() in _MISSING else text

    def number(self, column: str) -> float:
        """A cell as a number."""
        text = self.text(column)
        try:
            return number(text)
        except ValueError:
            raise self.error(f"{column} must be a number such as 0.05, but is {text!r}") from None


def _column(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def read_table(path: Path, *, required: Sequence[str], optional: Sequence[str] = ()) -> list[Row]:
    """The rows under the first line that names the `required` columns.

    Lines above it, blank rows and rows that start with # are skipped. Other columns are ignored,
    unless they look like a slip for an `optional` one.
    """
    text = read_text(path)
    for delimiter in "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error:
            continue
        for start, (_, cells) in enumerate(lines):
            header = [_column(cell) for cell in cells]
            if set(required) <= set(header):
                return _rows(path, header, lines[start + 1 :], required, optional)
    raise InputError(
        f"{path}: no header row with the columns {', '.join(required)}; add one, with tabs, commas "
        "or semicolons between the columns"
    )


def _rows(
    path: Path,
    header: list[str],
    lines: list[tuple[int, list[str]]],
    required: Sequence[str],
    optional: Sequence[str],
) -> list[Row]:
    for name in filter(None, header):
        meant = difflib.get_close_matches(name, [*required, *optional], 1, cutoff=0.8)
        if meant and meant[0] not in header:
            raise InputError(
                f"{path}: the column {name!r} looks like {meant[0]!r}; correct it, or rename it "
                "further"
            )
        if header.count(name) > 1:
            raise InputError(f"{path}: the column {name!r} appears twice; remove one")
    rows = []
    for line, cells in lines:
        if not any(cells) or cells[0].startswith("#") or [_column(c) for c in cells] == header:
            continue
        row = Row(
            f"{path}, line {line}",
            {name: cell for name, cell in zip(header, cells, strict=False) if name and cell},
        )
        if any(cells[len(header) :]):
            raise row.error(
                "more cells than columns; put quotes around a cell that holds the delimiter"
            )
        rows.append(row)
    return rows
