"""Reading the lessons, and running their code."""

import re
import warnings
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from matplotlib import pyplot

from lessons.prose import Prose
from swarm_lab.course import check
from swarm_lab.course.building import ASKING, GUIDE, course_files
from swarm_lab.course.checking import NotYet
from swarm_lab.text.latex import FORMULAS, with_formulas

FOLDER = Path(__file__).parents[2] / "notebooks"
NUMBERS = range(1, len(list(FOLDER.glob("*.ipynb"))) + 1)


@cache
def _files(solutions):
    return course_files(solutions)


def name(number):
    (found,) = (name for name in _files(False) if name.startswith(f"{number}-"))
    return found


def read(number, solutions=False):
    return nbformat.reads(_files(solutions)[name(number)].decode(), as_version=4)


def guide():
    return _files(False)[GUIDE].decode()


def markdown(notebook):
    """Its prose as it is read, with letters in place of the formulas that stand for them.

    The questions are left to `tests/website/test_course.py`.
    """
    cells = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    text = "\n\n".join(cell for cell in cells if not cell.startswith(ASKING))
    for letter in FORMULAS:
        text = text.replace(with_formulas(letter), letter)
    return text


def code_of(number, words):
    """The teacher's cell that holds these words."""
    return next(cell.source for cell in read(number, True).cells if words in cell.source)


def minutes(number):
    """The time that the teacher's guide allows for a lesson."""
    return int(re.search(rf"(?m)^\| Lesson {number}\b.*?\| (\d+) \|", guide())[1])


def run(sources):
    """Run cells in a namespace of their own, and return it. Nothing is shown."""
    variables = {"__name__": "__main__"}
    pyplot.switch_backend("agg")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*non-interactive")
        for source in sources:
            exec(source, variables)
    pyplot.close("all")
    return variables


def _near_misses(answer):
    if not callable(answer):  # `test_checks.py` has the wrong functions.
        yield from (np.multiply(answer, 1.5) + 0.1, np.multiply(answer, 0.6) - 0.1, "0.5 or so")
    yield from (..., None)


def taught(number):
    """Run the teacher's copy, and return its prose and the variables that it leaves.

    On the way, each check must pass the solution, and refuse it with any one answer spoilt.
    """
    notebook = read(number, solutions=True)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    variables = run(code)
    for source in code:
        if call := re.fullmatch(r'check\("(.*)", (.*)\)', source):
            answers = {each: variables[each] for each in call[2].split(", ")}
            check(call[1], *answers.values())
            for each, answer in answers.items():
                for wrong in _near_misses(answer):
                    with pytest.raises(NotYet, match=rf"\A(`{each}` |There is no answer).*\Z"):
                        check(call[1], *(answers | {each: wrong}).values())
    return Prose(markdown(notebook)), SimpleNamespace(**variables)
