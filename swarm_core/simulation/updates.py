"""How one run of a well-mixed swarm goes forward, for each model or rule and each update."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.random import Generator

from .._support import checks as check
from .._support.checks import Ints
from .._support.compiling import call
from ..model import dances
from ..model.changes import Span, Timeline, carried_over, impressions
from ..model.moves import moves
from ..model.rates import terms
from ..model.rules import search_rates, stop_rates
from ..model.swarm import Swarm
from ..theory.first_state import Start
from . import count_kernels

MAX_EVENTS = 10_000_000_000
MAX_CALENDAR = 20_000_000
_REMEMBERED_RATES = 1_000_000


#: `run(rng, record, dancers)` fills its part of `record`, changes `dancers` in place, and yields
#: the time reached after each slice.
_Runner = Callable[[Generator, Ints, Ints], Iterator[float]]


class Update:
    """How these runs go forward: in spells, each of which one kernel can take without a pause.

    Work that is too large is refused.
    """

    def __init__(
        self, timeline: Timeline, parallel: bool, end: float, runs: int, every: float, begin: Start
    ) -> None:
        if not parallel and any(swarm.timed for swarm in timeline.swarms):
            raise ValueError(
                "update must be 'parallel' for model='les', not 'sequential': its dances are timed "
                "in whole steps"
            )
        spans = timeline.spans(end)
        if not parallel:
            events = runs * timeline.first.n * sum(_events(span, begin) for span in spans)
            what = "the likely number of events for update='sequential'"
            check.size(what, events, MAX_EVENTS, "lower n, steps or runs, or use update='parallel'")
        #: Whether it releases the GIL and calls nothing of the user's, so threads may share it.
        self.compiled = True
        self._spells: list[tuple[Swarm, Swarm, _Runner]] = []
        old, settled = timeline.first, timeline.first if begin.steady else None
        for kind, group in groupby(spans, partial(_kind, parallel=parallel)):
            spell = list(group)
            if isinstance(kind, Span):
                run = (_rule_in_parallel if parallel else _rule_in_sequence)(kind, every)
                self.compiled = False
            elif kind == "les":
                run = _les(spell, every, settled)
            else:
                run = _simplified(spell, every, parallel)
            self._spells.append((old, spell[0].swarm, run))
            old, settled = spell[-1].swarm, None

    def run(self, rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        for old, new, run in self._spells:
            dancers = carried_over(dancers, old, new, rng)
            yield from run(rng, record, dancers)


def _kind(span: Span, parallel: bool) -> Span | str | float:
    """What the spans of one spell have in common. A rule that must be asked has its own spell."""
    swarm = span.swarm
    if swarm.timed:
        return "les"
    # Only `moves` checks at each step that no chance passes 1.
    if swarm.beta is None or (swarm.beta and parallel and stop_rates(swarm).max() + swarm.beta > 1):
        return span
    return impressions(swarm)


def _events(span: Span, begin: Start) -> float:
    """Roughly how often a bee moves in this span."""
    swarm, steps = span.swarm, span.end - span.begin
    if swarm.beta is None:
        return steps * (begin.fractions @ moves(swarm, begin.fractions, chances=False)).sum()
    return 1 + 2 * steps * min(swarm.copy_stop_rates().mean() + swarm.beta, 1)


def _sliced(
    kernel: Any, spans: list[Span], every: float, prepare: Callable[[Ints], tuple]
) -> _Runner:
    """One of `count_kernels`, called until it is done. `prepare` gives a run its last arguments."""
    begin, end, n = type(every)(spans[0].begin), spans[-1].end, spans[0].swarm.n

    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        now, arguments = begin, prepare(dancers)
        while (now := call(kernel, rng, record, every, dancers, n, now, *arguments)) < end:
            yield now
        yield end

    return run


def _simplified(spans: list[Span], every: float, parallel: bool) -> _Runner:
    kernel, time = (count_kernels.parallel, int) if parallel else (count_kernels.gillespie, float)
    stages = [(time(end), *terms(swarm)) for _, end, swarm in spans]
    tables = tuple(map(np.array, zip(*stages, strict=True)))
    return _sliced(kernel, spans, time(every), lambda _: tables)


def _les(spans: list[Span], every: float, settled: Swarm | None) -> _Runner:
    (begin, _, first), swarms = spans[0], [span.swarm for span in spans]
    longest = max(map(dances.longest_dance, [settled or first, *swarms]))
    length = min(longest, int(spans[-1].end) - begin) + 1
    what = "sites × the longest dance within steps" + " × (changes + 1)" * (len(spans) > 1)
    check.size(what, length * first.k * len(spans), MAX_CALENDAR, "lower steps, sigma or qualities")
    survivals = np.zeros((len(spans) + 1, first.k, length))
    for stage, swarm in enumerate(swarms, 1):
        survivals[stage] = dances.survival(swarm, length)
    opening = dances.first_survival(first, settled, length) if settled else survivals[1]
    survivals[0, :, : opening.shape[1]] = opening
    stages = [(int(end), search_rates(s), s.lam) for _, end, s in [(begin, begin, first), *spans]]
    tables = (*map(np.array, zip(*stages, strict=True)), survivals)
    calendar = first.k, max(2, 1 << (length - 1).bit_length())

    def prepare(dancers: Ints) -> tuple:
        return *tables, np.zeros(calendar, np.int64), dancers.copy(), np.zeros(first.k, np.int64)

    return _sliced(count_kernels.les, spans, every, prepare)


def _rule_in_parallel(span: Span, every: Any) -> _Runner:
    begin, end, swarm = span.begin, int(span.end), span.swarm

    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        counts, chances = np.append(swarm.n - dancers.sum(), dancers), np.empty((swarm.k + 1,) * 2)
        if begin == 0:
            record[0] = counts
        steps = call(count_kernels.by_rule, rng, counts, chances, end - begin)
        for now in range(begin, end):
            yield now
            chances[:] = moves(swarm, counts / swarm.n, chances=True)
            if (begin + next(steps)) % every == 0:
                record[(now + 1) // every] = counts
        next(steps, None)  # Only a finished generator frees its memory.
        dancers[:] = counts[1:]
        yield end

    return run


def _rule_in_sequence(span: Span, every: float) -> _Runner:
    """Gillespie's method, in which bees go from state i to state j at the rate nᵢ Mᵢⱼ."""
    begin, end, swarm = span
    states = swarm.k + 1

    # A swarm often comes back to the same counts. The memory lasts for one call of `simulate`.
    @lru_cache(maxsize=_REMEMBERED_RATES // (states**2 + 20))
    def running_total(counts: tuple[int, ...]) -> list[float]:
        bees = np.array(counts)
        return (bees[:, None] * moves(swarm, bees / swarm.n, chances=False)).cumsum().tolist()

    def run(rng: Generator, record: Ints, dancers: Ints) -> Iterator[float]:
        counts = [swarm.n - int(dancers.sum()), *dancers.tolist()]
        now, row = float(begin), int(begin // every) + 1 if begin else 0
        while True:
            yield now
            totals = running_total(tuple(counts))
            rate = totals[-1]
            now = min(now + rng.standard_exponential() / rate, end) if rate > 0 else end
            while row * every <= now and row < len(record):
                record[row], row = counts, row + 1
            if now == end:
                break
            source, target = divmod(bisect_right(totals, rng.random() * rate), states)
            counts[source] -= 1
            counts[target] += 1
        dancers[:] = counts[1:]
        yield end

    return run
