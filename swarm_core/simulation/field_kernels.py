"""Kernels for the field equations: whole rows at a time without noise, and whole bees with it."""

import numpy as np
from numpy.random import Generator

from .._support.checks import Floats
from .._support.compiling import helper, kernel, vector_helper
from .draws import binomial


@vector_helper
def _sum_neighbours(total: Floats, layer: Floats, y: int) -> None:
    """For each cell of row y, the sum over its four neighbours."""
    side = len(layer)
    above, row, below = layer[y - 1], layer[y], layer[(y + 1) % side]
    for x in range(side):
        total[x] = above[x] + below[x]
    for x in range(side - 1):
        total[x] += row[x + 1]
    for x in range(side - 1):
        total[x + 1] += row[x]
    total[0] += row[side - 1]
    total[side - 1] += row[0]


@vector_helper
def _euler(
    result: Floats, kept: float, phi: Floats,
    search: Floats, lam: float, stop: Floats, dt: float, hop: float | None,
) -> None:  # fmt: skip
    """Blend into `result` one Euler step from `phi`, keeping a part `kept` of what it held."""
    sites, side, _ = phi.shape
    passive, around = np.empty(side), np.empty(side)
    for y in range(side):
        for x in range(side):
            passive[x] = 1
        for site in range(sites):
            row = phi[site, y]
            for x in range(side):
                passive[x] -= row[x]
        for site in range(sites):
            _sum_neighbours(around, phi[site], y)
            row, new, a, r = phi[site, y], result[site, y], search[site], stop[site]
            for x in range(side):
                slope = passive[x] * (a + lam / 4 * around[x]) - r * row[x]
                if hop is not None:
                    slope += hop * (around[x] / 4 - row[x])
                value = kept * new[x] + (1 - kept) * (row[x] + dt * slope)
                new[x] = value if value > 1e-200 else 0.0  # Subnormal numbers are very slow.


@kernel
def advance_smooth(
    phi: Floats, search: Floats, lam: float, stop: Floats, dt: float, hop: float | None, ticks: int
) -> None:
    """Heun's method: a mean of Euler steps, each of which stays in the simplex."""
    trial = np.zeros_like(phi)
    for _ in range(ticks):
        _euler(trial, 0.0, phi, search, lam, stop, dt, hop)
        _euler(phi, 0.5, trial, search, lam, stop, dt, hop)


@helper
def _drawn(rng: Generator, wanted: int, among: int, draws: int) -> int:
    """How many of `wanted` bees among so many are picked in `draws` draws.

    It is exact for a few draws. Many are taken as binomial, which is exact as dt → 0.
    """
    if not (wanted and draws):
        return 0
    if draws > 16:
        return max(min(rng.binomial(draws, wanted / among), wanted), draws - (among - wanted))
    picked = 0
    for draw in range(draws):
        picked += rng.random() * (among - draw) < wanted - picked
    return picked


@helper
def _swap(rng: Generator, dancers: Floats, y: int, bees: int, chance: float) -> None:
    """Each bee of row y swaps, with this chance, with one to her right; and likewise below."""
    sites, side, _ = dancers.shape
    for edge in range(2 * side):
        x, down = edge >> 1, edge & 1
        y2, x2 = (y + down) % side, (x + 1 - down) % side
        going = coming = binomial(rng, bees, chance)
        here = there = bees
        for site in range(sites if going else 0):
            ours, theirs = int(dancers[site, y, x]), int(dancers[site, y2, x2])
            gone, come = _drawn(rng, ours, here, going), _drawn(rng, theirs, there, coming)
            dancers[site, y, x] += come - gone
            dancers[site, y2, x2] += gone - come
            going, coming, here, there = going - gone, coming - come, here - ours, there - theirs


@helper
def _turn_over(
    rng: Generator, dancers: Floats, old: Floats, y: int, bees: int,
    search: Floats, lam: float, stop: Floats, dt: float,
) -> None:  # fmt: skip
    """In each cell of row y: binomial losses, and multinomial gains from the passive bees."""
    sites, side, _ = dancers.shape
    # A cell holds few of the sites. Listing them needs no branch, which could not be predicted.
    held, many = np.empty((side, sites + 1), np.int64), np.zeros(side, np.int64)
    for site in range(sites):
        for x in range(side):
            held[x, many[x]] = site
            many[x] += old[site, y, x] > 0
    below = (y + 1) % side
    for x in range(side):
        undecided, chance_left, right = bees, 1.0, x + 1 if x + 1 < side else 0
        for place in range(many[x]):
            site = held[x, place]
            count = int(old[site, y, x])
            undecided -= count
            dancers[site, y, x] -= binomial(rng, count, stop[site] * dt)
        for site in range(sites):
            if not undecided:
                break
            around = old[site, y - 1, x] + old[site, below, x]
            around += old[site, y, x - 1] + old[site, y, right]
            p = dt * (search[site] + lam * around / (4 * bees))
            if p > 0:
                gain = binomial(rng, undecided, p / max(chance_left, p))
                dancers[site, y, x] += gain
                undecided, chance_left = undecided - gain, chance_left - p


@kernel
def advance_noisy(
    rng: Generator, dancers: Floats, old: Floats, bees: int,
    search: Floats, lam: float, stop: Floats, dt: float, hop: float | None, first: int, last: int,
) -> None:  # fmt: skip
    """The rows from `first` up to `last`, counting on from one tick into the next.

    `old` keeps the field as it was when the tick began. With hopping, a tick has two passes.
    """
    side, before, now = dancers.shape[1], old.reshape(-1), dancers.reshape(-1)
    for row in range(first, last):
        y = row % side
        if hop is not None:  # noqa: SIM102 (Numba drops only a test of None that stands alone)
            if row // side % 2:
                _swap(rng, dancers, y, bees, hop * dt / 4)
                continue
        if y == 0:
            for index in range(len(now)):
                before[index] = now[index]
        _turn_over(rng, dancers, old, y, bees, search, lam, stop, dt)
