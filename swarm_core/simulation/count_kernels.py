"""Kernels for one run of a well-mixed swarm.

The trick that makes them equal to `model.bee_by_bee`: bees in one state all have the same chances,
so how many of them go each way is one binomial or multinomial draw, and only counts need be kept.
Each of the built-in models changes `dancers` in place and writes the counts by site, passive first,
to a row of `record` every `every` steps.

Compiled code does not see Ctrl-C, so a kernel does one slice of the run, from the time `now`, and
returns the time that it reached. Where the slices end has no effect on the run.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from .._support.checks import Floats, Ints
from .._support.compiling import kernel

_FEW_BEES = 24  # Up to this many, drawing bee by bee is quicker than splitting the group.
_SLICE = 500_000  # Draws, roughly: some hundredths of a second.


@kernel
def _write(row: Ints, dancers: Ints, passive: int) -> None:
    copies = len(dancers) // (len(row) - 1)
    row[0] = passive
    for site in range(1, len(row)):
        row[site] = dancers[(site - 1) * copies : site * copies].sum()


@kernel
def _recruit(
    rng: Generator, recruits: Ints, dancers: Ints, passive: int, n: int, search: Floats, lam: float
) -> None:
    """Each passive bee takes up a dance with chance p = a + λf: one multinomial draw."""
    recruits[:] = 0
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
def _signal(signalled: Floats, stop: Floats, beta: float, dancers: Ints, n: int) -> None:
    """The stop rates under stop signals: r + β × (the share that dances for other sites)."""
    dancing = dancers.sum()
    for site in range(len(dancers)):
        signalled[site] = stop[site] + beta / n * (dancing - dancers[site])


@kernel
def parallel(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int, now: int,
    search: Floats, lam: float, own_stop: Floats, beta: float,
) -> int:  # fmt: skip
    """The simplified model, all bees at once."""
    recruits, stop = np.zeros_like(dancers), own_stop.copy()
    passive, row = n - dancers.sum(), now // every + 1
    if now == 0:
        _write(record[0], dancers, passive)
    until = min(now + _SLICE // len(dancers), (len(record) - 1) * every)
    for time in range(now + 1, until + 1):
        if beta:
            _signal(stop, own_stop, beta, dancers, n)
        _recruit(rng, recruits, dancers, passive, n, search, lam)
        for site in range(len(dancers)):
            change = recruits[site] - rng.binomial(dancers[site], stop[site])
            dancers[site] += change
            passive -= change
        if time == row * every:
            _write(record[row], dancers, passive)
            row += 1
    return until


@kernel
def by_rule(rng: Generator, counts: Ints, moves: Floats, steps: int) -> Iterator[int]:
    """Any rule, all bees at once: those in each state go their ways in one multinomial draw.

    It changes `counts`, passive first, and yields the time after each step, for the caller to put
    the rule's next answer in `moves`. That costs far less than a call for each step. Numba never
    frees the arguments of a generator that is left unfinished, so it is given no `record`.
    """
    states, before = len(counts), counts.copy()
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
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int, now: float,
    search: Floats, lam: float, own_stop: Floats, beta: float,
) -> float:  # fmt: skip
    """The simplified model, one event at a time, with rates n₀p and rn (Gillespie's method)."""
    stop = own_stop.copy()
    passive, row = n - dancers.sum(), int(now // every) + 1
    if now == 0:
        _write(record[0], dancers, passive)
    searching, copying = search.sum(), lam / n
    for _ in range(10 * _SLICE // (5 + len(dancers))):
        if beta:
            _signal(stop, own_stop, beta, dancers, n)
        starting = passive * (searching + copying * (n - passive))
        stopping = 0.0
        for site in range(len(dancers)):
            stopping += stop[site] * dancers[site]
        rate = starting + stopping
        now = now + rng.standard_exponential() / rate if rate > 0 else np.inf
        while row * every <= now and row < len(record):
            _write(record[row], dancers, passive)
            row += 1
        if row == len(record):
            return (row - 1) * every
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


@kernel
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
    search: Floats, lam: float, survival: Floats, first_survival: Floats,
    calendar: Ints, unbooked: Ints, ages: Ints,
) -> int:  # fmt: skip
    """The LES model: the length of each dance is drawn when it begins.

    The last three arguments, each by site, carry over from slice to slice. `unbooked` begins as the
    dancers, and the others as zeros. The calendar's number of days is a power of two, and no less
    than the length of `survival`.
    """
    passive, row, days, draws = n - dancers.sum(), now // every + 1, calendar.shape[1], 0
    if now == 0:
        _write(record[0], dancers, passive)
    while row < len(record):
        for site in range(len(dancers)):
            if unbooked[site]:
                lasting = survival[site] if now else first_survival[site]
                bees, age = _book(rng, calendar[site], now, unbooked[site], ages[site], lasting)
                draws += 1 + age - ages[site]
                unbooked[site], ages[site] = bees, age if bees else 0
                if bees or draws > _SLICE:
                    return now
        if (draws := draws + len(dancers)) > _SLICE:
            return now
        now += 1
        _recruit(rng, unbooked, dancers, passive, n, search, lam)
        for site in range(len(dancers)):
            change = unbooked[site] - calendar[site, now & (days - 1)]
            calendar[site, now & (days - 1)] = 0
            dancers[site] += change
            passive -= change
        if now == row * every:
            _write(record[row], dancers, passive)
            row += 1
    return now
