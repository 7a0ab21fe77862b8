"""Teachers' copies of released lessons keep running. `released/` has their code and solutions.

A release keeps only the lessons whose code differs from that of the release before.
"""

from pathlib import Path

import pytest

from lessons.course import read, run

RELEASED = sorted((Path(__file__).parent / "released").glob("*/*.txt"))


def number(path):
    return int(path.name.split("-")[0])


def test_all_are_kept():
    assert list(map(number, RELEASED)) == [*range(1, 8), *range(1, 10), 10, 11, 6]


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_lesson_runs_unchanged(path):
    cells = [cell.strip() for cell in path.read_text(encoding="utf-8").split("# %%\n")[1:]]
    assert len(cells) > 5
    todays = [cell.source for cell in read(number(path), solutions=True).cells]
    for cell in reversed(todays):  # `course.taught` runs the ending that today's lesson shares.
        if cells and cells[-1] == cell:
            cells.pop()
    views = [value for value in run(cells).values() if hasattr(value, "__panel__")]
    assert all(view.link.startswith("?lam=") for view in views)
