"""What a slide's recording will cost, from a second's trial of it."""

import copy
import time
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from . import packing
from .recorder import RecordedStop, Recorder

_TRIAL_SECONDS = 1.0
#: For a slide's picture in the handout.
_PRINTING_SECONDS = 0.7
#: Steps that add this much to the time of a frame can be told from noise.
_TELLING_SECONDS = 0.08


@dataclass
class Forecast:
    """For all the stops of one slide."""

    #: Seconds for the frames, for the steps between them, and for packing.
    drawing: float = 0
    stepping: float = 0
    packing: float = 0
    #: Bytes in the file, and in memory. The reader's browser must hold those too.
    size: float = 0
    memory: float = 0


class _Trial:
    """Walks to the steps 0, 1, 2, 4, 8, … for as long as that is quick, and times each frame."""

    def __init__(self) -> None:
        self.frames, self.drawing, self.stepping = 1, 0.0, 0.0

    def __call__(self, steps: list[int]) -> Iterator[int]:
        self.frames, gaps, seconds = len(steps), list[int](), list[float]()
        yield (step := 0)
        while step < steps[-1] and not self._telling(seconds):
            gaps.append(max(step, 1))
            began = time.perf_counter()
            yield (step := step + gaps[-1])
            seconds.append(time.perf_counter() - began)
        if len(gaps) > 2:
            # Each doubling has about as many measurements, whose cost the difference leaves out.
            each = (seconds[-1] - seconds[-3]) / (gaps[-1] - gaps[-3])
            most = min(seconds[-1] / gaps[-1], seconds[-2] / gaps[-2])
            self.drawing = median(seconds[:3]) * self.frames
            self.stepping = median([most / 2, each, most]) * (steps[-1] + 1 - self.frames)

    @staticmethod
    def _telling(seconds: list[float]) -> bool:
        """It takes two slow frames, since one may be an accident."""
        far = len(seconds) > 6 or (len(seconds) > 3 and sum(seconds[1:]) > 2 * _TRIAL_SECONDS)
        return far and min(seconds[-2:]) > min(seconds) + _TELLING_SECONDS


def forecast(recorder: Recorder) -> tuple[Forecast, RecordedStop]:
    """Also gives the first frame, which is not timed, since it pays for what the others share."""
    recorder, count = copy.copy(recorder), recorder.count  # What it hands over here is not kept.
    printing, recorder.cues = _PRINTING_SECONDS * bool(recorder.cues), ()
    first = recorder.record(recorder.start, lambda steps: steps[:1])
    places = dict.fromkeys(int(place * count) for place in (0.52, 0.79, 0.23))
    found, tried = Forecast(), list[RecordedStop]()
    deadline = time.perf_counter() + _TRIAL_SECONDS
    for stop in [place for place in places if place != recorder.start] or [0]:
        began = time.perf_counter()
        tried.append(recorded := recorder.record(stop, trial := _Trial()))
        found.drawing += trial.drawing or time.perf_counter() - began
        found.stepping += trial.stepping
        found.memory += recorded.size * trial.frames / max(len(recorded.steps), 1)
        if time.perf_counter() > deadline:
            break
    alone, began = len(packing.packed({}, [first])), time.perf_counter()
    added = len(packing.packed({}, [first, *tried])) - alone
    seconds, sampled = time.perf_counter() - began, sum(each.size for each in tried)
    scale = count / len(tried)
    # The results of a still view are remembered, so those that were tried cost nothing more.
    animated = any(len(each.steps) > 1 for each in tried)
    left = scale if animated else max(count - len(tried) - 1, 0) / len(tried)
    memory = found.memory * scale
    return Forecast(
        found.drawing * left + printing,
        found.stepping * left,
        seconds * memory / max(first.size + sampled, 1),
        alone + added * memory / max(sampled, 1),
        first.size + memory,
    ), first
