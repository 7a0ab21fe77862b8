"""A font for a text's mathematics. Android and Linux have none, and no bracket would stretch."""

import io
from base64 import b64encode
from collections.abc import Iterator
from functools import lru_cache
from importlib.metadata import distribution

from .tree import Node

#: STIX Two Math, under the SIL Open Font License, whose notice stays in the part that is sent.
_FILE = "ziamath/fonts/STIXTwoMath-Regular.ttf"
#: What a browser draws unasked: italic letters, Latin and Greek, and the root sign.
_IMPLIED = [*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6E2, 0x1D71C), 0x221A]


def _markup(tree: list[Node]) -> Iterator[str]:
    for node in tree:
        if not isinstance(node, str):
            yield node[1].get("markup", "")
            yield from _markup(node[2])


def font_for(tree: list[Node]) -> str:
    """As WOFF in base 64, or nothing if it has no mathematics."""
    return font_with(frozenset("".join(_markup(tree))))


@lru_cache(maxsize=8)
def font_with(letters: frozenset[str]) -> str:
    if not letters:
        return ""
    from fontTools import subset, ttLib  # It is slow to import.

    font = ttLib.TTFont(str(distribution("ziamath").locate_file(_FILE)), recalcTimestamp=False)
    cutter = subset.Subsetter(subset.Options(hinting=False, layout_features=[], name_IDs=["*"]))
    cutter.populate(unicodes=[*map(ord, letters), *range(32, 127), *_IMPLIED])
    cutter.subset(font)
    font.flavor = "woff"
    font.save(written := io.BytesIO())
    return b64encode(written.getvalue()).decode()
