"""A text's lines, with all that plain Markdown would misread lifted out of them.

Every line keeps its number. Comments become notes, a formula becomes a mark that stands for it, and
the fences of blocks and the definitions of footnotes become blank.
"""

import re
from textwrap import dedent
from typing import NamedTuple

_OPEN, _CLOSE = "\ufdd0", "\ufdd1"  # Unicode keeps these for a program's own use.
MARK = re.compile(f"{_OPEN}(\\d+){_CLOSE}")
ATTRIBUTES = r"""\{:?\s*(?>(?:[.#][\w:.-]+|[\w-]+=(?:"[^"]*"|'[^']*'|[^\s}]+)|-)\s*)+\}"""

# No group is possessive (`++`), for Python before 3.11.5 gets that wrong.
_SPAN = r"(?>(?!<!--)(?:\\text\{[^{}\n]*\}|\\[^()\[\]\n]|[^$\\\n]|\n(?![ \t]*[\n#])))+"
_LINES = r"(?:(?!<!--|\n(?:\#\#? |---)|\\end\{(?P=kind)\}|\\begin\{(?P=kind)\})[\s\S])*"
_DISPLAY = r"(?:(?!<!--|\n(?:\#\#? |---)|\$\$)(?:\\[^\[\]]|[^\\]))+"
_BRACED = r"\{(?:[^{}]|" * 8 + "(?!)" + r")*\}" * 8
#: An arrow within a comment ends it for a browser, but she meant the one that ends a line.
_PAST_ARROWS = r"(?![ \t]*$)(?:(?!<!--|```|\n\s*\n)[\s\S]){0,2000}?-->(?=[ \t]*$)"
_PIECES = {
    "fence": r"^[ \t>]*(?:[-*+] +)?(?P<ticks>`{3,}+(?=[^`\n]*$)|~{3,}+).*"
    r"[\s\S]*?(?:^[ \t>]*(?P=ticks)[`~]*[ \t]*$|\Z)",
    "comment": rf"<!--[\s\S]*?(?:-->(?:{_PAST_ARROWS})?|\Z)",
    "beamer": rf"\\note(?:<[\d,+-]+>|\[\w+\])?(?=\{{)(?:(?P<braced>{_BRACED})|[\s\S]*)",
    "aside": r"""<aside\s+class=["']?notes\b[^>\n]*>[\s\S]*?(?:</aside>|\Z)""",
    "style": r"^[ \t]*<style\b[^>\n]*>(?:(?!<style)[\s\S])*?</style>",
    "code": r"(?P<quote>`++)[^\n]{1,500}?(?<!`)(?P=quote)(?!`)|`++",
    "picture": r"""(?P<alt>!\[[^\[\]\n]*\])\((?P<file>(?:(?!\]\()[^<>"\n]){1,300}?"""
    r"""\.[A-Za-z]\w{1,3})(?P<title> +"[^"\n]*")?\)""",
    "display": rf"\$\${_DISPLAY}\$\$(?: *\{{\#[\w:-]+\}})?|\\\[{_DISPLAY}\\\]",
    "environment": r"^[ \t]*\\begin\{(?P<kind>(?:align|alignat|aligned|equation|eqnarray|gather"
    rf"|multline)\*?)\}}{_LINES}\\end\{{(?P=kind)\}}",
    "unclosed": r"\$\$",
    # A price has a space before the next dollar sign, or a digit after it.
    "inline": rf"\\\({_SPAN}\\\)|\$(?!\s){_SPAN}(?<!\s)\$(?!\d)"
    r"|\$(?= [^$\n]*[\\^_=]| [^\W\d] \$)(?:(?!<!--)[^$\n])+(?<= )\$(?!\d)",
    "escape": r"\\.",
}
_PIECE = re.compile("|".join(f"(?P<{name}>{each})" for name, each in _PIECES.items()), re.M)
#: Comments that tell Marp or reveal.js how a slide should look.
_DIRECTIVE = re.compile(
    r"fit$|\.(slide|element):|_?(class|paginate|header|footer|theme|style|background\w*|color"
    r"|size|math|marp|transition|headingDivider|lang) *:"
)
_ENDS = re.compile(r"\A(<!--+|<aside[^>]*>|\\note[^{]*\{)|(-->|</aside>|\})\Z")
_OPENING = re.compile(r"\s*(?::{3,}+\s*([^:\s].*?)[\s:]*|<(?:div|center|section)\b([^<>]*)>\s*)")
_CLOSING = re.compile(r"\s*(?::{3,}|</(?:div|center|section)>)\s*")
_LAYOUT_TAG = re.compile(r"</?(?:div|center|section|span|p)\b[^<>]*>")
_SECRET = re.compile(r"""(?:^|[\s.{"'=])(?:notes?|(?:content-)?hidden)\b(?!-)""")
_FOOTNOTE = re.compile(r" {0,3}\[\^([^\]\s]+)\]:(.*)")
_DEEPEST = 20


class Formula(NamedTuple):
    written: str
    latex: str
    block: bool
    line: int


class Finding(NamedTuple):
    line: int
    words: str
    #: Whether the reader misses something, and not only a look that was asked for.
    grave: bool

    def __str__(self) -> str:
        return f"Line {self.line + 1}: {self.words}" + "." * (self.words[-1] not in ".?")


