"""How many frames an animation gets, and how much work for each, among all that are playing."""

import math
import sys
import time
from weakref import WeakSet

from .turns import is_pressed

#: Frames a second: for one or two players just over a screen's 60, and for many a film's 24.
FULL_RATE, LEAST_RATE = 64, 24
#: The seconds that a bundle lasts. The words around a plot change once for each, and that costs as
#: much as many frames, so they grow with every player.
SHORTEST_BUNDLE, LONGEST_BUNDLE, BUNDLE_PER_PLAYER = 0.125, 0.75, 0.05
#: The browser asks for the next bundle when it has so much left to play, or a whole bundle.
LEAD_SECONDS = 0.4
#: The part of a core for the steps of a lone player, of several, and of several while the
#: simulations are behind.
ALONE_SHARE, CROWD_SHARE, PRESSED_SHARE = 0.8, 0.6, 0.2

#: The seconds that this thread has worked. Windows counts those only in steps of 16 ms.
work_clock = time.perf_counter if sys.platform == "win32" else time.thread_time
_players: WeakSet["Pacing"] = WeakSet()


def _share(others: list[float]) -> float:
    """The part of a core for one player: an even one, with what the `others` leave of theirs."""
    left = ALONE_SHARE if not others else PRESSED_SHARE if is_pressed() else CROWD_SHARE
    many = 1 + len(others)
    for use in sorted(others):
        if use < 0.7 * left / many:
            left, many = left - use, many - 1
    return left / many


class Pacing:
    """A swarm that needs more than its share first runs slower, and then has fewer frames."""

    def __init__(self) -> None:
        #: Of the next bundle: its frames, the seconds between them, and the work for each.
        self.length, self.gap, self.work = 1, 1.0, 0.0
        #: When it last asked, the part of a core that it takes, and the seconds for one step.
        self.asked = self.use = self._step_seconds = 0.0

    def plan(self, speed: float, least_gap: float, still: float) -> None:
        """`still` is the time since the last change. The next may come as soon, and drop them."""
        now = self.asked = time.monotonic()
        _players.add(self)
        others = [p.use for p in _players if p is not self and now - p.asked < 3 * LONGEST_BUNDLE]
        many, share = 1 + len(others), _share(others)
        rate = min(max(100 / math.sqrt(many), LEAST_RATE), FULL_RATE, speed)
        seconds = min(max(BUNDLE_PER_PLAYER * many, SHORTEST_BUNDLE), LONGEST_BUNDLE, 3 * still)
        self.gap = max(1 / rate, least_gap, self._step_seconds / share)
        self.length, self.work = max(1, round(seconds / self.gap)), share * self.gap

    def spent(self, seconds: float, frames: int, steps: int) -> None:
        """What the last bundle cost."""
        self.use, self._step_seconds = seconds / (frames * self.gap), seconds / steps

    @property
    def lead(self) -> int:
        """The frames that are left when the browser asks for more."""
        return min(self.length, math.ceil(LEAD_SECONDS / self.gap))
