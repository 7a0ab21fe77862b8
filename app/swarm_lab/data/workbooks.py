"""The cells of an .xlsx file, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from swarm_core._support.slices import checkpoint

MAX_UNPACKED = 50_000_000
SAVE_AS = "save it as CSV or .xlsx"
#: Strict Open XML is the usual format under other names, which openpyxl does not know.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def visible_sheets(content: bytes, width: int) -> dict[str, tuple[list[list[str]], set[int]]]:
    """Each one's lines, as far as the first that is over `width`, and its hidden columns."""
    from openpyxl import load_workbook

    # They are about styles and extensions. `catch_warnings` would silence other threads too.
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        archive = zipfile.ZipFile(file := io.BytesIO(content))
        # A member is never unpacked past the size that it states.
        if (unpacked := sum(each.file_size for each in archive.infolist())) <= MAX_UNPACKED:
            links = (name for name in archive.namelist() if name.endswith(".rels"))
            strict = any(_STRICT.search(archive.read(name)) for name in links)
            book = load_workbook(_usual(archive) if strict else file, True, data_only=True)
            return {
                sheet.title: (list(_lines(sheet, width)), _hidden(sheet, width))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }
    except Exception:  # openpyxl lets through whatever a damaged file makes its parsers raise.
        raise ValueError(f"This is not an .xlsx file, or it is damaged: {SAVE_AS}") from None
    raise ValueError(
        f"The file unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
        f"{MAX_UNPACKED // 10**6} MB: save only the table, as CSV"
    )


def _usual(strict: zipfile.ZipFile) -> io.BytesIO:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in strict.namelist():
            checkpoint()
            archive.writestr(name, _STRICT.sub(_USUAL, strict.read(name)))
    return file


def _hidden(sheet: Any, width: int) -> set[int]:
    """A sheet that openpyxl reads row by row does not give its columns' settings."""
    from openpyxl.xml.functions import iterparse

    hidden: set[int] = set()
    with sheet._get_source() as source:
        for _, element in iterparse(source, ["start"]):
            if element.tag.endswith("}sheetData"):
                break
            if element.tag.endswith("}col") and element.get("hidden") in ("1", "true"):
                hidden.update(range(width)[int(element.get("min")) - 1 : int(element.get("max"))])
    return hidden


def _lines(sheet: Any, width: int) -> Iterator[list[str]]:
    from openpyxl.cell.read_only import EMPTY_CELL

    sheet.reset_dimensions()  # What a file says of its own size is often wrong.
    for cells in islice(sheet.iter_rows(), 2**20):
        checkpoint()
        if any(cell.value is not None for cell in cells[width:] if cell is not EMPTY_CELL):
            yield list(map(_text, cells))
            return
        texts = list(map(_text, cells[:width]))
        yield texts if any(texts) else []


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _clock(value.total_seconds(), re.sub(r"\[\$.*?\]", "", cell.number_format.lower()))
    if isinstance(value, float):
        # The further 0 keeps 1.125 from looking like a thousand and more.
        return re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.12g}")
    return "" if value is None else str(value)


def _clock(seconds: float, style: str) -> str:
    """As the sheet shows it, since Excel takes a stopwatch's 10:00 for ten o'clock."""
    minutes, rest = divmod(round(seconds, 3), 60)
    if "h" not in style and "m" in style:
        return f"{minutes:.0f}:{rest:06.3f}"
    clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
    return f"{clock}:{rest:06.3f}".removesuffix(".000") if rest or "s" in style else clock
