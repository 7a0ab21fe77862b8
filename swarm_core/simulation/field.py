"""The field equations on the lattice, with and without noise."""

import math
from copy import deepcopy

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support import checks as check
from .._support.checks import Floats, Seed
from .._support.compiling import call
from .._support.progress import Progress
from ..model.rates import terms, with_passive
from ..model.starts import StartArgument
from ..model.swarm import COPIES, Swarm, checked_swarm, refuse_rule
from ..theory.first_state import Start
from .correlation import correlation_length
from .field_kernels import advance_noisy, advance_smooth
from .run import counted
from .world import MAX_SIDE, World, checked_replacement

MAX_CELL_VALUES = 25_000_000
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
            owners = np.repeat(np.arange(1, swarm.k + 1), swarm.copies)
            shares = (rng.permutation(sites)[:, None] == owners) / swarm.copies
        if self._bees:
            shares = rng.multinomial(self._bees, with_passive(shares))[:, 1:]
        #: By copy and cell: the share of dancers, or with noise their number. It is replaced,
        #: and never changed in place.
        self._dancing = np.ascontiguousarray(shares.T.reshape(-1, side, side), dtype=np.float64)

    def _check(self, swarm: Swarm) -> None:
        refuse_rule(swarm, "Field", "its equation is that of the built-in models; use a Lattice")
        values = self._side**2 * swarm.k * swarm.copies
        check.size("side² × sites (× 5 with sigma)", values, MAX_CELL_VALUES, "lower side")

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
        if swarm.copies != self._swarm.copies or swarm.sigma != self._swarm.sigma:
            dancing = self._by_site()
            if swarm.copies > 1:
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
        (search, lam, stop, _), dt = terms(self._swarm), duration / max(ticks, 1)
        rules = (search, lam, stop, dt)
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
            advance_smooth(dancing, *rules, ticks)
            return dancing
        # One tick of a large field is too long for a slice, so slices are counted in rows.
        old, rows = np.empty_like(dancing), ticks * self._side
        most = _NOISY_SLICE // dancing[:, 0].size
        for row in range(0, rows, most):
            last = min(row + most, rows)
            call(advance_noisy, self._rng, dancing, old, self._bees, *rules, row, last)
        return dancing
