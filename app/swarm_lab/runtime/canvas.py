"""The hot path: pictures go straight to the data sources of a chart that is already drawn."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
from bokeh.core.serialization import Serializable, Serializer
from bokeh.models import FixedTicker, Spacer
from bokeh.models.ui.panes import Pane as Holder
from panel.pane.base import Pane

from ..charts.chart import Axis, Chart, Picture, dressed
from ..charts.marks import Columns
from ..charts.theme import THEMES
from . import batches, outbox, private
from .loop import on_loop
from .stencil import blank_figure

#: How much thicker lines and dots are in presenter mode.
ENLARGED = 1.65
_MOST_INLINE = 300


class _Inline(np.ndarray, Serializable):
    """Coordinates that travel inside their message, as a list.

    A binary array costs two websocket frames, and a moved slider sends some sixty arrays.
    """

    def to_serializable(self, serializer: Serializer) -> Any:
        array = np.asarray(self, float).round(7)
        return array.tolist() if np.isfinite(array).all() else serializer.encode(array.tolist())


def _inlined(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.view(_Inline) if value.ndim == 1 and len(value) <= _MOST_INLINE else value
    return [_inlined(entry) for entry in value] if isinstance(value, list) else value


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

    def __init__(self, canvas: "Canvas") -> None:
        self.canvas, self.chart, self.bokeh = canvas, canvas.chart, blank_figure(canvas.chart)
        self.sources = {renderer.name: renderer.data_source for renderer in self.bokeh.renderers}
        self.tickers = {"x": self.bokeh.xaxis[0].ticker, "y": self.bokeh.yaxis[0].ticker}
        self.forget()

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
                data = self.chart.layers[name].source_data(dressed(columns, theme, scale))
                self.sources[name].data = {key: _inlined(column) for key, column in data.items()}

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
        self.pane: Any
        if private.has("panes"):
            self.pane = _Pane(self._render, margin=0, sizing_mode="stretch_both")
        else:  # One figure, which can be shown in one place only.
            self.pane = pn.pane.Bokeh(
                _framed(self._render()), margin=0, css_classes=["plot"], sizing_mode="stretch_both"
            )

    def _render(self) -> Any:
        shown = self.pane.figures() if self._figures else []
        figure = _Figure(self)
        figure.bokeh.name = self._name
        self._figures = [old for old in self._figures if old.bokeh in shown] + [figure]
        if on_tap := self._on_tap:
            figure.bokeh.on_event("tap", lambda event: on_loop(on_tap)(event.x, event.y))
        figure.update()
        return figure.bokeh

    def unzoom(self) -> None:
        """Have the next drawing show the whole picture."""
        for figure in self._figures:
            figure.axes = {}

    def draw(self, everything: bool = False) -> None:
        """With `everything`, send even what seems unchanged: the browser may have missed it."""
        for figure in self._figures:
            if everything:
                figure.forget()
            if outbox.is_served(figure.bokeh.document):
                outbox.post(figure.bokeh.document, figure.update)
            else:
                figure.update()
                batches.at_end(lambda: pn.io.push_notebook(self.pane))


def _framed(figure: Any) -> Spacer:
    # Bokeh lays out and repaints every plot of a layout whenever any part of it changes size.
    # A holder is no layout, so the figure in it is left alone until its own size changes.
    holder = Holder(elements=[figure], styles={"position": "absolute", "inset": "0"})
    return Spacer(elements=[holder], css_classes=["plot"], sizing_mode="stretch_both")


class _Pane(Pane):
    """Its object is a function that makes a new Bokeh figure for each place where it is shown."""

    priority = None

    @classmethod
    def applies(cls, object: Any) -> bool:
        return inspect.ismethod(object) and isinstance(object.__self__, Canvas)

    def figures(self) -> list[Any]:
        """Those that are still shown somewhere."""
        return [frame.elements[0].elements[0] for frame, _ in self._models.values()]

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        frame = _framed(self.object())
        self._models[(root or frame).ref["id"]] = frame, parent
        return frame
