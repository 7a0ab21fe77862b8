"""The clock of `displays.js`, for a visitor without a browser. It wakes only when it must ask."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

_FRAME_SECONDS = 0.015


class Clock:
    """Her screen keeps up with any rate, so `frames` counts all that came in time."""

    def __init__(self, tick: Callable[[list[int]], None]) -> None:
        self._tick, self._item = tick, dict[str, Any]()
        self.frames, self._step = 0, 0
        self._seen, self._left = [0, 0], list[int]()
        self._show_at = self._asked_at = 0.0
        self._awaited = self._held = False
        self._timer: asyncio.TimerHandle | None = None

    @property
    def playing(self) -> bool:
        return bool(self._item.get("playing"))

    def hear(self, item: dict[str, Any], step: int) -> None:
        """A message has come, with this clock and this step in words."""
        self._play()
        self._awaited &= bool(item.get("playing")) and item["served"] == self._item.get("served")
        new_reel = item.get("reel") != self._seen[0]
        self._left = [at for at in item.get("steps", ()) if new_reel or at > self._seen[1]]
        before = self._seen[1] if self._item.get("reel") == self._seen[0] else self._step
        self.frames += "reel" not in item and step > before  # One that came alone.
        self._item, self._step = item, step
        self._ask_when_due()

    def hold(self, held: bool) -> list[int]:
        """While a request is on its way, the frame stays. Returns which it is."""
        self._play()
        self._held = held
        self._ask_when_due()
        return self._seen

    def _play(self) -> None:
        now = time.perf_counter()
        while self._left and not self._held and self._show_at <= now:
            self._seen = [self._item["reel"], self._left.pop(0)]
            self._show_at += self._item["gap"] / 1000
            self.frames += 1
        if self._held or not self._left:
            self._show_at = max(self._show_at, now + _FRAME_SECONDS / 2)

    def _ask_when_due(self) -> None:
        item, now = self._item, time.perf_counter()
        if self._timer:
            self._timer.cancel()
        if self._awaited or not self.playing:
            return
        self._play()
        due = self._asked_at + max(item.get("wait", 0) / 1000, _FRAME_SECONDS)
        if (spare := len(self._left) - item.get("lead", 0)) > 0:
            due = max(due, self._show_at + (spare - 1) * item["gap"] / 1000, now + 0.001)
        if due > now:
            self._timer = asyncio.get_running_loop().call_later(due - now, self._ask_when_due)
        else:
            self._awaited, self._asked_at = True, now
            self._tick(self._seen)
