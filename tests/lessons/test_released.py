"""Copies of the first release's lessons keep running. `released/` has their code and solutions."""

from pathlib import Path

import pytest

from lessons.course import run

RELEASED = sorted((Path(__file__).parent / "released").glob("*.txt"))


def test_all_seven_are_kept():
    assert [path.name[0] for path in RELEASED] == list("1234567")


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_released_lesson_runs_unchanged(path):
    variables = run(path.read_text(encoding="utf-8").split("# %%\n"))
    views = [value for value in variables.values() if hasattr(value, "__panel__")]
    assert views and all(view.link.startswith("?lam=") for view in views)
