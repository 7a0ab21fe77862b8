"""One run of an animation: its worlds, what it has measured, and how it was steered."""

from collections import deque
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.model.changes import Timeline
from swarm_core.model.names import with_names

from ..runtime.pacing import work_clock
from ..state.declared import CHANGE_KEYS
from ..state.snapshot import Snapshot
from .bookmarks import MAX_LOGGED_CHANGES
from .marks import Mark, differences

MARKS = 40
STEERING = ("lam", "mu", "sigma", "qualities", "discovery", "q0", "model", *CHANGE_KEYS)


@dataclass(frozen=True, eq=False)
class Frame:
    """A run at one moment. It shares nothing that the run goes on to change."""

    time: int
    #: The rules for the steps to come, and the settings under which the last was taken.
    timeline: Timeline
    stepped: Snapshot
    #: What the run has measured so far: times, each with an array of measurements.
    samples: tuple[tuple[int, np.ndarray], ...]
    scene: Any
    #: The settings with which the run began, and how many of its logged changes have acted.
    first: Snapshot
    changes: int
    #: The latest changes that were made by hand.
    marks: tuple[Mark, ...]

    @cached_property
    def times(self) -> np.ndarray:
        return np.array([time for time, _ in self.samples])

    @cached_property
    def history(self) -> np.ndarray:
        return np.array([measured for _, measured in self.samples])

    @property
    def swarm(self) -> sc.Swarm:
        """The rules for the next step."""
        return self.timeline.at(self.time)

    def named(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with a last column of the sites' names, if they have any."""
        return with_names(table, self.swarm.names)


class Run:
    """Worlds that advance together. The outcome depends on the settings and on the steps at which
    they changed, but not on how the steps were divided into frames.
    """

    #: The settings that act on the running worlds, and those that start a new run.
    steering: ClassVar[tuple[str, ...]] = STEERING
    restarting: ClassVar[tuple[str, ...]] = ("start", "seed")

    def __init__(self, s: Snapshot, worlds: Sequence[Any] = ()) -> None:
        self.first = self.latest = s
        self.worlds, self.time = worlds, 0
        self.log: list[tuple[int, dict[str, Any]]] = []
        self.changes = self._steered_at = 0
        self.marks: deque[Mark] = deque(maxlen=MARKS)
        if s.timeline.steps:
            self._follow(s)
        self.samples: Any = [(0, self.measure())]
        self._stride = 1

    def measure(self) -> np.ndarray:
        raise NotImplementedError

    def scene(self, s: Snapshot) -> Any:
        raise NotImplementedError

    def copy(self) -> Self:
        """One that goes on just as this would. No array that a run keeps is changed in place."""
        twin = copy(self)
        vars(twin).update(
            {k: copy(v) for k, v in vars(self).items() if isinstance(v, list | deque)}
        )
        twin.worlds = list(map(copy, self.worlds))
        return twin

    def staged(self, s: Snapshot) -> Snapshot:
        """The settings as this kind of run takes them."""
        return s

    def next_sample(self) -> int:
        """Samples are evenly spaced on a logarithmic axis, which starts again at a change."""
        last, steps = self.samples[-1][0], self.latest.timeline.steps
        since = max((step for step in steps if step <= last), default=0)
        return min([since + int((last - since) * 1.05) + 1, *(s for s in steps if s > self.time)])

    def is_at(self, frame: Frame) -> bool:
        return frame.first is self.first and frame.time == self.time

    def differences(self, s: Snapshot) -> dict[str, Any]:
        keys = (*self.steering, "rule")
        return {k: getattr(s, k) for k in keys if getattr(s, k) != getattr(self.latest, k)}

    def serves(self, s: Snapshot) -> bool:
        """Whether it can go on under these settings, or else a new run must begin."""
        same = all(getattr(s, key) == getattr(self.first, key) for key in self.restarting)
        # A change must have come when the plots say that it did.
        past = [[t for t in each.timeline.steps if t <= self.time] for each in (s, self.latest)]
        return same and s.swarm.k == self.first.swarm.k and past[0] == past[1]

    def _follow(self, s: Snapshot) -> None:
        for world in self.worlds:
            world.swarm = s.timeline.at(self.time)
            if s.timeline.after(self.time) or world.changes:
                world.changes = s.timeline.after(self.time)

    def steer(self, s: Snapshot, changes: dict[str, Any]) -> None:
        self._follow(s := self.staged(s))
        found = differences(self.latest.timeline.at(self.time), s.timeline.at(self.time))
        dragging, self._steered_at = self.time - self._steered_at < s.horizon / 20, self.time
        for what, value in found + ([("hops", f"{s.hop:g}")] if "hop" in changes else []):
            same_drag = dragging and self.marks and self.marks[-1].what == what
            began = self.marks.pop().time if same_drag else self.time
            self.marks.append(Mark(began, what, value, self.time if began < self.time else None))
        self.latest, self.changes = s, self.changes + 1
        if len(self.log) < MAX_LOGGED_CHANGES:
            self.log.append((self.time, changes))

    def clock(self) -> float:
        """What its steps cost is read from this. A user's rule may wait as well as work."""
        return work_clock() if self.latest.swarm.cacheable else perf_counter()

    def advance(self, steps: int, seconds: float) -> None:
        """Take `steps` steps, or as many as fit in `seconds`, but at least one."""
        goal, now = self.time + steps, self.clock()
        deadline = now + seconds
        # A user's own rule is asked afresh at each call, so it gets fewer and longer ones.
        aim = min(seconds, 0.005) if self.latest.swarm.cacheable else 0.05
        while self.time < goal:
            due, began = self.next_sample(), now
            stride = min(self._stride, goal - self.time, due - self.time)
            self._move(stride)
            self.time += stride
            if self.time == due:
                self.samples.append((self.time, self.measure()))
            now = self.clock()
            if stride == self._stride or now - began > aim:  # A short one says little.
                fitting = int(aim * stride / (now - began + 1e-6))
                self._stride = max(1, min(2 * self._stride, fitting))
            if now + (now - began) > deadline:
                break

    def _move(self, steps: int) -> None:
        for world in self.worlds:
            world.advance(steps)

    def frame(self, s: Snapshot) -> Frame:
        rules, samples = (self.staged(s).timeline, self.latest), tuple(self.samples)
        scene, marks = self.scene(s), tuple(self.marks)
        return Frame(self.time, *rules, samples, scene, self.first, self.changes, marks)
