"""The field equations on the lattice, with and without noise."""

import math
from copy import deepcopy

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from . import _checks as check
from ._checks import Floats, Seed
from ._compile import call, kernel, vector_kernel
from ._correlation import correlation_length
from ._progress import Progress
from ._rates import rates, with_passive
from ._rule import refuse_rule
from ._run import counted
from ._starts import Start, StartArgument
from ._swarm import COPIES, Swarm, checked_swarm, copies
from ._world import MAX_SIDE, World, checked_replacement

MAX_VALUES = 25_000_000
MAX_UPDATES = 1_000_000_000_000
#: The updates of one value that make a slice of some hundredths of a second.
_SMOOTH_SLICE, _NOISY_SLICE = 30_000_000, 1_000_000


class Field(World):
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
    A swarm with a rule is refused.
    """

    _placing = "make a new Field, with the `start` that you want"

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
        self._check(swarm)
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
        #: By copy and cell: the share of dancers, or with noise their number. It is replaced,
        #: and never changed in place.
        self._dancing = np.ascontiguousarray(shares.T.reshape(-1, side, side), dtype=np.float64)

    def _check(self, swarm: Swarm) -> None:
        refuse_rule(swarm, "Field", "its equation is that of the built-in models; use a Lattice")
        values = self._side**2 * swarm.k * copies(swarm)
        check.size("side² × sites (× 5 with sigma)", values, MAX_VALUES, "lower side")

    def _detach(self) -> None:
        self._rng = deepcopy(self._rng)

    def _size(self) -> str:
        each = f"of {counted(self._bees, 'bee')}" if self._bees else "without noise"
        return f"{self._side}×{self._side} cells {each}"

    @property
    def swarm(self) -> Swarm:
        """The rules in force. A new swarm with as many sites acts on the field as it is.

        When σ or the model changes, each site's dancers divide evenly among its copies again.
        """
        return self._swarm

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        self._check(checked_replacement(self._swarm, swarm))
        dancing = self._dancing
        if copies(swarm) != copies(self._swarm) or swarm.sigma != self._swarm.sigma:
            dancing = self._by_site()
            if copies(swarm) > 1:
                equal = np.full(COPIES, 1 / COPIES)
                if self._bees:
                    split = self._rng.multinomial(dancing.astype(np.int64), equal) * 1.0
                else:
                    split = dancing[..., None] * equal
                dancing = np.concatenate(list(np.moveaxis(split, -1, 1))).copy()
        vars(self).update(_swarm=swarm, _dancing=dancing)  # In one go, in case of an interrupt.

    def _by_site(self) -> Floats:
        return self._dancing.reshape(self._swarm.k, -1, self._side, self._side).sum(axis=1)

    @property
    def time(self) -> float:
        """The time that has passed, in steps of the agent models."""
        return self._time

    @property
    def phi(self) -> Floats:
        """φ as a read-only snapshot of shape (k, side, side)."""
        return self._reading(self._phi())

    def _phi(self) -> Floats:
        return self._by_site() / self._bees if self._bees else self._by_site()

    @property
    def fractions(self) -> Floats:
        """The mean share of each state, shape (k+1,), passive first."""
        return self._reading(with_passive(self._phi().mean(axis=(1, 2))))

    @property
    def states(self) -> NDArray[np.int8]:
        """Each cell's dominant site (the first, in a tie), or 0 if nobody dances there."""
        phi = self._phi()
        return self._reading(np.where(phi.any(axis=0), phi.argmax(axis=0) + 1, 0).astype(np.int8))

    @property
    def correlation_length(self) -> float:
        """The distance, in cells, over which the correlation of φ falls to 1/e."""
        return correlation_length(self._phi())

    def advance(self, steps: float = 1, *, progress: bool | None = None) -> None:
        """Move on by a time `steps`, which need not be whole.

        After an interrupt the field stands at the time that it reports, and can go on. `progress`
        is as in `simulate`.
        """
        duration = check.number("steps", steps, 0, 1e9)
        ticks = math.ceil(duration / self._dt - 1e-9)
        check.size(
            "cells × sites × steps/dt", self._dancing.size * ticks, MAX_UPDATES, "lower steps"
        )
        discovery, stop = rates(self._swarm)
        lam, dt = self._swarm.lam, duration / max(ticks, 1)
        rules = ((1 - lam) * discovery, lam, stop, dt)
        began, done = self._time, 0
        # A row costs as much as a few cells, however short it is.
        cost = len(stop) * self._side * (self._side + 16)
        most = max(1, (_NOISY_SLICE if self._bees else _SMOOTH_SLICE) // cost)
        with Progress(ticks, progress, "Advancing") as bar:
            while done < ticks:
                batch = min(most, ticks - done)
                done += batch
                self._take(batch, rules, began + done * dt)
                bar.reach(done)
        self._time = began + duration

    def _take(self, ticks: int, rules: tuple, time: float) -> None:
        """Take all of these ticks, or if interrupted none, and leave the random numbers unspent."""
        before, luck = self._dancing, self._rng.bit_generator.state
        try:
            vars(self).update(_dancing=self._after(ticks, rules), _time=time)
        finally:
            if self._dancing is before:
                self._rng.bit_generator.state = luck

    def _after(self, ticks: int, rules: tuple) -> Floats:
        """The field some ticks from now, as a new array."""
        dancing = self._dancing.copy()
        if not self._bees:
            _advance_smooth(dancing, *rules, ticks)
            return dancing
        # One tick of a large field is too long for a slice, so slices are counted in rows.
        old, rows = np.empty_like(dancing), ticks * self._side
        most = _NOISY_SLICE // dancing[:, 0].size
        for row in range(0, rows, most):
            last = min(row + most, rows)
            call(_advance_noisy, self._rng, dancing, old, self._bees, *rules, row, last)
        return dancing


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
