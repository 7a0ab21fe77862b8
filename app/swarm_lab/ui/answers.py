"""Whatever a user's function returns, made ready to show and to export."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.model.names import with_names
from swarm_core.theory.branches import Branches

from ..plots import objects
from ..runtime.figures import Exhibit
from ..runtime.screen import Item
from . import controls
from .matplotlib_figures import Printed, figure_in

MOST_ROWS, MOST_COLUMNS, MOST_LETTERS = 200, 30, 5000


@dataclass(frozen=True)
class Answer:
    """It has an `Exhibit` or a `Printed` figure to draw, or else an `item` to show."""

    table: Callable[[], pd.DataFrame]
    #: The same in words, for a picture on paper or a screen reader.
    text: str
    exhibit: Exhibit | Printed | None = None
    item: Item | None = None
    note: str = ""


def _written(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        whole = isinstance(value, Integral) or 1e4 <= abs(float(value)) < 1e15
        return f"{value:,.0f}" if whole else f"{float(value):.4g}"
    return str(value)[:MOST_LETTERS]


def _parts(element: Any) -> list[Any]:
    """Its elements. Those under keys, as in an NdOverlay, stay together so that the keys stay."""
    if isinstance(element, hv.Dataset):
        return [element]
    inner = list(element) if isinstance(element, hv.Layout | hv.Overlay | hv.NdMapping) else []
    keyed = isinstance(element, hv.NdOverlay | hv.HoloMap)
    if keyed and inner and all(isinstance(each, hv.Dataset) for each in inner):
        return [element]
    return [part for each in inner for part in _parts(each)]


def _element_table(element: Any) -> pd.DataFrame:
    """Each element's data, under its label. A line across has none, and is left out."""
    parts = _parts(element)
    tables = [
        (part.label or type(part).__name__, part.dframe().dropna(how="all")) for part in parts
    ]
    pieces = [table.assign(source=name) for name, table in tables if len(table)]
    if not pieces:
        raise ValueError("this plot holds no data to put in a table")
    return pd.concat(pieces, ignore_index=True) if len(pieces) > 1 else pieces[0].iloc[:, :-1]


def _world_table(world: Any) -> pd.DataFrame:
    shares = world.fractions
    table = pd.DataFrame({"time": world.time, "site": np.arange(len(shares)), "share": shares})
    return with_names(table, world.swarm.names)


def _frame_answer(table: pd.DataFrame) -> Answer:
    numbered = table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)
    table = (
        table.copy() if numbered else table.reset_index(drop=set(table.index.names) <= set(table))
    )
    shown = table.iloc[:MOST_ROWS, :MOST_COLUMNS]
    rows = [[_written(value) for value in row] for row in shown.itertuples(index=False)]
    item = {"kind": "table", "key": "table", "columns": list(map(str, shown)), "rows": rows}
    note = "The first {:,} rows and {} columns; the CSV has all.".format(*shown.shape)
    text = table.to_string(max_rows=14, max_cols=8, index=False)
    return Answer(table.copy, text, item=item, note=note * (shown.shape != table.shape))


def _unless_text(values: Mapping) -> list[Any]:
    return [value for value in values.values() if not isinstance(value, str)]


def answer(value: Any) -> Answer:
    """Call it in a thread, since a plot is rendered here."""
    if objects.is_drawable(value):
        chart, picture, legend = objects.drawn(value)
        table = value.table if isinstance(value, sc.Run | Branches) else _world_table(value).copy
        return Answer(
            table, "The sites' shares of the bees.", Exhibit(chart.element(picture, legend))
        )
    if isinstance(value, hv.core.Dimensioned):
        return Answer(lambda: _element_table(value), "A plot.", Exhibit(value))
    if (figure := figure_in(value)) is not None:
        printed = Printed(figure)
        return Answer(printed.table, "A plot.", printed)
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real | str):
        kind, text = "answer" if isinstance(value, str) else "number", _written(value)
        item = controls.words(kind, text)
        return Answer(pd.DataFrame({"value": [value]}).copy, text, item=item)
    if isinstance(value, Mapping):
        value = pd.DataFrame([value] if not any(map(np.iterable, _unless_text(value))) else value)
    elif isinstance(value, pd.Series | np.ndarray | list | tuple):
        value = pd.DataFrame(value)
        value = value.set_axis(["value"], axis=1) if list(value.columns) == [0] else value
    if isinstance(value, pd.DataFrame):
        return _frame_answer(value)
    raise TypeError(
        "the function must return a HoloViews object, a Matplotlib figure, a Run, a DataFrame, "
        "a number or text, not "
        + ("None: does it lack a `return`?" if value is None else type(value).__name__)
    )
