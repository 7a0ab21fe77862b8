"""A user's HoloViews object, with its Bokeh options, on a Matplotlib figure."""

from typing import Any

import holoviews as hv
from holoviews.plotting.mpl import MPLRenderer

#: Bokeh's names for options, and Matplotlib's. Others are kept where the name is the same.
_NAMES = {"line_width": "linewidth", "line_dash": "linestyle", "text_color": "color"}
_NAMES |= {"line_color": "color", "fill_color": "facecolor", "fill_alpha": "alpha", "size": "s"}
#: These have the same name and another meaning.
_FALSE_FRIENDS = {"xformatter", "yformatter", "hooks", "legend_position", "marker", "aspect"}
_FALSE_FRIENDS |= {"colorbar"}


def _translated(part: Any) -> Any:
    if type(part).__name__ not in hv.Store.options("matplotlib"):
        return part
    groups = hv.Store.options("matplotlib")[type(part).__name__].groups
    allowed = {name for group in ("plot", "style") for name in groups[group].allowed_keywords}
    given: dict[str, Any] = {}
    for group in ("plot", "style"):
        given |= hv.Store.lookup_options("bokeh", part, group, defaults=False).kwargs
    options = {_NAMES.get(name, name): value for name, value in given.items()}
    if isinstance(size := options.get("s"), int | float):
        options["s"] = 0.56 * size**2  # From a width in pixels to an area in points.
    elif isinstance(size, str):
        options["s"] = 0.56 * hv.dim(size) ** 2
    by_path = {k: v for k, v in options.items() if isinstance(v, str) and v in part.dimensions()}
    if isinstance(part, hv.Path) and by_path:  # Matplotlib takes one style for all of its paths.
        kind = hv.Polygons if isinstance(part, hv.Polygons) else hv.Path
        return hv.Overlay([
            _translated(kind([path.array(path.kdims)]).opts(
                backend="bokeh",
                **given | {k: path[v][0] for k, v in given.items() if v in list(by_path.values())},
            ))
            for path in part.split()
        ])  # fmt: skip
    if isinstance(part, hv.Polygons):  # Either name, left at its default, would outweigh the other.
        options["color"] = options["facecolor"] = given.get("fill_color", given.get("color"))
    kept = {k: v for k, v in options.items() if k in allowed - _FALSE_FRIENDS and v is not None}
    if "aspect" in allowed:
        kept["aspect"] = "auto"
    return part.opts(clone=True, backend="matplotlib", **kept)


def _has_colour_bar(part: Any) -> bool:
    return bool(hv.Store.lookup_options("bokeh", part, "plot").kwargs.get("colorbar"))


def paint_element(part: Any, element: Any) -> None:
    """Paint on a Matplotlib subfigure. Raises ValueError for what Matplotlib cannot draw."""
    panels = list(element) if isinstance(element, hv.Layout | hv.NdLayout) else [element]
    try:
        for axes, panel in zip(
            part.subplots(1, len(panels), squeeze=False).flat, panels, strict=True
        ):
            if isinstance(panel, hv.HoloMap):
                panel = panel.last
            barred = any(panel.traverse(_has_colour_bar, [hv.Element]))
            if isinstance(panel, hv.Overlay):
                pieces = [each.map(_translated, [hv.Element]) for each in panel]
                panel = _translated(panel.clone(pieces))
            else:
                panel = panel.map(_translated, [hv.Element])
            whole = part.get_figure()
            size = whole.get_size_inches().copy()
            MPLRenderer.get_plot(panel, fig=whole, axis=axes)
            whole.set_size_inches(size)
            if barred and (scaled := [*axes.images, *axes.collections]):
                part.colorbar(scaled[0], ax=axes)
            if legend := axes.get_legend():  # Beside the data, and not on top of it.
                legend.set_loc("center left")
                legend.set_bbox_to_anchor((1, 0.5))
    except Exception as error:
        raise ValueError(
            f"this plot cannot be drawn without a browser ({error}); save it as .html instead"
        ) from error
