"""Long work that cannot be a generator, such as a search of SciPy's, done a moment at a time."""

import threading
from collections.abc import Generator, Iterable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")
SLICE_SECONDS = 0.03
_thread = threading.local()


def checkpoint() -> None:
    """Where `in_slices` may hold the work, or drop it. Elsewhere it does nothing."""
    if hold := getattr(_thread, "hold", None):
        hold()


def in_slices(
    stages: Iterable[tuple[float, T | None]],
) -> Generator[tuple[float, T | None], None, None]:
    """Go through `stages` of (part done, result) in a thread, and yield the latest of each often.

    The work runs only while the next item is awaited, and stops for good once this generator is
    closed or let go. The last item is 1 and the last result.
    """
    awaited, dropped, done = threading.Event(), False, 0.0
    latest: T | None = None
    last: Future[T | None] = Future()

    def hold() -> None:
        if not awaited.is_set():
            awaited.wait()
        if dropped:
            raise GeneratorExit

    def work() -> None:
        nonlocal done, latest
        _thread.hold = hold
        try:
            for part, result in stages:
                done, latest = min(part, 0.99), latest if result is None else result
                hold()
            last.set_result(latest)
        except GeneratorExit:
            pass
        except BaseException as error:
            last.set_exception(error)

    try:
        awaited.set()
        threading.Thread(target=work, name="sliced", daemon=True).start()
        while not wait([last], SLICE_SECONDS).done:
            awaited.clear()
            yield done, latest
            awaited.set()
    finally:
        dropped = True
        awaited.set()
    yield 1, last.result()
