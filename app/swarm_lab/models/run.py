"""One run of an animation: its worlds, what it has measured, and how it was steered."""

import time
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

import swarm_core as sc

from ..state.snapshot import Snapshot
from .bookmarks import MAX_LOGGED_CHANGES

STEERING = ("lam", "mu", "sigma", "qualities", "discovery", "q0", "model")


class Frame(NamedTuple):
    """A run at one moment. It shares nothing that the run goes on to change."""

    time: int
    #: The rules for the next step, and those under which the last was taken.
    swarm: sc.Swarm
    stepped: sc.Swarm
    #: What the run has measured so far: the times, and one array of measurements for each.
    times: np.ndarray
    history: np.ndarray
    scene: Any
    #: The settings with which the run began, and how many of its logged changes have acted.
    first: Snapshot
    changes: int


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
        self.changes = 0
        self.samples: Any = [(0, self.measure())]
        self._stride = 1

    def measure(self) -> np.ndarray:
        raise NotImplementedError

    def scene(self, s: Snapshot) -> Any:
        raise NotImplementedError

    def staged(self, s: Snapshot) -> Snapshot:
        """The settings as this kind of run takes them."""
        return s

    def next_sample(self) -> int:
        """Samples are evenly spaced on a logarithmic axis, so few are ever needed."""
        return int(self.samples[-1][0] * 1.05) + 1

    def differences(self, s: Snapshot) -> dict[str, Any]:
        keys = (*self.steering, "rule")
        return {k: getattr(s, k) for k in keys if getattr(s, k) != getattr(self.latest, k)}

    def serves(self, s: Snapshot) -> bool:
        """Whether it can go on under these settings, or else a new run must begin."""
        same = all(getattr(s, key) == getattr(self.first, key) for key in self.restarting)
        return same and s.swarm.k == self.first.swarm.k

    def steer(self, s: Snapshot, changes: dict[str, Any]) -> None:
        s = self.staged(s)
        for world in self.worlds:
            world.swarm = s.swarm
        self.latest, self.changes = s, self.changes + 1
        if len(self.log) < MAX_LOGGED_CHANGES:
            self.log.append((self.time, changes))

    def advance(self, steps: int, seconds: float) -> None:
        """Take `steps` steps, or as many as fit in `seconds`, but at least one."""
        goal, deadline = self.time + steps, time.perf_counter() + seconds
        # A user's own rule is asked afresh at each call, so it gets fewer and longer ones.
        aim = 0.005 if self.latest.swarm.cacheable else 0.05
        while self.time < goal:
            due, began = self.next_sample(), time.perf_counter()
            stride = min(self._stride, goal - self.time, due - self.time)
            for world in self.worlds:
                world.advance(stride)
            self.time += stride
            now = time.perf_counter()
            self._stride = max(1, min(2 * self._stride, int(aim * stride / (now - began + 1e-6))))
            if self.time == due:
                self.samples.append((self.time, self.measure()))
            if now > deadline:
                break

    def frame(self, s: Snapshot) -> Frame:
        times, history = map(np.array, zip(*self.samples, strict=True))
        swarms = self.staged(s).swarm, self.latest.swarm
        return Frame(self.time, *swarms, times, history, self.scene(s), self.first, self.changes)
