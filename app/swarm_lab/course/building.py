"""Making the student's notebooks and the teacher's from one source.

A lesson is a Markdown file in `lessons/`. A heading begins a cell, and so does each of these:

| In the source | In the notebook |
|---|---|
| A `python` fence | A code cell. The student's lacks what lies between nbgrader's solution marks |
| A fence that calls `check` | A locked test cell, worth `CHECK_POINTS` |
| A paragraph that begins `**Predict.**` | That paragraph, and then a box for the guess |
| `::: answer` or `::: hint`, up to `:::` | Folded text |
| `::: explanation`, up to `:::` | A model answer, which the student must write herself |

A picture, `![words](../pictures/name.png)`, is attached to its cell, so that a notebook is whole
by itself. The cells carry nbgrader's metadata, and the teacher's copy is a source for that tool.
A Greek letter in prose becomes a formula, or an export to PDF would drop it.
"""

import base64
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..text.latex import with_formulas

Cell = dict[str, Any]

FOLDER = Path(__file__).parent
GUIDE, SHEET = "teachers-guide.md", "lab-sheet.csv"
CHECK_POINTS, EXPLANATION_POINTS = 1, 1
GUESS = "My guess: "
UNEXPLAINED = "YOUR ANSWER HERE *(double-click to write, then Shift+Enter)*"

_FOLDS = {
    "answer": "<b>What happens, and why</b> (open this once you have guessed and looked)",
    "hint": "<b>Hint</b>",
}
_BLOCK = re.compile(
    r"^```python\n(?P<code>.*?)\n```$|^::: (?P<kind>\w+)\n(?P<text>.*?)\n:::$", re.M | re.S
)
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


def course_files(solutions: bool = False) -> dict[str, bytes]:
    """The content of each file of the student's copy, or of the teacher's."""
    files = {}
    for source in sorted(
        (FOLDER / "lessons").glob("*.md"), key=lambda p: int(p.name.split("-")[0])
    ):
        lesson = notebook(source.read_text(encoding="utf-8"), solutions)
        text = json.dumps(lesson, indent=1, ensure_ascii=False, sort_keys=True) + "\n"
        files[f"{source.stem}.ipynb"] = text.encode()
    rows = (f"control,{run},{2 * count},,,\n" for run in (1, 2, 3) for count in range(20))
    blank = "".join(["treatment,run,time (min),Feeder A,Feeder B,notes\n", *rows])
    return files | {GUIDE: (FOLDER / GUIDE).read_bytes(), SHEET: blank.encode()}


def notebook(source: str, solutions: bool) -> dict[str, Any]:
    cells = list(_cells(source, solutions))
    for number, cell in enumerate(cells, 1):
        cell.update(id=f"cell-{number:02}", source=cell["source"].splitlines(keepends=True))
    return {"cells": cells, **_NOTEBOOK}


def _cells(source: str, solutions: bool) -> Iterator[Cell]:
    read, checked = 0, None
    for block in _BLOCK.finditer(source):
        yield from _prose(source[read : block.start()])
        read, code, kind, text = block.end(), block["code"], block["kind"], block["text"]
        if kind in _FOLDS:
            yield _markdown(f"<details>\n<summary>{_FOLDS[kind]}</summary>\n\n{text}\n\n</details>")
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
            yield _code(code, {})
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
