"""What importing swarm_core costs and needs. Each test has a fresh interpreter."""

import ast
import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import swarm_core
from swarm_core._support import compiling


def run(code, folder):
    """Run `code` beside a copy of the package that has no cache, and can write none."""
    package = folder / "swarm_core"
    source = Path(swarm_core.__file__).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in a folder's place stops even root, whom permissions do not.
    for part in package, *(path.parent for path in package.glob("*/__init__.py")):
        (blocked := part / "__pycache__").touch()
    places = ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "LOCALAPPDATA"]
    environment = os.environ | dict.fromkeys(places, str(blocked))
    check = f"import swarm_core as sc\nassert sc.__file__ == {str(package / '__init__.py')!r}\n"
    result = subprocess.run(
        [sys.executable, "-c", check + code],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


def test_theory_and_new_worlds_need_neither_the_compiler_nor_the_interface(tmp_path):
    code = """
import gc, sys
from numba.core.registry import CPUDispatcher

for model in ("simplified", "les"):
    swarm = sc.Swarm(sigma=0.2, model=model)
    sc.trajectory(swarm, [10, 5000]), sc.fixed_point(swarm), sc.relaxation_time(swarm)
    sc.covariance(swarm), sc.marginals(swarm), sc.phase_diagram(swarm, [0, 1], [0, 1])
    for world in sc.Lattice(swarm, start="fixed_point"), sc.Field(swarm), sc.Field(swarm, 9, 2):
        world.advance(0), world.states, world.fractions, world.correlation_length
kernels = [each for each in gc.get_objects() if type(each) is CPUDispatcher]
assert kernels
print(*[kernel.__name__ for kernel in kernels if kernel.signatures])
print(*{"param", "panel", "holoviews", "bokeh"} & set(sys.modules))
"""
    assert run(code, tmp_path) == []


def test_each_part_loads_only_when_it_is_used(tmp_path):
    code = """
import pickle, sys
from concurrent.futures import ThreadPoolExecutor

def loaded(*names):
    print(",".join(name for name in names if name in sys.modules) or "none")

assert set(sc.__all__) <= set(dir(sc)) and not hasattr(sc, "simulator")
loaded("numpy", "scipy", "numba")
swarm = pickle.loads(pickle.dumps(sc.Swarm(sigma=0.2)))
sc.trajectory(swarm, [10, 5000]), sc.relaxation_time(swarm), sc.winner(sc.fixed_point(swarm))
from swarm_core._support.loops import ONLY_WHEN_ASKED
ONLY_WHEN_ASKED.set()
for _ in range(40):
    sc.trajectory(swarm, [0.01])
loaded("scipy", "numba")
with ThreadPoolExecutor(8) as pool:
    found = list(pool.map(lambda name: getattr(sc, name), sc.__all__))
from swarm_core import *
assert found == [globals()[name] for name in sc.__all__]
"""
    assert run(code, tmp_path) == ["none", "none"]


def test_type_checkers_see_every_public_name():
    tree = ast.parse(Path(swarm_core.__file__).read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level]
    imports = [node for node in imports if node.module]
    assert {alias.name for node in imports for alias in node.names} == set(swarm_core.__all__)


def test_kernels_run_with_no_writable_cache(tmp_path):
    code = 'print(sc.simulate(sc.Swarm(), 5, update="sequential").counts[0, -1].sum())'
    assert run(code, tmp_path) == ["400"]
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("protected", [["src"], ["src", "given"], ["src", "given", "user"]])
def test_numba_is_never_sent_to_a_protected_folder(protected, tmp_path, monkeypatch):
    """There Windows' `tempfile`, with which Numba tries a folder, would go on for hours."""
    source = tmp_path / "src" / "made.py"
    source.parent.mkdir()
    source.write_text("def one():\n    return 1\n", encoding="utf-8")
    real, tried = os.open, []

    def refusing(path, *rest, **named):
        if any(Path(path).is_relative_to(tmp_path / name) for name in protected):
            raise PermissionError(path)
        return real(path, *rest, **named)

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir: tried.append(dir) or io.BytesIO())
    monkeypatch.setattr("numba.misc.appdirs.AppDirs.user_cache_dir", str(tmp_path / "user"))
    monkeypatch.setattr(compiling.config, "CACHE_DIR", given := str(tmp_path / "given"))
    exec(compile(source.read_text(encoding="utf-8"), str(source), "exec"), names := {})
    compiling.kernel(names["one"])
    free = [name for name in ("given", "user") if name not in protected]
    assert [Path(folder).parent.name for folder in tried] == free[:1]
    assert given == compiling.config.CACHE_DIR
