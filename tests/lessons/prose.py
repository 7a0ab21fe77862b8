"""Account for every number in a piece of prose.

A test quotes the prose, phrase by phrase and in order. A number that no phrase covers is a fault,
and so is a phrase that is not there, so no number can be changed or added unnoticed. Exempt are
code, labels such as "site 5", the 0, 1 and 2 of formulas, and the words "one" and "two".
"""

import re
from numbers import Integral
from typing import NamedTuple

_COUNTING = ["three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
WORDS = {word: value for value, word in enumerate(_COUNTING, 3)} | {
    "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50, "twice": 2,
    "half": 1 / 2, "third": 1 / 3, "quarter": 1 / 4, "fifth": 1 / 5, "tenth": 1 / 10,
}  # fmt: skip
NUMBER = rf"(?<![\d.,])\d+(?:,\d{{3}})*(?:\.\d+)?%?|\b(?i:{'|'.join(WORDS)})\b"
_NOT_PROSE = r"(?ms)```.*?```|`[^`]*`|\]\([^)]*\)|^\d\. |<div [^>]*>"
_LABEL = (
    r"(?i)\b(?:(?:site|lesson|exercise|fig\.) \d+|(?:sites|lessons) \d+(?:(?:,| and| to) \d+)+)\b"
)
_FORMULA = r"\$\$.*?\$\$|\$.*?\$"


class About(NamedTuple):
    value: float
    error: float


def about(value, error):
    """A simulated value, which may miss the quoted one by `error` as well as by rounding."""
    return About(value, error)


def agrees(quoted, value):
    """Whether `value` rounds to `quoted`. The zeros of 2,700 are rounding, except in a count."""
    value, error = value if isinstance(value, About) else (value, 0)
    if quoted.lower() in WORDS:
        number = WORDS[quoted.lower()]
        return abs(value - number) <= error + 0.06 * number * (number < 1)
    digits, scale = quoted.replace(",", "").rstrip("%"), 0.01 if "%" in quoted else 1
    if "." in digits:
        unit = 0.1 ** len(digits.split(".")[1])
    elif isinstance(value, Integral) or "%" in quoted:
        unit = 1
    else:
        unit = 10 ** (len(digits[2:]) - len(digits[2:].rstrip("0")))
    return abs(value - float(digits) * scale) <= error + unit * scale / 2


class Prose:
    def __init__(self, markdown):
        self._text = " ".join(re.sub(_NOT_PROSE, " ", markdown).split())
        self._faults, self._covered, self._read = [], [], 0

    def says(self, phrase, *values):
        """The prose goes on to say `phrase`, with each `{}` a number that agrees with its value."""
        pattern = f"({NUMBER})".join(map(re.escape, phrase.split("{}")))
        found = re.compile(pattern).search(self._text, self._read)
        if not found:
            self._faults.append(f"not found: {phrase!r}")
            return
        self._read = found.end()
        self._covered.append(found.span())
        for quoted, value in zip(found.groups(), values, strict=True):
            if not agrees(quoted, value):
                self._faults.append(f"{found[0]!r}: {quoted} should be {value}")

    def holds(self, phrase, truth):
        """The prose goes on to say `phrase`, which is right only if `truth` is."""
        self.says(phrase)
        if not truth:
            self._faults.append(f"untrue: {phrase!r}")

    def given(self, phrase):
        """The numbers in `phrase` are not results: they pose a question or come from a source."""
        self.says(phrase)

    def faults(self):
        text = self._text
        exempt = self._covered + [label.span() for label in re.finditer(_LABEL, text)]
        formulas = [formula.span() for formula in re.finditer(_FORMULA, text)]
        unchecked = [
            f"unchecked {number[0]} in {text[max(number.start() - 30, 0) : number.end() + 30]!r}"
            for number in re.finditer(NUMBER, text)
            if not any(
                start <= number.start() and number.end() <= end
                for start, end in exempt + formulas * (number[0] in ("0", "1", "2"))
            )
        ]
        return self._faults + unchecked

    def check(self):
        faults = self.faults()
        assert not faults, "\n".join(faults)
