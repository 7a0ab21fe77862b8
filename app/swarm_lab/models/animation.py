"""Models that keep running, and that the sliders steer as they run."""

import asyncio
import logging
import threading
import time
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np
import param

import swarm_core as sc

from ..runtime import jobs
from ..runtime.faults import described
from ..runtime.warmup import warm_up
from .base import Model
from .bookmarks import MAX_LOGGED_CHANGES, Bookmark, is_plain
from .settings import Settings
from .snapshot import Snapshot

FRAME_SECONDS = 0.02  # The computing that a frame may ask for, unless frames are far apart.
LONGEST_GAP_SECONDS = 0.25
CATCH_UP_SECONDS = 0.05  # For one slice of a replay.
STEERING = ("lam", "mu", "sigma", "qualities", "discovery", "q0", "model")


class Frame(NamedTuple):
    """A run at one moment. It shares nothing that the run goes on to change."""

    time: int
    swarm: sc.Swarm
    #: What the run has measured so far: the times, and one array of measurements for each.
    times: np.ndarray
    history: np.ndarray
    scene: Any
    #: The settings with which the run began, and how many of its logged changes have acted.
    first: Snapshot
    changes: int


class Run:
    """Worlds that advance together. The outcome depends on the settings and on the steps at which
    they changed, but not on how the steps were divided into frames.
    """

    #: The settings that act on the running worlds, and those that start a new run.
    steering: ClassVar[tuple[str, ...]] = STEERING
    restarting: ClassVar[tuple[str, ...]] = ("start", "seed")

    def __init__(self, s: Snapshot, worlds: Sequence[Any] = ()) -> None:
        self.first = self.latest = s
        self.worlds, self.time = worlds, 0
        self.log: list[tuple[int, dict[str, Any]]] = []
        self.changes = 0
        self.samples: Any = [(0, self.measure())]
        self._stride = 1

    def measure(self) -> np.ndarray:
        raise NotImplementedError

    def scene(self, s: Snapshot) -> Any:
        raise NotImplementedError

    def next_sample(self) -> int:
        """Samples are evenly spaced on a logarithmic axis, so few are ever needed."""
        return int(self.samples[-1][0] * 1.05) + 1

    def differences(self, s: Snapshot) -> dict[str, Any]:
        keys = (*self.steering, "rule")
        return {k: getattr(s, k) for k in keys if getattr(s, k) != getattr(self.latest, k)}

    def steer(self, s: Snapshot, changes: dict[str, Any]) -> None:
        for world in self.worlds:
            world.swarm = s.swarm
        self.latest, self.changes = s, self.changes + 1
        if len(self.log) < MAX_LOGGED_CHANGES:
            self.log.append((self.time, changes))

    def advance(self, steps: int, seconds: float) -> None:
        """Take `steps` steps, or as many as fit in `seconds`, but at least one."""
        goal, deadline = self.time + steps, time.perf_counter() + seconds
        # A user's own rule is asked afresh at each call, so it gets fewer and longer ones.
        aim = 0.05 if self.latest.swarm.own_rule else 0.005
        while self.time < goal:
            due, began = self.next_sample(), time.perf_counter()
            stride = min(self._stride, goal - self.time, due - self.time)
            for world in self.worlds:
                world.advance(stride)
            self.time += stride
            now = time.perf_counter()
            self._stride = max(1, min(2 * self._stride, int(aim * stride / (now - began + 1e-6))))
            if self.time == due:
                self.samples.append((self.time, self.measure()))
            if now > deadline:
                break

    def frame(self, s: Snapshot) -> Frame:
        times, history = map(np.array, zip(*self.samples, strict=True))
        swarm = self.latest.swarm
        return Frame(self.time, swarm, times, history, self.scene(s), self.first, self.changes)


