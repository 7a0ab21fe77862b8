"""Work off the event loop: shared fairly, dropped when nobody wants it, and remembered a while."""

import asyncio
import contextvars
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from enum import Enum
from functools import partial
from typing import Any, NamedTuple, TypeVar

from . import turns
from .cache import Cache
from .faults import described
from .loop import running_loop
from .warmup import warm_up

CACHED_RESULTS, CACHED_BYTES = 512, 100_000_000
REPORT_SECONDS = 0.25  # Of work, for each who listens, since a report redraws all their screens.
SLICE_GAP_SECONDS = 0.05  # The longest that a simulation whose turn it is gives way.
CROWDED_SECONDS = 0.02  # For two turns of the event loop.
HEAD_START_SECONDS = 0.03  # That one piece of longer theory has before the next may begin.

T = TypeVar("T")
_log = logging.getLogger("swarm_lab")


def _give_way() -> None:
    """On Linux a thread has its own priority, so simulations can yield to the event loop."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


_CORES = os.cpu_count() or 2
SIMULATORS = ThreadPoolExecutor(turns.SPARE_CORES, "simulate", initializer=_give_way)
#: For work that someone is watching, which must not queue behind simulations.
PROMPT = ThreadPoolExecutor(max(4, _CORES), "prompt")
#: For users' own functions, which may take any time and cannot be sliced.
GUESTS = ThreadPoolExecutor(max(4, _CORES), "guest", initializer=_give_way)


class Pace(Enum):
    #: A few milliseconds of theory, computed at once.
    NOW = 1
    #: Longer theory, computed in a thread while the previous answer stays on screen.
    SOON = 2
    #: A simulation, started once the sliders rest. The previous one is taken down at once.
    LATER = 3


class Task(NamedTuple):
    """A pure function and its arguments. Equal tasks have equal results.

    The function may be a generator that yields (progress, result so far) every few tens of
    milliseconds. Between those slices other visitors get their turn, and the task can be dropped.
    """

    function: Callable[..., Any]
    arguments: tuple
    pace: Pace = Pace.NOW
    #: Which kernels it needs: None, the opening tab's (False) or all of them (True).
    kernels: bool | None = None
    #: Set where a user's code is involved, which may answer differently the next time. Its result
    #: is remembered only if the stamp is a string, which then names one occasion.
    stamp: object = None
    #: Whether it only refines what is shown. Then its old result is taken down at once.
    spare: bool = False
    #: For a simulation, the `runs` that its result needs for a first look.
    enough: int | None = None

    def has_enough(self, result: Any) -> bool:
        return self.enough is not None and result is not None and result.runs >= self.enough

    @property
    def remembered(self) -> bool:
        return isinstance(self.stamp, str | None)


class Outcome(NamedTuple):
    result: Any = None
    progress: float = 0.0
    done: bool = False
    #: Why there is no result, in words for the visitor.
    refusal: str = ""
    warming: bool = False
    #: Whether the result is still that of an earlier task.
    stale: bool = False
    #: What a user's own code raised.
    error: Exception | None = None


Listener = Callable[[Task, Outcome], None]
_cache: Cache[Task, Outcome] = Cache(CACHED_RESULTS, CACHED_BYTES)
_starts: dict[asyncio.AbstractEventLoop, asyncio.Lock] = {}


class _Job:
    def __init__(self, task: Task) -> None:
        self.task, self.listeners, self.latest = task, set[Listener](), Outcome()
        self.running = spawn(_run(self))

    def tell(self, outcome: Outcome) -> None:
        self.latest = outcome
        for listener in list(self.listeners):
            listener(self.task, outcome)


_jobs: dict[tuple[Task, asyncio.AbstractEventLoop], _Job] = {}


def has_loop() -> bool:
    """Whether work can go on in the background, as it cannot in a plain script."""
    return running_loop() is not None


def spawn(work: Coroutine[Any, Any, None]) -> asyncio.Task:
    """Run `work` in no visitor's context, so that it cannot write to a page outside its lock."""

    def report(task: asyncio.Task) -> None:
        if not task.cancelled() and task.exception():
            _log.error("Background work failed", exc_info=task.exception())

    task = asyncio.get_running_loop().create_task(work, context=contextvars.Context())
    task.add_done_callback(report)
    return task


async def let_others_first(seconds: float = 1) -> None:
    """Wait up to so long for a lull, so that a crowd's sliders are answered first."""
    deadline = time.monotonic() + seconds
    while (began := time.monotonic()) < deadline:
        await asyncio.sleep(0)
        await asyncio.sleep(0)  # What arrived during the first turn is handled in the second.
        if (lag := time.monotonic() - began) < CROWDED_SECONDS:
            return
        await asyncio.sleep(min(2 * lag, 0.3 * seconds))


