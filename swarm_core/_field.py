"""The field equations on the lattice, with and without noise."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from . import _checks as check
from ._agents import MAX_SIDE, checked_replacement
from ._checks import Floats, Seed
from ._compile import kernel, vector_kernel
from ._correlation import correlation_length
from ._rates import rates, with_passive
from ._starts import Start, StartArgument
from ._swarm import COPIES, Swarm, checked_swarm, copies

MAX_VALUES = 25_000_000
MAX_UPDATES = 1_000_000_000_000


class Field:
    """The chance φ_α(x) that the bee in each cell dances for each site (Galla 2010).

    dφ/dt = (1 − Σφ)(a + λ⟨φ⟩) − rφ, where ⟨φ⟩ is the mean over the four neighbouring cells.

    Parameters
    ----------
    bees_per_cell : None for the deterministic equation. With M, each cell holds M bees who start
        and stop at random: the noise has the covariance B/M of the paper's Langevin equation as
        dt → 0, and φ never leaves the simplex. M = 1 is the paper's strength.
    start : "random" and "sparse" give whole cells to random sites, as the paper does. "passive",
        "fixed_point" and k+1 fractions give a uniform field, but for the noise of M bees.
    dt : the longest time step, from 10⁻⁴ to 1.

    For LES the stop rates are the inverse mean lengths of the dances, which is an approximation.
    """

    def __init__(
        self,
        swarm: Swarm,
        side: int = 100,
        bees_per_cell: int | None = None,
        seed: Seed = None,
        start: StartArgument = "sparse",
        *,
        dt: float = 0.1,
    ) -> None:
        self._swarm, self._time = checked_swarm(swarm), 0.0
        self._side = side = check.whole("side", side, 1, MAX_SIDE)
        self._dt = check.number("dt", dt, 1e-4, 1)
        self._bees = 0
        if bees_per_cell is not None:
            self._bees = check.whole("bees_per_cell", bees_per_cell, 1, 10**9)
        self._check_size(swarm)
        begin = Start(swarm, start)
        self._rng = rng = Generator(np.random.SFC64(check.generator(seed).integers(2**63)))
        shares: NDArray = np.tile(begin.dancing, (side * side, 1))
        if begin.scattered:
            dancers = begin.draw(side * side, rng).reshape(swarm.k, -1).sum(axis=1)
            sites = np.repeat(np.arange(swarm.k + 1), [side * side - dancers.sum(), *dancers])
            owners = np.repeat(np.arange(1, swarm.k + 1), copies(swarm))
            shares = (rng.permutation(sites)[:, None] == owners) / copies(swarm)
        if self._bees:
            shares = rng.multinomial(self._bees, with_passive(shares))[:, 1:]
        #: By copy and cell: the share of dancers, or with noise their number.
        self._dancing = np.ascontiguousarray(shares.T.reshape(-1, side, side), dtype=np.float64)

    def _check_size(self, swarm: Swarm) -> None:
        values = self._side**2 * swarm.k * copies(swarm)
        check.size("side² × sites (× 5 with sigma)", values, MAX_VALUES, "lower side")

    @property
    def swarm(self) -> Swarm:
        """The rules in force. A new swarm with as many sites acts on the field as it is."""
        return self._swarm

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        self._check_size(checked_replacement(self._swarm, swarm))
        if copies(swarm) < copies(self._swarm):
            self._dancing = self._by_site()
        elif copies(swarm) > copies(self._swarm):
            equal = np.full(COPIES, 1 / COPIES)
            if self._bees:
                split = self._rng.multinomial(self._dancing.astype(np.int64), equal) * 1.0
            else:
                split = self._dancing[..., None] * equal
            self._dancing = np.concatenate(list(np.moveaxis(split, -1, 1))).copy()
        self._swarm = swarm

    def _by_site(self) -> Floats:
        return self._dancing.reshape(self._swarm.k, -1, self._side, self._side).sum(axis=1)

    @property
    def time(self) -> float:
        """The time that has passed, in steps of the agent models."""
        return self._time

    @property
    def phi(self) -> Floats:
        """φ as a new array of shape (k, side, side)."""
        return self._by_site() / max(self._bees, 1)

    @property
    def fractions(self) -> Floats:
        """The mean share of each state, shape (k+1,), passive first."""
        return with_passive(self.phi.mean(axis=(1, 2)))

    @property
    def states(self) -> NDArray[np.int8]:
        """Each cell's dominant site (the first, in a tie), or 0 if nobody dances there."""
        phi = self.phi
        return np.where(phi.any(axis=0), phi.argmax(axis=0) + 1, 0).astype(np.int8)

    @property
    def correlation_length(self) -> float:
        """The distance, in cells, over which the correlation of φ falls to 1/e."""
        return correlation_length(self.phi)

    def advance(self, steps: float = 1) -> None:
        """Move on by a time `steps`, which need not be whole."""
        duration = check.number("steps", steps, 0, 1e9)
        ticks = math.ceil(duration / self._dt - 1e-9)
        check.size(
            "cells × sites × steps/dt", self._dancing.size * ticks, MAX_UPDATES, "lower steps"
        )
        if ticks:
            discovery, stop = rates(self._swarm)
            lam, dt = self._swarm.lam, duration / ticks
            rules = ((1 - lam) * discovery, lam, stop, dt, ticks)
            if self._bees:
                _advance_noisy(self._rng, self._dancing, self._bees, *rules)
            else:
                _advance_smooth(self._dancing, *rules)
        self._time += duration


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
def _advance_smooth(
    phi: Floats, search: Floats, lam: float, stop: Floats, dt: float, ticks: int
) -> None:
    """Heun's method: a mean of Euler steps, each of which stays in the simplex."""
    trial = np.zeros_like(phi)
    for _ in range(ticks):
        _euler(trial, 0.0, phi, search, lam, stop, dt)
        _euler(phi, 0.5, trial, search, lam, stop, dt)


@kernel
def _advance_noisy(
    rng: Generator, dancers: Floats, bees: int,
    search: Floats, lam: float, stop: Floats, dt: float, ticks: int,
) -> None:  # fmt: skip
    """In each cell and tick: multinomial gains from the passive bees, and binomial losses."""
    sites, side, _ = dancers.shape
    old, around = np.empty_like(dancers), np.empty((sites, side))
    for _ in range(ticks):
        old.reshape(-1)[:] = dancers.reshape(-1)
        for y in range(side):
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
