"""Making the student's notebooks and the teacher's from one source.

A lesson is a Markdown file in `lessons/`. A heading begins a cell, and so does each of these:

| In the source | In the notebook |
|---|---|
| A `python` fence | A code cell. The student's lacks what lies between nbgrader's solution marks |
| `sliders={…}` after `python` | Its metadata, which gives its view's stops on the website |
| A fence that calls `check` | A locked test cell, worth `CHECK_POINTS` |
| A paragraph that begins `**Predict.**` | That paragraph, and then a box for the guess |
| `::: answer` or `::: hint`, up to `:::` | Folded text |
| `::: explanation`, up to `:::` | A model answer, which the student must write herself |
| `::: question`, with an `Answer:` and a `Hint:` line | The question, and a cell to answer it in |
| `[[these words||those]]` | These words. The website has those in their place |

A picture, `![words](../pictures/name.png)`, is attached to its cell, so that a notebook is whole
by itself. The cells carry nbgrader's metadata, and the teacher's copy is a source for that tool.
A Greek letter in prose becomes a formula, or an export to PDF would drop it.
"""

import base64
import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple

from ..text.latex import with_formulas

Cell = dict[str, Any]

FOLDER = Path(__file__).parent
GUIDE, SHEET = "teachers-guide.md", "lab-sheet.csv"
CHECK_POINTS, EXPLANATION_POINTS = 1, 1
GUESS, ASKING = "My guess: ", "**Question.**"
UNEXPLAINED = "YOUR ANSWER HERE *(double-click to write, then Shift+Enter)*"

_FOLDS = {
    "answer": "<b>What happens, and why</b> (open this once you have guessed and looked)",
    "hint": "<b>Hint</b>",
}
_BLOCK = re.compile(
    r"^```python(?: sliders=(?P<sliders>[^\n]*))?\n(?P<code>.*?)\n```$"
    r"|^::: (?P<kind>\w+)\n(?P<text>.*?)\n:::$",
    re.M | re.S,
)
_QUESTION = re.compile(r"(.*)\nAnswer: ([\d.]+)(%?)(?: ± ([\d.]+))?\nHint: (.*)")
_TWO_WAYS = re.compile(r"\[\[(.*?)\|\|(.*?)\]\]")
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n(.*?)\n *### END SOLUTION$", re.M | re.S)
_CHECK = re.compile(r'check\("(?P<exercise>[\w.]+)", (?P<names>.*)\)')
_PICTURE = re.compile(r"\]\(\.\./pictures/([\w-]+\.png)\)")
_NOTEBOOK = {
    "metadata": {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    },
    "nbformat": 4,
    "nbformat_minor": 5,
}


class Question(NamedTuple):
    """One that is answered with the sliders. A right answer lies between `low` and `high`."""

    low: float
    high: float
    #: "%" or nothing.
    unit: str
    hint: str


@cache
def _sources() -> dict[str, str]:
    files = sorted((FOLDER / "lessons").glob("*.md"), key=lambda p: int(p.name.split("-")[0]))
    return {file.stem: file.read_text(encoding="utf-8") for file in files}


def _questions(source: str) -> Iterator[tuple[str, str, Question]]:
    """The name, the words and the key of each."""
    texts = (block["text"] for block in _BLOCK.finditer(source) if block["kind"] == "question")
    for letter, text in zip(ascii_lowercase, texts, strict=False):
        if not (found := _QUESTION.fullmatch(text)) or not (n := re.match(r"\D*(\d+)", source)):
            raise ValueError(f"a question needs its words, an Answer and a Hint, not:\n{text}")
        right, margin = float(found[2]), float(found[4] or 0) + 1e-9
        key = Question(right - margin, right + margin, found[3], found[5])
        yield f"{n[1]}.{letter}", found[1], key


@cache
def questions() -> dict[str, Question]:
    return {name: key for each in _sources().values() for name, _, key in _questions(each)}


@cache
def web_wording() -> dict[str, str]:
    """Passages of the notebooks, and what a page with no Python says in their place."""
    pairs = _TWO_WAYS.findall("\n".join(_sources().values()))
    return {with_formulas(these): with_formulas(those) for these, those in pairs}


