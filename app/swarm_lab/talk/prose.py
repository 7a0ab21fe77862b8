"""A slide's Markdown as a tree of plain data, from which the browser can make nothing but prose.

A node is text, or [tag, attributes, children]. Raw HTML is text.
"""

import io
import re
import warnings
from base64 import b64encode
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin
from PIL import Image, ImageOps

from ..text.mathml import mathml

Node = Any
MOST_PICTURE_BYTES, MOST_PIXELS = 25_000_000, 60_000_000
#: A larger picture is shrunk to the size of a projector's screen.
_KEPT_BYTES, _SCREEN = 400_000, (1920, 1080)
_KINDS = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".svg")

MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable(["table", "strikethrough"])
    .disable(["lheading"])
    .use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
)
#: Markdown wants angle brackets round a file's name that has spaces.
_SPACED = re.compile(r"""(!\[[^\]\n]*\]\()([^()<>"'\n]* [^()<>"'\n]*)\)""")


class Pictures:
    """Those in or under one folder, as data addresses. No other file is ever read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.named: list[Path] = []
        self.unopened: list[Path] = []

    def address(self, name: str) -> str:
        if re.match(r"[a-z][a-z0-9+.-]+:|//|\\\\", name, re.I):
            raise ValueError("is not a file here: save it beside the talk")
        file = (self._folder / name.replace("\\", "/")).resolve()
        if not file.is_relative_to(self._folder):
            raise ValueError("is outside the talk's folder: copy it there")
        if file.suffix.lower() not in _KINDS:
            raise ValueError(f"must be one of {', '.join(_KINDS)}")
        self.named.append(file)
        if not file.is_file():
            raise ValueError("was not found")
        status = file.stat()
        if status.st_size > MOST_PICTURE_BYTES:
            raise ValueError(f"has over {MOST_PICTURE_BYTES // 10**6} MB")
        try:
            return _embedded(file, status.st_mtime_ns, status.st_size)
        except OSError:
            self.unopened.append(file)
            raise


@lru_cache(maxsize=64)
def _embedded(file: Path, *version: int) -> str:
    data, kind = file.read_bytes(), "image/svg+xml"
    if file.suffix.lower() != ".svg":
        try:
            with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
                image = Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "GIF", "WEBP"])
            if image.width * image.height > MOST_PIXELS:  # Only its header has been read.
                raise Image.DecompressionBombError
            photo, kind = image.format in ("JPEG", "MPO"), Image.MIME[image.format or ""]
            if len(data) > _KEPT_BYTES and (photo or not getattr(image, "is_animated", False)):
                ImageOps.exif_transpose(image, in_place=True)
                image.thumbnail(_SCREEN)
                written = io.BytesIO()
                image.convert("RGB" if photo else "RGBA").save(written, "WEBP", quality=88)
                data, kind = written.getvalue(), "image/webp"
        except Image.DecompressionBombError:
            raise ValueError(f"has over {MOST_PIXELS // 10**6} million pixels: shrink it") from None
        except (OSError, SyntaxError):
            raise ValueError("could not be read as a picture") from None
    return f"data:{kind};base64,{b64encode(data).decode()}"


def prose(
    text: str, first_line: int, pictures: Pictures, problems: list[str], inline: bool = False
) -> list[Node]:
    """What cannot be shown is added to `problems`, with its line."""
    text, line = _SPACED.sub(r"\1<\2>)", text), first_line

    def nodes(parent: SyntaxTreeNode) -> list[Node]:
        return [part for child in parent.children for part in node(child)]

    def node(each: SyntaxTreeNode) -> list[Node]:
        nonlocal line
        kind, attributes = each.type, {}
        line = first_line + each.map[0] if each.map else line + kind.endswith("break")
        if kind in ("text", "softbreak"):
            return [each.content or " " * (kind == "softbreak")]
        if kind == "inline" or each.hidden:
            return nodes(each)
        if kind.startswith("math"):
            return [maths(each.content, block=kind != "math_inline")]
        if kind == "image":
            return picture(unquote(str(each.attrs["src"])), each.content)
        if kind in ("fence", "code_block", "code_inline"):
            return [["code" if kind == "code_inline" else "pre", {}, [each.content]]]
        if kind == "link":
            if not re.match(r"https?://|mailto:", href := str(each.attrs["href"]), re.I):
                return nodes(each)
            attributes = {"href": href}
        if "start" in each.attrs:
            attributes = {"start": str(each.attrs["start"])}
        return [["h3" if kind == "heading" else each.tag, attributes, nodes(each)]]

    def maths(latex: str, block: bool) -> Node:
        try:
            return ["math", {"markup": mathml(latex.strip()), "block": block}, [latex]]
        except Exception:  # The converter has a class of error for each slip.
            problems.append(f"Line {line}: this mathematics could not be read.")
            return ["code", {}, [latex]]

    def picture(name: str, alt: str) -> list[Node]:
        try:
            return [["img", {"src": pictures.address(name), "alt": alt}, []]]
        except (OSError, ValueError) as error:
            reason = error if isinstance(error, ValueError) else "could not be opened"
            problems.append(f"Line {line}: the picture {name[:80]} {reason}.")
            return [alt]

    return nodes(SyntaxTreeNode((MARKDOWN.parseInline if inline else MARKDOWN.parse)(text)))


def plain(tree: list[Node]) -> str:
    return "".join(each if isinstance(each, str) else plain(each[2]) for each in tree)
