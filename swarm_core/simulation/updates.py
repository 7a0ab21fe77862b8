"""How one run of a well-mixed swarm goes forward, for each model or rule and each update."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from .._support import checks as check
from .._support.checks import Ints
from .._support.compiling import call
from ..model import dances
from ..model.moves import moves
from ..model.rates import terms
from ..model.rules import search_rates
from ..model.swarm import Swarm
from ..theory.first_state import Start
from . import count_kernels

MAX_EVENTS = 10_000_000_000
MAX_CALENDAR = 20_000_000
_REMEMBERED_RATES = 1_000_000


class Update(NamedTuple):
    #: `run(rng, record, dancers)` fills `record`, and yields the time reached after each slice.
    run: Callable[[Generator, Ints, Ints], Iterator[float]]
    #: Whether it releases the GIL and calls nothing of the user's, so that threads may share it.
    compiled: bool


def choose_update(
    swarm: Swarm, update: str, steps: int, runs: int, every: int, begin: Start
) -> Update:
    """How these runs go forward. Work that is too large is refused."""
    parallel = check.choice("update", update, ("parallel", "sequential")) == "parallel"
    if swarm.model == "les":
        if not parallel:
            raise ValueError(
                f"update must be 'parallel' for model='les', not {update!r}: its dances are timed "
                "in whole steps"
            )
        return _les(swarm, steps, every, begin)
    if swarm.own_rule:
        if parallel:
            return _rule_in_parallel(swarm, every)
        first = begin.fractions @ moves(swarm, begin.fractions, chances=False)
        _check_events(runs * swarm.n * steps * first.sum())
        return _rule_in_sequence(swarm, every)

    search, lam, stop, beta = terms(swarm)
    if parallel and stop.max() + beta > 1:
        return _rule_in_parallel(swarm, every)  # It checks at each step that no chance passes 1.
    if not parallel:
        _check_events(runs * swarm.n * (1 + 2 * steps * min(stop.mean() + beta, 1)))
    kernel, zero = (count_kernels.parallel, 0) if parallel else (count_kernels.gillespie, 0.0)
    return _sliced(kernel, zero, every, swarm.n, lambda _: (search, lam, stop, beta))


def _check_events(events: float) -> None:
    remedy = "lower n, steps or runs, or use update='parallel'"
    check.size("the likely number of events for update='sequential'", events, MAX_EVENTS, remedy)


def _sliced(
    kernel: Any, zero: float, every: int, n: int, prepare: Callable[[Ints], tuple]
) -> Update:
    """One of `count_kernels`, called until it is done. `prepare` gives a run its last arguments."""

    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        now, end, arguments = zero, (len(record) - 1) * every, prepare(dancers)
        while (now := call(kernel, rng, record, every, dancers, n, now, *arguments)) < end:
            yield now
        yield end

    return Update(run, compiled=True)


def _les(swarm: Swarm, steps: int, every: int, begin: Start) -> Update:
    length = min(dances.longest_dance(swarm), steps) + 1
    what, remedy = "sites × the longest dance within steps", "lower steps, sigma or qualities"
    check.size(what, length * swarm.k, MAX_CALENDAR, remedy)
    search = search_rates(swarm)
    survival = dances.survival(swarm, length)
    first = dances.survival_under_way(swarm, length) if begin.steady else survival
    calendar = swarm.k, max(2, 1 << (length - 1).bit_length())

    def prepare(dancers: Ints) -> tuple:
        carried = np.zeros(calendar, np.int64), dancers.copy(), np.zeros(swarm.k, np.int64)
        return search, swarm.lam, survival, first, *carried

    return _sliced(count_kernels.les, 0, every, swarm.n, prepare)


def _rule_in_parallel(swarm: Swarm, every: int) -> Update:
    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        record[0] = counts = np.append(swarm.n - dancers.sum(), dancers)
        end, chances = (len(record) - 1) * every, np.empty((swarm.k + 1, swarm.k + 1))
        steps = call(count_kernels.by_rule, rng, counts, chances, end)
        for now in range(end):
            yield now
            chances[:] = moves(swarm, counts / swarm.n, chances=True)
            if next(steps) % every == 0:
                record[(now + 1) // every] = counts
        next(steps, None)  # Only a finished generator frees its memory.
        yield end

    return Update(run, compiled=False)


def _rule_in_sequence(swarm: Swarm, every: int) -> Update:
    """Gillespie's method, in which bees go from state i to state j at the rate nᵢ Mᵢⱼ."""
    states = swarm.k + 1

    # A swarm often comes back to the same counts. The memory lasts for one call of `simulate`.
    @lru_cache(maxsize=_REMEMBERED_RATES // (states**2 + 20))
    def running_total(counts: tuple[int, ...]) -> list[float]:
        bees = np.array(counts)
        return (bees[:, None] * moves(swarm, bees / swarm.n, chances=False)).cumsum().tolist()

    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        record[0] = counts = [swarm.n - int(dancers.sum()), *dancers.tolist()]
        now, row = 0.0, 1
        while row < len(record):
            yield now
            totals = running_total(tuple(counts))
            rate = totals[-1]
            now = now + rng.standard_exponential() / rate if rate > 0 else inf
            if now >= row * every:
                reached = int(min(now, (len(record) - 1) * every) // every) + 1
                record[row:reached], row = counts, reached
            if row < len(record):
                source, target = divmod(bisect_right(totals, rng.random() * rate), states)
                counts[source] -= 1
                counts[target] += 1
        yield (len(record) - 1) * every

    return Update(run, compiled=False)