def course_files(solutions: bool = False) -> dict[str, bytes]:
    """The content of each file of the student's copy, or of the teacher's."""
    files = {}
    for name, source in _sources().items():
        text = json.dumps(notebook(source, solutions), indent=1, ensure_ascii=False, sort_keys=True)
        files[f"{name}.ipynb"] = f"{text}\n".encode()
    rows = (f"control,{run},{2 * count},,,\n" for run in (1, 2, 3) for count in range(20))
    blank = "".join(["treatment,run,time (min),Feeder A,Feeder B,notes\n", *rows])
    return files | {GUIDE: (FOLDER / GUIDE).read_bytes(), SHEET: blank.encode()}


def notebook(source: str, solutions: bool) -> dict[str, Any]:
    cells = list(_cells(_TWO_WAYS.sub(r"\1", source), solutions))
    for number, cell in enumerate(cells, 1):
        cell.update(id=f"cell-{number:02}", source=cell["source"].splitlines(keepends=True))
    return {"cells": cells, **_NOTEBOOK}


def _cells(source: str, solutions: bool) -> Iterator[Cell]:
    read, checked, asked = 0, None, _questions(source)
    for block in _BLOCK.finditer(source):
        yield from _prose(source[read : block.start()])
        read, code, kind, text = block.end(), block["code"], block["kind"], block["text"]
        if kind in _FOLDS:
            yield _markdown(f"<details>\n<summary>{_FOLDS[kind]}</summary>\n\n{text}\n\n</details>")
        elif kind == "question":
            name, words, _ = next(asked)
            yield _markdown(f"{ASKING} {words}")
            yield _code(f'quiz("{name}", ...)', {})
        elif kind == "explanation" and checked:
            marks = _marks("explain", checked, solution=True, points=EXPLANATION_POINTS)
            yield _markdown(text if solutions else UNEXPLAINED) | {"metadata": marks}
        elif kind:
            raise ValueError(f"'::: {kind}' is unknown, or comes before any check")
        elif call := _CHECK.fullmatch(code):
            checked = call
            # The tag lets Run All go on past an exercise that is not done yet.
            marks = _marks("check", call, solution=False, points=CHECK_POINTS)
            yield _code(code, marks | {"tags": ["raises-exception"]})
        elif _SOLUTION.search(code):
            if not (call := _CHECK.search(source, read)):
                raise ValueError(f"no check follows the solution in:\n{code}")
            shown = code if solutions else _blanked(code, call["names"].split(", "))
            yield _code(shown, _marks("answer", call, solution=True))
        else:
            sliders = block["sliders"] and {"swarm_lab": {"sliders": json.loads(block["sliders"])}}
            yield _code(code, sliders or {})
    yield from _prose(source[read:])


def _prose(text: str) -> Iterator[Cell]:
    for section in re.split(r"(?m)^(?=#+ )", text):
        *asking, rest = re.split(r"(?m)^(\*\*Predict\.\*\* .*)$", section)
        for before, question in zip(asking[::2], asking[1::2], strict=True):
            yield _markdown(before + question)
            yield {"cell_type": "raw", "metadata": {}, "source": GUESS}
        if rest.strip():
            yield _markdown(rest)


def _blanked(code: str, checked: list[str]) -> str:
    """The code with a blank for each name that the check needs, so that it runs as it is."""

    def blank(solution: re.Match[str]) -> str:
        indent, body = solution.groups()
        if indent:
            return f"{indent}...  # YOUR CODE HERE"
        names = [name for name in checked if re.search(rf"\b{name}\b", body)]
        return "\n".join(["# YOUR CODE HERE", *(f"{name} = ..." for name in names)])

    return _SOLUTION.sub(blank, code)


def _marks(role: str, call: re.Match[str], solution: bool, points: int = 0) -> dict[str, Any]:
    name = f"{role}-{call['exercise'].replace('.', '-')}"
    marks = {"grade_id": name, "grade": points > 0, "solution": solution, "locked": not solution}
    marks |= {"task": False, "schema_version": 3} | ({"points": points} if points else {})
    return {"nbgrader": marks}


def _markdown(text: str) -> Cell:
    source = _PICTURE.sub(r"](attachment:\1)", with_formulas(text.strip()))
    cell: Cell = {"cell_type": "markdown", "metadata": {}, "source": source}
    for name in _PICTURE.findall(text):
        content = base64.b64encode((FOLDER / "pictures" / name).read_bytes()).decode()
        cell.setdefault("attachments", {})[name] = {"image/png": content}
    return cell


def _code(source: str, metadata: dict[str, Any]) -> Cell:
    cell = {"cell_type": "code", "metadata": metadata, "source": source}
    return cell | {"execution_count": None, "outputs": []}
