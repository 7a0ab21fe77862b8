"""Kinds of layer: for each, a HoloViews element and the columns of data that it draws.

Making an element takes 1 to 3 ms, and a dozen of them would make a slider lag. So a picture is
plain columns, under the names that HoloViews gives them in Bokeh, and becomes elements only when
a chart is first drawn.

A mark with a `name` can be pointed at. The browser shows the name, and under it reads both axes at
that point. A name of several lines, such as "Site 5\\nChance to lead: 84%", is its own reading.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from numpy.typing import ArrayLike

from .theme import FAINT, INK

Columns = dict[str, Any]

# HoloViews gives a style a column only if its values differ, so an empty layer is declared with
# two unseen marks that differ in every style.
_UNSEEN = (INK, FAINT)


class Line(NamedTuple):
    x: ArrayLike
    y: ArrayLike
    colour: str = INK
    width: float = 1.8
    alpha: float = 1.0
    name: str = ""


def _coordinates(values: ArrayLike) -> np.ndarray:
    return np.asarray(values, dtype=np.float32)


def lines(each: Iterable[Line]) -> Columns:
    """Columns for `Lines`, or for `Areas` if the lines are outlines."""
    listed = list(each)
    return {
        "xs": [_coordinates(line.x) for line in listed],
        "ys": [_coordinates(line.y) for line in listed],
        "color": [line.colour for line in listed],
        "line_width": [line.width for line in listed],
        "alpha": [line.alpha for line in listed],
        "name": [line.name for line in listed],
    }


def strokes(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, *style: Any) -> Line:
    """Many straight strokes as a single line with gaps."""
    x0, y0, x1, y1, gap = np.broadcast_arrays(x0, y0, x1, y1, np.nan)
    return Line(np.stack([x0, x1, gap], -1).ravel(), np.stack([y0, y1, gap], -1).ravel(), *style)


def band(
    x: np.ndarray, low: ArrayLike, high: ArrayLike, colour: str, alpha: float, name: str = ""
) -> Line:
    """The outline of the area between two curves."""
    below, above, _ = np.broadcast_arrays(low, high, x)
    return Line(np.append(x, x[::-1]), np.append(above, below[::-1]), colour, 0, alpha, name)


def coloured(colours: list[str], names: list[str]) -> Columns:
    """None stands for the last name of the same colour, which keeps a frame's message short."""
    last: dict[str, str] = {}
    kept: list[str | None] = []
    for name, colour in zip(names, colours, strict=True):
        kept.append(None if last.get(colour) == name else name)
        last[colour] = name
    return {"color": colours, "name": kept}


def dots(
    x: ArrayLike = (),
    y: ArrayLike = (),
    colour: ArrayLike = INK,
    size: ArrayLike = 6,
    name: ArrayLike = "",
) -> Columns:
    parts = np.broadcast_arrays(x, y, colour, size, name)
    xs, ys, colours, sizes, names = (part.ravel() for part in parts)
    places = {"x": _coordinates(xs), "y": _coordinates(ys), "size": _coordinates(sizes)}
    return places | coloured(colours.tolist(), names.tolist())


def discs(
    x: ArrayLike, y: ArrayLike, colour: ArrayLike, radius: ArrayLike, name: ArrayLike = ""
) -> Columns:
    columns = dots(x, y, colour, radius, name)
    columns["radius"] = columns.pop("size")
    return columns


def words(each: Iterable[tuple[float, float, str, str]] = ()) -> Columns:
    """Columns for `Words`, from (x, y, text, colour)."""
    rows = list(each)
    names = ("x", "y", "text", "text_color")
    columns = {name: [row[column] for row in rows] for column, name in enumerate(names)}
    return columns | {name: _coordinates(columns[name]) for name in "xy"}


def cells(
    image: np.ndarray, margin: float = 0.0, names: Sequence[str] = (), values: ArrayLike = ()
) -> Columns:
    """Columns for `Cells`: palette indices that fill the unit square and a margin around it.

    `names` has one name for each index, or one for all. In a name, "{}" stands for the cell's
    entry in `values`, which has the image's shape, and "{%}" for that entry as a percentage.
    """
    box = {"x": [-margin], "y": [-margin], "dw": [1 + 2 * margin], "dh": [1 + 2 * margin]}
    told = {"name": [list(names)], "values": [_coordinates(values).ravel()]}
    return {"image": [image.astype(np.uint8)]} | box | told


