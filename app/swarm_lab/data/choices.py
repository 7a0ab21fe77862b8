"""The game's CSV, also after a spreadsheet has saved it again."""

from typing import Any

import pandas as pd

from swarm_core._support.slices import checkpoint
from swarm_core.measures.choices import COLUMNS as NEEDED
from swarm_core.measures.choices import OPTIONS
from swarm_core.model.swarm import MAX_SITES

from .numbers import is_nothing, is_number, numbers, whole_numbers
from .sheets import Cell, Row, Sheets, Source, fullest, plain, sheets_of, table_in

VERSION = 1
COLUMNS = (
    "v", "game", "variant", "round", "bee", "player", "by", "site", "quality", "best_quality",
    "impression", "choice", "next_site",
)  # fmt: skip
_WORDS = {
    "variant": ("alone", "listening", "blind"),
    "by": ("person", "silent", "robot"),
    "choice": (*OPTIONS[0], *OPTIONS[1]),
}
_MEASURES = ("quality", "best_quality", "impression")
_MAY_BE_EMPTY = ("player", "quality", "impression")


def read_choices(source: Source, *, sheet: str | None = None) -> pd.DataFrame:
    """Read the game's "Every choice as CSV", for `swarm_core.fit_choices`.

    `source` and `sheet` are as for `read_counts`. The columns are those in `docs/game.md`.
    """
    return choices_in(sheets_of(source), sheet)


def _name(title: str) -> str:
    return plain(title).replace(" ", "_")


def _header(rows: list[Row]) -> Row | None:
    return fullest(rows, lambda cells: {"game", "choice"} <= set(map(_name, cells)))


def holds_choices(sheets: Sheets) -> bool:
    return any(_header(sheet.rows) for sheet in sheets.values())


def choices_in(sheets: Sheets, sheet: str | None = None) -> pd.DataFrame:
    table = table_in(sheets, _header, "the game's columns, such as “game” and “choice”", sheet)
    titles = list(map(_name, table.titles))
    if lacking := [name for name in NEEDED if name not in titles]:
        raise ValueError(f"Row {table.header_row} lacks the game's column “{lacking[0]}”")
    if twice := [name for name in COLUMNS if titles.count(name) > 1]:
        raise ValueError(f"Row {table.header_row} has two columns called “{twice[0]}”")
    worded = [titles.index(name) for name in _WORDS]
    # A remark or a sum has none of a choice's words, and does not begin with a number.
    table = table.without(
        lambda cells: (
            not any(cells[index] for index in worded) and not is_number(next(filter(None, cells)))
        )
    )
    cells = {name: table.column(titles.index(name)) for name in COLUMNS if name in titles}
    columns = {name: _values(name, column) for name, column in cells.items()}
    _check(columns, cells)
    types = {name: float for name in (*_MEASURES, "player") if name in columns}
    return pd.DataFrame(columns).astype(types)


def _values(name: str, cells: list[Cell]) -> list[Any]:
    for cell in cells:
        checkpoint()
        if name in _WORDS and cell.text.lower() not in _WORDS[name]:
            raise cell.fault(f"it must be one of {', '.join(_WORDS[name])}")
        if name not in _MAY_BE_EMPTY and is_nothing(cell.text):
            raise cell.fault("every choice has a value here")
    if name in _WORDS:
        return [cell.text.lower() for cell in cells]
    if name not in _MEASURES:
        return whole_numbers(cells, small=True)
    try:
        return numbers(cells, small=True)
    except ValueError as fault:
        raise ValueError(
            f"{fault}. If a spreadsheet has changed it, use the game's own file"
        ) from None


def _check(columns: dict[str, list[Any]], cells: dict[str, list[Cell]]) -> None:
    seen: dict[tuple, int] = {}
    for index, site in enumerate(columns["site"]):
        checkpoint()
        row = {name: values[index] for name, values in columns.items()}
        if row.get("v", VERSION) != VERSION:
            raise cells["v"][index].fault(f"this Swarm Lab reads version {VERSION} of the format")
        for name in "site", "next_site":
            if row.get(name, 0) > MAX_SITES:
                raise cells[name][index].fault(f"there are at most {MAX_SITES} sites")
        if row["choice"] not in (options := OPTIONS[bool(site)]):
            who = "a dancer" if site else "a passive bee"
            raise cells["choice"][index].fault(f"{who} can only {' or '.join(options)}")
        if site and not 1e-6 <= (row["quality"] or 0) <= row["best_quality"] <= 1e6:
            cause = "a dancer's site has a quality above 0, and no higher than the best"
            raise cells["quality"][index].fault(cause)
        if "bee" in row and "round" in row:
            cell = cells["bee"][index]
            first = seen.setdefault((row["game"], row["round"], row["bee"]), cell.row)
            if first != cell.row:
                raise cell.fault(f"row {first} already has her choice in that game and round")
