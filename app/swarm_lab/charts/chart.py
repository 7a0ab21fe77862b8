"""A chart is a stack of named layers; a picture is what those layers show at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.models import NumeralTickFormatter
from numpy.typing import ArrayLike

from .marks import Columns, Layer
from .theme import CARD, FAINT, INK, THEMES

#: The HoloViews group of an image that is a finished figure, with axes of its own.
PRINTED = "Printed"
#: Width and height, in inches.
Size = tuple[float, float]
PERCENT, WHOLE, DECIMAL = "0[.][000]%", "0,0[.][0]", "0[.][000]"


class Axis(NamedTuple):
    low: float
    high: float
    label: str = ""
    format: str = DECIMAL
    #: Fixed ticks, as (position, words), in place of numbers.
    ticks: tuple[tuple[float, str], ...] | None = None
    #: If not 0, a logarithmic x axis begins again here, so that what comes just after has room.
    restart: int = 0

    def place(self, values: ArrayLike) -> np.ndarray:
        """Where the values lie on the axis."""
        values = np.asarray(values)
        if not self.restart:
            return values
        return np.where(values > self.restart, self.restart * (1.0 + values - self.restart), values)


SHARE = Axis(-0.02, 1.02, "Share of the bees", PERCENT)
UNIT = Axis(0, 1)


class Picture(NamedTuple):
    x: Axis
    y: Axis
    #: A layer that is left out is empty.
    layers: Mapping[str, Columns]


class Key(NamedTuple):
    """An entry of a legend."""

    #: "line", "thin", "dashed", "dots", "rings", "chip", "shade" or "scale".
    mark: str
    label: str
    colour: str | tuple[str, ...] = INK


def inked(colour: str, theme: str) -> str:
    """The theme's colour in place of a stand-in."""
    colours = THEMES[theme]
    return {INK: colours.ink, FAINT: colours.faint, CARD: colours.card}.get(colour, colour)


def dressed(columns: Columns, theme: str) -> Columns:
    """The columns with the theme's colours in place of the stand-ins."""
    coloured = columns.keys() & {"color", "text_color"}
    return columns | {name: [inked(each, theme) for each in columns[name]] for name in coloured}


def _legend_entry(key: Key) -> hv.Element:
    """An element with nothing to draw, which only stands in the legend."""
    colour = inked(key.colour if isinstance(key.colour, str) else key.colour[-1], "light")
    nowhere = [(np.nan, np.nan)]
    if key.mark in ("line", "thin", "dashed"):
        style = {"line_dash": "dashed" if key.mark == "dashed" else "solid", "color": colour}
        return hv.Curve(nowhere, label=key.label).opts(backend="bokeh", **style)
    shapes: dict[str, dict[str, Any]] = {
        "dots": {"marker": "circle", "size": 6},
        "rings": {"marker": "circle", "size": 7, "fill_alpha": 0},
    }
    shape = shapes.get(key.mark, {"marker": "square", "size": 12})
    return hv.Scatter(nowhere, label=key.label).opts(
        color=colour, alpha=0.35 if key.mark == "shade" else 1, backend="bokeh", **shape
    )


@dataclass(frozen=True, eq=False)
class Chart:
    layers: Mapping[str, Layer]
    log_x: bool = False
    #: A square without axes.
    bare: bool = False

    def columns(self, picture: Picture) -> dict[str, Columns]:
        return {
            name: picture.layers.get(name) or kind.empty() for name, kind in self.layers.items()
        }

    def _frame(self, picture: Picture) -> dict[str, Any]:
        axes = None if self.bare else "left"
        return {
            "xlim": picture.x[:2], "ylim": picture.y[:2],
            "xlabel": picture.x.label, "ylabel": picture.y.label,
            "xaxis": axes and "bottom", "yaxis": axes, "logx": self.log_x,
            "show_grid": not self.bare, "shared_axes": False,
        }  # fmt: skip

    def blank(self) -> hv.Overlay:
        """The chart with nothing in it."""
        elements = [kind.element(kind.empty()) for kind in self.layers.values()]
        return hv.Overlay(elements).opts(
            **self._frame(Picture(Axis(1, 10), UNIT, {})), show_legend=False,
            default_tools=[], active_tools=[], responsive=True, backend="bokeh",
        )  # fmt: skip

    def element(self, picture: Picture, legend: Sequence[Key] = ()) -> hv.Overlay:
        """The picture as a HoloViews overlay that stands alone.

        `*` makes a new overlay, which takes its options from its elements, so each has them all.
        """
        options = self._frame(picture) | {"frame_width": 340 if self.bare else 540}
        options |= {"frame_height": 340 if self.bare else 300, "backend": "bokeh"}
        options |= {"legend_position": "right"}
        for name, axis in (("x", picture.x), ("y", picture.y)):
            if axis.ticks:
                options[f"{name}ticks"] = list(axis.ticks)
            else:
                options[f"{name}formatter"] = NumeralTickFormatter(format=axis.format)
        elements = [
            self.layers[name].element(dressed(columns, "light"))
            for name, columns in self.columns(picture).items()
        ]
        entries = [_legend_entry(key) for key in legend if key.mark != "scale"]
        for element in (*elements, *entries):
            wanted = options | {"show_legend": any(element is entry for entry in entries)}
            allowed = (
                hv.Store.options("bokeh")[type(element).__name__].groups["plot"].allowed_keywords
            )
            kept = {k: v for k, v in wanted.items() if k in allowed}
            element.opts(backend="bokeh", framewise=True, **kept)  # In a map, the axes may change.
        from .translate import for_both_backends  # Matplotlib is slow to import.

        return for_both_backends(hv.Overlay([*elements, *entries]).opts(**options))


@dataclass(frozen=True)
class Shot:
    """A plot at one moment. It shows its chart's picture, or a HoloViews element, or text."""

    title: str
    chart: Chart | None = None
    picture: Picture | None = None
    legend: Sequence[Key] = ()
    note: str = ""
    theme: str = "light"
    element: Any = None
    text: str = ""
