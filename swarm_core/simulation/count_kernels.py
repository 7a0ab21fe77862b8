"""Kernels for one run of a well-mixed swarm.

The trick that makes them equal to `model.bee_by_bee`: bees in one state all have the same chances,
so how many of them go each way is one binomial or multinomial draw, and only counts need be kept.
Each of the built-in models changes `dancers` in place and writes the counts by site, passive first,
to a row of `record` every `every` steps.

Compiled code does not see Ctrl-C, so a kernel does one slice of the run, from the time `now`, and
returns the time that it reached. Where the slices end has no effect on the run. So that a change
costs no call, a kernel is given the rates of several stages, and the time at which each one `ends`.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from .._support.checks import Floats, Ints
from .._support.compiling import helper, kernel
from .draws import binomial

_FEW_BEES = 24  # Up to this many, drawing bee by bee is quicker than splitting the group.
_SLICE = 500_000  # Draws, roughly: some hundredths of a second.


@helper
def _write(record: Ints, row: int, dancers: Ints, passive: int) -> None:
    copies = len(dancers) // (record.shape[1] - 1)
    record[row, 0] = passive
    for site in range(1, record.shape[1]):
        record[row, site] = 0
        for copy in range((site - 1) * copies, site * copies):
            record[row, site] += dancers[copy]


@helper
def _resting(dancers: Ints, n: int) -> int:
    for count in dancers:
        n -= count
    return n


@helper
def _recruit(
    rng: Generator, recruits: Ints, dancers: Ints, passive: int, n: int, search: Floats, lam: float
) -> None:
    """Each passive bee takes up a dance with chance p = a + λf: one multinomial draw."""
    for site in range(len(dancers)):
        recruits[site] = 0
    if passive <= _FEW_BEES:
        for _ in range(passive):
            u = rng.random()
            for site in range(len(dancers)):
                u -= search[site] + lam / n * dancers[site]
                if u < 0:
                    recruits[site] += 1
                    break
        return
    undecided, chance_left = passive, 1.0
    for site in range(len(dancers)):
        p = search[site] + lam / n * dancers[site]
        if p > 0:
            recruits[site] = rng.binomial(undecided, p / max(chance_left, p))
        undecided -= recruits[site]
        chance_left -= p


@kernel
def parallel(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int, now: int,
    ends: Ints, searches: Floats, lams: Floats, stops: Floats, betas: Floats,
) -> int:  # fmt: skip
    """The simplified model, all bees at once."""
    recruits = np.empty(len(dancers), np.int64)
    passive, row = _resting(dancers, n), now // every + 1
    if now == 0:
        _write(record, now, dancers, passive)
    pause = now + _SLICE // len(dancers)
    for stage in range(len(ends)):
        search, lam, stop, beta = searches[stage], lams[stage], stops[stage], betas[stage] / n
        while now < ends[stage] and now < pause:
            now, dancing = now + 1, n - passive
            _recruit(rng, recruits, dancers, passive, n, search, lam)
            for site in range(len(dancers)):
                stopping = stop[site] + beta * (dancing - dancers[site])
                change = recruits[site] - binomial(rng, dancers[site], stopping)
                dancers[site] += change
                passive -= change
            if now == row * every:
                _write(record, row, dancers, passive)
                row += 1
    return now


@kernel
def by_rule(rng: Generator, counts: Ints, moves: Floats, steps: int) -> Iterator[int]:
    """Any rule, all bees at once: those in each state go their ways in one multinomial draw.

    It changes `counts`, passive first, and yields the time after each step, for the caller to put
    the rule's next answer in `moves`. That costs far less than a call for each step. Numba never
    frees the arguments of a generator that is left unfinished, so it is given no `record`.
    """
    states, before = len(counts), np.empty(len(counts), np.int64)
    for time in range(1, steps + 1):
        for state in range(states):
            before[state] = counts[state]
        for source in range(states):
            undecided, chance_left = before[source], 1.0
            for target in range(states):
                p = moves[source, target]
                if p > 0 and undecided:
                    going = rng.binomial(undecided, p / max(chance_left, p))
                    counts[source] -= going
                    counts[target] += going
                    undecided, chance_left = undecided - going, chance_left - p
        yield time


@kernel
def gillespie(
    rng: Generator, record: Ints, every: float, dancers: Ints, n: int, now: float,
    ends: Floats, searches: Floats, lams: Floats, stops: Floats, betas: Floats,
) -> float:  # fmt: skip
    """The simplified model, one event at a time, with rates n₀p and rn (Gillespie's method).

    Waiting has no memory, so a wait that would outlast its stage is drawn again in the next.
    """
    stop, passive, row = np.empty(len(dancers)), _resting(dancers, n), int(now // every) + 1
    if now == 0:
        _write(record, row - 1, dancers, passive)
    events = 10 * _SLICE // (5 + len(dancers))
    for stage in range(len(ends)):
        search, own, end = searches[stage], stops[stage], ends[stage]
        searching, copying, beta = 0.0, lams[stage] / n, betas[stage] / n
        for site in range(len(dancers)):
            searching, stop[site] = searching + search[site], own[site]
        while now < end and events:
            events -= 1
            if beta:
                for site in range(len(dancers)):
                    stop[site] = own[site] + beta * (n - passive - dancers[site])
            starting = passive * (searching + copying * (n - passive))
            stopping = 0.0
            for site in range(len(dancers)):
                stopping += stop[site] * dancers[site]
            rate = starting + stopping
            now = min(now + rng.standard_exponential() / rate, end) if rate > 0 else end
            while row * every <= now and row < len(record):
                _write(record, row, dancers, passive)
                row += 1
            if now == end:
                break
            u = rng.random() * rate
            change = 1 if u < starting else -1
            for site in range(len(dancers)):
                if change == 1:
                    u -= passive * (search[site] + copying * dancers[site])
                else:
                    u -= stop[site] * dancers[site]
                if u < (0 if change == 1 else starting):
                    dancers[site] += change
                    passive -= change
                    break
    return now


@helper
def _book(
    rng: Generator, calendar: Ints, now: int, bees: int, age: int, survival: Floats
) -> tuple[int, int]:
    """Draw when the dances of `bees` bees end, and enter them in the circular calendar.

    survival[j] is the chance of dancing on j steps from now, and these bees are known to last for
    `age` steps. Dances that outlast the table outlast the run, and need no entry. Returns `bees`
    and `age` anew, since a slice may be too short to book them all.
    """
    last, wrap, pause = len(survival) - 1, len(calendar) - 1, age + _SLICE
    while bees > _FEW_BEES and age < last:
        if age == pause:
            return bees, age
        age += 1
        ending = rng.binomial(bees, max(1 - survival[age] / survival[age - 1], 0.0))
        calendar[(now + age) & wrap] += ending
        bees -= ending
    if age == last:
        return 0, age
    for _ in range(bees):
        u = rng.random() * survival[age]
        if u >= survival[last]:
            going, over = age, min(age + 16, last)
            if survival[over] > u:
                going, over = over, last
            while over - going > 1:
                middle = (going + over) // 2
                going, over = (middle, over) if survival[middle] > u else (going, middle)
            calendar[(now + over) & wrap] += 1
    return 0, age


@kernel
def les(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int, now: int,
    ends: Ints, searches: Floats, lams: Floats, survivals: Floats,
    calendar: Ints, unbooked: Ints, ages: Ints,
) -> int:  # fmt: skip
    """The LES model: the length of each dance is drawn when it begins.

    The first stage takes no time, and is that of the bees who already dance. The last three
    arguments, each by site, carry over from slice to slice. `unbooked` begins as the dancers, and
    the others as zeros. The calendar's number of days is a power of two, and no less than the
    length of a survival.
    """
    passive, row, days, draws = _resting(dancers, n), now // every + 1, calendar.shape[1], 0
    if now == 0:
        _write(record, now, dancers, passive)
    stage = 0
    while now > ends[stage]:
        stage += 1
    search, survival = searches[stage], survivals[stage]
    while now < ends[-1]:
        for site in range(len(dancers)):
            if unbooked[site]:
                lasting = survival[site]
                bees, age = _book(rng, calendar[site], now, unbooked[site], ages[site], lasting)
                draws += 1 + age - ages[site]
                unbooked[site], ages[site] = bees, age if bees else 0
                if bees or draws > _SLICE:
                    return now
        if (draws := draws + len(dancers)) > _SLICE:
            return now
        now += 1
        if now > ends[stage]:
            stage += 1
            search, survival = searches[stage], survivals[stage]
        _recruit(rng, unbooked, dancers, passive, n, search, lams[stage])
        for site in range(len(dancers)):
            change = unbooked[site] - calendar[site, now & (days - 1)]
            calendar[site, now & (days - 1)] = 0
            dancers[site] += change
            passive -= change
        if now == row * every:
            _write(record, row, dancers, passive)
            row += 1
    return now
