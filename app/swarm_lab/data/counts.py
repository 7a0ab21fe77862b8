"""Counts of dancers, wide or long, as one tidy table, and how their file was understood."""

import re
import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import takewhile

import numpy as np
import pandas as pd

from swarm_core._support import checks as check

from .numbers import is_nothing, is_number
from .roles import ROLES as ROLES
from .roles import Roles, time_column
from .sheets import TOP, Remarks, Row, Sheets, Source, Table, fullest, plain, sheets_of, table_in
from .tidy import EMPTY, grid_of
from .times import is_clock, kind_of, seconds_in
from .uncounted import looks_like_zeros, with_passive

_SUMMARIES = {"total", "totals", "sum", "mean", "average", "grand total"}
_WANTED = "a column called “time” or “step” beside the counts"
_ASK = "No count is 0, and some cells are empty. Does an empty cell mean 0, or a missed count?"
_NO_TIME = f"No row has {_WANTED}. Say which column is the time"
_REMEDIES = {
    _ASK: ' Give empty="zero" or empty="missed"',
    _NO_TIME: ', as in columns={"When": "time"}',
}


@dataclass(frozen=True)
class Column:
    #: No other column has it, and it is a key of `columns`.
    title: str
    role: str
    #: The first six.
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)  # No log shows her data.
class Reading:
    """A table as it was understood. It has either `counts` or a `fault`."""

    #: Those of a workbook that hold a table.
    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[Column, ...]
    rows: int
    remarks: tuple[str, ...] = ()
    fault: str = ""
    counts: pd.DataFrame | None = None
    #: Without the passive bees that were worked out.
    counted: pd.DataFrame | None = None
    has_empty: bool = False
    #: Whether the fault is the question of what an empty cell means.
    asks_empty: bool = False
    #: Those of the remarks where numbers were left out, or a meaning was guessed.
    doubts: tuple[str, ...] = ()


def read_counts(
    source: Source,
    n: int | None = None,
    step: str | timedelta | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    empty: str | None = None,
) -> pd.DataFrame:
    """Read counts of dancers, as a table of run, time, site, bees, name, and perhaps treatment.

    Site 0 is the passive bees, and a missed count has no row. `attrs["remarks"]` says what was left
    out or guessed, and `attrs["unit"]` is that of real times. `docs/data.md` has the layouts.

    Parameters
    ----------
    source : a CSV, TSV or .xlsx file: its path, its bytes or an open file. Or its lines as text.
    n : the number of bees in a swarm, from which the passive ones are worked out.
    step : how long one step of the model is, such as "2min", to turn real times into steps.
    sheet : which sheet of a workbook, if several hold counts.
    columns : roles by title, such as {"wind": "skip"}. A role is "time", "run", "treatment",
        "passive", "site", "skip" or "n", or in the long layout "count" or "name".
    empty : whether an empty cell is a "missed" count or a "zero".
    """
    if isinstance(source, pd.DataFrame) and not columns:
        timed = any(kind_of(str(title)) for title in source.columns)
        source = source if timed else source.to_csv()  # Mesa's steps are its index.
    sheets = sheets_of(source)
    if sheet is None and len(_likeliest(sheets)) > 1:
        table_in({name: sheets[name] for name in _likeliest(sheets)}, _header, _WANTED, None)
    reading = understand(sheets, n, step, sheet, columns, empty)
    if reading.counts is None:
        raise ValueError(reading.fault + _REMEDIES.get(reading.fault, ""))
    if reading.doubts:
        remedy = 'To change a role, give columns={"its title": "skip"}, or "site" and so on.'
        if not any(doubt.startswith("“") for doubt in reading.doubts):
            remedy = _REMEDIES[_ASK].strip() + "." if _ASK in " ".join(reading.doubts) else ""
        warnings.warn(" ".join([*reading.doubts, remedy]).strip(), stacklevel=2)
    return reading.counts


def understand(
    sheets: Sheets,
    n: int | None = None,
    step: str | timedelta | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    empty: str | None = None,
) -> Reading:
    """The arguments are those of `read_counts`. It raises only if there is no table to show."""
    remarks: Remarks = {}
    if sheet is None and (likeliest := _likeliest(sheets)):
        sheet = likeliest[0]
    names = tuple(name for name in sheets if name and _header(sheets[name].rows))
    table = table_in(sheets, _header, _WANTED, sheet)
    if len(names) > 1:
        remarks[f"{len(names)} sheets hold a table. Only “{sheet}” was read."] = False
    try:
        given, fault = _by_index(table, columns), ""
    except ValueError as refusal:
        given, fault = {}, str(refusal)
    clock = time_column(table, given)
    table = _without_asides(table, clock, remarks)
    guess = Roles(table, clock, given, n)
    remarks |= guess.remarks
    shown = tuple(
        Column(key, role, table.texts(index)[:6])
        for index, (key, role) in enumerate(zip(table.keys, guess.roles, strict=True))
        if table.titles[index] or any(table.texts(index))
    )
    reading = Reading(names, sheet or None, shown, len(table.rows), fault=fault)
    roles = {role: [at for at, its in enumerate(guess.roles) if its == role] for role in ROLES}
    try:
        n = None if n is None else check.whole("n", n, 1, 10**9)
        seconds = None if step is None else seconds_in(step)
        empty = None if empty is None else check.choice("empty", empty, ("missed", "zero"))
        if fault or clock is None or not roles["site"]:
            raise ValueError(fault or (_NO_TIME if clock is None else guess.why_no_sites))
        _check_roles(table, roles, clock, given)
        if guess.has_agents:
            table = _once_each(table, roles, remarks)
        grid = grid_of(table, roles, clock, seconds, remarks)
        blank = grid.counts == EMPTY
        reading = replace(reading, has_empty=bool(blank.any()))
        counts = np.where(blank, 0, grid.counts) if empty == "zero" else grid.counts
        if counts.max() < 0:
            raise ValueError("Every count is empty")
        if reading.has_empty:
            meant = "0" if empty == "zero" else "a missed count"
            ask = not empty and looks_like_zeros(grid)
            if ask and not n and (counts[:, 0] < 0).all():
                raise ValueError(_ASK)
            remarks[f"{_ASK} It was read as missed." if ask else f"An empty cell is {meant}."] = ask
        whole = with_passive(grid.moments, counts, n, remarks)
        found, counted = grid.table(whole), grid.table(counts)
        if idle := list(grid.moments["run"][~grid.moments["run"].isin(counted["run"])].unique()):
            remarks[f"Runs with no counts were left out: {', '.join(map(str, idle[:8]))}."] = False
        found.attrs["remarks"] = counted.attrs["remarks"] = tuple(remarks)
        reading = replace(reading, counts=found, counted=counted)
    except ValueError as refusal:
        reading = replace(reading, fault=str(refusal), asks_empty=str(refusal) == _ASK)
    return replace(reading, remarks=tuple(remarks), doubts=tuple(filter(remarks.get, remarks)))