def cached(task: Task) -> Outcome | None:
    return _cache.get(task) if task.remembered else None


def _outcomes(task: Task) -> Iterator[Outcome]:
    try:
        result = task.function(*task.arguments)
        if isinstance(result, Iterator):
            slices = result
            for progress, result in slices:
                if progress < 1:
                    yield Outcome(result, progress)
        outcome = Outcome(result, 1.0, done=True)
    except Exception as error:
        if isinstance(error, ValueError) and not task.stamp:
            outcome = Outcome(progress=1.0, done=True, refusal=str(error))
        elif task.stamp:
            hers = None if described(error) == str(error) else error
            outcome = Outcome(progress=1.0, done=True, refusal=described(error), error=hers)
        else:
            raise
    if task.remembered:
        _cache.put(task, outcome)
    yield outcome


def finish(task: Task) -> Outcome:
    """Compute the task here and now."""
    return cached(task) or next(outcome for outcome in _outcomes(task) if outcome.done)


def subscribe(task: Task, listener: Listener) -> Callable[[], None]:
    """Have `listener` told of the task's progress. Returns the function that unsubscribes.

    Visitors who want the same task share one job, and it stops when the last of them leaves.
    """
    key = task, asyncio.get_running_loop()
    if key not in _jobs or _jobs[key].running.done():
        _jobs[key] = _Job(task)
    job = _jobs[key]
    job.listeners.add(listener)

    def unsubscribe() -> None:
        job.listeners.discard(listener)
        if not job.listeners and _jobs.get(key) is job:
            del _jobs[key]
            job.running.cancel()
            # It holds the job in turn, and the work must stop without waiting for a collection.
            del job.running

    return unsubscribe


def so_far(task: Task) -> Outcome | None:
    """What is known already, perhaps because another visitor asked for the same."""
    if known := cached(task):
        return known
    job = _jobs.get((task, asyncio.get_running_loop()))
    return job.latest if job and job.latest.result is not None else None


async def _promptly(work: Callable[[], T]) -> T:
    """Each waits for a lull of its own. Otherwise a crowd's theory would all begin at once, and
    take Python's lock from the sliders.
    """
    async with _starts.setdefault(asyncio.get_running_loop(), asyncio.Lock()):
        await let_others_first()
        result = asyncio.wrap_future(PROMPT.submit(work))
        try:
            await asyncio.wait([result], timeout=HEAD_START_SECONDS)
        except asyncio.CancelledError:
            result.cancel()  # `wait` would leave it in the queue.
            raise
    return await result


async def aside(work: Callable[[], T]) -> T:
    """Do it in a thread, at once."""
    return await asyncio.wrap_future(PROMPT.submit(work))


async def in_turn(work: Callable[[], T], claim: turns.Claim) -> T:
    """Do a slice of work, once it is this claim's turn and the event loop has time to spare."""
    async with turns.turn(claim):
        await let_others_first(SLICE_GAP_SECONDS)
        return await asyncio.wrap_future(SIMULATORS.submit(work))


async def _run(job: _Job) -> None:
    task, claim = job.task, turns.Claim()
    if task.kernels is not None and not (ready := warm_up(task.kernels)).done():
        job.tell(Outcome(warming=True))
        await asyncio.wrap_future(ready)
    outcomes, outcome, untold = _outcomes(task), Outcome(), 0.0

    def next_slice() -> Outcome:
        nonlocal untold
        began, outcome = time.monotonic(), next(outcomes)
        untold += time.monotonic() - began
        return outcome

    compute: Any = partial(in_turn, claim=claim) if task.pace is Pace.LATER else _promptly
    if task.spare:  # Or in a drag, a sentence would flicker.
        await asyncio.sleep(turns.SETTLE_SECONDS)
    while not outcome.done:
        try:
            outcome = await compute(next_slice)
        except Exception:
            _log.exception("Could not compute %s%r", task.function.__name__, task.arguments)
            outcome = Outcome(done=True, refusal="this could not be computed; see the server's log")
        if compute is _promptly:
            compute = aside
        looked = claim.first_look and task.has_enough(outcome.result)
        first = task.pace is Pace.SOON and job.latest.result is None and outcome.result is not None
        claim.first_look, claim.progress = claim.first_look and not looked, outcome.progress
        if looked or first or outcome.done or untold > REPORT_SECONDS * len(job.listeners):
            untold = 0.0
            job.tell(outcome)
