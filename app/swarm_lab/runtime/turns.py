"""Whose simulation is next, when many want one.

Two cores cannot finish everything for a hall. So each simulation's urgency is its wait against the
work that it needs, and a first look, with enough runs for error bars, counts many times over. Short
work goes first, long work is never starved, and nothing depends on how often students move.
"""

import asyncio
import os
import time
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

SPARE_CORES = max(1, (os.cpu_count() or 2) - 1)
#: A slider that is still moving is not worth a simulation.
SETTLE_SECONDS = 0.12
#: A first look counts so many times, until it has had so long, as a fit of a large file does.
FIRST_LOOK_WEIGHT, LONGEST_FIRST_LOOK = 20, 5
#: Work that is shorter than this goes more or less in the order in which it came.
_LEAST_WORK_SECONDS = 0.5
_BEHIND_SECONDS = 3


@dataclass(eq=False)
class Claim:
    """One simulation's place in the order."""

    since: float = field(default_factory=time.monotonic)
    #: Whether it has yet to show enough, the seconds that it has had, and the part that is done.
    first_look: bool = True
    served: float = 0.0
    progress: float = 0.0

    def urgency(self, now: float) -> float:
        """What a first look still needs is unknown, and is guessed from what it has had."""
        if self.first_look and self.served < LONGEST_FIRST_LOOK:
            return FIRST_LOOK_WEIGHT * (now - self.since) / (_LEAST_WORK_SECONDS + self.served / 4)
        left = self.served * (1 / max(self.progress, 0.01) - 1)
        return (now - self.since) / (_LEAST_WORK_SECONDS + left)


class _Turns:
    def __init__(self) -> None:
        self._waiting: dict[Claim, asyncio.Future[None]] = {}
        self._free = SPARE_CORES

    @property
    def pressed(self) -> bool:
        long_ago = time.monotonic() - _BEHIND_SECONDS
        return any(claim.first_look or claim.since < long_ago for claim in self._waiting)

    @asynccontextmanager
    async def turn(self, claim: Claim) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        if (unsettled := claim.since + SETTLE_SECONDS - time.monotonic()) > 0:
            await asyncio.sleep(unsettled)
        called = self._waiting[claim] = loop.create_future()
        loop.call_soon(self._call_next)
        try:
            await called
            began = time.monotonic()
            yield
            claim.served += time.monotonic() - began
        finally:
            self._waiting.pop(claim, None)
            if called.done() and not called.cancelled():
                self._free += 1
                loop.call_soon(self._call_next)  # Not at once, so that this claim can be waiting.

    def _call_next(self) -> None:
        now = time.monotonic()
        waiting = [claim for claim, called in self._waiting.items() if not called.done()]
        for claim in sorted(waiting, key=lambda claim: -claim.urgency(now))[: self._free]:
            self._free -= 1
            self._waiting.pop(claim).set_result(None)


_of_loop: WeakKeyDictionary[asyncio.AbstractEventLoop, _Turns] = WeakKeyDictionary()


def _present() -> _Turns:
    return _of_loop.setdefault(asyncio.get_running_loop(), _Turns())


def is_pressed() -> bool:
    """Whether somebody is queuing for a first look, or has waited long for the remainder."""
    return _present().pressed


def turn(claim: Claim) -> AbstractAsyncContextManager[None]:
    """Within it, the claim has one of the simulators."""
    return _present().turn(claim)
