"""Who compiles what on a first start, with steps that only note which process ran them."""

import os
import subprocess
import sys

import pytest

STEPS = """
import os, pathlib, sys
from swarm_lab.runtime import warmup

HERE = pathlib.Path(__file__).parent

def note(step):
    who = "server" if hasattr(sys, "serving") else "compiler"
    if who == "compiler" and step == os.environ["FAILING"]:
        os._exit(1)
    with open(HERE / "log", "a") as log:
        log.write(f"{who}:{step} ")

def a(): note("a")
def b(): note("b")
def c(): note("c")

warmup.declare(warmup.Plan([(a, c), (b,)], lambda: [HERE / "source"], lambda: HERE))
"""
SERVER = """
import os, sys, steps
sys.serving = True
steps.warmup.start_compilers()
child = {fork} and os.fork()
steps.warmup.warm_up().result(60)
child and os.waitpid(child, 0)
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "steps.py").write_text(STEPS, encoding="utf-8")
    (tmp_path / "source").touch()

    def start(fork=False, failing=""):
        command, env = [sys.executable, "-c", SERVER.format(fork=fork)], {"FAILING": failing}
        (tmp_path / "log").write_bytes(b"")
        # The compilers have no current folder on their path, as `-c` has.
        env["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
        subprocess.run(command, env=os.environ | env, check=True)
        log = (tmp_path / "log").read_text(encoding="utf-8").split()
        compiled = sorted(entry[-1] for entry in log if "compiler" in entry)
        assert all(log.index(f"compiler:{s}") < log.index(f"server:{s}") for s in compiled)
        return "".join(compiled), "".join(entry[-1] for entry in log if "server" in entry)

    return start


def test_compilers_run_only_when_a_source_is_new(start, tmp_path):
    assert start() == ("abc", "abc")
    assert start() == ("", "abc")
    os.utime(tmp_path / "source", (0, 0))
    assert start() == ("abc", "abc")
    assert start() == ("", "abc")


def test_the_server_goes_on_if_a_compiler_dies_and_the_next_start_tries_again(start):
    assert start(failing="c") == ("ab", "abc")
    assert start() == ("c", "abc")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_forked_servers_share_the_compilers(start):
    compiled, loaded = start(fork=True)
    assert (compiled, sorted(loaded)) == ("abc", sorted("abc" * 2))


def test_the_compilers_can_start_before_any_large_library_is_loaded(tmp_path):
    code = """
import sys, swarm_lab.models.kernels
from swarm_lab.runtime import warmup
assert not any(warmup._is_compiled(lane[0]) for lane in warmup._plan.lanes) and warmup._edition()
assert not {"numpy", "numba", "panel", "param"} & set(sys.modules)
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=env, check=True)


def test_the_first_page_does_not_wait_for_libraries_that_it_can_do_without():
    code = """
import sys, swarm_lab.serving.page
assert not (early := {"numba", "networkx", "openpyxl", "scipy.optimize"} & set(sys.modules)), early
"""
    subprocess.run([sys.executable, "-c", code], check=True)
