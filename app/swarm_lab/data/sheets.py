"""From a file, however it was saved, to rows of text. Nothing here touches the disk but to read."""

import codecs
import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice
from typing import IO, Any

from swarm_core._support.slices import checkpoint

from .workbooks import SAVE_AS, visible_sheets

MAX_BYTES = 10_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 100
#: The header is looked for in so many rows that are not empty.
TOP = 50

Source = str | os.PathLike | bytes | IO
#: A row's number, as a spreadsheet shows it, and its cells.
Row = tuple[int, list[str]]
#: What there is to say about a file, and whether each is worth a warning.
Remarks = dict[str, bool]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\x1a"))


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    #: The indices of the columns that a spreadsheet does not show.
    hidden: frozenset[int] = frozenset()


Sheets = dict[str, Sheet]


@dataclass(frozen=True, slots=True)
class Cell:
    row: int
    title: str
    text: str

    def fault(self, cause: str) -> ValueError:
        text = self.text if len(self.text) <= 40 else f"{self.text[:40]}…"
        holds = f"has “{text}”" if text else "is empty"
        return ValueError(f"Row {self.row}, column “{self.title[:60]}”, {holds}: {cause}")


@dataclass(frozen=True)
class Table:
    """A header and the rows beneath it, all of one width."""

    header_row: int
    titles: list[str]
    rows: list[Row]
    hidden: frozenset[int]

    @cached_property
    def keys(self) -> list[str]:
        """The titles, with one made up for a column that has none of its own."""
        keys: dict[str, str] = {}
        for number, title in enumerate(self.titles, 1):
            key = unicodedata.normalize("NFC", title) or f"Column {number}"
            while key.casefold() in keys:
                key += f" (column {number})"
            keys[key.casefold()] = key
        return list(keys.values())

    @cached_property
    def _columns(self) -> list[tuple[str, ...]]:
        return list(zip(*(cells for _, cells in self.rows), strict=True))

    def texts(self, index: int) -> tuple[str, ...]:
        checkpoint()
        return self._columns[index]

    def column(self, index: int) -> list[Cell]:
        checkpoint()
        return [Cell(number, self.keys[index], cells[index]) for number, cells in self.rows]

    def without(self, unwanted: Callable[[list[str]], bool]) -> "Table":
        rows = []
        for row in self.rows:
            checkpoint()
            if not unwanted(row[1]):
                rows.append(row)
        if not rows:
            raise ValueError(f"There is no data below the header in row {self.header_row}")
        return self if len(rows) == len(self.rows) else replace(self, rows=rows)


def plain(title: str) -> str:
    """A title without its case, its punctuation or what it has in brackets after it."""
    bare = re.sub(r"(\(|(?<!^)\[).*", "", unicodedata.normalize("NFKC", title[:200]).casefold())
    return " ".join(re.findall(r"[^\W_]+", bare))


def fullest(rows: list[Row], is_header: Callable[[list[str]], bool]) -> Row | None:
    """Of the rows that could be a header; a title or a note has fewer cells."""
    headers = (row for row in rows[:TOP] if is_header(row[1]))
    return max(headers, key=lambda row: sum(map(bool, row[1])), default=None)


def table_in(
    sheets: Sheets, header_of: Callable[[list[Row]], Row | None], wanted: str, sheet: str | None
) -> Table:
    if sheet is not None and sheet not in sheets:
        known = ", ".join(map(repr, filter(None, sheets))) or "None for a file of text"
        raise ValueError(f"sheet must be {known}, not {sheet!r}")
    among = {name: each.rows for name, each in sheets.items() if sheet in (None, name)}
    headers = {name: header for name, rows in among.items() if (header := header_of(rows))}
    if not (names := list(headers)):
        if not (first := next((rows[0] for rows in among.values() if rows), None)):
            raise ValueError(f"The {'sheet' if sheet else 'file'} is empty")
        begins = ", ".join(filter(None, first[1]))[:60]
        raise ValueError(f"No row has {wanted}. Row {first[0]} begins “{begins}”")
    if len(names) > 1:
        raise ValueError(
            f"The sheets “{names[0]}” and “{names[1]}” both hold data: save one by itself, "
            "or in Python name it with sheet="
        )
    rows, (number, titles) = among[names[0]], headers[names[0]]
    width = max(len(cells) for at, cells in rows if at >= number)
    below = [(at, cells + [""] * (width - len(cells))) for at, cells in rows if at > number]
    titles = titles + [""] * (width - len(titles))
    # Tables that were joined bring their headers along.
    return Table(number, titles, below, sheets[names[0]].hidden).without(titles.__eq__)


