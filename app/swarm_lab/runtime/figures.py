"""Plots as items of a form. HoloViews renders a Bokeh figure, and the browser makes it from JSON.

A chart is rendered once in a process, with nothing in it. From then on only its picture's columns
travel, and `web/painter.js` writes them into the figure.
"""

import re
import threading
from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh import models
from bokeh.core.json_encoder import serialize_json
from bokeh.document import Document
from bokeh.models.annotations.legends import ColorBar, Legend

from ..charts.chart import Axis, Chart, Picture
from ..charts.marks import Columns
from . import private
from .parts import Part
from .screen import Item

_FONT = "Helvetica, Arial, sans-serif"
_FONT_SIZE = "13px"  # Until the browser matches it to the page.
_NOTHING = Picture(Axis(1, 10), Axis(0, 1), {})
_rendering = threading.Lock()  # HoloViews keeps its options in one store for all threads.


def rendered(element: Any) -> Any:
    """Its Bokeh figure. `hv.render` would leave each plot with the current session until it ends,
    and a callback there with which `panel serve --dev` cannot start.
    """
    with _rendering:
        renderer = hv.renderer("bokeh").instance(mode="server")  # No other mode heeds `doc`.
        return renderer.get_plot(element, doc=Document()).state


def _write(part: Any, *roles: str) -> None:
    style = {"font": _FONT, "font_size": _FONT_SIZE, "font_style": "normal"}
    part.update(**{f"{role}_{name}": value for role in roles for name, value in style.items()})


def _in_our_style(figure: Any) -> None:
    """The colours are left to the browser, which knows the theme."""
    parts = figure.references()

    def each(kind: type) -> list[Any]:
        return [part for part in parts if isinstance(part, kind)]

    for part in each(models.LayoutDOM):
        part.update(sizing_mode="stretch_both", width=None, height=None)
    for toolbar in each(models.Toolbar):
        toolbar.update(logo=None, autohide=True, active_scroll=None, active_drag=None)
    for plot in each(models.Plot):
        plot.update(
            output_backend="canvas",  # WebGL is slower where there is no graphics card.
            frame_width=None, frame_height=None,
            background_fill_color=None, border_fill_color=None, outline_line_color=None,
        )  # fmt: skip
        if plot.title:
            _write(plot.title, "text")
    for axis in each(models.Axis):
        _write(axis, "axis_label_text", "major_label_text")
        axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None)
    for kind, labels in ((Legend, "label_text"), (ColorBar, "major_label_text")):
        for legend in each(kind):
            _write(legend, labels, "title_text")
            legend.border_line_color = None


def _as_json(figure: Any) -> Part:
    """With its models numbered in order, so that equal figures are equal parts."""
    document = Document()
    document.add_root(figure)
    whole = document.to_json(deferred=False)
    text = serialize_json({key: whole[key] for key in ("version", "title", "roots")}, pretty=False)  # type: ignore
    ids = {model.id for model in figure.references()}
    numbers: dict[str, int] = {}

    def numbered(found: re.Match[str]) -> str:
        if found[1] not in ids:
            return found[0]
        return f'"id":"m{numbers.setdefault(found[1], len(numbers))}"'

    return Part(re.sub(r'"id":"([^"]+)"', numbered, text))


@cache
def _blank(chart: Chart, clickable: bool) -> Part:
    figure = rendered(chart.blank())
    _in_our_style(figure)
    figure.update(
        title=None, toolbar_location=None, margin=0,
        min_border_left=0, min_border_right=0, min_border_top=0, min_border_bottom=0,
    )  # fmt: skip
    if not chart.bare:
        tools: list[Any] = [models.BoxZoomTool(), models.PanTool(), models.ResetTool()]
        figure.update(
            toolbar=models.Toolbar(tools=tools, logo=None, autohide=True, active_drag=None),
            # Over the plot it would swallow clicks, even while it is hidden.
            toolbar_location="right" if clickable else "above", toolbar_inner=not clickable,
            min_border_right=22, min_border_top=6,
        )  # fmt: skip
        figure.toolbar.styles = {"background": "none"}
    for axis in (*figure.xaxis, *figure.yaxis):
        axis.update(formatter=models.NumeralTickFormatter(), major_tick_out=0)
    figure.xaxis.major_label_policy = models.NoOverlap(min_distance=3)
    for name, renderer in zip(chart.layers, figure.renderers, strict=True):
        renderer.update(name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        if isinstance(renderer.glyph, models.Text):
            renderer.glyph.update(text_font={"value": _FONT}, text_font_size=_FONT_SIZE)
            if renderer.glyph.background_fill_color:
                renderer.glyph.update(padding=(4, 3), border_radius=3)
    return _as_json(figure)


class Canvas:
    """Packs one chart's pictures. Columns that are the same object as before cost nothing."""

    def __init__(self, chart: Chart, clickable: bool) -> None:
        self._chart, self._clickable = chart, clickable
        self._packed: dict[str, tuple[Columns | None, Part]] = {}

    def item(self, picture: Picture | None) -> Item:
        picture, chart = picture or _NOTHING, self._chart
        for name, layer in chart.layers.items():
            columns = picture.layers.get(name)
            if name not in self._packed or columns is not self._packed[name][0]:
                self._packed[name] = columns, Part(columns or layer.empty())
        return {
            "kind": "chart", "key": "chart", "figure": _blank(chart, self._clickable),
            "x": picture.x._asdict(), "y": picture.y._asdict(),
            "layers": {name: part for name, (_, part) in self._packed.items()},
            "bare": chart.bare, "clickable": self._clickable,
            "patching": not private.switched_off(),
        }  # fmt: skip


class Exhibit:
    """Any HoloViews object, rendered afresh. Make it in a thread, for that is slow."""

    def __init__(self, element: Any) -> None:
        self.element = element
        _in_our_style(figure := rendered(element))
        self._figure = _as_json(figure)

    def item(self) -> Item:
        return {"kind": "figure", "key": "figure", "figure": self._figure}
