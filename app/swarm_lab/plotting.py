"""`swarm_lab.plot`."""

from typing import Any

import holoviews as hv
import pandas as pd

from .plots.objects import drawn
from .plots.sweeps import sweep_plot
from .ui.notebook.extension import showable


def plot(thing: Any) -> hv.Overlay | hv.Layout:
    """A run over time, a world as it stands, a fit over its counts, branches or a sweep's table.

    Up to five runs are drawn one by one, and more as their mean and spread.
    """
    if isinstance(thing, pd.DataFrame):
        return showable(sweep_plot(thing))
    chart, picture, legend = drawn(thing)
    return showable(chart.element(picture, legend))
