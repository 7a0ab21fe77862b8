"""Taking a run back to the step on screen, when it has been computed further than that."""

from ..runtime.frames import work_clock
from .run import Run

#: The next copy is due once the steps have cost this long, and ten times as much as the last.
_WORTH_SECONDS = 0.02


class Checkpoints:
    """Copies of a run, from which it is replayed. They serve until it is steered."""

    def __init__(self) -> None:
        self._copies: list[Run] = []
        self._due = 0.0

    def keep(self, run: Run, seen: int) -> None:
        """It is about to go further, and may have to come back to any step from `seen` on."""
        if self._due <= 0:
            began = work_clock()
            self._drop_before(seen)
            self._copies.append(run.copy())
            self._due = max(10 * (work_clock() - began), _WORTH_SECONDS)

    def _drop_before(self, step: int) -> None:
        while len(self._copies) > 1 and self._copies[1].time <= step:
            del self._copies[0]

    def spend(self, seconds: float) -> None:
        self._due -= seconds

    def run_at(self, step: int) -> Run:
        self._drop_before(step)
        del self._copies[1:]
        run = self._copies[0].copy()
        if step > run.time:
            run.advance(step - run.time, float("inf"))
        return run
