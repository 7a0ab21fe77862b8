"""Recordings as one HTML file, which asks for nothing else. `web/recording.js` reads them."""

import html
import json
import re
import zlib
from base64 import b64encode
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from bokeh.settings import settings

from ...runtime.parts import Part
from ...runtime.scripts import linked
from ..screen import WEB
from .recorder import RecordedStop

_REFERENCE = re.compile(r'(?<!\\)\{"\$":"([A-Za-z0-9+/]{12})"\}')
#: An image is stored as its difference from the likest of this many before it.
_RECENT = 4
#: Bokeh's further scripts, and what in a figure shows that it needs them.
_EXTRAS = {
    "bokeh-widgets": ('\\"DataTable\\"', '\\"Div\\"', '\\"Tabs\\"'),
    "bokeh-tables": ('\\"DataTable\\"',),
    "bokeh-mathjax": ("$$", '\\"TeX\\"'),
}


def _squeezed(pieces: Iterable[bytes]) -> str:
    """As gzip, one piece after another, so that they need not all be held at once."""
    squeezer = zlib.compressobj(6, wbits=31)
    return b64encode(b"".join([*map(squeezer.compress, pieces), squeezer.flush()])).decode()


def _letters(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("ascii"), np.uint8)


def _bases(texts: list[str]) -> list[int]:
    """For each image that is much like an earlier one, which that is. For the rest, −1."""
    recent: dict[int, deque] = defaultdict(lambda: deque(maxlen=_RECENT))
    bases = [-1] * len(texts)
    for index, text in enumerate(texts):
        if text.startswith('{"$bytes"'):
            own = _letters(text)
            changes = [(np.count_nonzero(own != old), at) for at, old in recent[len(own)]]
            changed, at = min(changes, default=(len(own), -1))
            bases[index] = at if changed < 0.4 * len(own) else -1
            recent[len(own)].append((index, own))
    return bases


def packed(
    heading: dict[str, Any],
    stops: Sequence[RecordedStop],
    report: Callable[[float], None] = lambda share: None,
) -> str:
    """A line of JSON, and then the text of each part, which is known by its number."""
    parts = {id: text for stop in stops for id, text in stop.parts.items()}
    # Like lies by like, where the compressor can see both.
    order = sorted(parts, key=lambda id: parts[id][:9] if len(parts[id]) > 1000 else "")
    numbers = {id: number for number, id in enumerate(order)}
    texts = [
        _REFERENCE.sub(lambda found: f'{{"$":{numbers[found[1]]}}}', text)
        if '{"$":' in text
        else text
        for text in map(parts.__getitem__, order)
    ]
    runs = [
        {"steps": stop.steps, "roots": [numbers[id] for id in stop.roots], "refusal": stop.refusal}
        for stop in stops
    ]
    bases, lengths = _bases(texts), list(map(len, texts))

    def pieces() -> Iterable[bytes]:
        index = heading | {"runs": runs, "bases": bases, "lengths": lengths}
        yield json.dumps(index, separators=(",", ":")).encode() + b"\n"
        for text, base, share in zip(texts, bases, np.cumsum(lengths) / sum(lengths), strict=True):
            yield (_letters(text) ^ (0 if base < 0 else _letters(texts[base]))).tobytes()
            report(share)

    return _squeezed(pieces())


def _source(name: str) -> bytes:
    return Path(settings.bokehjs_path(), "js", f"{name}.min.js").read_bytes()


@cache
def _script(name: str) -> str:
    return _squeezed([_source(name)])


@cache
def licence() -> str:
    """Bokeh's notice must go with its script, where nobody could read it once that is squeezed."""
    comment = _source("bokeh").decode().partition("/*!")[2].partition("*/")[0]
    notice = html.escape(re.sub(r"^ \* ?", "", comment, flags=re.M).strip())
    summary = "<summary>Plots by Bokeh: its licence</summary>"
    return f'<details id="licence">{summary}<pre>{notice}</pre></details>'


def scripts_for(stops: Iterable[RecordedStop]) -> list[str]:
    figures = [
        text for stop in stops for text in stop.parts.values() if '\\"roots\\"' in text[:200]
    ]
    extras = [
        name
        for name, signs in _EXTRAS.items()
        if any(sign in figure for figure in figures for sign in signs)
    ]
    return [_script(name) for name in ["bokeh", *extras] * bool(figures)]


def code(entry: Path) -> str:
    """A script of ours, which leaves its exports in `swarmLab`."""
    return _squeezed([f"{{{linked(entry)}\nwindow.swarmLab = main}}".encode()])


def contents(screen: Part, recordings: dict[str, str], scripts: list[str]) -> dict[str, Any]:
    """`screen` has the slides and their pictures for print, and `recordings` the view of each."""
    parts = {id: part.text for id, part in screen.all().items()}
    shell = packed({}, [RecordedStop([0], [screen.id], parts)])
    return {"scripts": scripts, "shell": shell, "recordings": recordings}


def page(title: str, contents: dict[str, Any]) -> bytes:
    template = Template((WEB / "saved.html").read_text(encoding="utf-8"))
    written = template.substitute(
        title=html.escape(title),
        code=code(WEB / "saved.js"),
        contents=json.dumps(contents),
        licence=licence() if contents["scripts"] else "",
    )
    return written.encode(errors="replace")
