"""What a notebook saves of a plot: the live output, made small, and a picture beside it."""

import base64
import gzip
import io
import json
import logging
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from uuid import uuid4

import panel as pn

from ...text import latex
from .. import saving

Bundle = tuple[dict[str, Any], dict[str, Any]]

_LIVE = "application/vnd.holoviews_exec.v0+json"
_HTML, _SCRIPT = "text/html", "application/javascript"
_EMBEDDING = '<script type="application/javascript">'
_LARGE = 200_000
_WEB = Path(__file__).parent / "web"
_UNPACK = """new Response(
  new Blob([Uint8Array.from(atob("%s"), (letter) => letter.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream("gzip"))
).text().then((code) => (0, eval)(code))"""
_PLACE = """if (!document.getElementById("%(name)s"))
  element.insertAdjacentHTML("beforeend", %(holder)s)
const holder = document.getElementById("%(name)s")
holder?.append(Object.assign(document.createElement("style"), {textContent: %(style)s}))"""
#: Panel would wait for Bokeh too, but then draw into an output that has since been cleared.
_WHEN_READY = """(function embed(tries) {
  if (holder?.isConnected && window.Bokeh?.Panel) %s
  else if (tries) setTimeout(embed, 25, tries - 1)
})(1200)"""


def kernel_shell() -> Any:
    """IPython's shell if this is a notebook's kernel, and otherwise None."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell if hasattr(shell, "kernel") else None


def packed(script: str) -> str:
    """A script of a third the size that does the same, a moment later. Plots wait for Bokeh."""
    return _UNPACK % base64.b64encode(gzip.compress(script.encode(), 6, mtime=0)).decode()


def _publish(data: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    kernel_shell().display_pub.publish(data, metadata)


def _quoted(markup: str) -> str:
    return json.dumps(markup).replace("</", "<\\/")


def _live(markup: str, script: str = "", style: str = "") -> dict[str, str]:
    """Panel's markup in a holder, and `script`, which may name that `holder`.

    An export that is sanitized prints any script or style that it finds in markup. So both go under
    their own MIME type. Whatever shows only that type gets the markup from the script.
    """
    plain, _, embedding = markup.partition(_EMBEDDING)
    name = f"swarm-lab-{uuid4().hex}"
    kind = ' class="swarm-lab-view"' * bool(script)
    holder = f'<div{kind} id="{name}">{plain}</div>'
    code = _PLACE % {"name": name, "holder": _quoted(holder), "style": _quoted(style)}
    embedding = _WHEN_READY % packed(embedding.rpartition("</script>")[0])
    return {_HTML: holder, _SCRIPT: f"(() => {{\n{code}\n{script};\n{embedding}\n}})()"}


def _is_jupyter() -> bool:
    """VS Code and Colab show outputs in ways of their own, so they get Panel's as they are."""
    return pn.config.comms == "default"


def publish_scripts(bundles: Iterable[Bundle]) -> None:
    """Publish what loads the plotting libraries."""
    for data, metadata in bundles:
        if len(script := data.get(_SCRIPT, "")) > _LARGE:
            data = {_SCRIPT: packed(script)}  # Panel gives its megabytes under two MIME types.
        elif _is_jupyter() and _LIVE in data and _HTML in data:
            data = data | _live(data[_HTML])
        elif _is_jupyter() and data.keys() == {_HTML}:
            markup = _quoted(data[_HTML])
            data = {_SCRIPT: f'document.head.insertAdjacentHTML("beforeend", {markup})'}
        _publish(data, metadata)
    _publish({_HTML: "<div></div>", "text/latex": latex.DEFINITIONS})


def _release_with_cell(plot: str) -> None:
    """Panel holds an output until it hears that it has gone, and JupyterLab seldom says so."""
    shell = kernel_shell()

    def release(running: Any) -> None:
        if running.cell_id == cell:
            shell.events.unregister("pre_run_cell", release)
            pn.extension._process_comm_msg({"event_type": "delete", "id": plot})

    if cell := shell.get_parent().get("metadata", {}).get("cellId"):
        shell.events.register("pre_run_cell", release)


def publish_live(bundle: Bundle, needs_kernel: bool, kept: str = "picture of the view") -> bool:
    """Publish Panel's bundle. True if the next output should be what is `kept`, which it hides."""
    data, metadata = bundle
    if tended := _LIVE in metadata:  # VS Code gets a widget instead.
        script, style = ((_WEB / f"output.{kind}").read_text("utf-8") for kind in ("js", "css"))
        plot = metadata[_LIVE]["id"] if needs_kernel else None
        if plot:
            _release_with_cell(plot)
        call = f"tendOutput(holder, {json.dumps(plot)}, {json.dumps(kept)})"
        live = _live(data[_HTML], f"{script}\n{call}", style)
        inline = {_HTML: f"{live[_HTML]}<script>{live[_SCRIPT]}</script>"}
        data = data | (live if _is_jupyter() else inline)
    _publish(data, metadata)
    return tended


def picture(shots: Sequence[saving.Shot]) -> Bundle:
    """The shots as one small PNG. Any thread may call it."""
    from PIL import Image

    titles = "; ".join(shot.title for shot in shots) or "A plot"
    try:
        full = Image.open(io.BytesIO(saving.painted(shots, "png", 110 if len(shots) == 1 else 85)))
    except Exception:  # The live plot must not suffer for it.
        logging.getLogger("swarm_lab").debug("Could not paint %s", titles, exc_info=True)
        return {"text/plain": f"{titles}: no picture could be made of this."}, {}
    file = io.BytesIO()
    full.convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(file, "PNG")
    data = {"image/png": base64.b64encode(file.getvalue()).decode(), "text/plain": titles}
    return data, {"image/png": {"alt": titles}}
