"""The hot path: a chart is rendered once by HoloViews, and pictures go straight to its sources."""

from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import (
    BoxZoomTool,
    FixedTicker,
    NumeralTickFormatter,
    PanTool,
    ResetTool,
    Text,
)

from ..plots.chart import Axis, Chart, Picture
from ..plots.marks import Columns
from ..plots.style import FAINT, INK, THEMES
from . import outbox

_FONT = "Helvetica, Arial, sans-serif"
_FONT_SIZE = "13px"  # Until the browser matches it to the page; see `web/plot.js`.
#: How much thicker lines and dots are in presenter mode.
ENLARGED = 1.65


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, dict):
        return all(_same(column, other[name]) for name, column in one.items())
    if isinstance(one, np.ndarray):
        return one.shape == other.shape and one.tobytes() == other.tobytes()
    if len(one) and len(one) == len(other) and isinstance(one[0], np.ndarray):
        return all(map(_same, one, other))
    return len(one) == len(other) and one == other


class _Figure:
    """One rendering of a chart, and what it shows now."""

    def __init__(self, canvas: "Canvas", plot: Any) -> None:
        self.canvas, self.chart, self.bokeh = canvas, (chart := canvas.chart), plot.state
        self.handles = dict(
            zip(chart.layers, (p.handles for p in plot.subplots.values()), strict=True)
        )
        self.tickers = {"x": self.bokeh.xaxis[0].ticker, "y": self.bokeh.yaxis[0].ticker}
        self.forget()
        figure = self.bokeh
        figure.update(
            output_backend="canvas",  # WebGL is slower where there is no graphics card.
            background_fill_color=None, border_fill_color=None, outline_line_color=None,
            title=None, toolbar_location=None,
            min_border_left=0, min_border_right=0, min_border_top=0, min_border_bottom=0,
        )  # fmt: skip
        if not chart.bare:
            figure.update(toolbar_location="above", toolbar_inner=True, min_border_right=22)
            figure.min_border_top = 6
            tools = [BoxZoomTool(), PanTool(), ResetTool()]
            figure.toolbar.update(tools=tools, logo=None, autohide=True, active_drag=None)
        for axis in (*figure.xaxis, *figure.yaxis):
            axis.update(
                formatter=NumeralTickFormatter(), axis_line_color=None, major_tick_line_color=None,
                minor_tick_line_color=None, major_tick_out=0, axis_label_text_font_style="normal",
                axis_label_text_font=_FONT, axis_label_text_font_size=_FONT_SIZE,
                major_label_text_font=_FONT, major_label_text_font_size=_FONT_SIZE,
            )  # fmt: skip
        for name, handles in self.handles.items():
            handles["glyph_renderer"].name = name
            if isinstance(handles["glyph"], Text):
                handles["glyph"].update(text_font={"value": _FONT}, text_font_size=_FONT_SIZE)

    def forget(self) -> None:
        self.look: tuple[str, float] | None = None
        self.axes: dict[str, Axis] = {}
        self.layers: dict[str, Columns] = {}

    def update(self) -> None:
        picture = self.canvas.picture() or Picture(Axis(1, 10), Axis(0, 1), {})
        theme, scale = self.canvas.theme, self.canvas.scale
        if self.look != (theme, scale):
            self._restyle(theme)
            self.look, self.layers = (theme, scale), {}
        for name, axis in (("x", picture.x), ("y", picture.y)):
            if axis != self.axes.get(name):
                self._reframe(name, axis)
        for name, columns in self.chart.columns(picture).items():
            if name not in self.layers or not _same(columns, self.layers[name]):
                self.layers[name] = columns
                data = self.chart.layers[name].source_data(_dressed(columns, theme, scale))
                self.handles[name]["source"].data = data

    def _reframe(self, name: str, axis: Axis) -> None:
        """The range moves only when the picture's own limits do, so a visitor's zoom stays."""
        if name not in self.axes or axis[:2] != self.axes[name][:2]:
            limits = {"start": axis.low, "end": axis.high}
            limits |= {f"reset_{end}": value for end, value in limits.items()}
            getattr(self.bokeh, f"{name}_range").update(**limits)
        before, self.axes[name] = self.axes.get(name), axis
        if self.chart.bare or (before and before[2:] == axis[2:]):
            return
        drawn = getattr(self.bokeh, f"{name}axis")[0]
        ticks = dict(axis.ticks or ())
        drawn.update(
            axis_label=axis.label,
            ticker=self.tickers[name] if axis.ticks is None else FixedTicker(ticks=list(ticks)),
            major_label_overrides=ticks,
        )
        drawn.formatter.format = axis.format
        getattr(self.bokeh, f"{name}grid")[0].visible = axis.ticks is None or self.chart.log_x

    def _restyle(self, theme: str) -> None:
        colours = THEMES[theme]
        if self.chart.bare:
            return
        for axis in (*self.bokeh.xaxis, *self.bokeh.yaxis):
            axis.update(axis_label_text_color=colours.ink, major_label_text_color=colours.faint)
        for grid in (*self.bokeh.xgrid, *self.bokeh.ygrid):
            grid.update(grid_line_color=colours.grid, grid_line_alpha=0.9)


def _dressed(columns: Columns, theme: str, scale: float) -> Columns:
    """The columns with the theme's colours in place of the stand-ins, and at the right size."""
    inks = {INK: THEMES[theme].ink, FAINT: THEMES[theme].faint}
    dressed = dict(columns)
    for name in columns.keys() & {"color", "text_color"}:
        dressed[name] = [inks.get(colour, colour) for colour in columns[name]]
    if scale != 1:
        for name in columns.keys() & {"line_width", "size"}:
            dressed[name] = np.multiply(columns[name], scale)
    return dressed


class Canvas:
    """Shows what `picture()` returns, each time that it is told to `draw`."""

    def __init__(
        self,
        name: str,
        chart: Chart,
        picture: Callable[[], Picture | None],
        on_tap: Callable[[float, float], None] | None = None,
    ) -> None:
        self._name, self.chart, self.picture, self._on_tap = name, chart, picture, on_tap
        self._figures: list[_Figure] = []
        self.theme, self.scale = "light", 1.0
        self.pane = _Pane(chart.blank, backend="bokeh", linked_axes=False, margin=0)
        self.pane.rendered = self._adopt

    def _adopt(self, plot: Any) -> None:
        live = [rendering.state for rendering, _ in self.pane._plots.values()]
        figure = _Figure(self, plot)
        figure.bokeh.name = self._name
        self._figures = [old for old in self._figures if old.bokeh in live] + [figure]
        if on_tap := self._on_tap:
            figure.bokeh.on_event("tap", lambda event: on_tap(event.x, event.y))
        figure.update()

    def draw(self, everything: bool = False) -> None:
        """With `everything`, send even what seems unchanged: the browser may have missed it."""
        for figure in self._figures:
            if everything:
                figure.forget()
            if outbox.is_served(figure.bokeh.document):
                outbox.post(figure.bokeh.document, figure.update)
            else:
                figure.update()
                pn.io.push_notebook(self.pane)


class _Pane(pn.pane.HoloViews):
    """A pane that reports each rendering.

    A plot hook would do the same, but it is stored with the chart, which all visitors share.
    """

    priority = None
    rendered: Callable[[Any], None]

    def _render(self, *arguments: Any) -> Any:
        plot = super()._render(*arguments)
        self.rendered(plot)
        return plot
