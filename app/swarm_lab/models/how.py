"""The swarm of How it works: five parts, and a clock that lingers over one bee."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
import param

import swarm_core as sc
from swarm_core.model.changes import Timeline
from swarm_core.model.rates import dance_lengths

from ..state.snapshot import Snapshot
from .animation import Animation, Seen
from .run import Run
from .scouts import FRAME_GAP, NO_CHOICE, Scouts, watched

ALONE, LAST = 1, 5
#: The sliders that each part sets on the way in. The lone scout of the first part has no use for λ.
SLIDERS: dict[int, dict[str, float]] = {
    1: {"mu": 0.0},
    2: {"lam": 0.0, "mu": 0.0},
    3: {"lam": 0.8, "mu": 0.0},
    4: {"lam": 0.8, "mu": 1.0},
    5: {"lam": 0.8, "mu": 0.0},
}
#: The seconds that the longest dance should take, and the least and most steps a second.
PACES = {"slow": (16.0, 1, 12), "fast": (1.25, 8, 400), "fastest": (0.2, 50, 2000)}
USUAL_DANCE = 100.0
FLIGHT_SECONDS = 2.4
UNKNOWN = -1

Deed = Literal["waits", "misses", "begins", "dances", "stops"]
_LINGER: dict[Deed, float] = {"misses": 1.8, "begins": FLIGHT_SECONDS + 0.4, "stops": 1.8}


@dataclass(frozen=True)
class Step:
    """The swarm after a step, and what each drawn bee did in it."""

    scouts: Scouts
    #: Each bee's state before it, and what draws her `guides`; at the start there was no such step.
    before: np.ndarray
    draw_guides: Callable[[], np.ndarray]
    #: How many steps each has been in her state, where every step was seen.
    ages: np.ndarray

    @cached_property
    def guides(self) -> np.ndarray:
        """Whom each bee watched. Only the slow pace asks."""
        return self.draw_guides()

    def deed(self, bee: int) -> Deed:
        was, state = self.before[bee], self.scouts.states[bee]
        if state:
            return "dances" if state == was else "begins"
        return "stops" if was else "waits" if self.guides[bee] == NO_CHOICE else "misses"


def _alone(timeline: Timeline) -> Timeline:
    changes = {step: change | {"lam": 0} for step, change in timeline.changes.items()}
    return Timeline(timeline.first.replace(n=1, lam=0), changes)


class HowItWorksRun(Run):
    restarting = (*Run.restarting, "n", "part")

    def __init__(self, s: Snapshot) -> None:
        s = self.staged(s)
        super().__init__(s, [sc.WellMixed(s.swarm, s.seed, s.start)])
        scouts = Scouts.of(self._world)
        nobody = np.ones(len(scouts.states), dtype=np.int64)
        self._step = Step(scouts, scouts.states, lambda: NO_CHOICE * nobody, UNKNOWN * nobody)

    @property
    def _world(self) -> "sc.WellMixed":
        return self.worlds[0]

    def measure(self) -> np.ndarray:
        return self._world.fractions

    def next_sample(self) -> int:
        return sys.maxsize  # It has no plot against time.

    def staged(self, s: Snapshot) -> Snapshot:
        return s.with_timeline(_alone(s.timeline)) if s.part == ALONE else s

    def advance(self, steps: int, seconds: float) -> None:
        """Only the last step is looked at bee by bee. Its story has random numbers of its own."""
        before, ages = self._step.scouts, self._step.ages
        if steps > 1:
            super().advance(steps - 1, seconds)
            before, ages = Scouts.of(self._world), np.full_like(ages, UNKNOWN)
        super().advance(1, seconds)
        scouts = Scouts.of(self._world)
        swarm, seed = self.latest.timeline.before(self.time), [self.first.seed, self.time]
        guides = partial(watched, swarm, before, scouts.states, seed)
        ages = np.where(scouts.states != before.states, 1, ages + (ages != UNKNOWN))
        self._step = Step(scouts, before.states, guides, ages)

    def scene(self, s: Snapshot) -> Step:
        return self._step


class HowItWorksModel(Animation):
    """At the slow pace each tick is one step, and the browser waits `wait` seconds for the next."""

    followed: Any = param.Integer(
        0, bounds=(0, None), allow_None=True, doc="The bee who is followed, if any."
    )

    run_type = HowItWorksRun
    inputs = (*HowItWorksRun.steering, *HowItWorksRun.restarting, "names", "pace")
    least_gap = FRAME_GAP
    _stepped = 0.0

    @property
    def slow(self) -> bool:
        return self.settings.pace == "slow"

    @property
    def swarm(self) -> sc.Swarm:
        """The rules under which the next step will be taken."""
        timeline, now = self.settings.timeline, self.frame.time if self.frame else 0
        return (_alone(timeline) if self.settings.part == ALONE else timeline).at(now)

    @property
    def speed(self) -> float:
        """Dances last from one step to millions, so a pace is set by the longest of them."""
        swarm = self.settings.swarm
        longest = float(dance_lengths(swarm).max()) if swarm.solvable else USUAL_DANCE
        seconds, least, most = PACES[self.settings.pace]
        return min(max(longest / seconds, least), most)

    @property
    def focus(self) -> int | None:
        """The bee who is followed now. At a faster pace no eye could keep up with her."""
        if self.frame is None or self.followed is None or not self.slow:
            return None
        return self.followed if self.followed < len(self.frame.scene.before) else 0

    @property
    def wait(self) -> float:
        if not self.slow:
            return FRAME_GAP
        if self.frame is None or self.focus is None:
            return 1 / self.speed
        return _LINGER.get(self.frame.scene.deed(self.focus), 1 / self.speed)

    def next_to_move(self) -> int:
        """A bee who is worth following: one who rests, and so is about to choose."""
        return int(self.frame.scene.scouts.states.argmin()) if self.frame else 0

    def tick(self, seen: Seen = None) -> None:
        if not self.slow:
            super().tick(seen)
        elif self.playing and self.active:
            # A second display of the same view asks as well, and must not double the speed.
            due = time.monotonic() - self._stepped > 0.6 * self.wait
            if due:
                self._stepped = time.monotonic()
            self.frames.ticks += 1
            self._request(int(due))
