"""What a site is called on screen. A name is anyone's text, of any length and in any script."""

import re
import unicodedata

import swarm_core as sc

from ..charts.theme import UNSEEN

_BREAK, _ISOLATE, _END = tuple(UNSEEN)
#: What Bokeh would take for TeX, and the tooltips for a value to fill in.
_ACTIVE = re.compile(r"\$(?=\$)|\\(?=[(\[])|\{")


def _width(letter: str) -> int:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


def _fitting(letters: str, room: int) -> int:
    """How many of the first letters fit."""
    for count, letter in enumerate(letters):
        if (room := room - _width(letter)) < 0:
            return count
    return len(letters)


def shown(name: str, room: int = 32) -> str:
    """At most `room` letters wide. The middle goes, since names often differ only at one end."""
    if _fitting(name, room) < len(name):
        tail = room // 3
        first, last = _fitting(name, room - 1 - tail), len(name) - _fitting(name[::-1], tail)
        name = f"{name[:first].rstrip()}…{name[last:].lstrip()}"
    name = _ACTIVE.sub(lambda found: found[0] + _BREAK, name)
    # Or a name that runs from right to left would take the numbers beside it along.
    turned = any(unicodedata.bidirectional(each) in ("R", "AL", "RLO", "RLE") for each in name)
    return f"{_ISOLATE}{name}{_END}" if turned else name


def called(swarm: sc.Swarm, site: int, unnamed: str = "site", room: int = 32) -> str:
    """Its name, or "site 3". Among named sites, the editor calls one with no name "Site 3"."""
    name = swarm.label(site)
    return f"{unnamed} {site}" if name == f"Site {site}" else shown(name, room)
