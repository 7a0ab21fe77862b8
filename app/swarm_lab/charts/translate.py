"""A HoloViews object's Bokeh options, said again for HoloViews' Matplotlib backend."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import NumeralTickFormatter
from holoviews.plotting.mpl import MPLRenderer
from matplotlib.colors import to_hex
from matplotlib.text import Text

from .lettering import as_typed, formatter

#: Bokeh's names for options, and Matplotlib's. Others are kept where the name is the same.
_NAMES = {"line_width": "linewidth", "line_dash": "linestyle", "text_color": "color"}
_NAMES |= {"line_color": "color", "fill_color": "facecolor", "fill_alpha": "alpha", "size": "s"}
_NAMES |= {"text_align": "horizontalalignment", "text_baseline": "verticalalignment"}
#: These have the same name and another meaning.
_FALSE_FRIENDS = {"xformatter", "yformatter", "hooks", "legend_position", "marker", "aspect"}
_FALSE_FRIENDS |= {"colorbar"}
_MARKERS = {"circle": "o", "square": "s"}


def _backed(colour: str, plot: Any, element: Any) -> None:
    for text in plot.handles["artist"]:
        text.set_bbox({"facecolor": colour, "linewidth": 0, "alpha": 0.9, "pad": 1})


def _framed(shape: float, plot: Any, element: Any) -> None:
    """HoloViews' own `aspect` is wrong on a logarithmic axis, whose ticks alone are formulas."""
    axes = plot.handles["axis"]
    axes.set_box_aspect(1 / shape)
    formulas = axes.get_xticklabels(which="both") if plot.logx else []
    for text in set(axes.findobj(Text)) - set(formulas):
        as_typed(text)


def _style(part: Any, given: dict[str, Any]) -> dict[str, Any]:
    """The options under Matplotlib's names, and in its units."""
    options = {_NAMES.get(k, k): v for k, v in given.items() if k not in _FALSE_FRIENDS}
    if isinstance(size := options.get("s"), int | float):
        options["s"] = 0.56 * size**2  # From a width in pixels to an area in points.
    elif isinstance(size, str):
        options["s"] = 0.56 * hv.dim(size) ** 2
    elif isinstance(radius := given.get("radius"), str):  # In a unit square 180 points wide.
        options["s"] = (360 * hv.dim(radius)) ** 2
    if isinstance(part, hv.Points | hv.Scatter) and "color" in given:
        options |= {"color": given["color"], "edgecolors": given.get("line_color")}
        options["marker"] = _MARKERS.get(str(given.get("marker")))
        if given.get("fill_alpha") == 0:
            options |= {"color": None, "facecolors": "none", "edgecolors": given["color"]}
            options["alpha"] = given.get("alpha")
    if isinstance(part, hv.Polygons):  # Either name, left at its default, would outweigh the other.
        options["color"] = options["facecolor"] = given.get("fill_color", given.get("color"))
    if isinstance(column := options.get("color"), str) and column in part.dimensions():
        options |= {"color": hv.dim(column), "facecolor": None}  # Or "c" would be taken for cyan.
    alpha = options.get("alpha")
    if isinstance(part, hv.Contours) and isinstance(alpha, str):  # It takes one for all its paths.
        colour, alphas = options.get("color", "black"), part.dimension_values(alpha, expanded=False)
        each = colour.apply(part) if isinstance(colour, hv.dim) else [colour]
        colours = np.array([to_hex(pair, True) for pair in np.broadcast(each, alphas)])
        options |= {"color": colours, "alpha": None, "facecolor": None}
    if options.get("verticalalignment") == "middle":
        options["verticalalignment"] = "center"
    if isinstance(part, hv.Labels) and (backing := given.get("background_fill_color")):
        options["hooks"] = [partial(_backed, backing)]
    for name in ("xformatter", "yformatter"):
        if isinstance(given.get(name), NumeralTickFormatter):
            options[name] = formatter(given[name].format)
    return options


def _translated(part: Any, alone: bool) -> Any:
    """One that is `alone` has a figure of its own, and otherwise fills the axes it is given."""
    if isinstance(part, hv.Overlay | hv.Layout):
        part = part.clone([(path, _translated(each, alone)) for path, each in part.items()])
    elif not isinstance(part, hv.Element):
        return part.map(partial(_translated, alone=alone), [hv.Element])
    if type(part).__name__ not in hv.Store.options("matplotlib"):
        return part
    groups = hv.Store.options("matplotlib")[type(part).__name__].groups
    allowed = {name for group in ("plot", "style") for name in groups[group].allowed_keywords}
    given: dict[str, Any] = {}
    for group in ("plot", "style"):
        given |= hv.Store.lookup_options("bokeh", part, group, defaults=False).kwargs
    by = given.get("color")
    if (
        type(part) is hv.Path
        and isinstance(by, str)
        and by in part.vdims
        and part.dimension_values(by).dtype.kind in "OU"
    ):
        part = hv.Contours(part)  # Matplotlib's paths take only numbers for their colours.
    options = _style(part, given)
    options["aspect"] = "auto"
    if alone:
        shape = given["frame_width"] / given["frame_height"]
        hooks = [partial(_framed, shape), *options.get("hooks", ())]
        options |= {"fig_size": 100 + 50 * shape, "legend_position": "right", "hooks": hooks}
    kept = {k: v for k, v in options.items() if k in allowed and (v is not None or "axis" in k)}
    return part.opts(clone=True, backend="matplotlib", **kept)


def for_both_backends(plot: Any) -> Any:
    """A plot of ours, with its options under Matplotlib as well."""
    return _translated(plot, alone=True)


def _has_colour_bar(part: Any) -> bool:
    return bool(hv.Store.lookup_options("bokeh", part, "plot").kwargs.get("colorbar"))


def paint_element(figure: Any, element: Any) -> None:
    """Paint on a Matplotlib figure. Raises ValueError for what Matplotlib cannot draw."""
    panels = list(element) if isinstance(element, hv.Layout | hv.NdLayout) else [element]
    try:
        for axes, panel in zip(
            figure.subplots(1, len(panels), squeeze=False).flat, panels, strict=True
        ):
            if isinstance(panel, hv.HoloMap):
                panel = panel.last
            barred = any(panel.traverse(_has_colour_bar, [hv.Element]))
            panel = _translated(panel, alone=False)
            size = figure.get_size_inches().copy()
            MPLRenderer.get_plot(panel, fig=figure, axis=axes)
            figure.set_size_inches(size)
            axes.set_box_aspect(None)
            if barred and (scaled := [*axes.images, *axes.collections]):
                figure.colorbar(scaled[0], ax=axes)
            if legend := axes.get_legend():  # Beside the data, and not on top of it.
                legend.set_loc("center left")
                legend.set_bbox_to_anchor((1.03, 0.5))
    except Exception as error:
        raise ValueError(
            f"this plot cannot be drawn without a browser ({error}); save it as .html instead"
        ) from error
