"""Teachers' copies of released lessons keep running. `released/` has their code and solutions."""

from pathlib import Path

import pytest

from lessons.course import read, run

RELEASED = sorted((Path(__file__).parent / "released").glob("*/*.txt"))


def test_all_are_kept():
    assert "".join(path.name[0] for path in RELEASED) == "1234567" + "123456789"


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_lesson_runs_unchanged(path):
    cells = [cell.strip() for cell in path.read_text(encoding="utf-8").split("# %%\n")[1:]]
    todays = (cell.source for cell in read(path.name[0], solutions=True).cells)
    if cells and all(cell in todays for cell in cells):
        return  # Today's lesson has them all, in this order, and `course.taught` runs that.
    views = [value for value in run(cells).values() if hasattr(value, "__panel__")]
    assert views and all(view.link.startswith("?lam=") for view in views)
