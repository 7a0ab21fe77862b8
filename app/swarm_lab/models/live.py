"""A well-mixed swarm that runs for as long as the talk does."""

from collections import deque
from dataclasses import dataclass

import numpy as np
import pandas as pd

import swarm_core as sc

from ..state.snapshot import Snapshot
from .animation import Animation
from .base import by_state
from .marks import Mark, differences
from .run import STEERING, Frame, Run
from .scouts import FRAME_GAP, Scouts

SAMPLES = 400
#: The first steps are all kept, since at first they fill the whole time axis.
OPENING = 200


@dataclass(frozen=True)
class LiveScene:
    scouts: Scouts
    #: The shares at steps 0, 1, 2 and so on, up to `OPENING`.
    opening: np.ndarray

    @property
    def fractions(self) -> np.ndarray:
        return self.scouts.fractions


class LiveRun(Run):
    """It remembers one time horizon's worth of samples."""

    steering = (*STEERING, "horizon")
    restarting = (*Run.restarting, "n")

    def __init__(self, s: Snapshot) -> None:
        super().__init__(s, [sc.WellMixed(s.swarm, s.seed, s.start)])
        self.samples = deque(self.samples, maxlen=SAMPLES + 1)
        self._opening = self.measure()[None]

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

    def advance(self, steps: int, seconds: float) -> None:
        began, deadline = self.time, self.clock() + seconds
        while self.time < min(began + steps, OPENING):
            super().advance(1, seconds)
            self._opening = np.vstack([self._opening, self.measure()])
            if self.clock() > deadline:
                break
        else:
            super().advance(began + steps - self.time, deadline - self.clock())

    def scene(self, s: Snapshot) -> LiveScene:
        return LiveScene(Scouts.of(self.worlds[0]), self._opening)


class LiveSwarmModel(Animation):
    run_type = LiveRun
    least_gap = FRAME_GAP
    inputs = (*LiveRun.steering, *LiveRun.restarting, "names")


def all_marks(frame: Frame) -> list[Mark]:
    """The changes that were made by hand and the one that was planned, as far as they have come."""
    timeline = frame.timeline
    passed = [step for step in timeline.steps if step <= frame.time]
    planned = [Mark(step, *found) for step in passed for found in differences(*timeline.swarms)]
    return sorted([*planned, *frame.marks], key=lambda mark: mark.time)


def history_table(frame: Frame) -> pd.DataFrame:
    """The shares over time, and a row with a label for each change of the rules."""
    shares = by_state("simulation", "time", frame.times, share=frame.history)
    marks = [
        {"source": "change", "time": step, "change": f"{what} = {value}"}
        for step, what, value, _ in all_marks(frame)
    ]
    if not marks:
        return frame.named(shares)
    table = pd.concat([shares, pd.DataFrame(marks)], ignore_index=True)
    return frame.named(table.astype({"site": "Int64"}))


def site_table(frame: Frame) -> pd.DataFrame:
    scouts: Scouts = frame.scene.scouts
    shares, bees = scouts.fractions[None], scouts.counts[None]
    return frame.named(by_state("simulation", "time", [frame.time], share=shares, bees=bees))
