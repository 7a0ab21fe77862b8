"""Markdown as a tree of plain data, from which the browser can make nothing but prose.

A node is text, or [tag, attributes, children]. Raw HTML is text.
"""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.attrs import attrs_plugin
from mdit_py_plugins.deflist import deflist_plugin

from ..text.mathml import Typesetter
from .pictures import Pictures
from .source import ATTRIBUTES, MARK, Source

Node = Any
_FOOTNOTE = re.compile(r"\[\^([^\[\]\s]+)\]|\^\[((?:[^\[\]]|\[[^\[\]]*\])+)\]")
_BREAK = re.compile(r"<br\s*/?>", re.I)
_TAG = re.compile(r"</?[a-z][a-z0-9]*(?:\s+[\w-]+=[^<>]*)?/?>")
_PICTURE_TAG = re.compile(r"""^\s*<img\s([^<>]*?)\bsrc=["']([^"'<>]+)["']([^<>]*)>\s*$""")
#: What Marp reads in the place of a picture's description.
_MARP = re.compile(
    r"(?<!\S)(bg|fit|cover|contain|vertical|center|\d+%|(left|right)(:\d+%)?"
    r"|(w|h|width|height|opacity|blur|brightness):\S+)(?!\S)"
)
#: Lines that only other programs act on.
_FOREIGN = {
    re.compile(r"\s*\. \. \.\s*"): "a pause is left out, and what follows it is shown at once",
    re.compile(r"\s*\{\{<.*>\}\}\s*"): "this shortcode is left out",
    re.compile(rf"\s*{ATTRIBUTES}\s*"): "this styling is left out",
    re.compile(r"\s*<(iframe|video|audio)\b[^<>]*>\s*(</\1>\s*)?"): "an embedded page or film is "
    "left out",
}


def _footnote(state: StateInline, silent: bool) -> bool:
    if found := _FOOTNOTE.match(state.src, state.pos, state.posMax):
        if not silent:
            state.push("footnote", "", 0).meta = {"label": found[1], "text": found[2]}
        state.pos = found.end()
    return bool(found)


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable(["table", "strikethrough"])
    .disable(["lheading"])
    .use(attrs_plugin, spans=True)
    .use(deflist_plugin)
)
_MARKDOWN.inline.ruler.before("link", "footnote", _footnote)


