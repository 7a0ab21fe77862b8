"""When a server collects garbage. Each full collection halts every visitor, and the more of them
there are the longer it takes.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from panel.io import document

from . import private

#: A visit makes tens of thousands of objects that last, which Python's default of 700 would search
#: again and again.
_THRESHOLDS = 30_000, 10, 20


@contextmanager
def for_good() -> Iterator[None]:
    """What exists when the block ends, such as the libraries that it imports, is never searched."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class _Sweeper:
    """Panel collects whenever a tab has closed. This waits until enough of them have."""

    def __init__(self) -> None:
        self._inside = self._gone = 0

    def arrive(self) -> None:
        self._inside += 1

    def leave(self, context: Any) -> None:
        self._inside, self._gone = self._inside - 1, self._gone + 1

    def collect(self) -> None:
        if 2 * self._gone >= self._inside:
            self._gone = 0
            gc.collect()


sweeper = _Sweeper()


@private.part("collections", "a full room halts for a moment whenever a tab closes")
def _panel_collects() -> bool:
    return "_garbage_collect" in document._destroy_document.__code__.co_names


def install() -> None:
    gc.set_threshold(*_THRESHOLDS)
    if private.has("collections"):
        document._garbage_collect = sweeper.collect
