"""A chart is a stack of named layers; a picture is what those layers show at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.models import NumeralTickFormatter

from .marks import Columns, Layer
from .theme import INK

PERCENT, WHOLE, DECIMAL = "0[.][000]%", "0,0[.][0]", "0[.][000]"


class Axis(NamedTuple):
    low: float
    high: float
    label: str = ""
    format: str = DECIMAL
    #: Fixed ticks, as (position, words), in place of numbers.
    ticks: tuple[tuple[float, str], ...] | None = None


SHARE = Axis(-0.02, 1.02, "Share of the bees", PERCENT)
UNIT = Axis(0, 1)


class Picture(NamedTuple):
    x: Axis
    y: Axis
    #: A layer that is left out is empty.
    layers: Mapping[str, Columns]


class Key(NamedTuple):
    """An entry of a legend. `mark` is "line", "thin", "dashed", "dots", "shade" or "scale"."""

    mark: str
    label: str
    colour: str | tuple[str, ...] = INK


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

    def _overlay(self, picture: Picture) -> hv.Overlay:
        columns = self.columns(picture)
        elements = [kind.element(columns[name]) for name, kind in self.layers.items()]
        axes = None if self.bare else True
        return hv.Overlay(elements).opts(
            xlim=picture.x[:2], ylim=picture.y[:2], xlabel=picture.x.label, ylabel=picture.y.label,
            logx=self.log_x, xaxis=axes, yaxis=axes, show_grid=not self.bare, show_legend=False,
            default_tools=[], active_tools=[], responsive=True, shared_axes=False, backend="bokeh",
        )  # fmt: skip

    def blank(self) -> hv.Overlay:
        """The chart with nothing in it."""
        return self._overlay(Picture(Axis(1, 10), UNIT, {}))

    def element(self, picture: Picture) -> hv.Overlay:
        """The picture as a HoloViews overlay that stands alone."""
        size = {"width": 400, "height": 400} if self.bare else {"width": 640, "height": 360}
        options: dict[str, Any] = size | {"responsive": False}
        for name, axis in (("x", picture.x), ("y", picture.y)):
            if axis.ticks:
                options[f"{name}ticks"] = list(axis.ticks)
            else:
                options[f"{name}formatter"] = NumeralTickFormatter(format=axis.format)
        return self._overlay(picture).opts(backend="bokeh", **options)
