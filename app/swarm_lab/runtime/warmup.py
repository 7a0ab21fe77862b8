"""Compiling the simulators without holding up the page.

The compiler keeps Python's lock for seconds on end, so a second process fills Numba's cache and the
server only loads the results.
"""

import inspect
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import Any

_STAGES: list[Callable[[], None]] = []
_kernels: Callable[[], list[Any]] = list
_may_start = threading.Event()
_may_start.set()
_LONGEST_HOLD_SECONDS = 4


def hold() -> None:
    """Loading the compiler would slow the first page, so wait until `release` or for a while."""
    _may_start.clear()


def release() -> None:
    _may_start.set()


def declare(kernels: Callable[[], list[Any]], *stages: Callable[[], None]) -> None:
    """Say how to list the kernels, and which functions, all of one module, first call them."""
    global _kernels
    _kernels, _STAGES[:] = kernels, stages


def compile_stages() -> None:
    """The second process's work. It prints a line for each stage that is done."""
    for run in _STAGES:
        run()
        print(flush=True)


def _needs_compiling() -> bool:
    """Whether there is a cache, and some source file has nothing newer than itself in it."""
    for kernel in _kernels():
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
    _may_start.wait(_LONGEST_HOLD_SECONDS)
    try:
        if _needs_compiling():
            homes = [
                Path(inspect.getfile(_kernels()[0].py_func)).parents[2],
                Path(__file__).parents[2],
            ]
            path = os.pathsep.join([*map(str, homes), *filter(None, sys.path)])
            code = f"import {_STAGES[0].__module__}, {__name__} as own; own.compile_stages()"
            compiler = subprocess.Popen(
                [sys.executable, "-P", "-c", code],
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
