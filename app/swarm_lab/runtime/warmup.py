"""Compiling the simulators without holding up the page.

The compiler keeps Python's lock for seconds on end, so a second process fills Numba's cache and the
server only loads the results. That process runs this file as a script.
"""

import inspect
import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from functools import cache
from pathlib import Path

import numpy as np

import swarm_core as sc
from swarm_core._compile import KERNELS


def _run_opening_tab() -> None:
    sc.simulate(sc.Swarm(), 1)
    sc.Lattice(sc.Swarm(), 2).advance(1)


def _run_the_rest() -> None:
    swarm, les = sc.Swarm(n=10), sc.Swarm(n=10, model="les")
    sc.simulate(les, 1)
    sc.simulate(swarm, 1, update="sequential")
    sc.trajectory(les, np.array([25_000]))  # Long enough to be worth the compiled kernel.
    sc.win_probabilities(swarm)
    sc.win_probabilities(swarm, "gaussian")
    sc.Field(swarm, 2).advance(1)
    sc.Field(swarm, 2, bees_per_cell=1).advance(1)


_STAGES = (_run_opening_tab, _run_the_rest)


def _needs_compiling() -> bool:
    """Whether there is a cache, and some source file has nothing newer than itself in it."""
    for kernel in KERNELS:
        if kernel.stats.cache_path is None:
            return False
        source = Path(inspect.getfile(kernel.py_func))
        pattern = f"{source.stem}.*.py{sys.version_info.major}{sys.version_info.minor}.nbi"
        entries = Path(kernel.stats.cache_path).glob(pattern)
        if not any(entry.stat().st_mtime >= source.stat().st_mtime for entry in entries):
            return True
    return False


def _warm(stages: list[Future[None]]) -> None:
    compiler = None
    try:
        if _needs_compiling():
            path = os.pathsep.join([str(Path(sc.__file__).parents[1]), *filter(None, sys.path)])
            compiler = subprocess.Popen(
                [sys.executable, "-P", __file__],
                env=os.environ | {"PYTHONPATH": path},
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        for stage, run in zip(stages, _STAGES, strict=True):
            if compiler and compiler.stdout:
                compiler.stdout.readline()  # If it has died, `run` compiles here instead.
            run()
            stage.set_result(None)
    finally:
        for stage in stages:
            if not stage.done():
                stage.set_result(None)  # The job that needs the kernel will report the fault.
        if compiler:
            compiler.communicate()


@cache
def _stages(process: int) -> list[Future[None]]:
    """Threads do not survive `--num-procs` forking the server, so each process has its own."""
    stages: list[Future[None]] = [Future() for _ in _STAGES]
    for stage in stages:
        stage.set_running_or_notify_cancel()  # A visitor who stops waiting must not cancel it.
    threading.Thread(target=_warm, args=(stages,), name="warm-up", daemon=True).start()
    return stages


def warm_up(everything: bool = True) -> Future[None]:
    """Start once; the future is done when the opening tab's kernels, or all of them, are ready."""
    return _stages(os.getpid())[-1 if everything else 0]


if __name__ == "__main__":
    for _run in _STAGES:
        _run()
        print(flush=True)
