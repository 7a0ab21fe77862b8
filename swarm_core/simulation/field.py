"""The field equations on the lattice, with and without noise."""

import math
from collections.abc import Iterator
from copy import deepcopy

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support import checks as check
from .._support.checks import Floats, Seed
from .._support.compiling import call
from ..model.changes import Changes, divided, impressions
from ..model.rates import terms, with_passive
from ..model.starts import StartArgument
from ..model.swarm import Swarm, checked_swarm, refuse_rule
from ..theory.first_state import Start
from .correlation import correlation_length
from .field_kernels import advance_noisy, advance_smooth
from .run import counted
from .world import MAX_SIDE, Square, checked_replacement

MAX_CELL_VALUES = 25_000_000
MAX_UPDATES = 1_000_000_000_000
#: The updates of one value that make a slice of some hundredths of a second.
_SMOOTH_SLICE, _NOISY_SLICE = 30_000_000, 1_000_000


class Field(Square):
    """The chance φ_α(x) that the bee in each cell dances for each site (Galla 2010).

    dφ/dt = (1 − Σφ)(a + λ⟨φ⟩) − rφ + hop (⟨φ⟩ − φ), with ⟨φ⟩ the mean over the four cells beside.

    Parameters
    ----------
    bees_per_cell : None for the deterministic equation. With M, each cell holds M bees who start
        and stop at random: the noise has the covariance B/M of the paper's Langevin equation as
        dt → 0, and φ never leaves the simplex. M = 1 is the paper's strength.
    start : "random" and "sparse" give whole cells to random sites, as the paper does. "passive",
        "fixed_point" and k+1 fractions give a uniform field, but for the noise of M bees.
    dt : the longest time step, from 10⁻⁴ to 1. It is never longer than 1/(1 + 2 hop).
    hop, changes : as for `Lattice`. With noise, whole bees swap places, so a cell keeps its M.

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
        hop: float = 0.0,
        changes: Changes | None = None,
    ) -> None:
        self.hop = hop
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
        self.changes = changes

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
        if impressions(swarm) != impressions(self._swarm):
            split = divided(self._by_site(), swarm.copies, self._rng if self._bees else None)
            dancing = np.concatenate(list(np.moveaxis(split, -1, 1))).astype(np.float64, order="C")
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
        updates = self._dancing.size * self._ticks(duration)
        check.size("cells × sites × steps/dt", updates, MAX_UPDATES, "lower steps")
        self._advance(duration, progress)

    def _ticks(self, duration: float) -> int:
        # In a longer tick, hopping would overshoot.
        return math.ceil(duration / min(self._dt, 1 / (1 + 2 * self._hop)) - 1e-9)

    def _run(self, steps: float) -> Iterator[float]:
        (search, lam, stop, _), ticks = terms(self._swarm), self._ticks(steps)
        began, dt = self._time, steps / max(ticks, 1)
        # A row costs as much as a few cells, however short it is.
        cost = len(stop) * self._side * (self._side + 16)
        most = max(1, (_NOISY_SLICE if self._bees else _SMOOTH_SLICE) // cost)
        for done in range(0, ticks, most):
            batch = min(most, ticks - done)
            self._take(
                batch, (search, lam, stop, dt, self._hop or None), began + (done + batch) * dt
            )
            yield self._time
        self._time = began + steps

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
        old, rows = np.empty_like(dancing), ticks * self._side * (2 if self._hop else 1)
        most = _NOISY_SLICE // dancing[:, 0].size
        for row in range(0, rows, most):
            last = min(row + most, rows)
            call(advance_noisy, self._rng, dancing, old, self._bees, *rules, row, last)
        return dancing
