"""Whose simulation is next, when many want one.

Most of a class will move a slider again within seconds, and their simulations would be thrown
away. So in a crowd each gets only a first look, and the rest goes to those who have come to rest.
"""

import asyncio
import os
import time
from collections import OrderedDict
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

SPARE_CORES = max(1, (os.cpu_count() or 2) - 1)
#: A slider that is still moving is not worth a simulation.
SETTLE_SECONDS = 0.12
#: Someone who has left the settings alone for this long is taken to be looking.
RESTED_SECONDS = 2.2
#: With more than this many at their sliders, only a first look comes before a rest; with more than
#: that many, not even that.
FEW, MANY = 3, 40

_moved: OrderedDict[int, float] = OrderedDict()


def note_move(visitor: object) -> None:
    _moved[id(visitor)] = time.monotonic()
    _moved.move_to_end(id(visitor))


def crowd() -> int:
    """How many have changed something just now."""
    while _moved and next(iter(_moved.values())) < time.monotonic() - 1.5 * RESTED_SECONDS:
        _moved.popitem(last=False)
    return len(_moved)


@dataclass(eq=False)
class Claim:
    """One simulation's place in the order."""

    since: float = field(default_factory=time.monotonic)
    #: Whether it has yet to show anything, and the seconds that it has had.
    first_look: bool = True
    served: float = 0.0

    def due(self, crowd: int) -> float:
        early = crowd <= (MANY if self.first_look else FEW)
        return self.since + (SETTLE_SECONDS if early else RESTED_SECONDS)

    def place(self, now: float, crowd: int) -> tuple[bool, bool, float]:
        """The rested come first, and share evenly. Of the others the latest to move is next, for
        she has the longest left in which to look.
        """
        restless = crowd > FEW and now - self.since < RESTED_SECONDS
        return restless, not self.first_look, -self.since if restless else self.served


class _Turns:
    def __init__(self) -> None:
        self._waiting: dict[Claim, asyncio.Future[None]] = {}
        self._free = SPARE_CORES
        self._timer: asyncio.TimerHandle | None = None

    @asynccontextmanager
    async def turn(self, claim: Claim) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        called = self._waiting[claim] = loop.create_future()
        self._look_again(0 if claim.served else SETTLE_SECONDS)
        try:
            await called
            began = time.monotonic()
            yield
            claim.served += time.monotonic() - began
        finally:
            self._waiting.pop(claim, None)
            if called.done() and not called.cancelled():
                self._free += 1
                self._look_again(0)  # Not at once, so that this claim can be among the waiting.

    def _look_again(self, seconds: float) -> None:
        loop = asyncio.get_running_loop()
        if not self._timer or loop.time() + seconds < self._timer.when():
            if self._timer:
                self._timer.cancel()
            self._timer = loop.call_later(seconds, self._call_next)

    def _call_next(self) -> None:
        self._timer, now, many = None, time.monotonic(), crowd()
        waiting = [claim for claim, called in self._waiting.items() if not called.done()]
        due = [claim for claim in waiting if claim.due(many) <= now]
        for claim in sorted(due, key=lambda claim: claim.place(now, many))[: self._free]:
            self._free -= 1
            self._waiting.pop(claim).set_result(None)
        if self._free and len(due) < len(waiting):  # The crowd may thin out before then.
            soonest = min(claim.due(many) for claim in waiting if claim not in due)
            self._look_again(min(max(soonest - now, 0.01), 0.25))


_of_loop: WeakKeyDictionary[asyncio.AbstractEventLoop, _Turns] = WeakKeyDictionary()


def turn(claim: Claim) -> AbstractAsyncContextManager[None]:
    """Within it, the claim has one of the simulators."""
    return _of_loop.setdefault(asyncio.get_running_loop(), _Turns()).turn(claim)
