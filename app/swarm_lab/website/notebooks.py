"""Reading a notebook: what is run, and what a student may see of it."""

import ast
import json
import re
import warnings
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import nbformat

from ..course.building import GUESS, UNEXPLAINED, course_files, web_wording
from ..talk.script import decoded
from . import solutions
from .solutions import BLANK, NAMES

MOST_BYTES = 50_000_000
CHECK, QUIZ = re.compile(r'check\("[\w.]+", .*\)'), re.compile(r'quiz\("([\w.]+)", .*\)')


@dataclass
class Cell:
    kind: str
    #: What a student may see, and what is run.
    source: str
    code: str = ""
    metadata: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, Any] = field(default_factory=dict)
    #: Whether she is to fill it in, and whether its outputs might give a solution away.
    exercise: bool = False
    secret: bool = False

    @property
    def words(self) -> str:
        """Its Markdown, as it is worded for a reader with no Python."""
        text = self.source * (self.kind == "markdown")
        for these, those in web_wording().items():
            text = text.replace(these, those)
        return text

    def tagged(self, *names: str) -> bool:
        return any(str(tag).replace("_", "-") in names for tag in self.metadata.get("tags", ()))


@dataclass
class Notebook:
    cells: list[Cell]
    #: Each with the number of its cell, from 1.
    remarks: list[tuple[int, str]]

    def download(self) -> bytes:
        """With no solutions and no outputs."""
        made = nbformat.v4.new_notebook(metadata=_course(False)[0]["metadata"])
        for number, cell in enumerate(self.cells, 1):
            if cell.source:
                new = getattr(nbformat.v4, f"new_{cell.kind}_cell")(cell.source)
                named = {k: v for k, v in cell.attachments.items() if k in cell.source}
                new.update(id=f"cell-{number:02}", metadata=cell.metadata)
                made.cells.append(new | ({"attachments": named} if named else {}))
        return json.dumps(made, indent=1, sort_keys=True).encode()


@cache
def _course(solved: bool) -> list[dict[str, Any]]:
    return [json.loads(data) for name, data in course_files(solved).items() if name.endswith("nb")]


@cache
def _our_cells() -> set[str]:
    return {"".join(cell["source"]) for each in _course(False) for cell in each["cells"]}


@cache
def _our_exercises() -> dict[str, tuple[str, str]]:
    """By its name, each as a blank and as solved."""
    copies = (
        [cell for each in _course(solved) for cell in each["cells"]] for solved in (False, True)
    )
    return {
        marks["grade_id"]: ("".join(blank["source"]), "".join(solved["source"]))
        for blank, solved in zip(*copies, strict=True)
        if (marks := blank["metadata"].get("nbgrader"))
    }


def read_notebook(content: bytes, name: str) -> Notebook:
    if len(content) > MOST_BYTES:
        raise ValueError(f"{name} has over {MOST_BYTES // 10**6} MB: clear its outputs")
    try:
        with warnings.catch_warnings(action="ignore"):
            whole = nbformat.convert(nbformat.reader.reads(decoded(content)), 4)
        language = str(whole.metadata.get("kernelspec", {}).get("language", "python"))
        notebook = Notebook([_cell(each) for each in whole.cells], [])
    except Exception:  # Its reader raises whatever it first trips over.
        raise ValueError(f"{name} is not a notebook that can be read: save it again") from None
    if not language.lower().startswith("python"):
        raise ValueError(f"{name} is in {language}, and only Python can be run")
    _keep_secrets(notebook)
    return notebook


def _cell(given: Any) -> Cell:
    kind, text = given["cell_type"], re.sub(r"\r\n?", "\n", "".join(given["source"]))
    known = given.get("metadata", {})
    metadata: dict[str, Any] = {
        key: dict(known[key]) for key in ("nbgrader", "swarm_lab") if known.get(key)
    }
    # The Exercise extensions mark the question too, as the first of its group.
    hidden = any(known.get(k) and not known.get(f"{k}_first") for k in ("solution", "solution2"))
    if tags := [*(known.get("tags") or ()), *["solution"] * hidden]:
        metadata["tags"] = tags
    attachments = {name: dict(each) for name, each in (given.get("attachments") or {}).items()}
    kind = kind if kind in ("code", "markdown") else "raw"
    text = text.encode(errors="replace").decode()
    return Cell(kind, text, text * (kind == "code"), metadata, attachments)


def _keep_secrets(notebook: Notebook) -> None:
    # The mark that is open; the level of a solution's heading; and whether a label stood alone.
    within, section, announced = "", 0, False
    for number, cell in enumerate(notebook.cells, 1):
        written, marks = cell.source, cell.metadata.get("nbgrader", {})
        blank, solved = _our_exercises().get(str(marks.get("grade_id")), ("", ""))
        cell.source, within = solutions.unmarked(written, cell.kind == "code", within)
        unmarked, depth = cell.source, solutions.depth(cell.source) * (cell.kind == "markdown")
        section = 0 if 0 < depth <= section else section
        tags = [tag for tag in cell.metadata.get("tags", ()) if re.fullmatch(NAMES, str(tag), re.I)]
        if written in (blank, solved) and marks.get("solution"):
            cell.source = unmarked = blank
            cell.code = solved * bool(cell.code)  # Later cells may need it.
        elif section or announced or tags:
            cell.source, announced = BLANK * bool(cell.code), False
        elif marks.get("solution") and unmarked == written and not _is_blank(cell, blank):
            cell.source = blank or (BLANK if cell.code else UNEXPLAINED)
        elif cell.kind == "raw" and cell.source.startswith(GUESS.strip()):
            cell.source = unmarked = GUESS
        elif cell.kind == "markdown" and cell.tagged("remove-cell", "remove-input"):
            cell.source = unmarked = ""
        else:
            cell.source, section, announced = solutions.unlabelled(cell.source, bool(cell.code))
        if gone := solutions.what_went(unmarked, cell.source):
            notebook.remarks.append((number, gone))
        if (found := solutions.SUSPECT.search(cell.source)) and cell.source not in _our_cells():
            said = f"this is published, though it says {found[0]!r}: tag it `solution` if it is one"
            notebook.remarks.append((number, said))
        if cell.kind == "markdown":
            cell.source = cell.source.strip() or UNEXPLAINED * bool(marks.get("solution"))
        cell.exercise = bool(marks.get("solution")) or BLANK in cell.source
        cell.secret = cell.exercise or cell.source != written or bool(marks.get("grade"))
        if CHECK.fullmatch(cell.code) or QUIZ.fullmatch(cell.code):
            cell.code, cell.source = "", QUIZ.sub(r'quiz("\1", ...)', cell.source)
    if within:
        said = f"BEGIN {within} has no END, so all that follows it is left out"
        notebook.remarks.append((len(notebook.cells), said))


def _is_blank(cell: Cell, ours: str) -> bool:
    """Whether a cell that a student is to fill in has not been."""
    if cell.kind != "code":
        return cell.source.strip() in ("", "YOUR ANSWER HERE", UNEXPLAINED)

    def gaps(code: str) -> int:
        found = ast.dump(ast.parse(code))
        return found.count("Ellipsis") + found.count("NotImplementedError")

    try:
        return gaps(cell.source) >= max(gaps(ours), 1)
    except (SyntaxError, ValueError):
        return False
