"""Finding the dashboard's links in a talk, however they were pasted."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from urllib.parse import parse_qsl

from ..prose.source import Source
from ..state.settings import KEYS, PIN_KEYS
from ..state.typed import key_meant

_LONGEST = 20_000
_WRAPPED = re.compile(r"""\[[^\]]*\]\(\s*<?(.*?)>?(?:\s+["'].*["'])?\s*\)|<(.*)>|(.*)""")
_BULLET = re.compile(r"^(?:[-*+>•]|\d+[.)])\s+")
_AMID_WORDS = re.compile(r"(?<![^\s(<])https?://[^\s()<>]+", re.I)
_ADDRESS = re.compile(
    r"(?:https?://[^\s?]+|[\w.-]+:\d+[^\s?]*|/?[\w/]*)(?:\?([^#]*))?(?:#.*)?", re.I
)
_LOCAL = re.compile(r"(https?://)?(localhost|127\.0\.0\.1):\d+(/(app/?)?)?", re.I)
_OURS = (*KEYS, *(f"pin_{key}" for key in PIN_KEYS), "own_rule", "own_graph")
_A_KEY = re.compile(rf"(?:\b|(?<=app)|(?<=%3F))(?:{'|'.join(_OURS)})=", re.I)

Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Link:
    #: Counted from 1.
    line: int
    pairs: Pairs


def take_links(source: Source) -> list[Link]:
    """Those that have a line of their own, which becomes blank."""
    links = []
    for number, marked in enumerate(source.lines):
        if number in source.code or not marked.strip() or len(marked) > _LONGEST:
            continue
        address = _unwrapped(source.written(marked))
        if (pairs := _pairs(address)) is not None:
            links.append(Link(number + 1, pairs))
            for key, _ in pairs:
                if key not in _OURS and (close := get_close_matches(key, _OURS, 1, 0.7)):
                    source.fault(number, f"there is no key {key!r}; did you mean {close[0]!r}?")
        elif key_at := _lost_its_mark(address):
            source.fault(number, f"this link has lost the ? that belongs before {key_at}")
        else:
            continue
        source.lines[number] = ""
    return links


def amid_words(line: str) -> bool:
    """Whether it has a link that would show a view if it stood alone."""
    return any(map(dashboard_pairs, _AMID_WORDS.findall(line)))


def dashboard_pairs(address: str) -> Pairs | None:
    """None, unless it leads to a dashboard on the writer's own computer."""
    return _pairs(address) if _LOCAL.match(address) else None


def _unwrapped(line: str) -> str:
    wrapped = _WRAPPED.fullmatch(_BULLET.sub("", line.strip()))
    address = re.sub(r"\\([_&*?=])", r"\1", "".join(wrapped.groups(""))) if wrapped else ""
    return address.replace("&#38;", "&")


def _pairs(address: str) -> Pairs | None:
    """None for text, or a link to some other site."""
    if not (found := _ADDRESS.fullmatch(address)):
        return None
    asked = parse_qsl(found[1] or "", keep_blank_values=True, errors="replace")
    pairs = tuple((key_meant(key), value) for key, value in asked)
    ours = "=" in (found[1] or "") and any(key in _OURS for key, _ in pairs)
    return pairs if ours or _LOCAL.fullmatch(address.partition("?")[0]) else None


def _lost_its_mark(address: str) -> str:
    """The first key of what can only have been a link of ours."""
    keys, local = _A_KEY.findall(address), _LOCAL.match(address)
    if "?" in address or len(address.split()) > 1 + bool(local) or not keys:
        return ""
    return keys[0] if local or "present=" in keys or (len(keys) > 1 and "&" in address) else ""
