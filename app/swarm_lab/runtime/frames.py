"""Computing an animation's frames, off the event loop and a bundle at a time.

There is no timer. The browser asks for the next bundle while it plays the last, so a slow phone is
never flooded, and a closed tab or a cleared cell stops at once.
"""

import asyncio
import math
import sys
import threading
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from itertools import count
from typing import TypeVar
from weakref import WeakSet

from . import jobs
from .turns import Claim, is_pressed

T = TypeVar("T")
#: Frames a second: for one player just over a screen's 60, and for each of many a film's 24. In
#: between, the players of one process share `SHARED_RATE`.
FULL_RATE, LEAST_RATE, SHARED_RATE = 64, 24, 220
#: The seconds that a bundle lasts. The words around a plot change once for each, and that costs as
#: much as many frames, so they grow with every player.
SHORTEST_BUNDLE, LONGEST_BUNDLE, BUNDLE_PER_PLAYER = 0.125, 0.75, 0.05
LEAD_SECONDS = 0.4
#: For so long after a change, each frame goes by itself: in a drag a bundle would be thrown away.
DRAG_SECONDS = 0.08
FRAME_SECONDS = 0.02  # The computing that such a frame may ask for, unless frames are far apart.
LONGEST_GAP_SECONDS = 0.25

#: The part of a core for the steps of a lone player, of several, and of several while somebody
#: queues for a first look at her simulations.
ALONE_SHARE, CROWD_SHARE, PRESSED_SHARE = 0.8, 0.6, 0.2

#: The seconds that this thread has worked. Windows counts those in steps of 16 ms.
work_clock = time.perf_counter if sys.platform == "win32" else time.thread_time
_ticking: WeakSet["Frames"] = WeakSet()
_reels = count(1)


def _share(others: list[float]) -> float:
    """The part of a core for one player: an even one, with what the `others` leave of theirs."""
    left = ALONE_SHARE if not others else PRESSED_SHARE if is_pressed() else CROWD_SHARE
    many = 1 + len(others)
    for use in sorted(others):
        if use < 0.7 * left / many:
            left, many = left - use, many - 1
    return left / many


@dataclass(frozen=True)
class Order:
    """What is to be computed next."""

    #: The steps up to each frame, and the most seconds for one frame's steps.
    strides: tuple[int, ...]
    seconds: float = float("inf")
    #: For a bundle, the reel that it continues. A lone frame has none, and is shown at once.
    reel: int | None = None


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
        #: The seconds between the frames of a bundle, and how many a whole one has.
        self.gap, self.length = 0.0, 1
        self._asked, self._bundle = False, 0
        #: The part of a core that its bundles take, and the seconds for one step.
        self.use = self._step_seconds = self._share = 0.0
        self.ticked = 0.0
        self._owed = self._stride = self._clock = self._computed = self._cut = 0.0

    def start_clock(self) -> None:
        self._clock = time.monotonic()

    def cut(self) -> None:
        """What is ahead has been dropped."""
        self.reel, self._bundle, self._cut = next(_reels), 0, time.monotonic()
        self.served = self.ticks

    def tick(self, speed: float, least_gap: float, ahead: int) -> None:
        """The browser wants more, and has so many frames still to show."""
        now = self.ticked = time.monotonic()
        elapsed, still = now - self._clock, now - self._cut
        self.ticks, self._clock = self.ticks + 1, now
        _ticking.add(self)
        others = [f.use for f in _ticking if f is not self and now - f.ticked < 3 * LONGEST_BUNDLE]
        many, self._share = 1 + len(others), _share(others)
        rate = min(max(SHARED_RATE / many, LEAST_RATE), FULL_RATE, speed)
        seconds = min(max(BUNDLE_PER_PLAYER * many, SHORTEST_BUNDLE), LONGEST_BUNDLE)
        # A swarm that needs more than its share first runs slower, and then has fewer frames.
        self.gap = max(1 / rate, least_gap, self._step_seconds / self._share)
        self.length = max(1, round(min(seconds, 3 * still) / self.gap))
        if still < DRAG_SECONDS and not ahead:
            self.request(speed * min(elapsed, LONGEST_GAP_SECONDS), speed)
        else:  # One who has enough, as when two displays both ask, gets an empty bundle.
            self._bundle = self.length if ahead <= self.length else -1
            self._stride = max(speed * self.gap, 1)
            self._start()

    def spent(self, seconds: float, frames: int, steps: int) -> None:
        """What the last bundle cost."""
        self.use, self._step_seconds = seconds / (frames * self.gap), seconds / steps

    @property
    def lead(self) -> int:
        """The browser asks for more when it has only so many frames left."""
        return min(self.length, math.ceil(LEAD_SECONDS / self.gap))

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
        self._owed, self._bundle = 0.0, 0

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
            return await asyncio.wrap_future(jobs.PROMPT.submit(self.now, compute))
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
        length, self._bundle = self._bundle, 0
        strides = tuple(self._steps(self._stride) for _ in range(length))
        return Order(strides, self._share * self.gap, self.reel)

    async def _work(self) -> None:
        try:
            while self._asked or self._bundle:
                self._answering = self.ticks
                await self._make(self._order())
        finally:
            self._worker = None
