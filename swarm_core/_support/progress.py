"""A progress bar for long calls, as plain text, so that it needs no widgets and no internet."""

import sys
import threading
import time
from types import FrameType, TracebackType
from typing import TYPE_CHECKING, Self

import numpy as np

if TYPE_CHECKING:
    from tqdm import tqdm

#: With `progress=None`, a bar appears once the work has taken this many seconds.
PATIENCE = 2.0

#: Its `frame` is the function that runs this thread's outermost piece of work. A count of the
#: pieces would not do: Ctrl-C can land between a `with` and its clean-up, and leave it too high.
_outermost = threading.local()

_LAYOUT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} to go"
_LAYOUT_WITHOUT_END = "{desc}: {elapsed} gone"


def _within_other_work(frame: FrameType | None) -> bool:
    outer = getattr(_outermost, "frame", None)
    while outer and frame and frame is not outer:
        frame = frame.f_back
    return outer is not None and frame is outer


class Progress:
    """How far a piece of work has come, out of `total` in any unit (None if that is unknown).

    `progress` is the user's argument: True shows a bar at once, False never, and None once the
    work has taken two seconds in the main thread. Until a bar is shown, a report costs one look
    at the clock.

        with Progress(len(jobs), progress, "Sweeping") as bar:
            for job in jobs:
                job()
                bar.advance(1)
    """

    def __init__(self, total: float | None, progress: bool | None, label: str) -> None:
        if progress is not None and not isinstance(progress, bool | np.bool_):
            raise TypeError(f"progress must be True, False or None, not {progress!r}")
        self._total, self._label = total, label
        self._done = 0.0
        self._began = time.monotonic()
        if progress is None and threading.current_thread() is not threading.main_thread():
            progress = False  # Nobody waits at a prompt for a server's or a pool's thread.
        self._inner = _within_other_work(sys._getframe(1))
        if progress is None and self._inner:
            progress = False  # It is one part of a larger piece of work, which has the bar.
        self._patience = PATIENCE if progress is None else 0.0 if progress else np.inf
        self._bar: tqdm | None = None

    def __enter__(self) -> Self:
        self.reach(0.0)
        if not self._inner:
            _outermost.frame = sys._getframe(1)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if not self._inner:
            _outermost.frame = None
        if self._bar is not None:
            if kind is None and self._total is not None:
                self.reach(self._total)
            self._bar.close()

    def advance(self, amount: float = 1.0) -> None:
        """Report that `amount` more is done."""
        self.reach(self._done + amount)

    def reach(self, done: float) -> None:
        """Report that `done` is done in all."""
        self._done = done if self._total is None else min(done, self._total)
        if self._bar is not None:
            self._bar.update(self._done - self._bar.n)
        elif (waited := time.monotonic() - self._began) >= self._patience:
            finished = self._total is not None and self._done >= self._total * (1 - 1e-9)
            if not (finished and self._patience):  # Nobody needs a bar for a wait that is over.
                self._bar = self._open(waited)

    def _open(self, waited: float) -> "tqdm":
        from tqdm import tqdm

        bar = tqdm(
            desc=self._label,
            total=self._total,
            initial=self._done,
            delay=1e-9,  # Not drawn until its clock has been put back.
            miniters=0,
            mininterval=0.2,
            bar_format=_LAYOUT if self._total else _LAYOUT_WITHOUT_END,
            # A notebook paints the error stream red, as if something had gone wrong.
            file=sys.stdout if "ipykernel" in sys.modules else sys.stderr,
        )
        bar.start_t -= waited + 1e-6
        bar.refresh()
        return bar
