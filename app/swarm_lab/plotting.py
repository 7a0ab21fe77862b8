"""`swarm_lab.plot`."""

import holoviews as hv

import swarm_core as sc

from .plots.objects import drawn
from .ui.notebook.extension import showable


def plot(thing: sc.Run | sc.Lattice | sc.Network | sc.WellMixed | sc.Field | sc.Fit) -> hv.Overlay:
    """A run over time, a world as it stands, or a fit over its counts, in the page's colours.

    Up to five runs are drawn one by one, and more as their mean and spread.
    """
    chart, picture, legend = drawn(thing)
    return showable(chart.element(picture, legend))
