"""Any HoloViews object, in the page's theme. It is slower than a canvas, and takes anything."""

import threading
from collections.abc import Callable
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.document import Document
from bokeh.model import Model
from bokeh.models import LayoutDOM, Plot, Toolbar
from bokeh.models.annotations.legends import ColorBar, Legend

from ..charts.theme import THEMES
from . import outbox

_FONT = "Helvetica, Arial, sans-serif"
_rendering = threading.Lock()  # HoloViews keeps its options in one store for all threads.


def rendered(element: Any) -> Any:
    """Its Bokeh figure. `hv.render` would leave each plot with the current session until it ends,
    and a callback there with which `panel serve --dev` cannot start.
    """
    with _rendering:
        renderer = hv.renderer("bokeh").instance(mode="server")  # No other mode heeds `doc`.
        return renderer.get_plot(element, doc=Document()).state


class Exhibit:
    """A HoloViews object and its Bokeh figure. Make it in a thread: rendering is the slow part."""

    def __init__(self, element: Any) -> None:
        self.element = element
        self._spare = [rendered(element)]

    def take(self) -> Any:
        """A figure of the caller's own."""
        return self._spare.pop() if self._spare else rendered(self.element)


def _fit(figure: Any) -> None:
    # By the time that the browser's news of a figure arrived, another might have its place.
    for part in figure.select({"type": Model}):
        part.syncable = False
    for part in figure.select({"type": LayoutDOM}):
        part.update(sizing_mode="stretch_both", width=None, height=None)
    for toolbar in figure.select({"type": Toolbar}):
        toolbar.update(logo=None, autohide=True, active_scroll=None, active_drag=None)
    for plot in figure.select({"type": Plot}):
        plot.update(
            frame_width=None, frame_height=None, output_backend="canvas",
            background_fill_color=None, border_fill_color=None, outline_line_color=None,
        )  # fmt: skip


def _dress(figure: Any, theme: str, scale: float) -> None:
    colours, size = THEMES[theme], f"{round(13 * scale)}px"

    def write(part: Any, role: str, colour: str) -> None:
        style = {"color": colour, "font": _FONT, "font_size": size, "font_style": "normal"}
        part.update(**{f"{role}_{name}": value for name, value in style.items()})

    for plot in figure.select({"type": Plot}):
        if plot.title:
            write(plot.title, "text", colours.ink)
        for axis in plot.axis:
            write(axis, "axis_label_text", colours.ink)
            write(axis, "major_label_text", colours.faint)
            axis.update(
                axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None
            )
        for grid in plot.grid:
            grid.update(grid_line_color=colours.grid)
    for kind, labels in ((Legend, "label_text"), (ColorBar, "major_label_text")):
        for legend in figure.select({"type": kind}):
            write(legend, labels, colours.ink)
            write(legend, "title_text", colours.ink)
            legend.update(background_fill_color=colours.card, border_line_color=None)


class Showcase:
    """Shows the `Exhibit` that `exhibit()` returns, if it returns one."""

    def __init__(self, name: str, exhibit: Callable[[], Exhibit | None]) -> None:
        self._name, self._exhibit = name, exhibit
        self._pane = pn.pane.Bokeh(margin=0, css_classes=["plot"], sizing_mode="stretch_both")
        self._document, self._drawn = pn.state.curdoc, False
        self._shown: tuple[Exhibit | None, str, float] | None = None

    def draw(self, theme: str, scale: float, place: Callable[[Any], None]) -> None:
        """`place` is handed the pane, or None if there is nothing to show in it."""
        self._look, self._place = (theme, scale), place
        if self._drawn and outbox.is_served(self._document):
            outbox.post(self._document, self._update)
        else:
            self._update()
        self._drawn = True

    def _update(self) -> None:
        exhibit = self._exhibit()
        if self._shown != (exhibit, *self._look):
            self._shown = (exhibit, *self._look)
            if exhibit:
                figure = exhibit.take()
                figure.name = self._name
                _fit(figure)
                _dress(figure, *self._look)
                self._pane.object = figure
            self._place(self._pane if exhibit else None)
