"""The values that make counts most likely, and how far each can move before they are unlikely."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.optimize import brentq

from .._support.checks import Floats, Ints
from .intervals import LIKELIHOOD_FALL
from .tables import Series


class Likelihood:
    """Of some counts, over a unit cube of a model's values."""

    #: How far the log-likelihood falls within an interval.
    fall = LIKELIHOOD_FALL
    #: How many fitted values the test of fit allows for.
    spent = 0
    #: An interval's end is found to within this part of the last stride towards it.
    parts = 2000

    def __init__(self, series: Sequence[Series]) -> None:
        self.series = series
        self.counts = np.concatenate([each.counts for each in series])
        self.gaps = np.concatenate([np.diff(each.times, prepend=each.times[0]) for each in series])
        #: What `likelihood.take` said of each row, the last time that a cost was asked for.
        self.report = np.zeros((len(self.counts), 3, self.counts.shape[1]))

    def cost(self, point: Floats, counts: Ints | None = None) -> float:
        """Minus the log-likelihood, of the data or of other `counts` that were taken like them."""
        raise NotImplementedError

    def descend(self, start: Floats, held: int | None = None) -> tuple[float, Floats]:
        """The least cost near `start`, and its place. One axis may be held where it is."""
        raise NotImplementedError

    def axes(self, best: Floats) -> Sequence[int]:
        """Those that get an interval."""
        raise NotImplementedError

    def simulate(self, point: Floats, rng: np.random.Generator, replicas: Ints) -> Iterator[float]:
        """Fill `replicas` with runs that begin where the data do, and are counted when they were.

        It yields the part that is done.
        """
        raise NotImplementedError

    def errors(self, point: Floats, counts: Ints) -> tuple[float, Floats]:
        """The cost, and each count's distance from its forecast in standard deviations."""
        return self.cost(point, counts), np.nan_to_num(self.report[:, 0])

    def bottom(self, starts: Iterable[Floats]) -> Floats:
        return min(map(self.descend, starts), key=lambda each: each[0])[1]


class Profile:
    """The least cost at each value of one parameter, from the best fit to one `end`, 0 or 1."""

    def __init__(self, likelihood: Likelihood, best: Floats, axis: int, end: int) -> None:
        self._likelihood, self._axis, self._end = likelihood, axis, end
        self._least, self._from = likelihood.cost(best), float(best[axis])
        self._tried = {self._from: (self._least, best)}

    def _at(self, x: float) -> tuple[float, Floats]:
        if x not in self._tried:
            start = self._tried[min(self._tried, key=lambda other: abs(other - x))][1].copy()
            start[self._axis] = x
            self._tried[x] = self._likelihood.descend(start, self._axis)
        return self._tried[x]

    def reach(self, fall: float) -> Floats:
        """Where the log-likelihood has fallen so far, or the end if it never does."""

        def excess(x: float) -> float:
            # The root of the fall is nearly straight, so few trials are needed.
            return math.sqrt(max(self._at(x)[0] - self._least, 0)) - math.sqrt(fall)

        inner = outer = self._from
        stride = 0.02
        while excess(outer) < 0 and outer != self._end:
            inner, outer = outer, min(outer + stride, 1) if self._end else max(outer - stride, 0)
            stride *= 2.5
        if excess(outer) > 0:
            within = max(abs(outer - inner) / self._likelihood.parts, 1e-9)
            outer = brentq(excess, inner, outer, xtol=within)
        return self._at(outer)[1]

    def better(self) -> list[Floats]:
        """Any place met on the way that beats the best fit."""
        return [point for cost, point in self._tried.values() if cost < self._least - 0.02][:3]
