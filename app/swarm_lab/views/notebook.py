"""Showing views in a notebook, with no internet."""

import sys

import holoviews as hv
import panel as pn

_loaded = False


def extension() -> None:
    """Put the plotting libraries' scripts into the notebook. Call it in the first cell.

    A view does this itself if need be, but then the scripts vanish with that cell's output.
    """
    global _loaded
    _loaded = True
    hv.extension("bokeh", inline=True, logo=False)
    pn.extension(inline=True)


def ensure_extension(only_in_notebook: bool = False) -> None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if not _loaded and (hasattr(shell, "kernel") or not only_in_notebook):
        extension()