class Layer:
    def empty(self) -> Columns:
        raise NotImplementedError

    def element(self, columns: Columns) -> hv.Element:
        raise NotImplementedError


def _colour(colours: Sequence[str]) -> str:
    """The dimension that holds them, or the only one, which HoloViews would take for a number."""
    return colours[0] if len(set(colours)) == 1 else "colour"


def _paths(columns: Columns) -> list[dict[str, Any]]:
    drawn = ("xs", "ys", "color", "line_width", "alpha")
    rows = zip(*(columns[name] for name in drawn), strict=True)
    names = ("x", "y", "colour", "width", "opacity")
    # A dashed line of no width cannot be written to a PDF.
    unseen = [([1.0] * 3, [1.0] * 3, c, (i + 1) / 1e3, i / 1e3) for i, c in enumerate(_UNSEEN)]
    return [dict(zip(names, row, strict=True)) for row in list(rows) or unseen]


@dataclass(frozen=True)
class Lines(Layer):
    dash: str = "solid"

    def empty(self) -> Columns:
        return lines([])

    def element(self, columns: Columns) -> hv.Element:
        return hv.Contours(_paths(columns), vdims=["colour", "width", "opacity"]).opts(
            color=_colour(columns["color"]), line_width="width", alpha="opacity",
            line_dash=self.dash, line_join="round", backend="bokeh",
        )  # fmt: skip


class Areas(Lines):
    def element(self, columns: Columns) -> hv.Element:
        return hv.Polygons(_paths(columns), vdims=["colour", "width", "opacity"]).opts(
            color=_colour(columns["color"]), alpha="opacity", line_width=0, backend="bokeh"
        )


@dataclass(frozen=True)
class Dots(Layer):
    """Sizes are in pixels."""

    outline: str | None = None
    measure = "size"

    def empty(self) -> Columns:
        return dots()

    def element(self, columns: Columns) -> hv.Element:
        data = tuple(columns[name] for name in ("x", "y", "color", self.measure))
        if not len(columns["x"]):
            data = ([1, 1], [1, 1], _UNSEEN, [0, 1e-9])
        style = {"line_color": self.outline, "line_width": 2} if self.outline else {"line_width": 0}
        return hv.Points(data, vdims=["colour", "extent"]).opts(
            color=_colour(columns["color"]), backend="bokeh", **{self.measure: "extent"}, **style
        )


class Discs(Dots):
    """Radii are in the units of the axes."""

    measure = "radius"

    def empty(self) -> Columns:
        return discs((), (), INK, 0)


@dataclass(frozen=True)
class Words(Layer):
    align: str = "center"
    baseline: str = "middle"
    #: A backing colour, for words that lie on an image.
    backing: str | None = None

    def empty(self) -> Columns:
        return words()

    def element(self, columns: Columns) -> hv.Element:
        data = tuple(columns.values()) if len(columns["x"]) else ([1, 1], [1, 1], ["", ""], _UNSEEN)
        backed = {
            "background_fill_color": self.backing,
            "background_fill_alpha": 0.9,
        }
        return hv.Labels(data, vdims=["text", "colour"]).opts(
            text_color=_colour(columns["text_color"]), text_align=self.align,
            text_baseline=self.baseline, backend="bokeh", **(backed if self.backing else {}),
        )  # fmt: skip


@dataclass(frozen=True)
class Cells(Layer):
    palette: Sequence[str]

    def empty(self) -> Columns:
        return cells(np.zeros((2, 2)))

    def element(self, columns: Columns) -> hv.Element:
        low, high = columns["x"][0], columns["x"][0] + columns["dw"][0]
        return hv.Image(columns["image"][0][::-1], bounds=(low, low, high, high)).opts(
            cmap=list(self.palette), clim=(-0.5, len(self.palette) - 0.5), backend="bokeh"
        )
