"""How likely counts are when the rates, the runs' sizes and the share seen are all unknown."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from .._support.checks import Floats, Ints
from .._support.compiling import call
from .._support.slices import checkpoint
from ..simulation.count_kernels import parallel
from . import rate_filter
from .profile import Likelihood
from .rate_filter import FOLLOWED, HOME, MISCOUNT, OUT, SEEN, SIZE, STOPS
from .tables import MISSED, Series

_NUDGE = 1e-6
#: An axis is held by a spring as stiff as this.
_STIFF = 1e9
_FEW_OUT = -3


class RateLikelihood(Likelihood):
    """Several `treatments` share their rates, though not how well they were seen.

    A point has an axis for each value, and then one for each pair of sites, which is their ratio.
    `sizes` has N for the runs where it is known, and `gap` is the usual time between counts.
    """

    #: Miscounts and misses can only add scatter, so they take some that is due to copying. That
    #: shifts the estimates by up to half a standard error, for which the intervals make room.
    fall = (math.sqrt(2 * Likelihood.fall) + 0.4) ** 2 / 2
    parts = 30

    def __init__(
        self, treatments: Sequence[Sequence[Series]], sizes: Mapping[Any, int], gap: float
    ) -> None:
        super().__init__([each for runs in treatments for each in runs])
        self.gaps, self.k, self._gap = self.gaps.astype(float), self.counts.shape[1] - 1, gap
        self._firsts = np.flatnonzero(self.gaps == 0)
        runs, slots = len(self.series), STOPS + self.k
        low, high = np.zeros((2, runs, slots))
        high[:, FOLLOWED], high[:, MISCOUNT] = -math.log(0.0005), 0.5**2
        low[:, OUT], high[:, OUT], low[:, SEEN] = -6, 5.3, math.log(0.05)
        low[:, HOME] = math.log(0.05) * (self.counts[:, 0] != MISSED).any()
        low[:, STOPS:], high[:, STOPS:] = math.log(1e-4 / gap), math.log(20 / gap)
        self._most = np.array([each.counts.clip(0).sum(axis=1).max() + 1 for each in self.series])
        for row, (each, most) in enumerate(zip(self.series, self._most, strict=True)):
            known = sizes.get(each.run)
            low[row, SIZE], high[row, SIZE] = np.log([known or most / 2, known or most * 1000])
        self._low, self._width = low, high - low
        owner = np.zeros((runs, slots), int)
        owner[:, HOME:SIZE] = np.repeat(range(len(treatments)), list(map(len, treatments)))[:, None]
        owner[:, SIZE] = range(runs)
        #: The axis of each run's each value.
        self.axis = np.unique(owner * slots + np.arange(slots), return_inverse=True)[1]
        self.axis = self.axis.reshape(runs, slots)
        self._size = self.spent = self.axis.max() + 1

    def values(self, point: Floats) -> Floats:
        """A row for each run, as `rate_filter` takes it."""
        return self._low + self._width * point[self.axis]

    def point(self, values: Floats) -> Floats:
        own = np.zeros(self._size)
        own[self.axis] = (values - self._low) / np.maximum(self._width, 1e-9)
        return self._with_ratios(own.clip(0, 1))

    def _with_ratios(self, own: Floats) -> Floats:
        return np.append(
            own, (1 + np.subtract.outer(stops := own[self.axis[0, STOPS:]], stops)) / 2
        )

    def best_site(self, point: Floats) -> int:
        """Counted from 0."""
        return int(self.values(point)[0, STOPS:].argmin())

    def axes(self, best: Floats) -> Sequence[int]:
        """Followed, the share seen, the first run's size, each stop rate, and each ratio."""
        ratios = self._size + self.k * self.best_site(best) + np.arange(self.k)
        return [*self.axis[0, [FOLLOWED, SEEN, SIZE]], *self.axis[0, STOPS:], *ratios]

    def _costs(self, values: Floats, counts: Ints) -> Floats:
        checkpoint()
        return rate_filter.costs(counts, self.gaps, values, self.report)

    def cost(self, point: Floats, counts: Ints | None = None) -> float:
        found = self._costs(self.values(point), self.counts if counts is None else counts).sum()
        return float(found) if math.isfinite(found) else 1e100

    def start(self, followed: float) -> Floats:
        """The best point of a coarse grid, at which the sites are about as full as they end."""
        ends = np.array(
            [each.counts[len(each.times) // 2 :, 1:].clip(0).mean(axis=0) for each in self.series]
        )
        full, grid = ends.sum(axis=0) + 0.5, []
        for rate, out, seen in product((0.02, 0.15, 1), (0.3, 0.8), (0.5, 0.9)):
            values = np.zeros(self.axis.shape)
            values[:, [FOLLOWED, OUT, MISCOUNT]] = (
                -math.log1p(-followed),
                math.log(out / (1 - out)),
                0.003,
            )
            values[:, [HOME, SEEN]] = math.log(seen)
            values[:, SIZE] = np.log(np.maximum(ends.sum(axis=1) / out, self._most * 0.9) / seen)
            values[:, STOPS:] = np.log(
                rate / self._gap * (followed + (1 - followed) * full.max() / full)
            )
            grid.append(self.point(values))
        return min(grid, key=self.cost)

    def alike(self, apart: Sequence[Floats]) -> Iterator[Floats]:
        """Starts from treatments that were fitted apart, at each of which one lends its rates."""
        every, shared = np.concatenate(apart), [FOLLOWED, OUT, *range(STOPS, STOPS + self.k)]
        for values in apart[:4]:
            every[:, shared] = values[0, shared]
            yield self.point(every)

    def curvature(self, point: Floats) -> tuple[Floats, Floats]:
        """The cost's slope and Fisher's information.

        No run feels another's values, so one nudge serves them all.
        """
        values, slots = self.values(point), self.axis.shape[1]
        here, report = self._costs(values, self.counts), self.report[:, 1:].copy()
        variance, slopes = np.maximum(report[:, 1], 1e-9), np.zeros(self.axis.shape)
        scale = np.stack([np.sqrt(variance), np.sqrt(2) * variance], axis=1) * _NUDGE
        change = np.zeros((len(report), slots, report[0].size))
        for slot in np.flatnonzero(self._width.any(axis=0)):
            beside = values.copy()
            beside[:, slot] += _NUDGE * self._width[:, slot]
            slopes[:, slot] = (self._costs(beside, self.counts) - here) / _NUDGE
            change[:, slot] = ((self.report[:, 1:] - report) / scale).reshape(len(report), -1)
        information = np.zeros((self._size, self._size))
        by_run = np.add.reduceat(change @ change.transpose(0, 2, 1), self._firsts)
        np.add.at(information, (self.axis[:, :, None], self.axis[:, None]), by_run)
        return np.bincount(self.axis.ravel(), slopes.ravel()).astype(float), information

    def margins(self, point: Floats) -> Floats:
        """How far each run's log N can move while all else stays. A known size cannot."""
        information = self.curvature(point)[1].diagonal()[self.axis[:, SIZE]]
        return self._width[:, SIZE] * np.sqrt(
            2 * self.fall / np.maximum(information, 2 * self.fall)
        )

    def descend(self, start: Floats, held: int | None = None) -> tuple[float, Floats]:
        """Where few are out, their colony's size makes no odds, and a search that strays there
        finds no way back. So it is tried again with half of them out.
        """
        found = self._scored(start, held)
        values = self.values(found[1])
        if values[0, OUT] > _FEW_OUT or held == self.axis[0, SIZE] or not self._width[0, SIZE]:
            return found
        values[:, SIZE] += values[0, OUT] + math.log(2)
        values[:, OUT] = 0
        again = self.point(values)
        if held is not None:
            again[held] = start[held]
        return min(found, self._scored(again, held), key=lambda each: each[0])

    def _scored(self, start: Floats, held: int | None) -> tuple[float, Floats]:
        """By Fisher's scoring, which follows the long ridges on which L-BFGS-B crawls."""
        own, pull, target = start[: self._size], np.zeros(self._size), 0.0
        if held is not None and held < self._size:
            pull[held], target = 1, start[held]
        elif held is not None:
            one, other = self.axis[0, STOPS:][[*divmod(held - self._size, self.k)]]
            pull[one] += 1
            pull[other] -= 1
            target = (2 * start[held] - 1) * pull.any()

        def strained(at: Floats) -> float:
            return self.cost(at) + _STIFF * float(pull @ at - target) ** 2 / 2

        least, damping = strained(own), 3.0
        for _ in range(100):
            slope, information = self.curvature(own)
            slope += _STIFF * (pull @ own - target) * pull
            information += _STIFF * np.outer(pull, pull)
            while damping < 1e9 and np.isfinite(information).all():
                trial = _lowest(own, slope, information + damping * np.eye(self._size))
                if (gain := least - strained(trial)) > 0:
                    break
                damping *= 10
            else:
                break
            own, least, damping = trial, least - gain, max(damping / 10, 0.1)
            if gain < 0.003:
                break
        return self.cost(own), self._with_ratios(own)

    def simulate(self, point: Floats, rng: np.random.Generator, replicas: Ints) -> Iterator[float]:
        stop, states = np.zeros(self.k), self.k + 1
        for each, values, first in zip(self.series, self.values(point), self._firsts, strict=True):
            (a, b), n = rate_filter.rates_of(values, stop), math.ceil(math.exp(values[SIZE]) - 0.5)
            rows, start = slice(first, first + len(each.times)), np.zeros(states)
            rate_filter.begin(start, np.zeros((states, states)), each.counts[0], values)
            start = np.diff(np.cumsum(start).round().clip(0, n)).astype(np.int64)
            gaps = self.gaps[rows][1:]
            steps, length = np.array([rate_filter.steps_across(gap, a, b, stop) for gap in gaps]).T
            length, ends = length * steps / np.ceil(steps), np.ceil(steps).cumsum().astype(np.int64)
            rates = np.outer(length, [a] * self.k), b * length, np.outer(length, stop), 0 * length
            record = np.empty((ends[-1] + 1, states), np.int64)
            for replica in replicas:
                checkpoint()
                now, out = 0, start.copy()
                while now < ends[-1]:
                    now = call(parallel, rng, record, 1, out, n, now, ends, *rates)
                replica[rows] = record[np.append(0, ends)]
            seen = rng.binomial(replicas[:, rows], np.exp(values[[HOME] + [SEEN] * self.k]))
            slip = 1 + math.sqrt(values[MISCOUNT]) * rng.normal(size=seen.shape)
            replicas[:, rows] = (seen * slip).round().clip(0, 2**31 - 1)
            if not self._width[0, HOME]:
                replicas[:, rows, 0] = (n - replicas[:, rows, 1:].sum(axis=2)).clip(0)
            yield rows.stop / len(self.counts)


def _lowest(at: Floats, slope: Floats, curvature: Floats) -> Floats:
    """Near the least of a quadratic within the unit cube. An axis that meets a wall stays there."""
    to, free = at.copy(), ~((at <= 0) & (slope > 0) | (at >= 1) & (slope < 0))
    while free.any():
        to[free] = at[free]
        to[free] -= np.linalg.solve(curvature[free][:, free], (slope + curvature @ (to - at))[free])
        if not (beyond := (to < 0) | (to > 1)).any():
            break
        to, free = to.clip(0, 1), free & ~beyond
    return to
