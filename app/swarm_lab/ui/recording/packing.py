"""Recordings as one HTML file, which asks for nothing else. `web/recording.js` reads them."""

import gzip
import html
import json
import re
from base64 import b64encode
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from bokeh.settings import settings

from ...runtime.parts import Part
from ...runtime.scripts import linked
from ..screen import WEB
from .recorder import Take

_REFERENCE = re.compile(r'(?<!\\)\{"\$":"([A-Za-z0-9+/]{12})"\}')
#: An image is stored as its difference from the likest of this many before it.
_RECENT = 4
#: Bokeh's further scripts, and what in a figure shows that it needs them.
_EXTRAS = {
    "bokeh-widgets": ('\\"DataTable\\"', '\\"Div\\"', '\\"Tabs\\"'),
    "bokeh-tables": ('\\"DataTable\\"',),
    "bokeh-mathjax": ("$$", '\\"TeX\\"'),
}


def _squeezed(data: bytes) -> str:
    return b64encode(gzip.compress(data, 6, mtime=0)).decode()


def _differences(texts: list[bytes]) -> list[int]:
    """Replace each image that is much like an earlier one by their XOR. Returns which, or −1."""
    recent: dict[int, deque] = defaultdict(lambda: deque(maxlen=_RECENT))
    bases = [-1] * len(texts)
    for index, text in enumerate(texts):
        if text.startswith(b'{"$bytes"'):
            own = np.frombuffer(text, np.uint8)
            changes = [(np.count_nonzero(own != old), at, old) for at, old in recent[len(own)]]
            changed, at, old = min(changes, default=(len(own), -1, own), key=lambda c: c[0])
            if changed < 0.4 * len(own):
                texts[index], bases[index] = (own ^ old).tobytes(), at
            recent[len(own)].append((index, own))
    return bases


def packed(heading: dict[str, Any], takes: Sequence[Take]) -> str:
    """A line of JSON, and then the text of each part, which is known by its number."""
    parts = {id: text for take in takes for id, text in take.parts.items()}
    # Like lies by like, where the compressor can see both.
    order = sorted(parts, key=lambda id: parts[id][:9] if len(parts[id]) > 1000 else "")
    numbers = {id: number for number, id in enumerate(order)}
    texts = [
        _REFERENCE.sub(lambda found: f'{{"$":{numbers[found[1]]}}}', parts[id]).encode()
        for id in order
    ]
    runs = [
        {"steps": take.steps, "roots": [numbers[id] for id in take.roots], "refusal": take.refusal}
        for take in takes
    ]
    index = {"runs": runs, "bases": _differences(texts), "lengths": list(map(len, texts))}
    return _squeezed(
        b"".join([json.dumps(heading | index, separators=(",", ":")).encode(), b"\n", *texts])
    )


@cache
def _script(name: str) -> str:
    return _squeezed(Path(settings.bokehjs_path(), "js", f"{name}.min.js").read_bytes())


def scripts_for(takes: Iterable[Take]) -> list[str]:
    figures = [
        text for take in takes for text in take.parts.values() if '\\"roots\\"' in text[:200]
    ]
    extras = [
        name
        for name, signs in _EXTRAS.items()
        if any(sign in figure for figure in figures for sign in signs)
    ]
    return [_script(name) for name in ["bokeh", *extras] * bool(figures)]


def page(title: str, screen: Part, recordings: dict[str, str], scripts: list[str]) -> bytes:
    """`screen` has the slides without their views, and `recordings` the view of each, by key."""
    parts = {id: part.text for id, part in screen.all().items()}
    shell = packed({}, [Take([0], [screen.id], parts)])
    contents = {"scripts": scripts, "shell": shell, "recordings": recordings}
    code = _squeezed(f"{linked(WEB / 'saved.js')}\nwindow.swarmLab = main".encode())
    template = Template((WEB / "saved.html").read_text(encoding="utf-8"))
    written = template.substitute(
        title=html.escape(title), code=code, contents=json.dumps(contents)
    )
    return written.encode(errors="replace")
