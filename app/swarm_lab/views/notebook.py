"""Loading the plotting libraries into a notebook, with no internet."""

import base64
import gzip
import sys
from typing import Any

import holoviews as hv
import panel as pn

_SCRIPT = "application/javascript"
_LARGE = 200_000
_UNPACK = """new Response(
  new Blob([Uint8Array.from(atob("%s"), (letter) => letter.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream("gzip"))
).text().then((code) => (0, eval)(code))"""

_loaded = False


def kernel_shell() -> Any:
    """IPython's shell if this is a notebook's kernel, and otherwise None."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell if hasattr(shell, "kernel") else None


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


def ensure_extension(only_in_notebook: bool = False) -> None:
    if not _loaded and (kernel_shell() or not only_in_notebook):
        extension()


def _load() -> None:
    hv.extension("bokeh", inline=True, logo=False)
    pn.extension(inline=True)


def packed(script: str) -> str:
    """A script of a third the size that does the same, a moment later. Views wait for Bokeh."""
    return _UNPACK % base64.b64encode(gzip.compress(script.encode(), 6, mtime=0)).decode()
