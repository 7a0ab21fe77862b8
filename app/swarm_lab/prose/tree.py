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
#: Sub- and superscripts, in HTML or as pandoc has them, and tags that only give words a look.
_WRAPPED = re.compile(
    r"<(su[bp]|span|small|center|font)\b[^<>]{0,200}>(.{1,500}?)</\1>|([~^])([\w+-]{1,12})\3(?!~)"
)
#: What other programs replace, and we cannot.
_AS_TYPED = {
    _TAG: "this HTML is shown as text",
    re.compile(r"\[-?@\w|(?<!\S)@(eq|fig|tbl|sec)-\w"): "this citation is shown as it was typed",
    re.compile(
        r"(?<!\S):[a-z_]{2,30}:(?!\w)"
    ): "this emoji's name is shown: paste the emoji itself",
    re.compile(r"(?<!\S)\\[a-z]{3}"): "this LaTeX is shown as it was typed: a formula needs $…$",
}
_PICTURE_TAG = re.compile(r"""^\s*<img\s([^<>]*?)\bsrc=["']([^"'<>]+)["']([^<>]*)>\s*$""")
#: What Marp reads in the place of a picture's description.
_MARP = re.compile(
    r"(?<!\S)(bg|fit|cover|contain|vertical|center|\d+%|(left|right)(:\d+%)?"
    r"|(w|h|width|height|opacity|blur|brightness):\S+)(?!\S)"
)
_SIDES = {"width": re.compile(r"\d{1,4}(\.\d+)?(%|px)?"), "height": re.compile(r"\d{1,4}(px)?")}
#: Lines that only other programs act on.
_FOREIGN = {
    re.compile(r"\s*(\. \. \.|\\pause)\s*"): "a pause is left out, so all is shown at once",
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


def _wrapped(state: StateInline, silent: bool) -> bool:
    if found := _WRAPPED.match(state.src, state.pos, state.posMax):
        if not silent:
            tag, end = found[1] or {"~": "sub", "^": "sup"}[found[3]], state.posMax
            kind, looks = (tag, {}) if tag in ("sub", "sup") else ("span", {"class": tag})
            state.push(f"{kind}_open", kind, 1).attrs.update(looks)
            state.pos, state.posMax = found.span(2 if found[1] else 4)
            state.md.inline.tokenize(state)
            state.posMax = end
            state.push(f"{kind}_close", kind, -1)
        state.pos = found.end()
    return bool(found)


def parser(**options: bool) -> MarkdownIt:
    markdown = MarkdownIt("commonmark", options).enable(["table", "strikethrough"])
    markdown.use(attrs_plugin, spans=True).use(deflist_plugin)
    markdown.inline.ruler.before("link", "footnote", _footnote)
    markdown.inline.ruler.before("link", "wrapped", _wrapped)
    return markdown


class Prose:
    """Reads the lines of a source in their order, and tells it what cannot be shown.

    With `captions`, a picture that stands alone has its description under it, as in Quarto.
    """

    _markdown = parser(html=False).disable("lheading")

    def __init__(self, source: Source, pictures: Pictures, captions: bool = False) -> None:
        self._captions = captions
        self._source, self._pictures, self._typeset = source, pictures, Typesetter()
        self._first = self._line = 0
        #: The footnotes that have been referred to and not yet shown, and the labels of all.
        self._due: list[tuple[int, str]] = []
        self.cited: set[str] = set()
        self._references: dict[str, Any] = {}
        self._markdown.parse("\n".join(source.lines), self._references)

    def between(self, start: int, end: int) -> list[Node]:
        """A block that holds nothing but other blocks has them side by side."""
        tree, widths = list[Node](), self._source.widths
        for first in range(start, end):
            if first >= start and (last := self._source.blocks.get(first, end)) < end:
                tree += self._lines(start, first)
                inner, start = self.between(first + 1, last), last
                columns = len(inner) > 1 and all(each[0] == "div" for each in inner)
                width = {"width": widths[first]} if first in widths else {}
                tree += [["div", {"className": "columns" * columns} | width, inner]] * bool(inner)
        return tree + self._lines(start, end)

    def words(self, text: str, line: int) -> list[Node]:
        self._first = self._line = line
        return self._nodes(SyntaxTreeNode(self._markdown.parseInline(text, self._references)))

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
        return self._nodes(SyntaxTreeNode(self._markdown.parse(text, self._references)))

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
            sizes = re.findall(r"\b(width|height)\W{1,3}(\d+(?:%|px)?)", found[1] + found[3])
            size = " ".join(f'{side}="{length}"' for side, length in sizes)
            return f"![{alt[1] if alt else ''}](<{found[2]}>)" + f"{{{size}}}" * bool(size)
        return re.sub(r"(?<=\w=)[\d.]+%(?=[^{}]{0,200}\})", r'"\g<0>"', line)  # For the plugin.

    def _nodes(self, parent: SyntaxTreeNode) -> list[Node]:
        return [part for child in parent.children for part in self._node(child)]

    def _node(self, each: SyntaxTreeNode) -> Iterator[Node]:
        kind, source, attributes = each.type, self._source, {}
        self._line = self._first + each.map[0] if each.map else self._line + kind.endswith("break")
        if each.attrs.keys() - {"src", "alt", "title", "href", "start", "style", *_SIDES}:
            source.remark(self._line, "this styling is left out")
        if kind in ("text", "softbreak"):
            yield from self._text(each.content or " " * (kind == "softbreak"))
        elif kind in ("inline", "span") or each.hidden:
            yield from self._nodes(each)
        elif kind == "image":
            yield self._picture(each)
            if self._captions and each.children and len(each.siblings) == 1:
                yield ["small", {}, self._nodes(each)]
        elif kind == "footnote":
            yield self._cite(**each.meta)
        elif kind in ("fence", "code_block", "code_inline"):
            if each.info.startswith("{"):
                source.remark(self._line, "this code is shown, and not run")
            yield ["code" if kind == "code_inline" else "pre", {}, [source.written(each.content)]]
        elif kind == "link" and not re.match(r"https?://|mailto:", str(each.attrs["href"]), re.I):
            source.remark(
                self._line, "this link is shown as its words: it needs a whole web address"
            )
            yield from self._nodes(each)
        else:
            if kind == "link":
                attributes = {"href": self._target(each)}
            elif kind == "ordered_list" and "start" in each.attrs:
                attributes = {"start": str(each.attrs["start"])}
            children = self._nodes(each)
            if kind == "heading" and children and isinstance(children[-1], str):
                children[-1] = re.sub(rf"\s*{ATTRIBUTES}$", "", children[-1])
            if children or kind != "paragraph":
                yield ["h3" if kind == "heading" else each.tag, attributes, children]

    def _target(self, link: SyntaxTreeNode) -> str:
        """What looked like a formula within it is put back."""
        marked = re.sub(r"%EF%B7%9[01]", lambda found: unquote(found[0]), str(link.attrs["href"]))
        return self._source.written(marked)

    def _text(self, text: str) -> Iterator[Node]:
        for place, piece in enumerate(MARK.split(text)):
            if place % 2:
                yield from self._formula(int(piece))
                continue
            first, *others = _BREAK.split(piece)
            yield from [first] * bool(first)
            for line in others:
                yield from (["br", {}, []], line)
        for pattern, words in _AS_TYPED.items():
            if pattern.search(_BREAK.sub("", text)):
                self._source.remark(self._line, words)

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
        sizes = {side: str(image.attrs[side]) for side in _SIDES if side in image.attrs}
        if re.search(r"\bbg\b|\b[wh]\w*:\d", alt):
            marp = dict(re.findall(r"\b([wh])\w*:(\S+)", alt))
            sizes |= {side: marp[side[0]] for side in _SIDES if side[0] in marp}
            alt = " ".join(_MARP.sub("", alt).split())
        known = {side: size for side, size in sizes.items() if _SIDES[side].fullmatch(size)}
        if known != sizes:
            source.remark(self._line, "this size is left out: give a width in per cent or pixels")
        try:
            found = {"src": self._pictures.address(name), "alt": alt}
        except (OSError, ValueError) as error:
            reason = error if isinstance(error, ValueError) else "could not be opened"
            source.fault(self._line, f"the picture {name[:80]} {reason}")
            return alt
        return ["img", found | known, []]


def plain(tree: list[Node]) -> str:
    return "".join(each if isinstance(each, str) else plain(each[2]) for each in tree)
