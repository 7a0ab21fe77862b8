"""Reading a talk: its slides, each with a heading, its words, its links and its notes."""

import codecs
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ..prose.pictures import Pictures
from ..prose.source import ATTRIBUTES, Source
from ..prose.tree import Node, Prose, plain
from . import front_matter
from .pasted import Link, amid_words, take_links

BUILT_IN = Path(__file__).with_name("how-a-swarm-decides.md")
MOST_BYTES, MOST_SLIDES = 1_000_000, 100

_HEADING = re.compile(r" {0,3}(?:#(?=\s)|##(?!#))(.*)")
_SUBHEADING = re.compile(r" {0,3}#{3,6}\s(.*)")
_RULE = re.compile(r" {0,3}(?:-{2,}|([-*_])(?: *\1){2,})\s*")
_UNDERLINE = re.compile(r" {0,3}(?:={3,}|-{3,})\s*")
_NOT_A_TITLE = re.compile(r"\s*(?:[-*+] |[#>|!<]|\d+[.)] |Notes?:|$)", re.I)
_NOTE = re.compile(r"\s*(?:Notes?:|\?{3}\s*$)", re.I)
_BACKDROP = re.compile(r"\s*(?:!\[[^\]]*\bbg\b.*)?")
_SIDE = re.compile(r"\s*!\[[^\]]*\b(left|right)\b(?::([1-9]\d)%)?")
#: Dates that Quarto fills in.
_UNDATED = ("today", "now", "last-modified", "\\today")


@dataclass(frozen=True)
class SlideText:
    heading: list[Node]
    body: list[Node]
    links: tuple[Link, ...]
    notes: str
    #: What is missing from it, and what only looks otherwise than she asked. Each names its line.
    problems: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def shown(self) -> tuple:
        """What an audience sees of it, wherever it stands in the file."""
        return self.heading, self.body, [link.pairs for link in self.links]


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
    text = decoded(data)
    if path.suffix.lower() == ".ipynb" or re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        raise ValueError(
            f"{path.name} is a notebook, and a talk is Markdown: `swarm-lab talk --new mine.md` "
            "makes one to begin from"
        )
    if len(data) > MOST_BYTES:
        raise ValueError(f"a talk may have {MOST_BYTES:,} bytes, and {path.name} has more")
    if "\0" in text or text.startswith(("{\\rtf", "%PDF-")):
        raise ValueError(f"{path.name} is not plain text: save it as text, in UTF-8")
    return parse(text, path.parent, path.stem)


def parse(text: str, folder: Path, name: str) -> Script:
    settings, text = front_matter.split_off(re.sub(r"\r\n?", "\n", text))
    source, pictures = Source(text), Pictures(folder)
    links = take_links(source)
    starts = _starts(source, links, "marp" in settings and "headingDivider" not in settings)
    if len(starts) > MOST_SLIDES:
        raise ValueError(f"a talk may have {MOST_SLIDES} slides, not {len(starts):,}")
    prose = Prose(source, pictures, captions="format" in settings)
    edges = [int(bool(settings)), *starts[1:], len(source.lines)] * bool(starts)
    spans = [range(start, end) for start, end in pairwise(edges)]
    read = [(own, words) for own in spans if (words := _read(source, prose, own.start, own.stop))]
    for label in source.footnotes.keys() - prose.cited:
        source.remark(source.footnotes[label][0], "nothing refers to this footnote")
    if title := _title_slide(settings, plain(read[0][1][0]) if read else "", source, prose):
        read.insert(0, (range(1), title))
    # What is said of a hidden slide goes with the one before it.
    told = pairwise([0, *(own.start for own, _ in read[1:]), len(source.lines)])
    slides = [
        _slide(source, *words, links, own, range(*lines))
        for (own, words), lines in zip(read, told, strict=False)
    ]
    if not slides:
        raise ValueError("this talk is empty: begin a slide with a line such as `## A question`")
    title_words = plain(slides[0].heading) or settings.get("title") or name
    return Script(title_words, tuple(slides), tuple(pictures.named), tuple(pictures.unopened))


def _starts(source: Source, links: list[Link], by_rules: bool) -> list[int]:
    """The first line of each slide. Rules become blank, and an underlined heading gets a #."""
    lines, rules = source.lines, set[int]()
    filled = [number for number, line in enumerate(lines) if line.strip()]
    for number, after in zip(filled, [*filled[1:], None], strict=False):
        if number in source.code:
            continue
        above = ["", "", *lines[max(number - 2, 0) : number]][-2:]
        # A rule just before a heading divides two slides, even with no blank line above it.
        divides = "-" in lines[number] and after and _HEADING.fullmatch(lines[after])
        underlines = _UNDERLINE.fullmatch(lines[number]) and not _NOT_A_TITLE.match(above[1])
        if underlines and not (divides or above[0].strip() or number - 1 in source.code):
            lines[number - 1 : number + 1] = f"# {above[1]}", ""
        elif _RULE.fullmatch(lines[number]) and number not in source.enclosed:
            rules.add(number)
            lines[number] = ""
    starts, start, used = list[int](), 0, False
    linked = {link.line - 1 for link in links} | {f.line for f in source.findings if f.grave}
    by_rules = by_rules or _rules_suffice(source, rules, linked)
    for number, line in enumerate(lines):
        heading = _HEADING.fullmatch(line) and not (by_rules and rules)
        subtitle = rules and line.startswith("##") and lines[number - 1].startswith("# ")
        free = number not in source.code and number not in source.enclosed
        if number in rules or (heading and used and free and not subtitle):
            start, used = number, False
        if number in linked or not _BACKDROP.fullmatch(line):
            used = True
        if (used or line.strip()) and start not in starts[-1:]:
            starts.append(start)
    return starts


