"""Simulations of bounded cost, in slices.

Budgets are in nominal seconds, estimated from the settings and never from a clock, so that a link
gives the same numbers on every machine.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

import swarm_core as sc
from swarm_core.measures.intervals import counted_wins
from swarm_core.model.changes import Changes, Timeline
from swarm_core.model.moves import moves
from swarm_core.model.rules import stop_rates

from ..runtime.jobs import Pace, Task

#: They grow from a short one, so that a first look costs little more than it needs.
FIRST_SLICE_SECONDS, SLICE_SECONDS = 0.005, 0.03
LONGEST_RUN_SECONDS = 1.5
#: What one call of a rule in plain Python costs, with the draws that follow it.
RULE_SECONDS = 3e-5


def event_seconds(swarm: sc.Swarm) -> float:
    """Roughly what one bee's move costs under the sequential update."""
    return 2e-8 + 1e-9 * (swarm.k * swarm.copies) if swarm.cacheable else RULE_SECONDS


def step_seconds(swarm: sc.Swarm, update: str = "parallel") -> float:
    """Roughly what one step of one run costs."""
    if swarm.timed:
        passive = swarm.n * sc.fixed_point(swarm)[0]
        lengths = max(swarm.qualities) * math.exp(swarm.sigma * math.sqrt(math.log(swarm.n)))
        return 3e-7 + min(passive * 4e-8, swarm.k * (lengths + 24) * 6e-8)
    if update == "sequential":
        return 1e-8 + 2 * swarm.n * _stop_rate(swarm) * event_seconds(swarm)
    return 2e-7 * (swarm.k * swarm.copies) if swarm.cacheable else RULE_SECONDS


def _stop_rate(swarm: sc.Swarm) -> float:
    """The highest rate at which a dancer can leave her site, when all states are equally full."""
    if swarm.solvable:
        return float(stop_rates(swarm, mu=0).max())
    seen = np.full(swarm.k + 1, 1 / (swarm.k + 1))
    return float(moves(swarm, seen, chances=False)[1:].sum(axis=1).max())


def affordable_runs(timeline: Timeline, steps: int, update: str, wanted: int, budget: float) -> int:
    spans = timeline.spans(steps)
    seconds = sum((end - begin) * step_seconds(swarm, update) for begin, end, swarm in spans)
    if seconds > LONGEST_RUN_SECONDS:
        raise ValueError(
            f"{steps:,} steps of {timeline.first.n:,} such bees are too much to simulate live: "
            "shorten the time, or lower N"
        )
    return max(1, min(wanted, int(budget / seconds)))


def sliced_runs(
    swarm: sc.Swarm, steps: int, runs: int, seed: int, start: str | np.ndarray,
    update: str = "parallel", every: int = 1, changes: Changes | None = None,
) -> Iterator[np.ndarray]:  # fmt: skip
    """The counts of `simulate` with these arguments, a few runs at a time."""
    rng = np.random.default_rng(seed)
    each, seconds = 1e-4 + steps * step_seconds(swarm, update), FIRST_SLICE_SECONDS
    while runs:
        size = min(runs, max(1, int(seconds / each)))
        runs, seconds = runs - size, min(2 * seconds, SLICE_SECONDS)
        asked = swarm, steps, size, rng, start, update, every
        yield sc.simulate(*asked, threads=1, progress=False, changes=changes).counts


def simulation(
    function: Callable[..., object], of: sc.Swarm | Timeline, *rest: object, enough: int = 30
) -> Task:
    """On a busy server, everyone gets `enough` runs long before anyone gets them all."""
    swarm = of.first if isinstance(of, Timeline) else of
    everything = swarm.timed or not swarm.solvable or "sequential" in rest
    return Task(function, (of, *rest), Pace.LATER, kernels=everything, enough=enough)


def theory(function: Callable[..., object], swarm: sc.Swarm, *rest: object, quick: bool) -> Task:
    """A rule may be anyone's code and take any time, so it is never called on the event loop."""
    return Task(function, (swarm, *rest), Pace.NOW if quick and swarm.solvable else Pace.SOON)


class Chances(NamedTuple):
    """How often nobody (entry 0) and each site won, with a 95% interval."""

    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray
    runs: int


def chances(counts: np.ndarray, criterion: str, worth: float | None = None) -> Chances:
    """`counted_wins`, with the number of runs."""
    return Chances(*counted_wins(counts, criterion, worth), len(counts))
