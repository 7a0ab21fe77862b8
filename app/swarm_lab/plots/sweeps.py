"""A sweep's table: lines with their spread against one key, and heat maps against two."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from swarm_core.model.rules import rule_name

from ..charts.chart import DECIMAL, Axis, Chart, Key, Picture
from ..charts.marks import Areas, Dots, Line, Lines, band, dots, lines, strokes
from ..state.declared import SYMBOLS
from ..text.names import shown
from .style import COLOURS

_LAYERS = {"spread": Areas(), "mean": Lines(), "points": Dots()}
_CHARTS = {log: Chart(_LAYERS, log_x=log) for log in (False, True)}
_COLOURS = [COLOURS[site] for site in (5, 6, 3, 2, 4, 1, 7, 8)]


def _is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_written, value))
    if callable(value):
        return rule_name(value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _label(column: Any) -> str:
    return SYMBOLS.get(column, shown(str(column)))


def _columns(table: pd.DataFrame) -> tuple[list[Any], list[Any]]:
    """The keys that vary, and the measures that are numbers. `repeat` stands between them."""
    if "repeat" not in table:
        raise ValueError("a table must be one that sweep returns, with its column 'repeat'")
    if table.empty:
        raise ValueError("the table has no rows to plot")
    middle = list(table).index("repeat")
    keys = list(table)[:middle]
    varied = [key for key in keys if table[key].map(_written).nunique() > 1] or keys[:1]
    if len(varied) not in (1, 2):
        advice = f": choose rows, as in table[table[{varied[0]!r}] == …]" if varied else ""
        raise ValueError(f"a sweep can be drawn against 1 or 2 keys, not {len(varied)}{advice}")
    measures = [name for name in list(table)[middle + 1 :] if table[name].dtype.kind in "biuf"]
    if not measures:
        raise ValueError("the table has no measure that is a number, after its column 'repeat'")
    return varied, measures


def _places(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each row's place among the key's values, and those in words. Numbers are put in order."""
    numeric = _is_numeric(column)
    places, values = pd.factorize(column if numeric else column.map(_written), sort=numeric)
    return places, [shown(_written(value), 20) for value in values]


def _padded(values: Any, label: str) -> Axis:
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known)]
    low, high = (known.min(), known.max()) if known.size else (0, 1)
    margin = 0.04 * (high - low) or 0.04 * abs(high) or 1
    return Axis(low - margin, high + margin, label, "0,0[.][000000]")


def _lines(values: pd.DataFrame, key: pd.Series) -> hv.Overlay:
    places, words = _places(key)
    numeric, groups = _is_numeric(key), values.groupby(places)
    x = np.unique(key).astype(float) if numeric else np.arange(len(words), dtype=float)
    mean, spread = groups.mean(), groups.std().fillna(0)
    areas, drawn, legend = [], [], []
    colours = [_COLOURS[index % len(_COLOURS)] for index in range(values.shape[1])]
    for name, colour in zip(values, colours, strict=True):
        y, sd = mean[name].to_numpy(), spread[name].to_numpy()
        if numeric:
            known = np.isfinite(y)
            areas.append(band(x[known], (y - sd)[known], (y + sd)[known], colour, 0.18))
        drawn.append(Line(x, y, colour, 2.4) if numeric else strokes(x, y - sd, x, y + sd, colour))
        legend.append(Key("line" if numeric else "dots", _label(name), colour))
    legend = legend if len(legend) > 1 else []
    if (repeats := groups.size().max()) > 1:
        legend.append(Key("shade" if numeric else "thin", f"± 1 s.d. of {repeats:,} repeats"))
    # Values such as 10, 100 and 1,000 were meant for a logarithmic axis.
    log = bool(numeric and x[0] > 0 and x[-1] >= 30 * x[0] and np.median(x) < 0.25 * x[-1])
    across = _padded(x, _label(key.name))
    if log:
        across = Axis(x[0] / 1.2, 1.2 * x[-1], f"{across.label} (log scale)", across.format)
    elif not numeric:
        across = Axis(-0.5, len(x) - 0.5, across.label, DECIMAL, tuple(enumerate(words)))
    up = _padded([mean - spread, mean + spread], _label(values.columns[0]) * (len(colours) == 1))
    points = dots(x[:, None], mean.to_numpy(), colours, 6)
    layers = {"spread": lines(areas), "mean": lines(drawn), "points": points}
    return _CHARTS[log].element(Picture(across, up, layers), legend)


def _heat_map(values: pd.Series, across: pd.Series, up: pd.Series) -> hv.Overlay:
    """Each pair of values gets a cell of one size, however they are spaced."""
    (x, columns), (y, rows) = _places(across), _places(up)
    mean = values.groupby([y, x]).mean().unstack().to_numpy()
    edges = (np.arange(len(words) + 1) - 0.5 for words in (columns, rows))
    ticks = {
        f"{axis}ticks": list(enumerate(words))[:: -(-len(words) // 11)]
        for axis, words in (("x", columns), ("y", rows))
    }
    cells = hv.QuadMesh((*edges, mean), vdims="mean").opts(
        xlabel=_label(across.name), ylabel=_label(up.name), clabel=_label(values.name),
        cmap="cividis", colorbar=True, tools=["hover"], hover_tooltips=["mean"],
        frame_width=420, frame_height=340, shared_axes=False, backend="bokeh", **ticks,
    )  # fmt: skip
    return hv.Overlay([cells])


def sweep_plot(table: pd.DataFrame) -> hv.Overlay | hv.Layout:
    """Means over the repeats. With two keys, each measure has a map of its own."""
    keys, measures = _columns(table)
    values = table[measures].astype(float).replace([np.inf, -np.inf], np.nan)
    if len(keys) == 1:
        return _lines(values, table[keys[0]])
    maps = [_heat_map(values[name], *(table[key] for key in keys)) for name in measures]
    return maps[0] if len(maps) == 1 else hv.Layout(maps).cols(2)
