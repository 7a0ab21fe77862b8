"""What a notebook saves of a plot: the live output, made small, and a picture beside it."""

import base64
import gzip
import io
import json
import logging
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from uuid import uuid4

from . import saving

Bundle = tuple[dict[str, Any], dict[str, Any]]

_LIVE = "application/vnd.holoviews_exec.v0+json"
_EMBEDDING = re.compile(r'<script type="application/javascript">(.*)</script>\s*$', re.S)
_WEB = Path(__file__).parent / "web" / "jupyter"
_UNPACK = """new Response(
  new Blob([Uint8Array.from(atob("%s"), (letter) => letter.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream("gzip"))
).text().then((code) => (0, eval)(code))"""


def kernel_shell() -> Any:
    """IPython's shell if this is a notebook's kernel, and otherwise None."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell if hasattr(shell, "kernel") else None


def packed(script: str) -> str:
    """A script of a third the size that does the same, a moment later. Plots wait for Bokeh."""
    return _UNPACK % base64.b64encode(gzip.compress(script.encode(), 6, mtime=0)).decode()


def publish_live(bundle: Bundle, needs_kernel: bool) -> bool:
    """Publish Panel's bundle. True if it expects a picture as the next output, and will hide it."""
    data, metadata = bundle
    if tended := _LIVE in metadata:  # VS Code gets a widget instead.
        live = _EMBEDDING.sub(
            lambda found: f"<script>{packed(found[1])}</script>", data["text/html"]
        )
        script, style = ((_WEB / f"output.{kind}").read_text("utf-8") for kind in ("js", "css"))
        name, plot = f"swarm-lab-{uuid4().hex}", metadata[_LIVE]["id"] if needs_kernel else None
        call = f'tendOutput(document.getElementById("{name}"), {json.dumps(plot)})'
        holder = f'<style>{style}</style><div class="swarm-lab-view" id="{name}">{live}</div>'
        data = data | {"text/html": f"{holder}<script>(() => {{\n{script}\n{call}\n}})()</script>"}
    kernel_shell().display_pub.publish(data, metadata)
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
