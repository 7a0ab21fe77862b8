"""The state in which a swarm begins."""

from collections.abc import Sequence

import numpy as np

from . import _checks as check
from ._checks import Floats, Ints
from ._exact import stationary_sampler
from ._rule import refuse_rule
from ._steady import fixed_point, steady_dancers
from ._swarm import Swarm, copies

StartArgument = str | Sequence[float] | Floats

_DANCING_AT_RANDOM = {"passive": 0.0, "random": 1.0, "sparse": 0.05}
_STEADY = ("fixed_point", "stationary")


class Start:
    """A checked `start` argument, from which the first state of each run is drawn."""

    def __init__(self, swarm: Swarm, start: StartArgument) -> None:
        self.name = ""
        if isinstance(start, str) or start is None:
            self.name = check.choice("start", start, (*_DANCING_AT_RANDOM, *_STEADY))
        if self.name == "stationary":
            remedy = "it is a draw from the built-in models' exact law; use start='fixed_point'"
            refuse_rule(swarm, "start='stationary'", remedy)
        #: Whether dancers choose their sites at random, and whether their dances are under way.
        self.scattered, self.steady = self.name in _DANCING_AT_RANDOM, self.name in _STEADY
        self._swarm = swarm
        self.fractions = self._site_fractions(start)
        #: How each site's dancers divide among its copies, shape (k, copies).
        self.split = np.full((swarm.k, copies(swarm)), 1 / copies(swarm))
        if self.steady and copies(swarm) > 1:
            weights = steady_dancers(swarm).reshape(swarm.k, -1) + 1e-300
            self.split = weights / weights.sum(axis=1, keepdims=True)

    def _site_fractions(self, start: StartArgument) -> Floats:
        k = self._swarm.k
        if self.steady:
            return fixed_point(self._swarm)
        if self.scattered:
            dancing = _DANCING_AT_RANDOM[self.name]
            return np.array([1 - dancing, *[dancing / k] * k])
        fractions = check.numbers("start", start, 0, 1)
        if len(fractions) != k + 1 or abs(fractions.sum() - 1) > 1e-4:
            raise ValueError(
                f"start must be a name or {k + 1} fractions, passive first, that sum to 1, "
                f"not {len(fractions)} that sum to {fractions.sum():g}"
            )
        return fractions / fractions.sum()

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
                int(n * _DANCING_AT_RANDOM[self.name] + 0.5), np.full(k, 1 / k)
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
