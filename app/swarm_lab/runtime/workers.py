"""Calling a user's function many times, on all cores.

The calling thread works too, so a short job starts no process and Ctrl-C is heard at once. Plain
Python holds the interpreter's lock, so the other cores get processes and not threads.
"""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from .faults import is_installed

#: Processes take seconds to start, so they are asked for only by work that lasts this long.
ALONE_SECONDS = 0.5
_BATCH_SECONDS = _LOOK_SECONDS = 0.25
_function: Callable[[Any], Any]  # In a worker process.
#: Loky would take compiled kernels and remembered results for a leak, and begin a worker anew.
_NO_LEAK = {"LOKY_MAX_MEMORY_LEAK_SIZE": "2e9"}


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _packed(function: Callable[[Any], Any], hers: Iterable[Any]) -> bytes:
    """Her own modules travel by value: an import would miss the globals that she has changed."""
    import cloudpickle

    modules = {sys.modules.get(getattr(each, "__module__", None) or "") for each in hers}
    own = [
        m
        for m in modules
        if m and m.__name__ != "__main__" and not is_installed(vars(m).get("__file__"))
    ]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(function)
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end its workers, so each watches for that itself."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_LOOK_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _unpack(packed: bytes) -> None:
    import pickle
    import signal

    global _function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The caller hears it, and ends this process.
    _function = pickle.loads(packed)


def _call(items: Sequence[Any]) -> list[Any]:
    # Not in the main thread, where a long call would show a progress bar of its own.
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as aside:
        return list(aside.map(_function, items))


class Workers:
    """Fills `results`, by index, with `function(item)`. It keeps them if it is interrupted.

    A helper that meets any trouble hands its items back and stops, so an error is raised by the
    calling thread, with its traceback, and a function that cannot travel still runs.
    """

    def __init__(
        self, function: Callable[[Any], Any], items: Sequence[Any], cores: int, hers: Iterable[Any]
    ) -> None:
        self.results: dict[int, Any] = {}
        self._function, self._items, self._cores, self._hers = function, items, cores, hers
        self._waiting = deque(range(len(items)))
        self._over, self._lock = threading.Event(), threading.Lock()
        self._pools: list[Any] = []

    def run(self, report: Callable[[int], None], here: Callable[[Any], Any] | None = None) -> None:
        """`here` stands for the function in the calling thread, and need not be able to travel."""
        helpers = min(self._cores, len(self._items)) - 1
        for _ in range(helpers):
            threading.Thread(target=self._help, name="worker", daemon=True).start()
        try:
            while len(self.results) < len(self._items):
                if taken := self._take(1):
                    self.results[taken[0]] = (here or self._function)(self._items[taken[0]])
                else:
                    time.sleep(0.01)
                report(len(self.results))
        finally:
            with self._lock:
                self._over.set()
            for pool in self._pools:
                pool.shutdown(wait=False, kill_workers=True)

    def _take(self, count: int) -> list[int]:
        with self._lock:
            return [self._waiting.popleft() for _ in range(min(count, len(self._waiting)))]

    def _help(self) -> None:
        if self._over.wait(ALONE_SECONDS):
            return
        taken: list[int] = []
        with suppress(Exception):
            from loky import ProcessPoolExecutor

            with self._lock:
                if self._over.is_set():
                    return
                packed = _packed(self._function, self._hers)
                pool = ProcessPoolExecutor(
                    1, initializer=_end_with, initargs=(os.getpid(),), env=_NO_LEAK
                )
                self._pools.append(pool)
                ready = pool.submit(_unpack, packed)
            ready.result()  # It takes no item until it can start on it.
            count = 1
            while not self._over.is_set() and (taken := self._take(count)):
                began = time.monotonic()
                found = pool.submit(_call, [self._items[i] for i in taken]).result()
                self.results.update(zip(taken, found, strict=True))
                quick, taken = time.monotonic() - began < _BATCH_SECONDS, []
                count = 2 * count if quick else max(1, count // 2)
        with self._lock:
            self._waiting.extendleft(reversed(taken))
