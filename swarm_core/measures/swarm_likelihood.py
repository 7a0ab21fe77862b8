"""How likely counts are for a swarm whose size, qualities and step are known."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from scipy.optimize import minimize

from .._support.checks import Floats, Ints
from .._support.slices import checkpoint
from ..model.rules import Parameters, discovery_chances, search_rates, stop_rates
from ..model.swarm import Swarm
from ..simulation.simulate import simulate
from .likelihood import carry, cost
from .profile import Likelihood
from .tables import Series

#: q0 and the discovery are sought down to this part of their highest values.
_LEAST = 1e-6
#: A small 1−λ shows in rare discoveries, so it is sought on a log scale down to about this.
_NEAR_ONE = 0.01
_NUDGE = 1e-7
#: With fewer dancers than this, the next few finds can decide a swarm's course.
_FEW = 10
#: A forecast is a lottery if a site's variance is over this part of the most that it could be.
_LOTTERY = 0.2


class SwarmLikelihood(Likelihood):
    """Its cube has an axis for each free parameter."""

    def __init__(self, series: Sequence[Series], swarm: Swarm, free: Sequence[str]) -> None:
        super().__init__(series)
        self.swarm, self.free = swarm, free
        # Checking a Swarm would take longer than scoring it.
        self._trial = Parameters()
        vars(self._trial).update(vars(swarm))
        chances = discovery_chances(swarm)
        self._shares = chances / chances.sum() if chances.any() else np.full(swarm.k, 1 / swarm.k)
        blind, choosy = stop_rates(swarm, np.array([1.0, 0.0])).max(axis=1)
        fixed = "q0" not in free and choosy > max(blind, 1)
        self._least_mu = min((choosy - 1) / (choosy - blind), 1.0) if fixed else 0.0

    def _place(self, point: Floats) -> Parameters:
        trial, at = self._trial, dict(zip(self.free, point.tolist(), strict=True))
        if "lam" in at:
            rest = (1 + _NEAR_ONE) * (_NEAR_ONE / (1 + _NEAR_ONE)) ** at["lam"]
            trial.lam = min(max(1 + _NEAR_ONE - rest, 0.0), 1.0) if 0 < at["lam"] < 1 else at["lam"]
        if "mu" in at:
            trial.mu = self._least_mu + (1 - self._least_mu) * at["mu"]
        if "discovery" in at:
            trial.discovery = self._shares * _LEAST ** (1 - at["discovery"])
        if "q0" in at:
            top = max(trial.qualities) * (_LEAST * min(trial.qualities) / max(trial.qualities)) ** (
                1 - at["q0"]
            )
            trial.q0 = top
            trial.q0 = max(top / max(stop_rates(trial).max(), 1), 1e-9)  # No rate may pass 1.
        return trial

    def value(self, point: Floats, axis: int) -> float:
        """Of one parameter. For the discovery it is the mean over the sites."""
        return float(np.mean(getattr(self._place(point), self.free[axis])))

    def swarm_at(self, point: Floats) -> Swarm:
        values: dict = {name: self.value(point, axis) for axis, name in enumerate(self.free)}
        if "discovery" in values and np.ndim(self.swarm.discovery):
            chances = np.asarray(self._place(point).discovery)
            values["discovery"] = np.where(chances > 0, chances.clip(1e-12), 0)
        return self.swarm.replace(**values)

    def cost(self, point: Floats, counts: Ints | None = None) -> float:
        checkpoint()
        trial = self._place(point)
        counts = self.counts if counts is None else counts
        found = cost(
            counts, self.gaps, search_rates(trial), trial.lam, stop_rates(trial), self.report
        )
        return found if math.isfinite(found) else 1e100

    def axes(self, best: Floats) -> Sequence[int]:
        return range(len(self.free))

    def starts(self) -> list[Floats]:
        """The three best points of a coarse grid."""
        wide, high = (0.02, 0.3, 0.6, 0.95), (0.3, 0.55, 0.75, 0.9)
        axes = [wide if name in ("lam", "mu") else high for name in self.free]
        return sorted(map(np.array, product(*axes)), key=self.cost)[:3]

    def descend(self, start: Floats, held: int | None = None) -> tuple[float, Floats]:
        moving = [axis for axis in range(len(start)) if axis != held]
        point, first = start.copy(), self.cost(start)
        if not moving:
            return first, point
        scale = 100.0  # L-BFGS-B's first step is of length 1, which should not cross the cube.

        def cost_and_slope(x: Floats) -> tuple[float, Floats]:
            point[moving] = x / scale
            here, slope = self.cost(point), np.empty(len(x))
            for entry, axis in enumerate(moving):
                beside = point.copy()
                beside[axis] += (nudge := _NUDGE if point[axis] < 0.5 else -_NUDGE)
                slope[entry] = (self.cost(beside) - here) / nudge / scale
            return here, slope

        found = minimize(
            cost_and_slope, start[moving] * scale, jac=True, method="L-BFGS-B",
            bounds=[(0, scale)] * len(moving),
            options={"ftol": 1e-5 / max(abs(first), 1), "gtol": 1e-4, "maxls": 12},
        )  # fmt: skip
        point[moving] = found.x / scale
        return self.cost(point), point

    def simulate(self, point: Floats, rng: np.random.Generator, replicas: Ints) -> Iterator[float]:
        swarm, sets, row = self.swarm_at(point), len(replicas), 0
        for each in self.series:
            times, sized = each.times - each.times[0], swarm.replace(n=each.n)
            steps, every = int(times[-1]), int(np.gcd.reduce(times))
            batch, start = max(1, 50_000 // steps), each.counts[0] / each.n
            for first in range(0, sets, batch):
                runs, rows = min(batch, sets - first), slice(row, row + len(times))
                run = simulate(
                    sized, steps, runs, rng, start, every=every, threads=1, progress=False
                )
                replicas[first : first + runs, rows] = run.counts[:, times // every]
                yield (row + len(times) * (first + runs) / sets) / replicas.shape[1]
            row += len(times)


def after_any_lottery(series: list[Series], swarm: Swarm, free: Sequence[str]) -> list[Series]:
    """The series, less any opening in which the first finder's site may take all between counts.

    A mean and a covariance cannot describe that. A first fit, to all the counts, finds it.
    """
    openings = [int(np.argmax([*_under_way(each), True])) for each in series]
    if not any(openings):
        return series
    likelihood = SwarmLikelihood(series, swarm, free)
    pilot = likelihood.swarm_at(likelihood.bottom(likelihood.starts()[:1]))
    kept = []
    for each, rows in zip(series, openings, strict=True):
        gaps = range(min(rows, len(each.times) - 1))
        first = max((row + 1 for row in gaps if _is_lottery(each, row, pilot)), default=0)
        kept.append(each.since(first) if first <= len(each.times) / 2 else each)
    return [each for each in kept if each] or series


def _under_way(series: Series) -> list[bool]:
    return (series.counts[:, 1:].clip(0).sum(axis=1) >= min(_FEW, series.n / 4)).tolist()


def _is_lottery(series: Series, row: int, swarm: Swarm) -> bool:
    states, steps = swarm.k + 1, int(series.times[row + 1] - series.times[row])
    mean, spread = series.counts[row].clip(0).astype(float), np.zeros((states, states))
    rates = search_rates(swarm), swarm.lam, stop_rates(swarm)
    carry(mean, spread, steps, float(series.n), *rates, np.zeros((5, states)))
    return bool((spread.diagonal() > _LOTTERY * mean * (series.n - mean) + 1).any())
