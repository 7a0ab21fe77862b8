"""Kernels for the field equations: whole rows at a time without noise, and whole bees with it."""

import numpy as np
from numpy.random import Generator

from .._support.checks import Floats
from .._support.compiling import kernel, vector_kernel


@vector_kernel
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


@vector_kernel
def _euler(
    result: Floats, kept: float, phi: Floats, search: Floats, lam: float, stop: Floats, dt: float
) -> None:
    """Blend into `result` one Euler step from `phi`, keeping a part `kept` of what it held."""
    sites, side, _ = phi.shape
    passive, around = np.empty(side), np.empty(side)
    for y in range(side):
        passive[:] = 1
        for site in range(sites):
            row = phi[site, y]
            for x in range(side):
                passive[x] -= row[x]
        for site in range(sites):
            _sum_neighbours(around, phi[site], y)
            row, new, a, r = phi[site, y], result[site, y], search[site], stop[site]
            for x in range(side):
                slope = passive[x] * (a + lam / 4 * around[x]) - r * row[x]
                value = kept * new[x] + (1 - kept) * (row[x] + dt * slope)
                new[x] = value if value > 1e-200 else 0.0  # Subnormal numbers are very slow.


@kernel
def advance_smooth(
    phi: Floats, search: Floats, lam: float, stop: Floats, dt: float, ticks: int
) -> None:
    """Heun's method: a mean of Euler steps, each of which stays in the simplex."""
    trial = np.zeros_like(phi)
    for _ in range(ticks):
        _euler(trial, 0.0, phi, search, lam, stop, dt)
        _euler(phi, 0.5, trial, search, lam, stop, dt)


@kernel
def advance_noisy(
    rng: Generator, dancers: Floats, old: Floats, bees: int,
    search: Floats, lam: float, stop: Floats, dt: float, first: int, last: int,
) -> None:  # fmt: skip
    """In each cell and tick: multinomial gains from the passive bees, and binomial losses.

    It does the rows from `first` up to `last`, counting on from one tick into the next. `old` keeps
    the field as it was when the tick began.
    """
    sites, side, _ = dancers.shape
    around = np.empty((sites, side))
    for row in range(first, last):
        y = row % side
        if y == 0:
            old.reshape(-1)[:] = dancers.reshape(-1)
        for site in range(sites):
            _sum_neighbours(around[site], old[site], y)
        for x in range(side):
            undecided, chance_left = bees, 1.0
            for site in range(sites):
                count = int(old[site, y, x])
                if count:
                    undecided -= count
                    dancers[site, y, x] -= rng.binomial(count, stop[site] * dt)
            for site in range(sites):
                if not undecided:
                    break
                p = dt * (search[site] + lam * around[site, x] / (4 * bees))
                if p > 0:
                    gain = rng.binomial(undecided, p / max(chance_left, p))
                    dancers[site, y, x] += gain
                    undecided, chance_left = undecided - gain, chance_left - p
