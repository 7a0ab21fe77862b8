"""The part that all animated views share: Play, Step, Reset, and replay."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

import swarm_core as sc

from ..models.animation import Animation
from ..models.run import Frame
from ..runtime.screen import Item
from ..state.settings import Settings
from . import controls, exports, saving
from .stage import Controls
from .view import View

T = TypeVar("T")
MAX_STEPS = 10**9
FILM_SHOTS = 24


class AnimatedView(View[Animation]):
    _predicted = False

    @property
    def playing(self) -> bool:
        """Set it to play or pause. A view plays only while it is on screen."""
        return self._model.playing

    @playing.setter
    def playing(self, playing: bool) -> None:
        self.shared_state.home.call(setattr, self._model, "playing", playing)

    @property
    def time(self) -> int:
        """The steps taken since the last reset."""
        self._finish()
        return self._frame.time

    @property
    def _frame(self) -> Frame:
        if self._model.frame is None:
            self._finish()
        assert self._model.frame is not None
        return self._model.frame

    @property
    def _now(self) -> sc.Swarm:
        """The swarm that will take the next step."""
        return self.settings.timeline.at(self._model.frame.time if self._model.frame else 0)

    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps now."""
        if isinstance(steps, bool) or not hasattr(steps, "__index__"):
            raise TypeError(f"steps must be a whole number, not {steps!r}")
        if not 0 <= steps <= MAX_STEPS:
            raise ValueError(f"steps must be from 0 to {MAX_STEPS:,}, not {steps}")
        self._model.advance(int(steps))

    def reset(self) -> None:
        """Go back to the start, with the same seed."""
        self.shared_state.home.call(self._model.reset)

    def _first_settings(self) -> dict[str, Any]:
        """Those with which the run began."""
        values, first = super()._exported_settings(), self._frame.first
        keys = (*self._model.steering, *["rule"] * (first.rule is not None or "rule" in values))
        return values | {key: getattr(first, key) for key in keys}

    def _snippet(self, plot: str) -> str:
        changes, time = self._model.changes(self._frame), self._frame.time
        return exports.snippet(
            exports.maker(type(self)), plot, self._first_settings(), changes, time
        )

    def _exported_settings(self) -> dict[str, Any]:
        """The rules under which the last step was taken, and how often they changed before it."""
        keys = (key for key in self._model.steering if key != "horizon")
        rules = {key: getattr(self._frame.stepped, key) for key in keys}
        return super()._exported_settings() | rules | {"changes": self._frame.changes}

    def _shots(self, plot: str) -> Sequence[tuple[int, saving.Shot]]:
        """The run again, on a twin, at evenly spaced steps."""
        if not (end := self._frame.time):
            raise ValueError("there is no run to film yet: call advance(steps) first")
        twin = type(self)(Settings(**self.settings.values() | self._first_settings()))
        times = set(np.linspace(0, end, FILM_SHOTS).round().astype(int).tolist())
        changes, shots = self._model.changes(self._frame), []
        for time in sorted(times | {time for time, _ in changes}):
            twin.advance(time - twin.time)
            if time in times:
                shots.append((time, saving.shot(twin.stage, plot)))
            for changed in (changed for step, changed in changes if step == time):
                twin.change(**changed)
        return shots

    def _of_frame(self, function: Callable[[Frame], T], otherwise: Any = None) -> Callable[[], T]:
        return lambda: function(self._model.frame) if self._model.frame else otherwise

    def _knobs(self) -> tuple[str, ...]:
        """The settings whose controls sit with the Play button, except in presenter mode."""
        return ()

    def _extra_items(self) -> list[Item]:
        return []

    def _player_items(self) -> list[Item]:
        model, knobs = self._model, () if self.present else self._knobs()
        label = "Pause" if model.playing else "Play"
        buttons = [
            controls.button("play", label, value=not model.playing, primary=True),
            controls.button("step", "Step", repeats=True),
            controls.button("reset", "Reset"),
            controls.words("time", f"Step {model.frame.time if model.frame else 0:,}"),
        ]
        return [
            controls.group("transport", buttons),
            *(controls.control(self.settings, key) for key in ("speed", *knobs)),
            *self._extra_items(),
            self._clock(),
        ]

    def _clock(self) -> Item:
        model, frames = self._model, self._model.frames
        clock = {"kind": "clock", "key": "clock", "playing": model.playing, "served": frames.served}
        if not model.ahead:
            return clock
        pace = {"gap": 1000 * frames.pace.gap, "lead": frames.pace.lead}
        return clock | pace | {"reel": frames.reel, "steps": [frame.time for frame in model.ahead]}

    def _act(self, key: str, value: Any) -> None:
        if key == "tick":
            self._model.tick(value)
        elif key == "seen":
            self._model.hold(value)
        elif key == "play":
            self.playing = value is True
        elif key == "step":
            self._model.step()
        elif key == "reset":
            self.reset()
        else:
            controls.apply(self.settings, key, value)

    def _player(self) -> Controls:
        return Controls(self._player_items, self._act)
