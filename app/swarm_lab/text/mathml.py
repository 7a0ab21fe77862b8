"""Equations as MathML, which a browser sets with no download."""

import re
from functools import lru_cache

from math_core import LatexError, LatexToMathML

MOST_LETTERS = 4000
#: Deeper than this, the converter could use up a thread's stack.
_MOST_OPENINGS = 400
_WHOLE = re.compile(r"\\begin\{(?:align|alignat|equation|gather|multline)\*?\}")
#: What people write, and the same in words that the converter knows.
_SYNONYMS = {
    r"(?<=\d)%": r"\\%",
    r"\\(begin|end)\{split\}": r"\\\1{aligned}",
    r"\\begin\{eqnarray\*?\}": r"\\begin{array}{rcl}",
    r"\\end\{eqnarray\*?\}": r"\\end{array}",
    r"\\[mh]box\b": r"\\text",
    r"\\substack\{((?:[^{}]|\{[^{}]*\})*)\}": r"\\begin{subarray}{c}\1\\end{subarray}",
    r"\\DeclareMathOperator\*?\{(\\\w+)\}\{([^{}]*)\}": r"\\newcommand{\1}{\\operatorname{\2}}",
    # It has commands of its own that people define for themselves, such as \R.
    r"\\newcommand\{?(\\[A-Za-z]+)\}?": r"\\providecommand{\1}{}\\renewcommand{\1}",
}


def _apart(text: re.Match[str]) -> str:
    """Mathematics within words, as words on either side of it."""
    return re.sub(r"(?<!\\)\$(.+?)\$", r"}\1\\text{", text[0])


class Typesetter:
    """For one text, whose equations share their numbering and the commands that they define."""

    def __init__(self) -> None:
        self._converter = LatexToMathML(
            global_group=True, fancy_error=False, allow_unreliable_rendering=True
        )

    def __call__(self, latex: str, block: bool) -> str:
        """Raises ValueError, and never leaves anything out."""
        if len(latex) > MOST_LETTERS or len(re.findall(r"[{\\]", latex)) > _MOST_OPENINGS:
            raise ValueError("it is too long for one formula")
        for written, known in _SYNONYMS.items():
            latex = re.sub(written, known, latex)
        latex = re.sub(r"\\text\{[^{}]*\}", _apart, latex)
        if not _WHOLE.search(latex):
            latex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", latex)
            if "\\\\" in re.sub(r"\\begin\{(\w+\*?)\}.*?\\end\{\1\}", "", latex, flags=re.S):
                rows = "aligned" if "&" in latex and "\\begin" not in latex else "gathered"
                latex = f"\\begin{{{rows}}}{latex}\n\\end{{{rows}}}"  # Or its lines would run on.
        try:
            markup = self._converter.convert_with_global_state(latex, displaystyle=block)
        except LatexError as error:
            reason = re.sub(r"^\d+(:\d+)?: ", "", str(error)).rstrip(".")
            raise ValueError(reason[0].lower() + reason[1:]) from None
        return markup.replace("\u0332</mo></mover>", "\u203e</mo></mover>")  # Or it lies too low.


@lru_cache(maxsize=256)
def mathml(latex: str) -> str:
    """The markup for one of our own equations."""
    return Typesetter()(latex, block=True)
