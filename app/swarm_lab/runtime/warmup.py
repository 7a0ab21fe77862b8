"""Compiling the simulators without holding up the page.

The compiler keeps Python's lock for seconds on end, so other processes fill Numba's cache, side by
side, and the server only loads the results. They leave a receipt for each step. So a start can tell
at once whether any is needed, and every process of a forked server can see how far they have got.
"""

import gc
import os
import subprocess
import sys
import threading
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

Step = Callable[[], None]
_LONGEST_HOLD_SECONDS = 4
_LOOK_SECONDS = 0.05


class Plan(NamedTuple):
    #: For each compiler, the functions that first call its kernels, all of one module. The opening
    #: tab needs the first of each. No kernel is in two lanes, for Numba's cache has no lock.
    lanes: Sequence[Sequence[Step]]
    #: The files on which the compiled code depends.
    sources: Callable[[], list[Path]]
    #: The folder for receipts, which goes when the cache does. None if nothing can be kept.
    folder: Callable[[], Path | None]


_plan = Plan((), list, lambda: None)
_may_start = threading.Event()
_may_start.set()


def declare(plan: Plan) -> None:
    global _plan
    _plan = plan


def hold() -> None:
    """Loading the compiler would slow the first page, so wait until `release` or for a while."""
    _may_start.clear()


def release() -> None:
    _may_start.set()


@cache
def _edition() -> str:
    """It changes whenever Numba may find its cache stale, be that by a file's time or its text."""
    files = [(str(file), (now := file.stat()).st_mtime_ns, now.st_size) for file in _plan.sources()]
    return f"{zlib.crc32(ascii(files).encode()):x}"


def _receipt(step: Step) -> Path:
    name = f"{step.__module__}.{step.__name__}.{sys.implementation.cache_tag}.nbr"
    return Path(_plan.folder() or "", name)


def _is_compiled(step: Step) -> bool:
    with suppress(OSError):
        return _receipt(step).read_bytes() == _edition().encode()
    return False


def compile_lane(lane: int) -> None:
    """A compiler's work."""
    edition = _edition()
    gc.set_threshold(300_000)  # Collecting would take a tenth of the time.
    if sys.platform != "win32":
        os.nice(5)  # The page and its theory come first.
    for step in filterfalse(_is_compiled, _plan.lanes[lane]):
        step()
        _receipt(step).write_bytes(edition.encode())
        print(flush=True)  # This ends it if the server has gone.


@cache
def start_compilers() -> dict[int, subprocess.Popen[bytes]]:
    """Start one, once, for each lane that needs it. The process may still be forked afterwards."""
    compilers = {}
    path = os.pathsep.join([str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)])
    for lane, steps in enumerate(_plan.lanes):
        if _plan.folder() and not all(map(_is_compiled, steps)):
            code = f"import {steps[0].__module__}, {__name__} as own; own.compile_lane({lane})"
            with suppress(OSError):
                compilers[lane] = subprocess.Popen(
                    [sys.executable, "-P", "-c", code],
                    env=os.environ | {"PYTHONPATH": path},
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )
    return compilers


def _warm(opening: Future[None], everything: Future[None]) -> None:
    try:
        # The end of a compiler's output shows even in a fork, which cannot wait for the process.
        watchers = {
            lane: threading.Thread(target=compiler.communicate, daemon=True)
            for lane, compiler in start_compilers().items()
        }
        for thread in watchers.values():
            thread.start()
        _may_start.wait(_LONGEST_HOLD_SECONDS)
        queue = [(n, lane) for lane, steps in enumerate(_plan.lanes) for n in range(len(steps))]
        for number, lane in sorted(queue):
            if number and not opening.done():
                opening.set_result(None)
            step, watcher = _plan.lanes[lane][number], watchers.get(lane)
            while watcher and watcher.is_alive() and not _is_compiled(step):
                watcher.join(_LOOK_SECONDS)
            step()  # If its compiler has died, it compiles here instead.
    finally:
        for stage in opening, everything:
            if not stage.done():
                stage.set_result(None)  # The job that needs the kernel will report any fault.


@cache
def _stages(process: int) -> list[Future[None]]:
    """Threads do not survive `--num-procs` forking the server, so each process has its own."""
    stages: list[Future[None]] = [Future(), Future()]
    for stage in stages:
        stage.set_running_or_notify_cancel()  # A visitor who stops waiting must not cancel it.
    threading.Thread(target=_warm, args=stages, name="warm-up", daemon=True).start()
    return stages


def warm_up(everything: bool = True) -> Future[None]:
    """Start once; the future is done when the opening tab's kernels, or all of them, are ready."""
    return _stages(os.getpid())[-1 if everything else 0]
