"""A notebook's Markdown and HTML as the markup of a page, in which no script can run."""

import io
import re
from base64 import b64decode
from collections.abc import Callable, Iterator
from html import escape

import nh3
from markdown_it.tree import SyntaxTreeNode
from PIL import Image

from ..text.mathml import Typesetter
from .pictures import Pictures
from .source import MARK, Source
from .tree import Node, Prose, parser, plain

_MATHS = """math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover
munderover mtable mtr mtd mstyle mpadded mphantom mmultiscripts mprescripts"""
_OF_MATHS = """display displaystyle scriptlevel mathvariant stretchy symmetric minsize maxsize
accent accentunder width height depth voffset lspace rspace linethickness notation form largeop
movablelimits columnspan style"""
_HEADINGS = [f"h{level}" for level in range(1, 7)]
_ALLOWED = {
    **{tag: set(_OF_MATHS.split()) for tag in _MATHS.split()},
    **{tag: {"id"} for tag in _HEADINGS},
    **{tag: {"colspan", "rowspan"} for tag in ("th", "td")},
    "a": {"href", "id"}, "img": {"src", "alt", "width", "height"}, "ol": {"start"},
    "span": {"tabindex"},
}  # fmt: skip
#: What is wider than a phone scrolls by itself, and so must be within reach of a keyboard.
_ADDED = {"pre": {"tabindex": "0"}, "table": {"tabindex": "0"}, "img": {"loading": "lazy"}}
_STYLES = {"color", "text-align", "justify-items", "padding-left", "padding-right", "margin-left"}
_TAGS = {*nh3.ALLOWED_TAGS, *_MATHS.split()} - {"area", "map", "header", "footer", "nav", "aside"}
ACTIVE = re.compile(r"<(script|iframe|object|embed|video|audio|form|svg)\b|<[^<>]*\son\w+=", re.I)
COLOURED = re.compile(r"<(?:[^<>]*|style[^<]*)\b(?:color|background)\s*[:=]", re.I)

#: Given a tag and its address, it returns the address that the page is to have, if any.
Addresses = Callable[[str, str], str | None]


def cleaned(markup: str, addresses: Addresses) -> str:
    markup = re.sub(r"<img(?![^<>]*\salt\b)", '<img alt=""', markup)
    return nh3.clean(
        markup, _TAGS, {"script", "style"}, _ALLOWED,
        lambda tag, name, value: addresses(tag, value) if name in ("href", "src") else value,
        set_tag_attribute_values=_ADDED,
        url_schemes={"http", "https", "mailto", "data", "attachment"},
        allowed_classes={"span": {"equation"}, "div": {"columns", "alert"}},
        filter_style_properties=_STYLES,
    )  # fmt: skip


class PageProse(Prose):
    """As Jupyter reads a cell: with every level of heading, every link, and raw HTML."""

    _markdown = parser(html=True, linkify=True).enable("linkify")
    _markdown.linkify.set({"fuzzy_link": False, "fuzzy_email": False})  # type: ignore

    def __init__(self, source: Source, pictures: Pictures, typeset: Typesetter) -> None:
        super().__init__(source, pictures)
        self._typeset = typeset

    def _node(self, each: SyntaxTreeNode) -> Iterator[Node]:
        if each.type in ("html_block", "html_inline"):
            if ACTIVE.search(each.content):
                self._source.remark(self._line, "a script or an embedded thing is left out")
            elif COLOURED.search(each.content):
                self._source.remark(self._line, "this styling is left out")
            for place, piece in enumerate(MARK.split(each.content)):
                yield from self._formula(int(piece)) if place % 2 else [["html", {}, [piece]]]
        elif each.type == "link":
            yield ["a", {"href": self._target(each)}, self._nodes(each)]
        elif each.type == "heading":
            _, _, words = next(super()._node(each))
            yield [each.tag, {"id": "-".join(plain(words).split())}, words]
        else:
            yield from super()._node(each)


def as_markup(tree: list[Node]) -> str:
    """It must be `cleaned` before it is shown."""
    return "".join(escape(node) if isinstance(node, str) else _element(*node) for node in tree)


def _element(tag: str, given: dict[str, str], children: list[Node]) -> str:
    if tag == "html":
        return children[0]
    if tag == "math":
        markup = re.sub(r"(</?)menclose", r"\1mrow", given["markup"])  # A style sheet draws it.
        block = 'display="block"' in markup
        return f'<span class="equation" tabindex="0">{markup}</span>' if block else markup
    if tag == "img" and not {"width", "height"} & given.keys():
        given = given | size_of(given["src"])  # Then the words do not jump when it arrives.
    listed = "".join(f' {k.removesuffix("Name")}="{escape(v)}"' for k, v in given.items() if v)
    closing = "" if tag in ("img", "br", "hr") else f"</{tag}>"
    return f"<{tag}{listed}>{as_markup(children)}{closing}"


def size_of(address: str) -> dict[str, str]:
    """The width and the height of a picture in a data address, unless it is an SVG."""
    if address.startswith("data:image/svg"):
        return {}
    width, height = Image.open(io.BytesIO(b64decode(address.partition(",")[2]))).size
    return {"width": str(width), "height": str(height)}
