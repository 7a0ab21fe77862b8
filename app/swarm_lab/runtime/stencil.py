"""HoloViews renders each chart once, and every visitor gets a copy of that Bokeh figure.

Rendering takes many times as long as copying, and would hold up all visitors at each visit.
"""

from collections import defaultdict
from functools import cache
from typing import Any

from bokeh.core.property.vectorization import Field, Value
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.model import Model
from bokeh.models import (
    BoxZoomTool,
    ColumnDataSource,
    Line,
    NoOverlap,
    NumeralTickFormatter,
    PanTool,
    Plot,
    ResetTool,
    Text,
    Toolbar,
)
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from ..charts.chart import Chart
from . import private, showcase

_FONT = "Helvetica, Arial, sans-serif"
_FONT_SIZE = "13px"  # Until the browser matches it to the page; see `web/plot.js`.
_PLAIN = {str, bool, int, float, type(None)}


def _render(chart: Chart) -> Any:
    figure = showcase.rendered(chart.blank())
    figure.update(
        output_backend="canvas",  # WebGL is slower where there is no graphics card.
        background_fill_color=None, border_fill_color=None, outline_line_color=None,
        title=None, toolbar_location=None, margin=0,
        min_border_left=0, min_border_right=0, min_border_top=0, min_border_bottom=0,
    )  # fmt: skip
    if not chart.bare:
        tools: list[Any] = [BoxZoomTool(), PanTool(), ResetTool()]
        figure.update(
            toolbar=Toolbar(tools=tools, logo=None, autohide=True, active_drag=None),
            toolbar_location="above", toolbar_inner=True, min_border_right=22, min_border_top=6,
        )  # fmt: skip
        figure.toolbar.styles = {"background": "none"}
    for axis in (*figure.xaxis, *figure.yaxis):
        axis.update(
            formatter=NumeralTickFormatter(), axis_line_color=None, major_tick_line_color=None,
            minor_tick_line_color=None, major_tick_out=0, axis_label_text_font_style="normal",
            axis_label_text_font=_FONT, axis_label_text_font_size=_FONT_SIZE,
            major_label_text_font=_FONT, major_label_text_font_size=_FONT_SIZE,
        )  # fmt: skip
    for axis in figure.xaxis:
        axis.major_label_policy = NoOverlap(min_distance=3)
    for name, renderer in zip(chart.layers, figure.renderers, strict=True):
        # Nothing is ever selected or muted, so the glyphs for that need not be copied and sent.
        renderer.update(name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        if isinstance(renderer.glyph, Text):
            renderer.glyph.update(text_font={"value": _FONT}, text_font_size=_FONT_SIZE)
            if renderer.glyph.background_fill_color:
                renderer.glyph.update(padding=(4, 3), border_radius=3)
    return figure


@cache
def _rendered(chart: Chart) -> Any:
    return _bare(_render(chart))


def _bare(figure: Any) -> Any:
    """Without its empty lists and dicts, which Bokeh makes again if they are ever wanted."""
    for model in figure.references():
        defaults = model._unstable_default_values
        for name in [
            name for name, value in defaults.items() if isinstance(value, PropertyValueContainer)
        ]:
            if not defaults[name]:
                del defaults[name]
    return figure


def _copied(value: Any, copies: dict[int, Any], holder: Model | None = None) -> Any:
    """A deep copy with new ids. It skips Bokeh's initialisers, which take most of the time."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Model):
        if id(value) not in copies:
            twin = copies[id(value)] = type(value).__new__(type(value))
            vars(twin).update(_copied(vars(value), copies, value), _id=twin.id)
        return copies[id(value)]
    if isinstance(value, dict):
        copy: Any = {key: _copied(entry, copies, holder) for key, entry in value.items()}
    elif isinstance(value, list | set):
        copy = [_copied(entry, copies) for entry in value]
    elif isinstance(value, Field | Value):
        return type(value)(**_copied(vars(value), copies))
    else:
        return value
    copy = defaultdict(list, copy) if isinstance(value, defaultdict) else type(value)(copy)
    for owner, descriptor in getattr(value, "_owners", ()):  # They hear of changes in place.
        if owner is holder:
            copy._register_owner(copies[id(owner)], descriptor)
    return copy


def blank_figure(chart: Chart) -> Any:
    """A figure of the caller's own, with a renderer that is named after each layer."""
    return _copied(_rendered(chart), {}) if private.has("copying") else _render(chart)


@private.part("copying", "each visitor's charts are rendered afresh")
def _copies_are_sound() -> bool:
    source = ColumnDataSource({"x": [1], "y": [1]})
    plot = Plot(renderers=[GlyphRenderer(glyph=Line(x="x", y="y"), data_source=source)])
    twin, document, heard = _copied(_bare(plot), {}), Document(), []
    Serializer().encode(twin)
    if {model.id for model in plot.references()} & {model.id for model in twin.references()}:
        return False
    document.add_root(twin)
    document.on_change(lambda event: heard.append(event))
    twin.renderers.pop()
    twin.tags.append(0)
    return len(heard) == 2 and not plot.tags and len(plot.renderers) == 1
