"""Reading a talk: its slides, each with a heading, its text and perhaps a link."""

import codecs
import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from urllib.parse import parse_qsl

from ..state.settings import KEYS, PIN_KEYS
from ..state.typed import key_meant
from .prose import MARKDOWN, Node, Pictures, plain, prose

BUILT_IN = Path(__file__).with_name("how-a-swarm-decides.md")
MOST_BYTES, MOST_SLIDES = 1_000_000, 100

_HEADING = re.compile(r" {0,3}(#{1,2})(?!#)\s*(.*?)(?:\s+#+)?\s*")
_WRAPPED = re.compile(r"""\[[^\]]*\]\(\s*<?(.*?)>?(?:\s+["'].*["'])?\s*\)|<(.*)>|(.*)""")
_BULLET = re.compile(r"^(?:[-*+>•]|\d+[.)])\s+")
_AMID_WORDS = re.compile(r"(?<![^\s(<])https?://[^\s()<>]+", re.I)
#: Other programs for slides begin a file with settings between two rules.
_FRONT_MATTER = re.compile(r"\A---[ \t]*\n\w[\w-]*:.*\n(?:.*\n)*?---[ \t]*$", re.M)
_ADDRESS = re.compile(
    r"(?:https?://[^\s?]+|[\w.-]+:\d+[^\s?]*|/?[\w/]*)(?:\?([^#]*))?(?:#.*)?", re.I
)
_LOCAL = re.compile(r"(https?://)?(localhost|127\.0\.0\.1):\d+(/(app/?)?)?", re.I)
_OURS = (*KEYS, *(f"pin_{key}" for key in PIN_KEYS), "own_rule", "own_graph")


@dataclass(frozen=True)
class Link:
    line: int
    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class SlideText:
    heading: list[Node]
    body: list[Node]
    link: Link | None
    #: Each names its line.
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Script:
    title: str
    slides: tuple[SlideText, ...]
    #: The pictures that it names, found or not, and those that were found but would not open.
    files: tuple[Path, ...]
    unopened: tuple[Path, ...]


def decoded(data: bytes) -> str:
    """As Notepad, TextEdit or Word may have saved it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def read_script(path: Path) -> Script:
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise FileNotFoundError(
            f"there is no talk {path}; `swarm-lab talk --new` makes one"
        ) from None
    if len(data) > MOST_BYTES:
        raise ValueError(f"a talk may have {MOST_BYTES:,} bytes, and {path.name} has more")
    if "\0" in (text := decoded(data)) or text.startswith("{\\rtf"):
        raise ValueError(f"{path.name} is not plain text: save it as text, in UTF-8")
    return parse(text, path.parent, path.stem)


def parse(text: str, folder: Path, name: str) -> Script:
    text = re.sub(r"\r\n?", "\n", text)
    lines = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text).split("\n")
    # An indented link is still a link, so only a fence makes code.
    fences = [token.map for token in MARKDOWN.parse("\n".join(lines)) if token.type == "fence"]
    code = {number for span in fences if span for number in range(*span)}
    headings = {
        number: found[2]
        for number, line in enumerate(lines)
        if number not in code and (found := _HEADING.fullmatch(line))
        if len(found[1]) == 2 or line.lstrip()[1:2].isspace()
    }
    starts = sorted({0, *headings})
    if len(headings) > MOST_SLIDES:
        raise ValueError(f"a talk may have {MOST_SLIDES} slides, not {len(headings):,}")
    pictures, slides = Pictures(folder), []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        first = start + (start in headings)
        if start in headings or "".join(lines[first:end]).strip():
            slides.append(_slide(headings.get(start, ""), lines[first:end], first, code, pictures))
    if not slides:
        raise ValueError("this talk is empty: begin a slide with a line such as `## A question`")
    title = plain(slides[0].heading) or name
    return Script(title, tuple(slides), tuple(pictures.named), tuple(pictures.unopened))


def _slide(
    heading: str, lines: list[str], before: int, code: set[int], pictures: Pictures
) -> SlideText:
    links, unused, problems = [], [], []
    for index, line in enumerate(lines):
        if before + index in code:
            continue
        if (pairs := _link(line)) is not None:
            links.append(Link(before + index + 1, pairs))
            lines[index] = ""
        elif any(_LOCAL.match(each) and _link(each) for each in _AMID_WORDS.findall(line)):
            unused.append(before + index + 1)
    if unused and not links:
        problems.append(f"Line {unused[0]}: to show its view, give this link a line of its own.")
    problems += [
        f"Line {more.line}: a slide has one view, so this link is not used." for more in links[1:]
    ]
    for key, _ in links[0].pairs if links else ():
        if key not in _OURS and (close := get_close_matches(key, _OURS, 1, 0.7)):
            problems.append(
                f"Line {links[0].line}: there is no key {key!r}; did you mean {close[0]!r}?"
            )
    title = prose(heading, before, pictures, problems, inline=True)
    body = prose("\n".join(lines), before + 1, pictures, problems)
    if body and body[-1][0] == "hr":  # It was meant to divide two slides.
        body.pop()
    return SlideText(title, body, next(iter(links), None), tuple(problems))


def _link(line: str) -> tuple[tuple[str, str], ...] | None:
    """The keys and values of a dashboard's link; None for text, or a link to some other site."""
    wrapped = _WRAPPED.fullmatch(_BULLET.sub("", line.strip()))
    address = re.sub(r"\\([_&*?=])", r"\1", "".join(wrapped.groups(""))) if wrapped else ""
    if not (found := _ADDRESS.fullmatch(address.replace("&#38;", "&"))):
        return None
    asked = parse_qsl(found[1] or "", keep_blank_values=True, errors="replace")
    pairs = tuple((key_meant(key), value) for key, value in asked)
    ours = "=" in (found[1] or "") and any(key in _OURS for key, _ in pairs)
    return pairs if ours or _LOCAL.fullmatch(address.partition("?")[0]) else None
