"""Computing an animation's frames, off the event loop and a bundle at a time.

There is no timer. The browser asks for the next bundle while it plays the last, so a slow phone is
never flooded, and a closed tab or a cleared cell stops at once.
"""

import asyncio
import sys
import threading
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

from . import jobs
from .pacing import Pacing
from .turns import Claim

T = TypeVar("T")
#: For so long after a change, each frame goes by itself: in a drag a bundle would be thrown away.
DRAG_SECONDS = 0.08
FRAME_SECONDS = 0.02  # The computing that such a frame may ask for, unless frames are far apart.
LONGEST_GAP_SECONDS = 0.25

_reels = count(1)


@dataclass(frozen=True)
class Order:
    """What is to be computed next."""

    #: The steps up to each frame, and the most seconds for one frame's steps.
    strides: tuple[int, ...]
    seconds: float = float("inf")
    #: For a bundle, the reel that it continues. A lone frame has none, and is shown at once.
    reel: int | None = None
    #: The step past which it must not go.
    end: int = sys.maxsize


class Frames:
    """Calls `make(order)` for one order after another. Requests that wait share the next."""

    def __init__(self, make: Callable[[Order], Awaitable[None]]) -> None:
        self._make, self._lock = make, threading.Lock()
        self._worker: asyncio.Task | None = None
        self._waiting: asyncio.Future | None = None
        #: How many of the browser's ticks have been answered, and how many have come.
        self.served = self.ticks = self._answering = 0
        #: Names the frames that are ahead of the one on screen, until they are dropped.
        self.reel = next(_reels)
        self.pace = Pacing()
        #: Whether a lone frame is wanted, and whether a bundle is.
        self._asked = self._bundled = False
        self._owed = self._stride = self._clock = self._computed = self._cut = 0.0

    def start_clock(self) -> None:
        self._clock = time.monotonic()

    def cut(self) -> None:
        """What is ahead has been dropped."""
        self.reel, self._bundled, self._cut = next(_reels), False, time.monotonic()
        self.served = self.ticks

    def tick(self, speed: float, least_gap: float, ahead: int) -> None:
        """The browser wants more, and has so many frames still to show."""
        now = time.monotonic()
        elapsed, still = now - self._clock, now - self._cut
        self.ticks, self._clock = self.ticks + 1, now
        if still < DRAG_SECONDS and not ahead:
            return self.request(speed * min(elapsed, LONGEST_GAP_SECONDS), speed)
        self.pace.plan(speed, least_gap, still)
        # One who has enough, as when two displays both ask, gets an empty bundle.
        self._bundled, self._stride = (
            True,
            max(speed * self.pace.gap, 1) * (ahead <= self.pace.length),
        )
        self._start()

    def request(self, steps: float, speed: float) -> None:
        """Ask for one frame, so many steps on."""
        self._owed = min(self._owed + steps, 1 + speed * LONGEST_GAP_SECONDS)
        self._asked = True
        self._start()

    def _start(self) -> None:
        if self._waiting:
            self._waiting.cancel()
        self._worker = self._worker or jobs.spawn(self._work())

    def forget_requests(self) -> None:
        self._owed, self._bundled = 0.0, False

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def now(self, compute: Callable[[], T]) -> T:
        """Call it in this thread, but never beside another such call."""
        with self._lock:
            return compute()

    async def aside(self, compute: Callable[[], T]) -> T:
        """The same in a thread."""
        try:
            return await jobs.aside(lambda: self.now(compute))
        finally:
            self.served, self._computed = max(self.served, self._answering), time.monotonic()

    async def in_turn(self, compute: Callable[[], T]) -> T | None:
        """The same as a simulation like any other. None if a newer frame is asked for meanwhile."""
        self._waiting = work = asyncio.ensure_future(
            jobs.in_turn(lambda: self.now(compute), Claim())
        )
        await asyncio.wait([work])
        self._waiting = None
        return None if work.cancelled() else work.result()

    def _steps(self, more: float) -> int:
        steps, self._owed = divmod(self._owed + more, 1)
        return int(steps)

    def _order(self) -> Order:
        if self._asked:  # Where drawing is slow, computing gets up to half of the time.
            self._asked, rested = False, time.monotonic() - self._computed
            seconds = min(max(rested, FRAME_SECONDS), LONGEST_GAP_SECONDS / 2)
            return Order((self._steps(0),), seconds)
        self._bundled, length = False, self.pace.length if self._stride else 0
        strides = tuple(self._steps(self._stride) for _ in range(length))
        return Order(strides, self.pace.work, self.reel)

    async def _work(self) -> None:
        try:
            while self._asked or self._bundled:
                self._answering = self.ticks
                await self._make(self._order())
        finally:
            self._worker = None
