"""Reading the lessons, and running them as a student would."""

import pickle
import re
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import matplotlib.font_manager  # noqa: F401  Builds the font cache, or a lesson warns of doing so.
import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from lessons.prose import Prose

FOLDER = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
GUIDE = FOLDER / "teachers-guide.md"
_PATIENCE_SECONDS = 600  # Enough for the compiler on a busy machine.

#: A last cell, which hands over the kernel's variables. A view hands over its settings.
_HAND_OVER = """
def _hand_over(variables):
    import pathlib, pickle

    kept = {}
    for name, value in variables.items():
        if isinstance(value, swarm_lab.views.view.View):
            kept[name] = value.settings.snapshot()
        elif not name.startswith("_") and (
            type(value).__module__.split(".")[0] in ("numpy", "pandas")
            or isinstance(value, (int, float, list, tuple, dict, sc.Swarm, sc.Run))
        ):
            kept[name] = value
    del kept["In"], kept["Out"]
    pathlib.Path("variables").write_bytes(pickle.dumps(kept))

_hand_over(dict(globals()))
"""


def read(path):
    return nbformat.read(path, as_version=4)


def markdown(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def solution_code(source):
    return re.findall(r"(?s)```python\n(.*?)```", source)


def code_with_solutions(notebook):
    for cell in notebook.cells:
        yield from [cell.source] if cell.cell_type == "code" else solution_code(cell.source)


def minutes(number):
    """The time that the teacher's guide allows for a lesson."""
    return int(re.search(rf"(?m)^\| Lesson {number}\b.*?\| (\d+) \|", GUIDE.read_text("utf-8"))[1])


@contextmanager
def classroom(folder):
    """Gives a function that runs a lesson, and returns its prose and the variables that it leaves.

    The lessons share a kernel, emptied for each, because the imports take longer than a lesson.
    """
    client = NotebookClient(new_notebook(), kernel_name="python3", timeout=_PATIENCE_SECONDS)

    def taught(number):
        notebook = read(LESSONS[number - 1])
        sources = ["%reset -f", *code_with_solutions(notebook), _HAND_OVER]
        client.nb = new_notebook(cells=[new_code_cell(source) for source in sources])
        client.reset_execution_trackers()
        for index, cell in enumerate(client.nb.cells):
            for output in client.execute_cell(cell, index).outputs:
                complains = output.output_type == "error" or output.get("name") == "stderr"
                assert not complains, f"{cell.source}\n{output}"
        variables = pickle.loads((folder / "variables").read_bytes())
        return Prose(markdown(notebook)), SimpleNamespace(**variables)

    with client.setup_kernel(cwd=str(folder)):
        yield taught