def _rules_suffice(source: Source, rules: set[int], linked: set[int]) -> bool:
    """As for reveal-md: between two rules, any further heading is a subtitle, or is in a note."""
    # A letter for each line: a rule, words, a link, a note, a subtitle or a title.
    kinds = (
        "-" if number in rules
        else "w" if number in source.code or number in source.enclosed
        else "l" if number in linked
        else "n" if _NOTE.match(line)
        else ("s" if line.lstrip().startswith("##") else "t") if _HEADING.fullmatch(line)
        else "w" * bool(line.strip())
        for number, line in enumerate(source.lines)
    )  # fmt: skip
    slide = re.compile("(tsw{0,2}|[ts]?[wl]*)(n[wst]*)?")
    return all(map(slide.fullmatch, "".join(kinds).split("-")))


def _read(source: Source, prose: Prose, start: int, end: int) -> tuple[list, list] | None:
    """A slide's heading and words, unless it is hidden."""
    lines, heading = source.lines, []
    own = [number for number in range(start, end) if number not in source.code]
    if (notes := next((n for n in own if _NOTE.match(lines[n])), None)) is not None:
        taken = source.take(notes, end).strip()
        source.note(notes, said := re.sub(r"\A(\?+|\w+:)\s*", "", taken))
        if re.search(r"\n\s*[\n#]", said) or taken.startswith("?"):
            source.remark(notes, "from here to the end of its slide, all is taken for notes")
    first = next((n for n in range(start, end) if not _BACKDROP.fullmatch(lines[n])), start)
    if first in own and (found := _HEADING.match(lines[first]) or _SUBHEADING.match(lines[first])):
        words, lines[first] = found[1].strip(), ""
        if styled := re.search(rf"{ATTRIBUTES}$", words):
            if re.search(r"""visibility=["']?hidden""", styled[0]):
                source.remark(first, "this slide is hidden, and so is left out")
                return None
            source.remark(first, "this styling is left out")
            words = words[: styled.start()]
        heading = prose.words(re.sub(r"(^|\s)#+\s*$", "", words).strip(), first)
    behind = {n: source.take(n, n + 1) for n in own if _BACKDROP.fullmatch(lines[n])}
    behind = {number: line.strip() for number, line in behind.items() if line.strip()}
    body = prose.between(start, end)
    if behind:
        pictures = [node for number, line in behind.items() for node in prose.words(line, number)]
        body = _beside(body, ["p", {}, pictures], _SIDE.match(behind[min(behind)]))
        source.remark(min(behind), "this background is shown as a picture, beside any words")
    return heading, body + prose.footnotes()


def _beside(body: list[Node], picture: Node, side: re.Match[str] | None) -> list[Node]:
    share = int(side[2] or 50) if side else 50
    both = [["div", {"width": f"{100 - share}%"}, body], ["div", {"width": f"{share}%"}, [picture]]]
    ordered = both[::-1] if side and side[1] == "left" else both
    return [["div", {"className": "columns"}, ordered]] if body else [picture]


def _title_slide(
    settings: dict[str, str], first_heading: str, source: Source, prose: Prose
) -> tuple[list, list] | None:
    """Quarto and pandoc make one of the settings. For Marp a title only names the file."""
    title = settings.get("title", "")
    bylines = [k for k in front_matter.BYLINES if settings.get(k, "") not in ("", *_UNDATED)]
    wanted = title not in ("", first_heading) and "marp" not in settings
    wanted = wanted and bool(bylines or "format" in settings)
    if unused := [k for k in settings if k not in ("title", "marp", *(bylines if wanted else ()))]:
        source.remark(0, f"these settings are left out: {', '.join(unused)[:200]}")
    if not wanted:
        return None
    heading, *others = (prose.words(source.lift(settings[key]), 0) for key in ("title", *bylines))
    return heading, [["p", {}, words] for words in others]


def _slide(
    source: Source, heading: list, body: list, links: list[Link], own: range, told: range
) -> SlideText:
    """It is made of its `own` lines, and has the remarks on those that are `told`."""
    steps = tuple(link for link in links if link.line - 1 in own)
    unused = [n for n in own if n not in source.code and amid_words(source.lines[n])]
    if unused and not steps:
        source.fault(unused[0], "to show its view, give this link a line of its own")
    found = sorted(set(source.findings))
    notes = "\n\n".join(text for line, text in sorted(source.notes) if line in own)
    problems = tuple(str(each) for each in found if each.grave and each.line in own)
    remarks = tuple(str(each) for each in found if not each.grave and each.line in told)
    return SlideText(heading, body, steps, notes, problems, remarks)
