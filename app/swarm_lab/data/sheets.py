"""From a file, however it was saved, to rows of text. Nothing here touches the disk but to read."""

import codecs
import csv
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from typing import IO, Any

from swarm_core._support.slices import checkpoint

MAX_BYTES = 10_000_000
MAX_UNPACKED = 50_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 100
#: The header is looked for in so many rows that are not empty.
_TOP = 50

Source = str | os.PathLike | bytes | IO
#: A row's number, as a spreadsheet shows it, and its cells.
Row = tuple[int, list[str]]
Sheets = dict[str, list[Row]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\x1a"))
_SAVE_AS = "save it as CSV or .xlsx"


@dataclass(frozen=True)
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

    def column(self, index: int) -> list[Cell]:
        checkpoint()
        title = self.titles[index] or f"number {index + 1}"
        return [Cell(number, title, cells[index]) for number, cells in self.rows]

    def without(self, unwanted: Callable[[list[str]], bool]) -> "Table":
        rows = [row for row in self.rows if not unwanted(row[1])]
        if not rows:
            raise ValueError(f"There is no data below the header in row {self.header_row}")
        return Table(self.header_row, self.titles, rows)


def plain(title: str) -> str:
    """A title without its case, its punctuation or what it has in brackets."""
    bare = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKC", title[:200]).casefold())
    return " ".join(re.findall(r"[^\W_]+", bare))


def has_header(sheets: Sheets, is_header: Callable[[list[str]], bool]) -> bool:
    return any(_headers(rows, is_header) for rows in sheets.values())


def _headers(rows: list[Row], is_header: Callable[[list[str]], bool]) -> list[Row]:
    return [row for row in rows[:_TOP] if is_header(row[1])]


def table_in(
    sheets: Sheets, is_header: Callable[[list[str]], bool], wanted: str, sheet: str | None
) -> Table:
    """The table under the fullest row that could be a header; a title or a note has fewer cells."""
    if sheet is not None and sheet not in sheets:
        known = ", ".join(map(repr, filter(None, sheets))) or "None for a file of text"
        raise ValueError(f"sheet must be {known}, not {sheet!r}")
    names = [name for name in sheets if sheet in (None, name) and _headers(sheets[name], is_header)]
    if not names:
        if not (first := next((rows[0] for rows in sheets.values() if rows), None)):
            raise ValueError("The file is empty")
        begins = ", ".join(filter(None, first[1]))[:60]
        raise ValueError(f"No row has {wanted}. Row {first[0]} begins “{begins}”")
    if len(names) > 1:
        raise ValueError(
            f"The sheets “{names[0]}” and “{names[1]}” both hold data: save one by itself, "
            "or in Python name it with sheet="
        )
    rows = sheets[names[0]]
    number, titles = max(_headers(rows, is_header), key=lambda row: sum(map(bool, row[1])))
    width = max(len(cells) for at, cells in rows if at >= number)
    below = [(at, cells + [""] * (width - len(cells))) for at, cells in rows if at > number]
    titles = titles + [""] * (width - len(titles))
    # Tables that were joined bring their headers along.
    return Table(number, titles, below).without(lambda cells: cells == titles)


def sheets_of(source: Source) -> Sheets:
    """The rows that are not empty, by sheet. A file of text has one sheet, with no name."""
    content = content_of(source)
    if isinstance(content, str):
        return {"": _rows(_split(content))}
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"This is an old .xls file, or one with a password: {_SAVE_AS}")
    return {"": _rows(_split(_decoded(content)))}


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
        raise ValueError(f"Row {row} has bytes that are not text, as no table has: {_SAVE_AS}")
    if text.count("\n") > 6 * MAX_ROWS:  # A spreadsheet may write all its million empty rows.
        raise _too_long()
    sample = list(islice(filter(str.strip, io.StringIO(text)), 4 * _TOP))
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
    for number, line in enumerate(lines, 1):
        checkpoint()
        cells = [" ".join(cell.split()) for cell in line]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"Row {number} is over the limit of {MAX_COLUMNS} columns")
        if cells:
            rows.append((number, cells))
        if len(rows) > MAX_ROWS:
            raise _too_long()
    return rows


def _workbook(content: bytes) -> Sheets:
    from openpyxl import load_workbook

    # They are about styles and extensions. `catch_warnings` would silence other threads too.
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        # A member is never unpacked past the size that it states.
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= MAX_UNPACKED:
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            lines = {sheet.title: list(_lines(sheet)) for sheet in shown}
    except Exception:  # openpyxl lets through whatever a damaged file makes its parsers raise.
        raise ValueError(f"This is not an .xlsx file, or it is damaged: {_SAVE_AS}") from None
    if unpacked > MAX_UNPACKED:
        raise ValueError(
            f"The file unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{MAX_UNPACKED // 10**6} MB: save only the table, as CSV"
        )
    return {title: _rows(each) for title, each in lines.items()}


def _lines(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # What a file says of its own size is often wrong.
    for values in islice(sheet.iter_rows(values_only=True), 2**20):
        checkpoint()
        if values.count(None) == len(values):
            yield []
            continue
        if (beyond := values[MAX_COLUMNS:]).count(None) < len(beyond):
            yield list(map(_text, values))  # It is refused for its width.
            return
        yield list(map(_text, values[:MAX_COLUMNS]))


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float):
        # The further 0 keeps 1.125 from looking like a thousand and more.
        return re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.12g}")
    return "" if value is None else str(value).translate(_INVISIBLE)
