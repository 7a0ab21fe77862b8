"""A well-mixed swarm that runs for as long as the talk does."""

import time
from collections import deque
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.model.rules import discovery_chances

from ..state.settings import SWARM_KEYS, SYMBOLS
from ..state.snapshot import Snapshot
from .animation import Animation
from .base import by_state
from .run import STEERING, Frame, Run
from .scouts import Scouts

SAMPLES = 400
MARKS = 40
#: The first steps are all kept, since at first they fill the whole time axis.
OPENING = 200


class Mark(NamedTuple):
    time: int
    what: str
    value: str


@dataclass(frozen=True)
class LiveScene:
    scouts: Scouts
    marks: tuple[Mark, ...]
    #: The shares at steps 0, 1, 2 and so on, up to `OPENING`.
    opening: np.ndarray

    @property
    def fractions(self) -> np.ndarray:
        return self.scouts.fractions


def differences(old: sc.Swarm, new: sc.Swarm) -> list[tuple[str, str]]:
    """What differs, and what it has become."""
    keys = [key for key in (*SWARM_KEYS, "rule") if key not in ("n", "names")]
    differing = [key for key in keys if getattr(old, key) != getattr(new, key)]
    if np.array_equal(discovery_chances(old), discovery_chances(new)):  # One number, or a list.
        differing = [key for key in differing if key != "discovery"]
    return [_describe(key, old, new) for key in differing]


def _describe(key: str, earlier: sc.Swarm, swarm: sc.Swarm) -> tuple[str, str]:
    old, new = getattr(earlier, key), getattr(swarm, key)
    if key == "model":
        return "model", "LES" if new == "les" else new
    if key == "rule":
        return "rule", "the paper's" if new is None else "changed"
    if key in SYMBOLS:
        return SYMBOLS[key], f"{new:g}"
    before, after = np.broadcast_arrays(np.atleast_1d(old), np.atleast_1d(new))
    sites, name = np.flatnonzero(before != after), "quality" if key == "qualities" else key
    if len(sites) == 1 and len(after) > 1:
        return f"{swarm.label(int(sites[0]) + 1, 'site')} {name}", f"{after[sites[0]]:g}"
    return key, " ".join(f"{value:g}" for value in after)


class LiveRun(Run):
    """It remembers one time horizon's worth of samples, and marks each change of the rules."""

    steering = (*STEERING, "horizon")
    restarting = (*Run.restarting, "n")

    def __init__(self, s: Snapshot) -> None:
        super().__init__(s, [sc.WellMixed(s.swarm, s.seed, s.start)])
        self.samples = deque(self.samples, maxlen=SAMPLES + 1)
        self._marks: deque[Mark] = deque(maxlen=MARKS)
        self._steered_at = 0
        self._opening = self.measure()[None]
        self._mark_change(since=-1)

    def measure(self) -> np.ndarray:
        return self.worlds[0].fractions

    def next_sample(self) -> int:
        spacing = -(-self.latest.horizon // SAMPLES)
        steps = self.latest.timeline.steps
        since = max((step for step in steps if step <= self.time), default=0)
        if since:  # What follows the change is shown close up at first.
            spacing = min(spacing, 2 ** ((self.time - since) // 32).bit_length())
        due = since + ((self.time - since) // spacing + 1) * spacing
        return min([due, *(step for step in steps if step > self.time)])

    def steer(self, s: Snapshot, changes: dict[str, Any]) -> None:
        for found in differences(self.latest.timeline.at(self.time), s.timeline.at(self.time)):
            mark = Mark(self.time, *found)
            dragging = self.time - self._steered_at < s.horizon / 20
            if dragging and self._marks and self._marks[-1].what == mark.what:
                mark = mark._replace(time=self._marks.pop().time)  # One drag leaves one mark.
            self._marks.append(mark)
        self._steered_at = self.time
        super().steer(s, changes)

    def advance(self, steps: int, seconds: float) -> None:
        began, deadline = self.time, time.perf_counter() + seconds
        while self.time < min(began + steps, OPENING):
            super().advance(1, seconds)
            self._opening = np.vstack([self._opening, self.measure()])
            if time.perf_counter() > deadline:
                break
        else:
            super().advance(began + steps - self.time, deadline - time.perf_counter())
        self._mark_change(since=began)

    def _mark_change(self, since: int) -> None:
        timeline = self.latest.timeline
        for step in [step for step in timeline.steps if since < step <= self.time]:
            self._marks += [Mark(step, *found) for found in differences(*timeline.swarms)]

    def scene(self, s: Snapshot) -> LiveScene:
        return LiveScene(Scouts.of(self.worlds[0]), tuple(self._marks), self._opening)


class LiveSwarmModel(Animation):
    run_type = LiveRun
    inputs = (*LiveRun.steering, *LiveRun.restarting, "names")


def history_table(frame: Frame) -> pd.DataFrame:
    """The shares over time, and a row with a label for each change of the rules."""
    shares = by_state("simulation", "time", frame.times, share=frame.history)
    marks = [
        {"source": "change", "time": step, "change": f"{what} = {value}"}
        for step, what, value in frame.scene.marks
    ]
    if not marks:
        return frame.named(shares)
    table = pd.concat([shares, pd.DataFrame(marks)], ignore_index=True)
    return frame.named(table.astype({"site": "Int64"}))


def site_table(frame: Frame) -> pd.DataFrame:
    scouts: Scouts = frame.scene.scouts
    shares, bees = scouts.fractions[None], scouts.counts[None]
    return frame.named(by_state("simulation", "time", [frame.time], share=shares, bees=bees))
