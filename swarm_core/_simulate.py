"""Ensembles of runs of a well-mixed swarm."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _checks as check
from . import _dances as dances
from . import _mixed as mixed
from ._checks import Floats, Ints, Seed
from ._rates import rates
from ._starts import Start, StartArgument
from ._swarm import Swarm, checked_swarm

MAX_COUNTS = 100_000_000
MAX_STEPS = 1_000_000_000
MAX_EVENTS = 10_000_000_000
MAX_CALENDAR = 20_000_000
_WORTH_A_THREAD = 5_000  # Steps.


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` recorded: `counts` has shape (runs, len(times), k+1), passive first."""

    swarm: Swarm
    times: Ints
    counts: Ints

    @cached_property
    def fractions(self) -> Floats:
        """The counts as shares of the swarm."""
        return self.counts / self.swarm.n


def simulate(
    swarm: Swarm,
    steps: int = 2000,
    runs: int = 1,
    seed: Seed = None,
    start: StartArgument = "passive",
    update: str = "parallel",
    every: int = 1,
    *,
    threads: int | None = None,
) -> Run:
    """Simulate `runs` independent swarms, and record them at times 0, every, 2·every, ... ≤ steps.

    Parameters
    ----------
    seed : an int or a NumPy Generator. Each run gets a stream of its own from it, so that a run
        depends neither on the runs after it nor on the number of threads.
    start : "passive", "random" (all dance), "sparse" (5% dance), "fixed_point", "stationary" (a
        draw from the law of `marginals`, at any n) or k+1 fractions.
    update : "parallel" (all bees at once, as in the paper's algorithms) or "sequential" (the
        master equation, with time in sweeps; for the simplified model only).
    threads : at most this many; by default one for each processor.
    """
    begin = Start(checked_swarm(swarm), start)
    steps = check.whole("steps", steps, 0, MAX_STEPS)
    runs = check.whole("runs", runs, 1, 1_000_000)
    every = check.whole("every", every, 1, MAX_STEPS)
    rows = steps // every + 1
    remedy = "lower runs or steps"
    values = runs * rows * (swarm.k + 1)
    check.size("runs × (steps/every) × states", values, MAX_COUNTS, f"{remedy}, or raise every")
    check.size("runs × steps", runs * steps, MAX_STEPS, remedy)
    if threads is None:
        threads = min(os.cpu_count() or 1, 1 + runs * steps // _WORTH_A_THREAD)
    else:
        threads = check.whole("threads", threads, 1, 1024)
    threads = min(threads, runs)
    kernel, arguments = _kernel(swarm, update, steps, runs, begin)
    streams = check.generator(seed).integers(2**64, size=(runs, 4), dtype=np.uint64)
    counts = np.empty((runs, rows, swarm.k + 1), dtype=np.int64)
    waiting = iter(range(runs))

    def work() -> None:
        rng = np.random.Generator(np.random.SFC64(0))
        state = dict(rng.bit_generator.state)
        for run in waiting:
            # Setting the state is many times quicker than making a generator for each run.
            rng.bit_generator.state = state | {"state": {"state": streams[run]}}
            kernel(rng, counts[run], every, begin.draw(swarm.n, rng), swarm.n, *arguments)

    if threads == 1:
        work()
    else:
        with ThreadPoolExecutor(threads) as pool:
            for worker in [pool.submit(work) for _ in range(threads)]:
                worker.result()
    return Run(swarm, np.arange(rows) * every, counts)


def _kernel(swarm: Swarm, update: str, steps: int, runs: int, begin: Start) -> tuple[Any, tuple]:
    """The kernel for this model and update, and the arguments that all of its runs share."""
    check.choice("update", update, ("parallel", "sequential"))
    discovery, stop = rates(swarm)
    search = (1 - swarm.lam) * discovery
    if swarm.model == "les":
        if update != "parallel":
            raise ValueError(
                f"update must be 'parallel' for model='les', not {update!r}: its dances are timed "
                "in whole steps"
            )
        length = min(dances.longest_dance(swarm), steps) + 1
        what, remedy = "sites × the longest dance within steps", "lower steps, sigma or qualities"
        check.size(what, length * swarm.k, MAX_CALENDAR, remedy)
        survival = dances.survival(swarm, length)
        first = dances.survival_under_way(swarm, length) if begin.steady else survival
        return mixed.les, (search, swarm.lam, survival, first)
    if update == "parallel":
        return mixed.parallel, (search, swarm.lam, stop)
    events = runs * swarm.n * (1 + 2 * steps * stop.mean())
    remedy = "lower n, steps or runs, or use update='parallel'"
    check.size("the likely number of events for update='sequential'", events, MAX_EVENTS, remedy)
    return mixed.gillespie, (search, swarm.lam, stop)
