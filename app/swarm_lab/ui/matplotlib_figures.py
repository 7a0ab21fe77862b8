"""A Matplotlib figure that a user's function returns, as a finished picture."""

import io
import sys
from base64 import b64encode
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from PIL import Image

from ..charts.chart import PRINTED
from ..runtime.screen import Item

_PIXELS = 1400  # Along its longer side: sharp on a projector, and quick to send.


def figure_in(value: Any) -> Any:
    """The figure that `value` is, or whose axes it is; otherwise None."""
    if "matplotlib.figure" not in sys.modules:  # Whoever has a figure has imported it.
        return None
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    if isinstance(value, Axes):
        return value.figure.figure
    return value if isinstance(value, Figure) else None


class Printed:
    """It serves as an `Exhibit`, and keeps nothing of the figure but its pixels and points."""

    def __init__(self, figure: Any) -> None:
        try:
            dpi = _PIXELS / max(figure.get_size_inches())
            figure.savefig(file := io.BytesIO(), format="png", dpi=dpi, bbox_inches="tight")
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):  # It would keep every one.
                pyplot.close(figure)
        self._png = file.getvalue()
        self._source = f"data:image/png;base64,{b64encode(self._png).decode()}"
        self._series: list[tuple[str, np.ndarray]] = []
        for axes in figure.axes:  # A line right across, or a colour bar, is not in their units.
            drawn = [(line, line.get_transform(), line.get_xydata()) for line in axes.lines]
            drawn += [(c, c.get_offset_transform(), c.get_offsets()) for c in axes.collections]
            self._series += [
                (str(artist.get_label()), np.array(points, dtype=float))
                for artist, units, points in drawn
                if units is axes.transData
            ]

    @property
    def element(self) -> hv.RGB:
        pixels = np.asarray(Image.open(io.BytesIO(self._png)).convert("RGBA"))
        height, width, _ = pixels.shape
        return hv.RGB(pixels, bounds=(0, 0, width, height), group=PRINTED).opts(
            xaxis=None, yaxis=None, title="", frame_width=width // 2, frame_height=height // 2,
            backend="bokeh",
        )  # fmt: skip

    def item(self) -> Item:
        return {"kind": "picture", "key": "picture", "source": self._source}

    def table(self) -> pd.DataFrame:
        """The points of its lines and dots. Matplotlib's own labels begin with "_"."""
        pieces = [
            pd.DataFrame(points, columns=["x", "y"]).assign(
                source=f"series {number}" if label.startswith("_") else label
            )
            for number, (label, points) in enumerate(self._series, 1)
        ]
        if not pieces:
            raise ValueError("this figure has no lines or dots to put in a table")
        return pd.concat(pieces, ignore_index=True)