class Source:
    """Lines are counted from 0. With `secrets`, a block that is called a note is one."""

    def __init__(self, text: str, secrets: bool = True) -> None:
        self._is_secret = _SECRET.search if secrets else lambda kind: None
        self.findings: list[Finding] = []
        self.formulas: list[Formula] = []
        #: What is for the writer alone, each with its line.
        self.notes: list[tuple[int, str]] = []
        #: The lines of fenced code.
        self.code: set[int] = set()
        #: For the first line of each `:::` or `<div>` block, its last; and the lines within `:::`.
        self.blocks: dict[int, int] = {}
        self.enclosed: set[int] = set()
        #: For the first line of a column, its width in per cent, if it has one.
        self.widths: dict[int, str] = {}
        #: By its label, each footnote's line and text.
        self.footnotes: dict[str, tuple[int, str]] = {}
        self.lines = self.lift(re.sub(r"\r\n?", "\n", text)).split("\n")
        self._pair_blocks()
        self._lift_footnotes()

    def lift(self, text: str) -> str:
        """Without its comments and formulas. It is taken to begin on the first line."""
        self._line = self._counted = 0
        return _PIECE.sub(self._lifted, re.sub(f"[{_OPEN}{_CLOSE}]", "\ufffd", text))

    def fault(self, line: int, words: str) -> None:
        self.findings.append(Finding(line, words, True))

    def remark(self, line: int, words: str) -> None:
        self.findings.append(Finding(line, words, False))

    def written(self, text: str) -> str:
        """With each formula as it was typed."""
        return MARK.sub(lambda mark: self.formulas[int(mark[1])].written, text)

    def take(self, start: int, end: int) -> str:
        """These lines, which become blank."""
        taken, self.lines[start:end] = self.lines[start:end], [""] * (end - start)
        return "\n".join(taken)

    def note(self, line: int, text: str) -> None:
        first, _, others = self.written(text).partition("\n")
        if said := re.sub(r"\n\s*\n", "\n\n", f"{first.strip()}\n{dedent(others)}").strip():
            self.notes.append((line, said))

    def _lifted(self, found: re.Match[str]) -> str:
        self._line += found.string.count("\n", self._counted, found.start())
        self._counted, kind, text, line = found.start(), found.lastgroup, found[0], self._line
        breaks = "\n" * text.count("\n")
        if kind == "fence":
            self.code.update(range(line, line + len(breaks) + 1))
        elif kind == "picture":  # Markdown wants angle brackets round all but the plainest names.
            return f"{found['alt']}(<{found['file'].strip()}>{found['title'] or ''})"
        elif kind == "unclosed":
            self.fault(line, "this $$ has no partner, so its mathematics is shown as it was typed")
        elif kind in ("display", "environment", "inline") and _is_formula(text):
            self.formulas.append(Formula(text, _latex(text), kind != "inline", line))
            return f"{_OPEN}{len(self.formulas) - 1}{_CLOSE}{breaks}"
        elif kind in ("comment", "aside", "beamer", "style"):
            said = _ENDS.sub("", text).rstrip("-")
            if not (found["braced"] or text.endswith(("-->", "</aside>", "</style>"))):
                self.fault(line, "this note is never closed, so all that follows is left out")
            if kind == "style" or _DIRECTIVE.match(said.strip()):
                self.remark(line, "this styling is left out")
            else:
                self.note(line, said)
            return breaks
        return text

    def _pair_blocks(self) -> None:
        opened: list[tuple[int, str, bool]] = []
        for number, line in enumerate(self.lines):
            if number in self.code or len(line) > 1000:
                continue
            if found := _OPENING.fullmatch(line):
                opened.append((number, found[1] or found[2], bool(found[1])))
                self.lines[number] = ""
            elif _CLOSING.fullmatch(line):
                self.lines[number] = ""
                if opened:
                    self._close(*opened.pop(), number, len(opened) < _DEEPEST)
            elif _LAYOUT_TAG.search(line) and not _LAYOUT_TAG.sub("", line).strip():
                self.lines[number] = ""
                self.remark(number, "this HTML is left out")
        for start, kind, _ in opened:
            if self._is_secret(kind):
                self.fault(start, "this note is never closed, so all that follows is left out")
                self.note(start, self.take(start, len(self.lines)))
                break
            self.remark(start, "this block is never closed")

    def _close(self, start: int, kind: str, fenced: bool, end: int, kept: bool) -> None:
        if self._is_secret(kind):
            self.note(start, self.take(start, end))
        elif kept:
            self.blocks[start] = end
            self.enclosed.update(range(start, end) if fenced else ())
            if width := re.search(r"\bwidth\W{1,3}([1-9]\d?(\.\d+)?%)", kind):
                self.widths[start] = width[1]
            if kind.strip() and "col" not in kind:
                self.remark(start, "this block is shown as plain words, without its styling")

    def _lift_footnotes(self) -> None:
        for number, line in enumerate(self.lines):
            if number not in self.code and (found := _FOOTNOTE.fullmatch(line)):
                end = number + 1
                while end < len(self.lines) and re.match(r"(  |\t)\s*\S", self.lines[end]):
                    end += 1
                self.lines[number] = found[2]
                self.footnotes[found[1]] = number, " ".join(self.take(number, end).split())


def _is_formula(text: str) -> bool:
    r"""In plain Markdown `\[12\]` and `\(see there\)` are only brackets."""
    if text[:2] not in ("\\[", "\\(") or re.search(r"[\\^_=]", text[2:-2]):
        return True
    return not re.search(r"[^\W\d]{3}|\A\[[\d,–-]+\Z", text[1:-2])


def _latex(text: str) -> str:
    if text.lstrip().startswith("\\begin"):
        return text
    if text.startswith("$$"):
        inner = text[2 : text.rindex("$$")]
        return (
            re.sub(r"\n>", "\n", inner) if re.search(r"\n> *\Z", inner) else inner
        )  # A quotation.
    return text[1:-1] if text.startswith("$") else text[2:-2]
