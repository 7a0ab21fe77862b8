"""Kernels for one run of a well-mixed swarm.

Bees are exchangeable, so the kernels keep counts and not bees. Each changes `dancers` in place and
writes the counts by site, passive first, to a row of `record` every `every` steps.
"""

import numpy as np
from numpy.random import Generator

from ._checks import Floats, Ints
from ._compile import kernel

_FEW_BEES = 24  # Up to this many, drawing bee by bee is quicker than splitting the group.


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
def parallel(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int,
    search: Floats, lam: float, stop: Floats,
) -> None:  # fmt: skip
    """The simplified model, all bees at once."""
    recruits = np.zeros_like(dancers)
    passive = n - dancers.sum()
    _write(record[0], dancers, passive)
    for row in range(1, len(record)):
        for _ in range(every):
            _recruit(rng, recruits, dancers, passive, n, search, lam)
            for site in range(len(dancers)):
                change = recruits[site] - rng.binomial(dancers[site], stop[site])
                dancers[site] += change
                passive -= change
        _write(record[row], dancers, passive)


@kernel
def gillespie(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int,
    search: Floats, lam: float, stop: Floats,
) -> None:  # fmt: skip
    """The simplified model, one event at a time, with rates n₀p and rn (Gillespie's method)."""
    passive = n - dancers.sum()
    searching, copying = search.sum(), lam / n
    time, row = 0.0, 0
    while True:
        starting = passive * (searching + copying * (n - passive))
        stopping = 0.0
        for site in range(len(dancers)):
            stopping += stop[site] * dancers[site]
        rate = starting + stopping
        time = time + rng.standard_exponential() / rate if rate > 0 else np.inf
        while row * every <= time:
            _write(record[row], dancers, passive)
            row += 1
            if row == len(record):
                return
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


@kernel
def _book(rng: Generator, calendar: Ints, now: int, bees: int, survival: Floats) -> None:
    """Draw when the dances of `bees` bees end, and enter them in the circular calendar.

    survival[j] is the chance of dancing on j steps from now. Dances that outlast the table outlast
    the run, and need no entry.
    """
    last, wrap = len(survival) - 1, len(calendar) - 1
    age = 0
    while bees > _FEW_BEES and age < last:
        age += 1
        ending = rng.binomial(bees, max(1 - survival[age] / survival[age - 1], 0.0))
        calendar[(now + age) & wrap] += ending
        bees -= ending
    if age == last:
        return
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


@kernel
def les(
    rng: Generator, record: Ints, every: int, dancers: Ints, n: int,
    search: Floats, lam: float, survival: Floats, first_survival: Floats,
) -> None:  # fmt: skip
    """The LES model: the length of each dance is drawn when it begins."""
    days = 2
    while days < survival.shape[1]:
        days *= 2
    calendar = np.zeros((len(dancers), days), np.int64)
    for site in range(len(dancers)):
        _book(rng, calendar[site], 0, dancers[site], first_survival[site])
    recruits = np.zeros_like(dancers)
    passive, now = n - dancers.sum(), 0
    _write(record[0], dancers, passive)
    for row in range(1, len(record)):
        for _ in range(every):
            now += 1
            _recruit(rng, recruits, dancers, passive, n, search, lam)
            for site in range(len(dancers)):
                change = recruits[site] - calendar[site, now & (days - 1)]
                calendar[site, now & (days - 1)] = 0
                _book(rng, calendar[site], now, recruits[site], survival[site])
                dancers[site] += change
                passive -= change
        _write(record[row], dancers, passive)
