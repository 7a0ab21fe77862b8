"""Loading the plotting libraries into a notebook, with no internet."""

import os
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import holoviews as hv
import panel as pn

from ..saving import Shot
from .outputs import kernel_shell, picture, publish_live, publish_scripts

T = TypeVar("T")

#: Where `swarm-lab` serves the dashboard.
LOCAL_DASHBOARD = "http://localhost:5006/"
#: Variables that are set where the kernel is not on the reader's computer.
_HOSTED = ("JUPYTERHUB_SERVICE_PREFIX", "COLAB_RELEASE_TAG")


@dataclass
class _Notebook:
    """What has been done to this kernel's notebook."""

    #: The cell whose output holds the scripts, and the count of that execution.
    loaded_by: tuple[str | None, int] | None = None
    #: Whether `extension()` was called. Until then only `our_elements` are ours to show.
    invited: bool = False
    our_elements: WeakValueDictionary[int, Any] = field(default_factory=WeakValueDictionary)
    dashboard: str | None = None


_notebook = _Notebook()


def extension(*, dashboard: str | None = None) -> None:
    """Put the plotting scripts into the notebook, and show HoloViews plots with them, in Bokeh.

    Call it in the first cell. A view loads the scripts itself if need be, but then they vanish with
    that cell's output. `dashboard` is the address to which views link, or "" for no link.
    """
    if dashboard is not None:
        _notebook.dashboard = _checked_address("dashboard", dashboard)
    dashboard_address()  # A slip in the variable is named here, and not under some later view.
    _notebook.invited = True
    _load()


def ensure_extension() -> None:
    """Load the scripts if they are missing, and leave the user's own plots as they are."""
    (cell, count), before = _execution(), _notebook.loaded_by
    cleared = before and cell and before[0] == cell and before[1] != count
    if cleared or not before:
        backend = hv.Store.current_backend
        _load()
        if backend != "bokeh" and backend in hv.Store.renderers:
            hv.Store.set_current_backend(backend)


def showable(plot: T) -> T:
    """A plot of ours, which a notebook will then show, by itself or as a part of another."""
    if kernel_shell() and isinstance(plot, hv.core.Dimensioned):
        ensure_extension()
        _notebook.our_elements.update({id(each): each for each in plot.traverse()})
    return plot


def dashboard_address() -> str:
    """Where a view's link leads, or "" if no such place is known."""
    if _notebook.dashboard is not None:
        return _notebook.dashboard
    if (told := os.environ.get("SWARM_LAB_DASHBOARD")) is not None:
        return _checked_address("SWARM_LAB_DASHBOARD", told)
    return "" if any(name in os.environ for name in _HOSTED) else LOCAL_DASHBOARD


def _checked_address(name: str, address: str) -> str:
    if not isinstance(address, str):
        raise TypeError(f'{name} must be an address, or "" for no link, not {address!r}')
    if address and not address.startswith(("http://", "https://", "/")):
        raise ValueError(f"{name} must begin with http://, https:// or /, not {address!r}")
    return address.partition("#")[0].partition("?")[0]


def _execution() -> tuple[str | None, int]:
    if not (shell := kernel_shell()):
        return None, 0
    return shell.get_parent().get("metadata", {}).get("cellId"), shell.execution_count


def _load() -> None:
    def load() -> None:
        hv.extension("bokeh", inline=True, logo=False)
        pn.extension(inline=True)

    _notebook.loaded_by = _execution()
    if not (shell := kernel_shell()):
        load()
        return
    from IPython.utils.capture import capture_output

    with capture_output(stdout=False, stderr=False) as captured:
        load()
    publish_scripts([(output.data, output.metadata) for output in captured.outputs])
    shell.display_formatter.ipython_display_formatter.for_type(hv.core.Dimensioned, _show_plot)


def _show_plot(plot: Any) -> None:
    """Show a HoloViews object through Panel. By itself it would ask a CDN for style sheets."""
    ours = any(id(each) in _notebook.our_elements for each in plot.traverse())
    if not ours and not (_notebook.invited and hv.Store.current_backend == "bokeh"):
        raise NotImplementedError  # IPython then shows it in the usual way.
    pane: Any = pn.panel(plot, backend="bokeh")
    publish = kernel_shell().display_pub.publish
    if not publish_live(pane._repr_mimebundle_(), needs_kernel=False):
        return
    if plot.traverse(specs=[hv.HoloMap]):  # It can change, so no one picture would be true.
        publish({"text/plain": "A plot with widgets, of which no picture is kept."})
    else:
        publish(*picture([Shot("", element=plot)]))
