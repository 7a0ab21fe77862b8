"""Loading the plotting libraries into a notebook, with no internet."""

from typing import Any

import holoviews as hv
import panel as pn

from .outputs import kernel_shell, packed, picture, publish_live
from .saving import Shot

_SCRIPT = "application/javascript"
_LARGE = 200_000

_loaded = False


def extension() -> None:
    """Put the plotting libraries' scripts into the notebook. Call it in the first cell.

    A view does this itself if need be, but then the scripts vanish with that cell's output.
    """
    global _loaded
    _loaded = True
    if not (shell := kernel_shell()):
        _load()
        return
    from IPython.utils.capture import capture_output

    with capture_output(stdout=False, stderr=False) as captured:
        _load()
    # Panel gives its megabytes of script under two MIME types, and a notebook would save both.
    for output in captured.outputs:
        script = output.data.get(_SCRIPT, "")
        data = {_SCRIPT: packed(script)} if len(script) > _LARGE else output.data
        shell.display_pub.publish(data, output.metadata)
    shell.display_formatter.ipython_display_formatter.for_type(hv.core.Dimensioned, _show_plot)


def ensure_extension(only_in_notebook: bool = False) -> None:
    if not _loaded and (kernel_shell() or not only_in_notebook):
        extension()


def _load() -> None:
    hv.extension("bokeh", inline=True, logo=False)
    pn.extension(inline=True)


def _show_plot(plot: Any) -> None:
    """Show a HoloViews object through Panel. By itself it would ask a CDN for style sheets."""
    if hv.Store.current_backend != "bokeh":
        raise NotImplementedError  # IPython then shows it in the usual way.
    pane: Any = pn.panel(plot)
    bundle, publish = pane._repr_mimebundle_(), kernel_shell().display_pub.publish
    if plot.traverse(specs=[hv.HoloMap]):  # It can change, so no one picture would be true.
        publish(*bundle)
    elif publish_live(bundle, needs_kernel=False):
        publish(*picture([Shot("", element=plot)]))