class Prose:
    """Reads the lines of a source in their order, and tells it what cannot be shown."""

    def __init__(self, source: Source, pictures: Pictures) -> None:
        self._source, self._pictures, self._typeset = source, pictures, Typesetter()
        self._first = self._line = 0
        #: The footnotes that have been referred to and not yet shown, and the labels of all.
        self._due: list[tuple[int, str]] = []
        self.cited: set[str] = set()
        self._references: dict[str, Any] = {}
        _MARKDOWN.parse("\n".join(source.lines), self._references)

    def between(self, start: int, end: int) -> list[Node]:
        """A block that holds nothing but other blocks has them side by side."""
        tree: list[Node] = []
        for first in range(start, end):
            if first >= start and (last := self._source.blocks.get(first, end)) < end:
                tree += self._lines(start, first)
                inner, start = self.between(first + 1, last), last
                columns = len(inner) > 1 and all(each[0] == "div" for each in inner)
                tree += [["div", {"className": "columns" * columns}, inner]] * bool(inner)
        return tree + self._lines(start, end)

    def words(self, text: str, line: int) -> list[Node]:
        self._first = self._line = line
        return self._nodes(SyntaxTreeNode(_MARKDOWN.parseInline(text, self._references)))

    def footnotes(self) -> list[Node]:
        """Those that have been referred to since the last call."""
        shown = [
            ["small", {}, [["sup", {}, [str(number)]], " ", *self.words(text, line)]]
            for number, (line, text) in enumerate(self._due, 1)
        ]
        self._due = []
        return shown

    def _lines(self, start: int, end: int) -> list[Node]:
        self._first = self._line = start
        text = "\n".join(map(self._as_markdown, range(start, end)))
        return self._nodes(SyntaxTreeNode(_MARKDOWN.parse(text, self._references)))

    def _as_markdown(self, number: int) -> str:
        line = self._source.lines[number]
        if number in self._source.code:
            return line
        for pattern, words in _FOREIGN.items():
            if pattern.fullmatch(line):
                self._source.remark(number, words)
                return ""
        if found := _PICTURE_TAG.match(line):
            alt = re.search(r'alt="([^"\[\]]*)"', found[1] + found[3])
            return f"![{alt[1] if alt else ''}](<{found[2]}>)"
        return re.sub(r"(?<=\w=)[\d.]+%(?=[^{}]{0,200}\})", r'"\g<0>"', line)  # For the plugin.

    def _nodes(self, parent: SyntaxTreeNode) -> list[Node]:
        return [part for child in parent.children for part in self._node(child)]

    def _node(self, each: SyntaxTreeNode) -> Iterator[Node]:
        kind, source, attributes = each.type, self._source, {}
        self._line = self._first + each.map[0] if each.map else self._line + kind.endswith("break")
        if each.attrs.keys() - {"src", "alt", "title", "href", "start", "style", "width"}:
            source.remark(self._line, "this styling is left out")
        if kind in ("text", "softbreak"):
            yield from self._text(each.content or " " * (kind == "softbreak"))
        elif kind in ("inline", "span") or each.hidden:
            yield from self._nodes(each)
        elif kind == "image":
            yield self._picture(each)
        elif kind == "footnote":
            yield self._cite(**each.meta)
        elif kind in ("fence", "code_block", "code_inline"):
            if each.info.startswith("{"):
                source.remark(self._line, "this code is shown, and not run")
            yield ["code" if kind == "code_inline" else "pre", {}, [source.written(each.content)]]
        elif kind == "link" and not re.match(r"https?://|mailto:", str(each.attrs["href"]), re.I):
            yield from self._nodes(each)
        else:
            if kind == "link":
                attributes = {"href": source.written(_with_marks(str(each.attrs["href"])))}
            elif kind == "ordered_list" and "start" in each.attrs:
                attributes = {"start": str(each.attrs["start"])}
            children = self._nodes(each)
            if kind == "heading" and children and isinstance(children[-1], str):
                children[-1] = re.sub(rf"\s*{ATTRIBUTES}$", "", children[-1])
            if children or kind != "paragraph":
                yield ["h3" if kind == "heading" else each.tag, attributes, children]

    def _text(self, text: str) -> Iterator[Node]:
        for place, piece in enumerate(MARK.split(text)):
            if place % 2:
                yield from self._formula(int(piece))
                continue
            first, *others = _BREAK.split(piece)
            yield from [first] * bool(first)
            for line in others:
                yield from (["br", {}, []], line)
        if _TAG.search(_BREAK.sub("", text)):
            self._source.remark(self._line, "this HTML is shown as text")

    def _formula(self, index: int) -> list[Node]:
        written, latex, block, line = self._source.formulas[index]
        try:
            markup = self._typeset(latex, block)
        except ValueError as error:
            if (culprit := re.search(r'"(\\\w+)"', str(error))) and culprit[1] in written:
                line += written.count("\n", 0, written.index(culprit[1]))
            self._source.fault(line, f"this mathematics is shown as it was typed: {error}")
            return [["code", {}, [latex.strip()]]]
        empty = not re.search("<m(?!ath)", markup)  # It only defines commands.
        return [] if empty else [["math", {"markup": markup}, [latex.strip()]]]

    def _cite(self, label: str | None, text: str) -> Node:
        note = self._source.footnotes.get(label) if label else (self._line, text)
        if not note:
            self._source.fault(self._line, f"the footnote [^{label}] has no text")
            return ""
        self.cited.add(label or "")
        self._due += [note] * (note not in self._due)
        return ["sup", {}, [str(self._due.index(note) + 1)]]

    def _picture(self, image: SyntaxTreeNode) -> Node:
        source = self._source
        name, alt = map(source.written, (unquote(str(image.attrs["src"])), image.content))
        if re.search(r"\bbg\b|\b[wh]\w*:\d", alt):
            source.remark(self._line, "this picture is shown among the words, at a size that fits")
            alt = " ".join(_MARP.sub("", alt).split())
        width = re.fullmatch(r"\d{1,3}(\.\d+)?%", str(image.attrs.get("width", "")))
        if "width" in image.attrs and not width:
            source.remark(self._line, "this picture's width is left out: give it in per cent")
        try:
            found = {"src": self._pictures.address(name), "alt": alt}
        except (OSError, ValueError) as error:
            reason = error if isinstance(error, ValueError) else "could not be opened"
            source.fault(self._line, f"the picture {name[:80]} {reason}")
            return alt
        return ["img", found | ({"width": width[0]} if width else {}), []]


def _with_marks(address: str) -> str:
    return re.sub(r"%EF%B7%9[01]", lambda found: unquote(found[0]), address)


def plain(tree: list[Node]) -> str:
    return "".join(each if isinstance(each, str) else plain(each[2]) for each in tree)
