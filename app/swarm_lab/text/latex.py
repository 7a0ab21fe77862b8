"""Greek letters for a notebook's export to PDF, whose fonts have them only in formulas."""

import re

_NAMES = {"α": "alpha", "β": "beta", "λ": "lambda", "μ": "mu", "ξ": "xi", "π": "pi", "σ": "sigma"}
_NAMES |= {"τ": "tau", "Δ": "Delta", "Λ": "Lambda"}
FORMULAS = {letter: f"\\{name}" for letter, name in _NAMES.items()} | {"₀": "{}_0"}

#: From here on, XeTeX sets each of the letters as its formula, in prose and in code.
DEFINITIONS = "\\ifdefined\\XeTeXversion\n{}\\fi\n".format(
    "".join(
        rf"\begingroup\lccode`\~={ord(letter)} \lowercase{{\endgroup\protected\gdef~}}"
        rf"{{\ensuremath{{{formula}}}}}\global\catcode{ord(letter)}=13" + "\n"
        for letter, formula in FORMULAS.items()
    )
)

_SPECIAL = {sign: f"\\{sign}" for sign in "#$%&_{}"}
_SPECIAL |= {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}
_CODE_FORMULA_OR_PICTURE = r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$.*?\$|!\[.*?\]\("
_LETTERS = re.compile(rf"{_CODE_FORMULA_OR_PICTURE}|(?P<letters>[{''.join(FORMULAS)}]+)", re.S)


def paragraph(text: str) -> str:
    """LaTeX that prints the text as it is."""
    return DEFINITIONS + text.translate(str.maketrans(_SPECIAL)) + "\n"


def with_formulas(markdown: str) -> str:
    """The same Markdown, with each letter of its prose written as a formula."""

    def written(found: re.Match[str]) -> str:
        letters = found["letters"]
        return f"${''.join(FORMULAS[each] for each in letters)}$" if letters else found[0]

    return _LETTERS.sub(written, markdown)
