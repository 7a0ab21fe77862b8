"""The promises of `docs/architecture.md` that `lint-imports` cannot see."""

import ast
from pathlib import Path

import swarm_lab
from swarm_lab.runtime import private
from swarm_lab.ui.view import View
from swarm_lab.views.listed import VIEWS

APP = Path(swarm_lab.__file__).parent


def test_each_listed_plot_has_a_view_that_declares_it():
    for view in set(VIEWS.values()):
        assert issubclass(view, View) and getattr(swarm_lab, view.__name__) is view
        assert list(view().stage.plots) == [plot for plot in VIEWS if VIEWS[plot] is view]


def test_nothing_of_ours_is_imported_by_a_string_but_the_public_names():
    def by_string(file):
        names = (
            getattr(n, "attr", getattr(n, "id", "")) for n in ast.walk(ast.parse(file.read_bytes()))
        )
        return bool({"import_module", "__import__"} & set(names))

    found = {file.relative_to(APP).as_posix() for file in APP.rglob("*.py") if by_string(file)}
    assert found == {"__init__.py", "views/listed.py"}


def test_each_patch_is_listed_and_fits_the_installed_libraries():
    listed = (Path(__file__).parents[2] / "docs/architecture.md").read_text("utf-8")
    patching = [file for file in APP.rglob("*.py") if "@private.part(" in file.read_text("utf-8")]
    for file in patching:
        assert file.parent.name == "runtime" and f"| `{file.name}` |" in listed
        __import__(f"swarm_lab.runtime.{file.stem}")
    assert len(private._CHECKS) == len(patching) > 0
    assert all(map(private.has, private._CHECKS))
