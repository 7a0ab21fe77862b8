"""The state in which a swarm begins, which may be one that theory works out."""

import numpy as np

from .._support.checks import Floats, Ints
from ..model.starts import DANCING_AT_RANDOM, StartArgument, first_shares
from ..model.swarm import Swarm, refuse_rule
from .exact_law import stationary_sampler
from .fixed_points import fixed_point, steady_state


class Start:
    """A checked `start` argument, from which the first state of each run is drawn."""

    def __init__(self, swarm: Swarm, start: StartArgument) -> None:
        given = first_shares(swarm, start)
        self.name = start if isinstance(start, str) else ""
        if self.name == "stationary":
            remedy = "it is a draw from the built-in models' exact law; use start='fixed_point'"
            refuse_rule(swarm, "start='stationary'", remedy)
        #: Whether dancers choose their sites at random, and whether their dances are under way.
        self.scattered, self.steady = self.name in DANCING_AT_RANDOM, given is None
        self._swarm = swarm
        self.fractions = fixed_point(swarm) if given is None else given
        #: How each site's dancers divide among its copies, shape (k, copies).
        self.split = np.full((swarm.k, swarm.copies), 1 / swarm.copies)
        if self.steady and swarm.copies > 1:
            weights = steady_state(swarm).dancing.reshape(swarm.k, -1) + 1e-300
            self.split = weights / weights.sum(axis=1, keepdims=True)

    @property
    def dancing(self) -> Floats:
        """The expected share of each copy of each site."""
        return (self.fractions[1:, None] * self.split).ravel()

    def draw(self, n: int, rng: np.random.Generator) -> Ints:
        """How many of `n` bees dance for each copy of each site."""
        k = self._swarm.k
        if self.name == "passive":
            return np.zeros(self.split.size, dtype=np.int64)
        if self.name == "stationary":
            return stationary_sampler(self._swarm, n)(rng)
        if self.scattered:
            dancers = rng.multinomial(
                int(n * DANCING_AT_RANDOM[self.name] + 0.5), np.full(k, 1 / k)
            )
        else:
            dancers = self._rounded(n, rng)[1:]
        return rng.multinomial(dancers, self.split).ravel()

    def _rounded(self, n: int, rng: np.random.Generator) -> Ints:
        """Whole bees by largest remainder. Equal remainders draw lots, so no site is favoured."""
        counts = np.floor(self.fractions * n).astype(np.int64)
        order = np.lexsort((rng.random(len(counts)), counts - self.fractions * n))
        counts[order[: n - counts.sum()]] += 1
        return counts
