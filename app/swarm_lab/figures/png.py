"""Lay HoloViews panels out on a Matplotlib canvas, with no browser and no window."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import holoviews as hv
import matplotlib.style
from holoviews.plotting.mpl import MPLRenderer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

_DOTS_PER_INCH = 110
_STYLE: Any = {"font.size": 11, "axes.titlesize": 11, "legend.frameon": False}


class Sheet(NamedTuple):
    title: str
    panels: Sequence[hv.Element | hv.Overlay]
    #: The legend: for each label, the Matplotlib options of a line or marker.
    keys: dict[str, dict[str, Any]]
    inches: tuple[float, float] = (8.4, 4.8)
    rows: int = 1


def png_file(sheet: Sheet) -> bytes:
    # A bare Figure is drawn by Agg and is unknown to pyplot, so a caller's backend, style and open
    # figures neither matter nor change.
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(sheet.inches, layout="constrained")
        axes = figure.subplots(sheet.rows, len(sheet.panels) // sheet.rows, squeeze=False)
        for panel, axis in zip(sheet.panels, axes.flat, strict=True):
            MPLRenderer.get_plot(panel, fig=figure, axis=axis)
        figure.suptitle(sheet.title)
        if sheet.keys:
            handles = [Line2D([], [], label=label, **key) for label, key in sheet.keys.items()]
            figure.legend(handles=handles, loc="outside right center")
        file = io.BytesIO()
        figure.savefig(file, format="png", dpi=_DOTS_PER_INCH, bbox_inches="tight")
    return file.getvalue()
