"""The part that all animated views share: Play, Step, Reset, and replay."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from ..models.animation import STEERING, Frame
from ..models.settings import KEYS
from ..runtime.form import Form, Item
from . import controls, exports
from .view import WARMING, View

T = TypeVar("T")
MAX_STEPS = 10**9


class AnimatedView(View):
    @property
    def playing(self) -> bool:
        """Set it to play or pause. A view plays only while it is on screen."""
        return self._model.playing

    @playing.setter
    def playing(self, playing: bool) -> None:
        self._model.playing = playing

    @property
    def time(self) -> int:
        """The steps taken since the last reset."""
        self._finish()
        return self._model.frame.time

    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps now."""
        if isinstance(steps, bool) or not hasattr(steps, "__index__"):
            raise TypeError(f"steps must be a whole number, not {steps!r}")
        if not 0 <= steps <= MAX_STEPS:
            raise ValueError(f"steps must be from 0 to {MAX_STEPS:,}, not {steps}")
        self._model.advance(int(steps))

    def reset(self) -> None:
        """Go back to the start, with the same seed."""
        self._model.reset()

    def python(self, plot: str | None = None) -> str:
        if self._model.frame is None:
            self._finish()
        frame = self._model.frame
        first = {key: getattr(frame.first, key) for key in self._model.run_type.steering}
        values, changes = super()._exported_settings() | first, self._model.changes(frame)
        return exports.snippet(type(self).__name__, self._named(plot), values, changes, frame.time)

    def _exported_settings(self) -> dict[str, Any]:
        """The rules under which the last step was taken, and how often they changed before it."""
        frame = self._model.frame
        rules = {key: getattr(frame.swarm, key) for key in STEERING}
        return super()._exported_settings() | rules | {"changes": frame.changes}

    def _of_frame(self, function: Callable[[Frame], T], otherwise: Any = None) -> Callable[[], T]:
        return lambda: function(self._model.frame) if self._model.frame else otherwise

    def _status(self) -> tuple[float | None, str]:
        waiting = self._model.warming or self._model.frame is None
        return 0.0 if waiting else None, WARMING * self._model.warming

    def _knobs(self) -> tuple[str, ...]:
        """The settings whose controls sit with the Play button, except in presenter mode."""
        return ()

    def _extra_items(self) -> list[Item]:
        return []

    def _player_items(self) -> list[Item]:
        model, knobs = self._model, () if self.present else self._knobs()
        buttons = [
            controls.button("play", "Pause" if model.playing else "Play", primary=True),
            controls.button("step", "Step"),
            controls.button("reset", "Reset"),
            controls.words("time", f"Step {model.frame.time if model.frame else 0:,}"),
        ]
        return [
            controls.group("transport", buttons),
            *(controls.control(self.settings, key) for key in ("speed", *knobs)),
            *self._extra_items(),
            {"kind": "clock", "key": "clock", "playing": model.playing, "served": model.served},
        ]

    def _act(self, key: str, value: Any) -> None:
        if key == "tick":
            self._model.tick()
        elif key == "play":
            self.playing = value == "Play"
        elif key == "step":
            self._model.step()
        elif key == "reset":
            self.reset()
        else:
            controls.apply(self.settings, key, value)

    @cached_property
    def _player(self) -> Form:
        form = Form("player", self._player_items, self._act)
        self._model.param.watch(form.refresh, ["changed", "playing"])
        self.settings.param.watch(form.clear_errors, list(KEYS))
        return form

    def _beside(self) -> Form | None:
        return self._player if len(self._plots) == 1 else None

    def _parts(self) -> list[Any]:
        return [self._player] * (len(self._plots) > 1) + super()._parts()
