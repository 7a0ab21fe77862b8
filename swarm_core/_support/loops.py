"""Loops that run as plain Python until compiling pays, so that the first theory waits for none."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

#: Once this is set only a call of a loop's `compiled` compiles it, so a server never halts for it.
ONLY_WHEN_ASKED = threading.Event()


class Loop:
    """A function that Numba can compile. Python gets through `worth` of its work sooner."""

    def __init__(self, plain: Callable[..., Any], worth: float) -> None:
        self.plain, self._left = plain, worth

    @cached_property
    def compiled(self) -> Any:
        from .compiling import kernel

        return kernel(self.plain)

    def for_work(self, work: float) -> Callable[..., Any]:
        """The kernel if it is ready or worth the wait, and otherwise the plain function."""
        self._left -= work
        ready = "compiled" in vars(self) and self.compiled.signatures
        worth_it = self._left < 0 and not ONLY_WHEN_ASKED.is_set()
        return self.compiled if ready or worth_it else self.plain