def _titled(rows: list[Row]) -> Row | None:
    return fullest(rows, lambda cells: sum(map(bool, cells)) > 1 and any(map(kind_of, cells)))


def _header(rows: list[Row]) -> Row | None:
    """The row with a title for the time, or else the words above the first row of numbers."""

    def figures(row: Row) -> int:
        return sum(is_number(cell) or is_clock([cell]) for cell in row[1])

    above = list(takewhile(lambda row: figures(row) < 2, rows[:TOP]))
    worded = [row for row in above if not any(x[:1].isdigit() or x == "-" for x in row[1])]
    words = fullest(worded[::-1] or rows[:1], lambda cells: not all(map(is_number, cells)))
    if not words or len(words[1]) < 2 or len(above) == len(rows[:TOP]):
        words = None
    titled = _titled(rows)
    # “Date, 2025-06-01” above the table is no header.
    if titled and words and titled[0] < words[0] and titled not in worded:
        return words if len(words[1]) > len(titled[1]) else titled
    return titled or words


def _likeliest(sheets: Sheets) -> list[str]:
    titled = [name for name, sheet in sheets.items() if _titled(sheet.rows)]
    return titled or [name for name, sheet in sheets.items() if _header(sheet.rows)]


def _by_index(table: Table, columns: Mapping[str, str] | None) -> dict[int, str]:
    if not isinstance(columns, Mapping | None):
        raise TypeError(f"columns must be a dict of titles and their roles, not {columns!r}")

    def folded(title: object) -> str:
        return " ".join(unicodedata.normalize("NFC", str(title)).casefold().split())

    indices, given = {folded(key): index for index, key in enumerate(table.keys)}, {}
    for title, role in (columns or {}).items():
        if folded(title) not in indices:
            known = ", ".join(map(repr, table.keys))
            raise ValueError(f"a title in columns must be one of {known}, not {title!r}")
        given[indices[folded(title)]] = check.choice(f"columns[{title!r}]", role, ROLES)
    return given


def _without_asides(table: Table, clock: int | None, remarks: Remarks) -> Table:
    """Without the rows that are a remark or a sum, and no count."""

    def is_aside(cells: list[str]) -> bool:
        first = next((cell for cell in cells if not is_nothing(cell)), "")
        if not first or re.match("#(?![A-Z#/0]{3})", first):  # A spreadsheet's #REF! is no remark.
            return True
        if any(not x.isdigit() and plain(x) in _SUMMARIES for x in (first, cells[clock or 0])):
            return True
        return not cells[clock or 0][:1].isdigit() and not any(map(is_number, cells))

    kept = table.without(is_aside)
    if gone := sorted({row for row, _ in table.rows} - {row for row, _ in kept.rows}):
        listed = ", ".join(map(str, gone[:8])) + (" and more" if gone[8:] else "")
        which = f"Rows {listed} were" if gone[1:] else f"Row {listed} was"
        remarks[f"{which} left out, as notes or totals."] = False
    if table.header_row > 1:
        remarks[f"The table begins in row {table.header_row}. Nothing above it was read."] = False
    return kept


def _check_roles(
    table: Table, roles: dict[str, list[int]], clock: int, given: dict[int, str]
) -> None:
    long = bool(roles["count"])
    most = {"n": 1, "count": 1, "time": 1 + is_clock(table.texts(clock))}
    most |= {"site": 1, "passive": 0, "name": 1} if long else {"passive": 1, "name": 0}
    for role, limit in most.items():
        if len(roles[role]) > limit:
            titles = " and ".join(f"“{table.keys[index]}”" for index in roles[role][: limit + 1])
            layout = f"where {'one' if long else 'no'} column has the role “count”"
            raise ValueError(
                f"Row {table.header_row} has two columns with the role “{role}”: {titles}"
                if limit
                else f"There is no use for {titles} as “{role}” in a table {layout}"
            )
    for index in roles["site"]:
        if not table.titles[index] and index not in given:
            cell = next(cell for cell in table.column(index) if not is_nothing(cell.text))
            raise cell.fault("that column has no title, so whose count is it?")


def _once_each(table: Table, roles: dict[str, list[int]], remarks: Remarks) -> Table:
    """Mesa repeats the model's counts in the row of each agent."""
    used = [index for role in ROLES if role != "skip" for index in roles[role]]
    rows = {tuple(row[1][index] for index in used): row for row in table.rows}
    if len(rows) < len(table.rows):
        remarks["The counts are repeated for each agent. Each was read once."] = False
    return replace(table, rows=list(rows.values()))
