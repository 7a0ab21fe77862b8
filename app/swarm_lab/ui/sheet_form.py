"""A visitor's table as it was understood, with a menu for the role of each column."""

from typing import Any

import pandas as pd

from ..data.counts import Reading
from ..models.your_data import NO_DATA, YourDataModel
from ..runtime.screen import Item
from . import controls

_ROLES = {
    "site": "Site", "time": "Time", "run": "Run", "treatment": "Treatment",
    "passive": "At home", "n": "Animals in all", "skip": "Skip", "count": "Count",
    "name": "Site's name",
}  # fmt: skip
_EMPTY = [["", "Choose…"], ["missed", "a missed count"], ["zero", "0"]]
_SAMPLE = {
    "colony": [1, 1, 1],
    "time": ["9:00", "9:02", "9:04"],
    "Sugar": [0, 4, 9],
    "Honey": [0, 7, 21],
}
_HOW = (
    "A sheet needs a row for each time, and a column for each site, like this one. It may also "
    "have columns for the run and the treatment."
)


class SheetForm:
    def __init__(self, model: YourDataModel) -> None:
        self._model = model

    @property
    def _reading(self) -> Reading | None:
        return found.reading if (found := self._model.state.open) else None

    def table(self) -> pd.DataFrame:
        if not self._reading:
            raise ValueError(self._model.fault or NO_DATA)
        return pd.DataFrame(self._reading.columns)[["title", "role"]]

    def note(self) -> str:
        if not (found := self._model.state.open):
            return _HOW
        if not (reading := found.reading):
            return f"{found.request.label} holds the game's choices, and has no roles to change."
        rows = f"{reading.rows:,} row{'' if reading.rows == 1 else 's'}"
        return f"{found.request.label}: {rows}. If a column is misread, change its role."

    def said(self) -> str:
        """The same as the items, in words."""
        columns = self._reading.columns if self._reading else ()
        return "\n".join(f"{each.title}: {_ROLES[each.role]}" for each in columns) or "No table yet"

    def items(self) -> list[Item | None]:
        found, request = self._model.state.open, self._model.state.wanted
        if not (request and (reading := self._reading)):
            table = _SAMPLE if not found or found.choices is None else found.choices.head()
            cells = pd.DataFrame(table).convert_dtypes().astype("string").fillna("")
            plain = [_column(title, tuple(cells[title]), None) for title in table]
            return [controls.group("columns", plain)]
        layout = request.layout  # A menu must not spring back while the file is read again.
        chosen, options = layout.get("columns", {}), [[*each] for each in _ROLES.items()]
        shown = [
            _column(each.title, each.cells, controls.select(
                f"role:{index}", f"Role of {each.title}", options,
                chosen.get(each.title, each.role), bare=True,
            ), str(index), each.role == "skip")
            for index, each in enumerate(reading.columns)
        ]  # fmt: skip
        beside: list[Item | None] = []
        if len(reading.sheets) > 1:
            sheets = [[name, name] for name in reading.sheets]
            beside.append(
                controls.select("sheet", "Sheet", sheets, layout.get("sheet", reading.sheet))
            )
        if reading.has_empty:
            meant = layout.get("empty", "" if reading.asks_empty else "missed")
            beside.append(
                controls.select("empty", "An empty cell is", _EMPTY[bool(meant) :], meant)
            )
        beside += [
            controls.words(f"{'doubt' if said in reading.doubts else 'remark'}:{index}", said)
            for index, said in enumerate(reading.remarks)
        ]
        return [controls.group("columns", shown), controls.group("remarks", beside)]

    def act(self, key: str, value: Any) -> None:
        kind, index, *_ = *key.split(":"), ""
        columns = self._reading.columns if self._reading else ()
        if kind == "role" and int(index) < len(columns):
            self._model.correct(columns={columns[int(index)].title: str(value)})
        elif kind in ("sheet", "empty") and value:
            self._model.correct(**{kind: str(value)})


def _column(
    title: str, cells: tuple[str, ...], menu: Item | None, key: str = "", skipped: bool = False
) -> Item:
    items = [menu, controls.words("heading", title, help=title)]
    items.append(
        controls.words(
            "skipped" if skipped else "cells", "\n".join(cell[:40] for cell in cells[:4])
        )
    )
    return controls.group(f"column:{key or title}", items, layout="column")
