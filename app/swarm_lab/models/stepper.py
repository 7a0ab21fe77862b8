"""Moving an animation's run on, and taking it back when it has gone past what was seen."""

from ..runtime.frames import Frames, Order
from ..state.snapshot import Snapshot
from .run import Frame, Run

#: The next copy is due once the steps have cost this long, and ten times as much as the last.
_WORTH_SECONDS = 0.02


class Stepper:
    """Only one thread may use it at a time, which `Frames` sees to."""

    def __init__(self, run_type: type[Run], frames: Frames) -> None:
        self._run_type, self._frames = run_type, frames
        self.run: Run | None = None
        self._resets = 0
        #: The reel for which the run has gone ahead, and copies from which it can be replayed.
        self._ran_for: int | None = None
        self._copies: list[Run] = []
        self._copy_due = 0.0

    def adopt(self, run: Run, resets: int) -> Run:
        self.run, self._resets, self._ran_for, self._copies = run, resets, None, []
        return run

    def compute(
        self, s: Snapshot, resets: int, head_start: int, seen: int, order: Order
    ) -> list[Frame]:
        """`resets` counts the presses of Reset, and `seen` is the step on screen."""
        if not order.strides or order.reel not in (None, self._frames.reel):
            return []
        run = self.run if resets <= self._resets else None
        if run and self._ran_for not in (None, order.reel):
            run = self.adopt(self._back(run, seen), self._resets)
        if run is None or _outdated(run, s, head_start):
            run = self.adopt(self._run_type(s), resets)
            if head_start:
                run.advance(head_start, float("inf"))
        if any(order.strides) and (changes := run.differences(s)):
            run.steer(s, changes)
            self._copies = []
        if order.reel is not None:
            return self._bundle(run, s, seen, order)
        if (steps := min(order.strides[0], order.end - run.time)) > 0:
            self._copies = []
            run.advance(steps, order.seconds)
        return [run.frame(s)]

    def _bundle(self, run: Run, s: Snapshot, seen: int, order: Order) -> list[Frame]:
        if run.time >= order.end:
            return []
        if self._copy_due <= 0 or not self._copies:
            began = run.clock()
            self._copies = [*self._from(seen), run.copy()]
            self._copy_due = max(10 * (run.clock() - began), _WORTH_SECONDS)
        self._ran_for, frames, began, first = order.reel, [], run.clock(), run.time
        for steps in order.strides:
            if run.time >= order.end:
                break
            run.advance(min(steps, order.end - run.time), order.seconds)
            frames.append(run.frame(s))
            spent = run.clock() - began
            if spent > 2 * len(order.strides) * order.seconds or order.reel != self._frames.reel:
                break
        self._copy_due -= spent
        self._frames.pace.spent(spent, len(frames), run.time - first)
        return frames

    def _from(self, step: int) -> list[Run]:
        """The last copy that is not past this step, and those after it."""
        return self._copies[max(sum(copy.time <= step for copy in self._copies) - 1, 0) :]

    def _back(self, run: Run, step: int) -> Run:
        if run.time > step:
            run = self._from(step)[0].copy()  # Her rule may fail on the way.
            if step > run.time:
                run.advance(step - run.time, float("inf"))
        return run


def _outdated(run: Run, s: Snapshot, head_start: int) -> bool:
    """A run that nobody has played yet begins again with the new settings."""
    unplayed = run.time == head_start and run.differences(s)
    return bool(unplayed) or run.time < head_start or not run.serves(s)