def sheets_of(source: Source) -> Sheets:
    """The rows that are not empty, by sheet. A file of text has one sheet, with no name."""
    content = content_of(source)
    if isinstance(content, str):
        return {"": Sheet(_rows(_split(content)))}
    if content.startswith(b"PK\x03\x04"):
        found = visible_sheets(content, MAX_COLUMNS).items()
        return {name: Sheet(_rows(lines), frozenset(hidden)) for name, (lines, hidden) in found}
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"This is an old .xls file, or one with a password: {SAVE_AS}")
    return {"": Sheet(_rows(_split(_decoded(content))))}


def content_of(source: Any) -> bytes | str:
    if isinstance(source, bytes | bytearray):
        content: bytes | str = bytes(source)
    elif isinstance(source, str) and ("\n" in source or "\r" in source):
        content = source
    elif isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            content = file.read(MAX_BYTES + 1)
    elif hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    elif hasattr(source, "to_csv"):
        if unit := getattr(source, "attrs", {}).get("unit"):  # `read_counts` gave this table.
            source = source.rename(columns={"time": f"time ({unit})"})
        content = source.to_csv(index=any(source.index.names))
    else:
        raise TypeError(
            "source must be a path, an open file, its bytes, its lines as text, or a DataFrame, "
            f"not a {type(source).__name__}"
        )
    if len(content) > MAX_BYTES:
        raise ValueError(f"The file is over the limit of {MAX_BYTES // 10**6} MB")
    return content


def _decoded(content: bytes) -> str:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)]
    if (start := content[:400]).count(0) > len(start) / 4:
        encodings.append("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    for encoding in *encodings, "utf-8", "cp1252":
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return content.decode("latin-1")


def _split(text: str) -> Iterator[list[str]]:
    """Cut the lines at whichever separator most of them have."""
    text = re.sub(r"\r+\n?", lambda end: "\n" * (1 if "\n" in end[0] else len(end[0])), text)
    text = text.translate(_INVISIBLE).rstrip("\0")
    if found := re.search("[\0-\x08]", text):
        row = text.count("\n", 0, found.start()) + 1
        raise ValueError(f"Row {row} has bytes that are not text, as no table has: {SAVE_AS}")
    if text.count("\n") > 6 * MAX_ROWS:  # A spreadsheet may write all its million empty rows.
        raise _too_long()
    sample = list(islice(filter(str.strip, io.StringIO(text)), 4 * TOP))
    held = {each: sum(each in line for line in sample) for each in "\t;|,"}
    separator = max(held, key=held.__getitem__)
    if held[separator] <= sum(" " in line.strip() for line in sample) / 2:
        separator = " "
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    read = 0
    try:
        for cells in reader:
            if sum(cell.count(separator) for cell in cells if "\n" in cell) > 2 * len(cells) + 2:
                raise csv.Error
            read += 1
            yield cells
    except csv.Error:
        raise ValueError(
            f"Row {read + 1} has a cell that runs on and on: is a quotation mark left open?"
        ) from None


def _too_long() -> ValueError:
    return ValueError(f"The file is over the limit of {MAX_ROWS:,} rows")


def _rows(lines: Iterable[Iterable[str]]) -> list[Row]:
    rows: list[Row] = []
    # Cells repeat, and so share their memory.
    trimmed = cache(lambda cell: " ".join(cell.translate(_INVISIBLE).split()))
    for number, line in enumerate(lines, 1):
        checkpoint()
        cells = list(map(trimmed, line))
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"Row {number} is over the limit of {MAX_COLUMNS} columns")
        if cells:
            rows.append((number, cells))
        if len(rows) > MAX_ROWS:
            raise _too_long()
    return rows
