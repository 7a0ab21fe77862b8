"""Models that keep running, and that the sliders steer as they run."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import param

from ..runtime import jobs
from ..runtime.faults import described
from ..runtime.frames import Frames, Order
from ..runtime.turns import Claim
from ..runtime.warmup import warm_up
from ..state.settings import Settings
from .base import Model
from .bookmarks import MAX_LOGGED_CHANGES, Bookmark, is_plain
from .run import Frame, Run
from .stepper import Stepper

CATCH_UP_SECONDS = 0.05  # For one slice of a replay.
#: What the browser says is on screen: a reel, and a step in it.
Seen = list[int] | None


class Animation(Model):
    """Keeps one `Run`, and publishes its frames.

    `frame` is the last that is known to have been on screen, and the browser plays those `ahead` of
    it by itself. Whatever a visitor does, she first says which she sees, and it acts on that one.
    """

    playing = param.Boolean(False)

    run_type: ClassVar[type[Run]]
    #: Whether it needs kernels beyond those of the opening tab.
    all_kernels: ClassVar[bool] = False
    #: The seconds between frames, if it has no use for more.
    least_gap: ClassVar[float] = 0.0

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.frame: Frame | None = None
        self.ahead: list[Frame] = []
        self.frames = Frames(self._make_frames)
        #: Until someone takes it over, the run stands at this step, and begins anew at each change.
        self.head_start = 0
        #: The head start that each swarm gets when it is opened.
        self.first_step = 0
        #: Whether playing stops at the horizon.
        self.ends = False
        self._warming, self._refusal = False, ""
        self._stepper, self._resets = Stepper(self.run_type, self.frames), 0
        #: The bookmark that is yet to be reached, and how much of the way has been gone.
        self._resuming: Bookmark | None = None
        self._resumed = 0.0

    @property
    def steering(self) -> tuple[str, ...]:
        """The settings that act on a running swarm."""
        return self.run_type.steering

    @property
    def speed(self) -> float:
        """Steps a second."""
        return self.settings.speed

    @property
    def progress(self) -> float | None:
        if self._resuming:
            return self._resumed
        waiting = (self.frame is None or self.stale) and not self._refusal
        return 0.0 if self._warming or waiting else None

    @property
    def stale(self) -> bool:
        if not (self.head_start and self.frame):
            return False
        first = self.frame.first
        keys = (*self.steering, *self.run_type.restarting)
        return any(getattr(first, key) != getattr(self.settings, key) for key in keys)

    @property
    def warming(self) -> bool:
        return self._warming

    @property
    def refusal(self) -> str:
        return self._refusal

    def tick(self, seen: Seen = None) -> None:
        """Ask for more frames."""
        if self.playing and self.active:
            self._see(seen)
            if self._at_the_end:
                self.playing = False
            else:
                self.frames.tick(self.speed, self.least_gap, len(self.ahead))

    @property
    def _at_the_end(self) -> bool:
        return bool(self.ends and self.frame and self.frame.time >= self.settings.horizon)

    def hold(self, seen: Seen) -> None:
        """Go on from the frame that is on screen, and drop those after it."""
        if self.ahead:
            self.frames.start_clock()
        self._see(seen)
        self.ahead = []
        self.frames.cut()
        self._announce()

    def _see(self, seen: Seen) -> None:
        match seen:
            case [self.frames.reel, int(step)]:
                while self.ahead and self.ahead[0].time <= step:
                    self.frame, *self.ahead = self.ahead

    def _skip_ahead(self) -> None:
        """Python does not know what is on screen, and must not take the picture back in time."""
        if self.ahead:
            self.frame, self.ahead = self.ahead[-1], []
        self.frames.cut()

    @param.depends("playing", watch=True)
    def _start_clock(self) -> None:
        self.frames.start_clock()
        self.head_start *= not self.playing
        if self.playing and self._at_the_end:
            self.frame = None
            self.reset()
        if not self.playing:  # On a busy server they would be taken long after the Pause.
            self.frames.forget_requests()
            self._skip_ahead()
        self._announce()

    def step(self) -> None:
        self.playing, self.head_start = False, 0
        self._request(1)

    def reset(self) -> None:
        self._rewind()
        self._request(0)

    def advance(self, steps: int) -> None:
        """Take exactly `steps` steps here and now."""
        self.head_start *= not steps
        home = self.settings.shared_state.home
        home.call(self._skip_ahead)
        home.call(self._jump_to, *self.frames.now(self._work(Order((steps,)))))

    def _jump_to(self, frame: Frame) -> None:
        self._skip_ahead()
        self._publish(frame)

    def finish(self) -> None:
        self.advance(0)

    async def finished(self) -> None:
        while self.frames.busy and self.progress is not None:
            await asyncio.sleep(0.05)

    def changes(self, frame: Frame) -> list[tuple[int, dict[str, Any]]]:
        """The steps at which settings changed on the way to `frame`, and their new values."""
        if frame.changes > MAX_LOGGED_CHANGES:
            raise ValueError(
                f"this run has been steered more than {MAX_LOGGED_CHANGES:,} times, which is too "
                "often to replay: press Reset"
            )
        return run.log[: frame.changes] if (run := self._stepper.run) else []

    def bookmark(self) -> Bookmark | None:
        """Where the run is, unless it has not begun or cannot be replayed from plain values."""
        frame = self.frame
        if self._resuming or self.head_start or not frame or not frame.time:
            return self._resuming
        if frame.changes > MAX_LOGGED_CHANGES:
            return None
        keys, log = (*self.steering, *self.run_type.restarting), self.changes(frame)
        first = {key: value for key in keys if is_plain(value := getattr(frame.first, key))}
        if any("rule" in changes for _, changes in log):
            return None
        return Bookmark(first, log, frame.time, self.playing)

    def resume(self, mark: Bookmark) -> None:
        """Replay a run up to its bookmark, in the background, once it is on screen."""
        self._resuming, self._resumed, self.head_start = mark, 0.0, 0
        self._follow()
        self._announce()

    def take_up(self, other: "Animation") -> None:
        """Go to where another has got to, or is on its way to."""
        self.head_start = other.head_start
        if mark := other.bookmark():
            self.resume(replace(mark, playing=False))

    async def _replay(self, mark: Bookmark) -> Run | None:
        """None if Reset was pressed, or the tab closed, on the way."""
        await asyncio.wrap_future(warm_up(self.all_kernels))
        draft = Settings(**self.settings.values() | mark.first, rule=self.settings.rule)
        run = await jobs.aside(partial(self.run_type, draft.snapshot()))
        claim = Claim()
        for step, changes in (*mark.log, (mark.time, {})):
            while run.time < step:
                await jobs.in_turn(partial(run.advance, step - run.time, CATCH_UP_SECONDS), claim)
                if self._resuming is not mark or self.closed:
                    return None
                self._resumed = run.time / mark.time
                self._announce()
            draft.change(**changes)
            if differences := run.differences(s := draft.snapshot()):
                run.steer(s, differences)
        return run

    async def _catch_up(self, mark: Bookmark) -> None:
        try:
            if run := await self._replay(mark):
                self._stepper.adopt(run, self._resets)
                self.playing = mark.playing and self.active
        except (TypeError, ValueError) as error:
            logging.getLogger("swarm_lab").info("A run could not be resumed: %s", error)
        finally:
            if self._resuming is mark:
                self._resuming = None

    def _follow(self, *events: Any) -> None:
        self._skip_ahead()
        if self.active:
            self._request(0)
            if self.head_start:
                self._announce()
        else:
            self.playing = False

    def begin_again(self) -> None:
        self.playing = False
        self._rewind()
        self.head_start = self.first_step
        self._follow()

    def _rewind(self) -> None:
        self._resets, self._resuming, self.head_start = self._resets + 1, None, 0
        self.frames.forget_requests()
        self._skip_ahead()

    def _request(self, steps: float) -> None:
        if jobs.has_loop():
            self.frames.request(steps, self.speed)
        else:
            self.advance(int(steps))

    async def _make_frames(self, order: Order) -> None:
        if self._resuming:
            await self._catch_up(self._resuming)
        stepping = any(order.strides) or self.head_start
        if stepping and not (ready := warm_up(self.all_kernels)).done():
            self._warming = True
            self._announce()
            await asyncio.wrap_future(ready)
        self._warming = False
        own_rule = self.settings.rule is not None
        compute = self.frames.in_turn if self.head_start and self.frame else self.frames.aside
        try:
            frames = await compute(self._work(order))
        except Exception as error:
            if not isinstance(error, ValueError) and not own_rule:
                raise
            self._refusal, self.playing = described(error), False
            self._announce()
            return
        if order.reel is not None:
            self.ahead = self.ahead + (frames or []) * (order.reel == self.frames.reel)
            self._announce()
        elif frames and (run := self._stepper.run) and run.is_at(frames[0]):
            self._publish(frames[0])

    def _publish(self, frame: Frame) -> None:
        self.frame, self._refusal = frame, ""
        self._announce()

    def _work(self, order: Order) -> Callable[[], list[Frame]]:
        """The order with all that it needs of the present, for any thread to carry out."""
        s, seen = self.settings.snapshot(), self.frame.time if self.frame else 0
        order = replace(order, end=s.horizon) if self.ends else order
        return partial(self._stepper.compute, s, self._resets, self.head_start, seen, order)
