"""Tables and text as people save them: any Unicode encoding, delimiter and decimal mark."""

import codecs
import csv
import difflib
import io
import math
import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from ..errors import InputError

Line = tuple[int, list[str]]  # the number of a row's last line, and its cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
_FREE_TEXT = re.compile(r"^$|note|comment|remark|descri")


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
    split: dict[str, str] = field(default_factory=dict)  # numbers that a comma may have cut in two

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
        if column in self.split:
            raise self.error(
                f"{column} is {text}, but may be {self.split[column]} with a decimal comma; write "
                f"{self.split[column].replace(',', '.')}, or {text}.0 if that is meant"
            )
        try:
            return number(text)
        except ValueError:
            raise self.error(f"{column} must be a number such as 0.05, but is {text!r}") from None


def _column(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def _tell_of_comment(row: Row) -> None:
    print(f"Note: {row.place} starts with #, and was skipped as a comment.", file=sys.stderr)


def read_table(
    path: Path,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    fractions: Sequence[str] = (),
    on_comment: Callable[[Row], None] | None = _tell_of_comment,
) -> list[Row]:
    """The rows under the first line that names the `required` columns.

    Lines above it, blank rows and rows that start with # are skipped; `on_comment` gets each of the
    last that could be data, and None keeps them. Other columns are ignored, unless they look like a
    slip for an `optional` one. The columns `fractions` seldom hold a whole number.
    """
    text = read_text(path)
    for delimiter in "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, cells) for cells in reader]
        except csv.Error:
            continue
        for start, (_, cells) in enumerate(lines):
            header = [_column(cell) for cell in cells]
            if set(required) <= set(header):
                _check_header(path, header, [*required, *optional])
                filled = max(map(header.index, required))
                _check_quotes(path, text, delimiter, lines[start:], max(filled, len(header) - 2))
                rows = _rows(
                    path, header, lines[start + 1 :], fractions if delimiter == "," else None
                )
                if on_comment is None:
                    return [row for row, _ in rows]
                return _without_comments(rows, required, on_comment)
    raise InputError(
        f"{path}: no header row with the columns {', '.join(required)}; add one, with tabs, commas "
        "or semicolons between the columns"
    )


def _check_header(path: Path, header: list[str], known: list[str]) -> None:
    for name in filter(None, header):
        meant = difflib.get_close_matches(name, known, 1, cutoff=0.8)
        if meant and meant[0] not in header:
            raise InputError(
                f"{path}: the column {name!r} looks like {meant[0]!r}; correct it, or rename it "
                "further"
            )
        if header.count(name) > 1:
            raise InputError(f"{path}: the column {name!r} appears twice; remove one")


def _check_quotes(path: Path, text: str, delimiter: str, lines: list[Line], gaps: int) -> None:
    """A quoted cell may hold line breaks, but a stray quote takes in the rows that follow it."""
    source = text.split("\n")
    for (before, _), (last, cells) in pairwise(lines):
        inner = [own for cell in cells for own in cell.rstrip().split("\n")[1:]]
        if not inner:
            continue
        try:
            own = (line + "\n" for line in source[before:last])
            list(csv.reader(own, delimiter=delimiter, skipinitialspace=True, strict=True))
            stray = any(line.count(delimiter) >= max(gaps, 1) for line in inner)
        except csv.Error:
            stray = True
        if stray:
            raise InputError(
                f'{path}, line {before + 1}: a quote (") opens here and takes in the rows below; '
                "close it on this line, or remove it"
            )


def _split_numbers(
    header: list[str], table: list[list[str]], cells: list[str], fractions: Sequence[str]
) -> dict[str, str]:
    """Whole numbers before a cell of digits: what 0,12 leaves where commas part the cells."""
    found = {}
    for k, (name, whole, digits) in enumerate(zip(header, cells, cells[1:], strict=False)):
        if not re.fullmatch(r"[-+−]?\d+,\d+(e[-+]?\d+)?", f"{whole},{digits}", re.I):
            continue
        after = [*header, ""][k + 1]
        # Beside numbers that have their point, digits belong to the next column.
        beside = (row[k + 1] for row in table if len(row) > k + 1 and "." in row[k])
        suspect = name in fractions or _FREE_TEXT.search(after) or len(cells) > len(header)
        if suspect and not any(map(str.isdigit, beside)):
            found[name] = f"{whole},{digits}"
    return found


def _rows(
    path: Path, header: list[str], lines: list[Line], fractions: Sequence[str] | None
) -> list[tuple[Row, list[str]]]:
    """Each filled row with all of its cells. `fractions` is None unless commas part them."""
    table, rows = [[cell.strip() for cell in cells] for _, cells in lines], []
    for (line, _), cells in zip(lines, table, strict=True):
        if not any(cells) or [_column(cell) for cell in cells] == header:
            continue
        row = Row(
            f"{path}, line {line}",
            {name: cell for name, cell in zip(header, cells, strict=False) if name and cell},
            {} if fractions is None else _split_numbers(header, table, cells, fractions),
        )
        if any(cells[len(header) :]) and not cells[0].startswith("#"):
            raise row.error(
                "more cells than columns; put quotes around a cell that holds the delimiter, and "
                "write decimals with a point"
            )
        rows.append((row, cells))
    return rows


def _without_comments(
    rows: list[tuple[Row, list[str]]], required: Sequence[str], on_comment: Callable[[Row], None]
) -> list[Row]:
    """Where every row is numbered as #1, #2 and so on, those are names."""
    data = [row for row, cells in rows if not cells[0].startswith("#")]
    marked = [
        (row, cells[0])
        for row, cells in rows
        if cells[0].startswith("#") and all(name in row.cells for name in required)
    ]
    if not data and all(re.fullmatch(r"#\s?\d+", first) for _, first in marked):
        return [row for row, _ in marked]
    for row, _ in marked:
        on_comment(row)
    return data
