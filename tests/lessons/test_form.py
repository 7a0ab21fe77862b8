"""What every lesson must have, whatever it teaches."""

import re

import nbformat
import pytest

from lessons.course import FOLDER, LESSONS, markdown, minutes, read, solution_code

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def test_the_lessons_are_numbered_and_each_fits_a_class():
    assert [path.name[:2] for path in LESSONS] == [f"{number}-" for number in range(1, 8)]
    assert all(20 <= minutes(number) <= 40 for number in range(1, 8))


@each_lesson
def test_it_is_stored_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert not cell.get("outputs") and not cell.get("execution_count")


@each_lesson
def test_it_asks_before_it_tells(path):
    cells = read(path).cells
    assert re.match(rf"# Lesson {path.name[0]}: .*\n\n\*\*.*\?\*\*\n", cells[0].source)
    assert "swarm_lab.extension()" in cells[1].source
    first_view = next(i for i, c in enumerate(cells) if re.search(r"swarm_lab\.[A-Z]", c.source))
    assert sum("**Predict.**" in cell.source for cell in cells) >= 3
    assert any("**Predict.**" in cell.source for cell in cells[:first_view])
    assert "## What to remember" in cells[-1].source


@each_lesson
def test_each_exercise_has_a_folded_solution_that_runs(path):
    cells = read(path).cells
    exercises = [i for i, cell in enumerate(cells) if "### Exercise" in cell.source]
    assert len(exercises) >= 3
    for i in exercises:
        blank, solution = cells[i + 1 : i + 3]
        assert blank.cell_type == "code"
        assert solution.source.startswith("<details>") and solution.source.endswith("</details>")
        assert solution_code(solution.source)


@each_lesson
def test_it_needs_nothing_but_the_course(path):
    notebook = read(path)
    everything = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search(r"(?m)^[!%]|https?://|random\.seed", everything)
    for link in re.findall(r"\]\((.*?)\)", markdown(notebook)):
        assert (FOLDER / link).is_file()
