"""Computing an animation's frames, one at a time and off the event loop.

There is no timer. The browser asks for frames as it draws them, so a slow phone is never flooded,
and a closed tab or a cleared cell stops at once.
"""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable
from typing import TypeVar

from . import jobs
from .turns import Claim

T = TypeVar("T")
FRAME_SECONDS = 0.02  # The computing that a frame may ask for, unless frames are far apart.
LONGEST_GAP_SECONDS = 0.25


class Frames:
    """Calls `make(steps)` for each frame. Requests that arrive meanwhile share the next one."""

    def __init__(self, make: Callable[[int], Awaitable[None]]) -> None:
        self._make, self._lock = make, threading.Lock()
        self._worker: asyncio.Task | None = None
        self._waiting: asyncio.Future | None = None
        #: How many of the browser's ticks have been answered.
        self.served = self._ticks = self._answering = 0
        self._asked = False
        self._owed = self._ticked = self._computed = 0.0

    def start_clock(self) -> None:
        self._ticked = time.monotonic()

    def tick(self) -> float:
        """The seconds since the last. So two displays that both ask do not double the speed."""
        before, self._ticked, self._ticks = self._ticked, time.monotonic(), self._ticks + 1
        return min(self._ticked - before, LONGEST_GAP_SECONDS)

    def request(self, steps: float, speed: float) -> None:
        self._owed, self._asked = min(self._owed + steps, 1 + speed * LONGEST_GAP_SECONDS), True
        if self._waiting:
            self._waiting.cancel()
        self._worker = self._worker or jobs.spawn(self._work())

    def forget_requests(self) -> None:
        self._owed = 0.0

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def now(self, compute: Callable[[float], T], seconds: float = float("inf")) -> T:
        """Call `compute(seconds)` in this thread, but never beside another such call."""
        with self._lock:
            return compute(seconds)

    async def aside(self, compute: Callable[[float], T]) -> T:
        """The same in a thread. Where drawing is slow, computing gets up to half of the time."""
        rested = min(time.monotonic() - self._computed, LONGEST_GAP_SECONDS / 2)
        try:
            work = jobs.PROMPT.submit(self.now, compute, max(FRAME_SECONDS, rested))
            return await asyncio.wrap_future(work)
        finally:
            self.served, self._computed = self._answering, time.monotonic()

    async def in_turn(self, compute: Callable[[float], T]) -> T | None:
        """The same as a simulation like any other. None if a newer frame is asked for meanwhile."""
        self._waiting = work = asyncio.ensure_future(
            jobs.in_turn(lambda: self.now(compute), Claim())
        )
        await asyncio.wait([work])
        self._waiting = None
        return None if work.cancelled() else work.result()

    async def _work(self) -> None:
        try:
            while self._asked:
                steps, self._owed = divmod(self._owed, 1)
                self._asked, self._answering = False, self._ticks
                await self._make(int(steps))
                if steps:
                    await jobs.let_others_first()
        finally:
            self._worker = None