class Animation(Model):
    """Keeps one `Run`, and publishes its frames.

    It has no timer. The browser asks for frames as it draws them, so a slow phone is
    never flooded, and a closed tab or a cleared cell stops at once.
    """

    playing = param.Boolean(False)

    run_type: ClassVar[type[Run]]
    #: Whether it needs kernels beyond those of the opening tab.
    all_kernels: ClassVar[bool] = False

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.frame: Frame | None = None
        #: How many ticks have been answered.
        self.served = self._ticks = self._asked = 0
        self._warming, self._refusal = False, ""
        self._computed = 0.0  # When the latest frame was.
        self._run: Run | None = None
        self._lock = threading.Lock()
        self._worker: asyncio.Task | None = None
        self._owed = self._ticked = 0.0
        self._resets = self._resets_done = 0
        #: The bookmark that is yet to be reached, and how much of the way has been gone.
        self._resuming: Bookmark | None = None
        self._resumed = 0.0
        settings.param.watch(self._begin_scenario, "scenario")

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
        return 0.0 if self._warming or (self.frame is None and not self._refusal) else None

    @property
    def warming(self) -> bool:
        return self._warming

    @property
    def refusal(self) -> str:
        return self._refusal

    def tick(self) -> None:
        """Ask for the frame that is due now. Two displays that both ask do not double the speed."""
        if self.playing and self.active:
            self._ticks += 1
            before, self._ticked = self._ticked, time.monotonic()
            self._request(self.speed * min(self._ticked - before, LONGEST_GAP_SECONDS))

    @param.depends("playing", watch=True)
    def _start_clock(self) -> None:
        self._ticked = time.monotonic()

    def step(self) -> None:
        self.playing = False
        self._request(1)

    def reset(self) -> None:
        self._resets, self._owed, self._resuming = self._resets + 1, 0.0, None
        self._request(0)

    def advance(self, steps: int) -> None:
        """Take exactly `steps` steps here and now."""
        frame = self._compute(self.settings.snapshot(), self._resets, steps, np.inf)
        self.settings.circle.home.call(self._publish, frame)

    def finish(self) -> None:
        self.advance(0)

    async def finished(self) -> None:
        while self._worker and self.frame is None:
            await asyncio.sleep(0.05)

    def changes(self, frame: Frame) -> list[tuple[int, dict[str, Any]]]:
        """The steps at which settings changed on the way to `frame`, and their new values."""
        if frame.changes > MAX_LOGGED_CHANGES:
            raise ValueError(
                f"this run has been steered more than {MAX_LOGGED_CHANGES:,} times, which is too "
                "often to replay: press Reset"
            )
        return self._run.log[: frame.changes] if self._run else []

    def bookmark(self) -> Bookmark | None:
        """Where the run is, unless it has not begun or cannot be replayed from plain values."""
        frame = self.frame
        if self._resuming or not frame or not frame.time or frame.changes > MAX_LOGGED_CHANGES:
            return self._resuming
        keys, log = (*self.steering, *self.run_type.restarting), self.changes(frame)
        first = {key: value for key in keys if is_plain(value := getattr(frame.first, key))}
        if any("rule" in changes for _, changes in log):
            return None
        return Bookmark(first, log, frame.time, self.playing)

    def resume(self, mark: Bookmark) -> None:
        """Replay a run up to its bookmark, in the background, once it is on screen."""
        self._resuming, self._resumed = mark, 0.0
        self._follow()
        self._announce()

    async def _replay(self, mark: Bookmark) -> Run | None:
        """None if Reset was pressed, or the tab closed, on the way."""
        await asyncio.wrap_future(warm_up(self.all_kernels))
        draft = Settings(**self.settings.values() | mark.first, rule=self.settings.rule)
        run = await asyncio.wrap_future(jobs.PROMPT.submit(self.run_type, draft.snapshot()))
        for step, changes in (*mark.log, (mark.time, {})):
            while run.time < step:
                await jobs.in_turn(partial(run.advance, step - run.time, CATCH_UP_SECONDS))
                if self._resuming is not mark or self._closed:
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
                self._run, self._resets_done, self._owed = run, self._resets, 0.0
                self.playing = mark.playing and self.active
        except (TypeError, ValueError) as error:
            logging.getLogger("swarm_lab").info("A run could not be resumed: %s", error)
        finally:
            if self._resuming is mark:
                self._resuming = None

    def _follow(self, *events: Any) -> None:
        if self.active:
            self._request(0)
        else:
            self.playing = False

    def _begin_scenario(self, event: Any) -> None:
        if event.new:
            self.playing, self._resets, self._owed = False, self._resets + 1, 0.0
            self._resuming = None
            self._follow()

    def _request(self, steps: float) -> None:
        if not jobs.has_loop():
            self.advance(int(steps))
            return
        self._owed = min(self._owed + steps, 1 + self.speed * LONGEST_GAP_SECONDS)
        self._asked += 1
        if self._worker is None:
            self._worker = jobs.spawn(self._work())

    async def _work(self) -> None:
        taken = -1  # The requests that arrive during one frame are all answered by the next.
        try:
            while taken != self._asked:
                if self._resuming:
                    await self._catch_up(self._resuming)
                if self._owed >= 1 and not (ready := warm_up(self.all_kernels)).done():
                    self._warming = True
                    self._announce()
                    await asyncio.wrap_future(ready)
                steps, self._owed = divmod(self._owed, 1)
                taken, ticks, self._warming = self._asked, self._ticks, False
                # Where drawing is slow, as in a notebook, computing gets up to half of the time.
                rested = min(time.monotonic() - self._computed, LONGEST_GAP_SECONDS / 2)
                seconds = max(FRAME_SECONDS, rested)
                request = self.settings.snapshot(), self._resets, int(steps), seconds
                try:
                    frame = await asyncio.wrap_future(jobs.PROMPT.submit(self._compute, *request))
                except Exception as error:
                    if not isinstance(error, ValueError) and request[0].rule is None:
                        raise
                    self.served, self._refusal, self.playing = ticks, described(error), False
                    self._announce()
                    continue
                self.served, self._computed = ticks, time.monotonic()
                if self._run and frame.first is self._run.first and frame.time == self._run.time:
                    self._publish(frame)
                if steps:
                    await jobs.let_others_first()
        finally:
            self._worker = None

    def _publish(self, frame: Frame) -> None:
        self.frame, self._refusal = frame, ""
        self._announce()

    def _compute(self, s: Snapshot, resets: int, steps: int, seconds: float) -> Frame:
        with self._lock:
            run = self._run
            if run is None or resets > self._resets_done or self._outdated(run, s):
                run = self._run = self.run_type(s)
                self._resets_done = resets
            if steps:
                if changes := run.differences(s):
                    run.steer(s, changes)
                run.advance(steps, seconds)
            return run.frame(s)

    def _outdated(self, run: Run, s: Snapshot) -> bool:
        if s.swarm.k != run.first.swarm.k:
            return True
        if run.time == 0 and run.differences(s):
            return True  # Nothing has happened yet, so the run begins with the new settings.
        return any(getattr(s, key) != getattr(run.first, key) for key in run.restarting)
