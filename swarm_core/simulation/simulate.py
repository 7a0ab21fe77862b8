"""Ensembles of runs of a well-mixed swarm."""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from .._support import checks as check
from .._support.checks import Seed
from .._support.interrupts import uninterrupted
from .._support.progress import Progress
from ..model.changes import Changes, Timeline
from ..model.starts import StartArgument
from ..model.swarm import Swarm
from ..theory.first_state import Start
from .run import Run
from .updates import Update

MAX_COUNTS = 100_000_000
MAX_RUNS = 1_000_000
MAX_STEPS = 1_000_000_000
_WORTH_A_THREAD = 5_000  # Steps.


def simulate(
    swarm: Swarm,
    steps: int = 2000,
    runs: int = 1,
    seed: Seed = None,
    start: StartArgument = "passive",
    update: str = "parallel",
    every: float = 1,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    changes: Changes | None = None,
) -> Run:
    """Simulate `runs` independent swarms, and record them at times 0, every, 2·every, ... ≤ steps.

    Parameters
    ----------
    seed : an int or a NumPy Generator. Each run gets a stream of its own from it, so that a run
        depends neither on the runs after it nor on the number of threads.
    start : "passive", "random" (all dance), "sparse" (5% dance), "fixed_point", "stationary" (a
        draw from the law of `marginals`, at any n; not for a rule) or k+1 fractions.
    update : "parallel" (all bees at once, as in the paper's algorithms) or "sequential" (the
        master equation, with time in sweeps; for the simplified model only).
    every : how many steps lie between records. The runs end at the last record, with a warning if
        that is before `steps`. For the sequential update it need not be whole.
    threads : at most this many; by default one for each processor. A rule of one's own is always
        called from this thread.
    progress : whether to show a bar; by default, once the work has taken two seconds.
    changes : a dict from a step to what changes then, as in `{2000: {"lam": 0.3}}`. The counts at
        that step are the last under the old swarm. `start` is that of the swarm before any change.
    """
    timeline, begin = Timeline(swarm, changes), Start(swarm, start)
    steps = check.whole("steps", steps, 0, MAX_STEPS)
    runs = check.whole("runs", runs, 1, MAX_RUNS)
    parallel = check.choice("update", update, ("parallel", "sequential")) == "parallel"
    every = _checked_every(every, parallel)
    # The margin is for such as 0.1, which goes into 3 only 29 times.
    rows = int(steps / every * (1 + 1e-14)) + 1
    end = (rows - 1) * every
    remedy = "lower runs or steps"
    values = runs * rows * (swarm.k + 1)
    check.size("runs × (steps/every) × states", values, MAX_COUNTS, f"{remedy}, or raise every")
    check.size("runs × steps", runs * steps, MAX_STEPS, remedy)
    if threads is None:
        threads = min(os.cpu_count() or 1, 1 + runs * steps // _WORTH_A_THREAD)
    else:
        threads = check.whole("threads", threads, 1, 1024)
    method = Update(timeline, parallel, end, runs, every, begin)
    bar = Progress(runs, progress, "Simulating")
    streams = check.generator(seed).integers(2**64, size=(runs, 4), dtype=np.uint64)
    if end < steps * (1 - 1e-13):
        warnings.warn(
            f"steps={steps} is not a multiple of every={every}, so "
            + (f"the runs end at step {end:.12g}" if end else "only step 0 is recorded")
            + ": choose an `every` that divides `steps`",
            stacklevel=2,
        )
    counts = np.empty((runs, rows, swarm.k + 1), dtype=np.int64)
    waiting = iter(range(runs))

    def work() -> Iterator[float]:
        """Take runs until none is left. After each slice, yield the part of a run that it was."""
        rng = np.random.Generator(np.random.SFC64(0))
        state = dict(rng.bit_generator.state)
        for run in waiting:
            # Setting the state is many times quicker than making a generator for each run.
            rng.bit_generator.state = state | {"state": {"state": streams[run]}}
            before = 0.0
            for now in method.run(rng, counts[run], begin.draw(swarm.n, rng)):
                yield (now - before) / end if end else 1.0
                before = now

    with bar:
        _share_out(work, min(threads, runs) if method.compiled else 1, bar)
    times = np.arange(rows) * every
    if isinstance(every, float):  # So that 3 × 0.1 is 0.3.
        times = times.round(14 - len(str(steps)))
    return Run(swarm, times, counts, timeline.changes)


def _checked_every(every: Any, parallel: bool) -> float:
    """An int wherever it is whole."""
    if not parallel:
        every = check.number("every", every, 1e-6, MAX_STEPS)
        return int(every) if every.is_integer() else every
    try:
        return check.whole("every", every, 1, MAX_STEPS)
    except ValueError as error:
        hint = ": only update='sequential' has times between steps" * bool(0 < every < MAX_STEPS)
        raise ValueError(f"{error}{hint}") from None


def _share_out(work: Callable[[], Iterator[float]], threads: int, bar: Progress) -> None:
    """Run `work` on each of some threads. An interrupt or an error stops them all after a slice."""
    if threads == 1:
        for amount in work():
            bar.advance(amount)
        return
    done, stopped = [0.0] * threads, threading.Event()

    def serve(thread: int) -> None:
        for amount in work():
            done[thread] += amount
            if stopped.is_set():
                return

    def stop() -> None:
        stopped.set()
        pool.shutdown()

    # Ctrl-C inside the pool's own code can lose a thread that has just started, or keep a lock.
    pool = ThreadPoolExecutor(threads)
    try:
        busy = {uninterrupted(pool.submit, serve, thread) for thread in range(threads)}
        while busy:
            finished, busy = uninterrupted(wait, busy, 0.1, FIRST_EXCEPTION)
            for worker in finished:
                worker.result()
            bar.reach(sum(done))
    finally:
        uninterrupted(stop)
