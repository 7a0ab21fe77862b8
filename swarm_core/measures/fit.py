"""The simplified model, fitted to counts."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support import checks as check
from .._support.checks import Floats, Ints, Seed
from .._support.progress import Progress
from .._support.slices import checkpoint
from ..model.swarm import Swarm, checked_swarm, refuse_rule
from ..simulation.run import Run, counted
from .intervals import LIKELIHOOD_FALL
from .tables import MISSED, Series, checked_counts, series_of

if TYPE_CHECKING:
    import pandas as pd

#: What can be estimated, and what each is called in a sentence.
SYMBOLS = {"lam": "λ", "mu": "μ", "q0": "q0", "discovery": "the discovery"}
#: How many sets of counts are simulated from the fitted swarm. The least p-value is 1 in 200.
REPLICAS = 199
#: At this p-value or below, the model is said not to fit.
MISFIT = 0.05
#: The band holds this share of the fitted swarm's runs at each time.
BAND = 0.9


@dataclass(frozen=True)
class Fitted:
    parameter: str
    estimate: float
    low95: float
    high95: float

    @property
    def vague(self) -> bool:
        """Whether the interval takes in half of 0 to 1, or for a rate, a factor of ten."""
        if self.parameter in ("lam", "mu"):
            return self.high95 - self.low95 >= 0.5
        return self.high95 >= 10 * self.low95

    def __str__(self) -> str:
        digits = int(np.clip(1.3 - np.log10(max(self.high95 - self.low95, 1e-9)), 2, 9))
        value, low, high = (f"{x:.{digits}f}" for x in (self.estimate, self.low95, self.high95))
        if self.vague:
            return f"these counts cannot tell {SYMBOLS[self.parameter]} ({low} to {high})"
        return f"{SYMBOLS[self.parameter]} is {value} ({low} to {high})"


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` found. A small `p_value` says that this model did not make the counts."""

    swarm: Swarm
    estimates: tuple[Fitted, ...]
    p_value: float
    #: The columns run, time, site and bees, and the fitted swarm's mean, low90 and high90.
    counts: "pd.DataFrame"

    @property
    def fits(self) -> bool:
        return self.p_value > MISFIT

    def table(self) -> "pd.DataFrame":
        """A row for each free parameter: parameter, estimate, low95 and high95."""
        import pandas as pd

        return pd.DataFrame(self.estimates)

    def __repr__(self) -> str:
        least = self.p_value <= 1 / (REPLICAS + 1)
        p = f"p {'≤' if least else '='} {self.p_value:.2g}"
        values = "; ".join(map(str, self.estimates))
        if not self.fits:
            return (
                f"The model does not fit these counts ({p}), so do not trust its values: {values}."
            )
        times = counted(len(self.counts[["run", "time"]].drop_duplicates()), "count")
        return f"The model could have made the {times} ({p}), and with 95% intervals, {values}."


def fit(
    counts: "pd.DataFrame | Run",
    swarm: Swarm,
    free: Sequence[str] = ("lam", "mu"),
    seed: Seed = None,
    *,
    progress: bool | None = None,
) -> Fit:
    """Estimate some of a swarm's parameters from counts, and test whether the model fits them.

    The model is the simplified one with the parallel update. `docs/data.md` has the method.

    Parameters
    ----------
    counts : a Run, or a table with the columns time (in steps), site and bees, and run if there are
        several. Times may be uneven, and any count may be left out.
    swarm : gives the qualities, N and whatever is not free. Its own free values are ignored.
    free : any of "lam", "mu", "q0" and "discovery".
    seed : for the simulations behind the intervals and the p-value. The estimates use none.
    """
    with Progress(1, progress, "Fitting") as bar:
        for done, found in fitting(counts, swarm, free, seed):  # noqa: B007
            bar.reach(done)
    assert found is not None
    return found


def _checked_free(free: Any) -> tuple[str, ...]:
    given = tuple(free) if isinstance(free, Iterable) and not isinstance(free, str) else (free,)
    names = tuple(check.choice("each of free", name, tuple(SYMBOLS)) for name in given)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"free must name some of {', '.join(SYMBOLS)}, once each, not {free!r}")
    return names


def _check_model(swarm: Swarm) -> None:
    refuse_rule(checked_swarm(swarm), "fit")
    if swarm.timed:
        raise ValueError(
            "fit cannot serve model='les', since counts do not show how long each bee has danced: "
            "use model='simplified'"
        )
    if swarm.sigma:
        raise ValueError(
            f"fit cannot serve sigma={swarm.sigma:g}, since counts do not show what each bee "
            "thinks of her site: use sigma=0"
        )


def fitting(
    counts: Any, swarm: Swarm, free: Sequence[str], seed: Seed
) -> Generator[tuple[float, Fit | None], None, None]:
    """`fit` in slices. It yields the part that is done, and at last the result too."""
    from .profile import Likelihood, Profile, after_any_lottery  # It loads the compiler.

    _check_model(swarm)
    free, rng = _checked_free(free), check.generator(seed)
    table, swarm = checked_counts(counts, swarm)
    series = series_of(table, swarm)
    yield 0.0, None
    series = after_any_lottery(series, swarm, free)
    likelihood = Likelihood(series, swarm, free)
    starts = likelihood.starts()
    ends: list[Floats]
    while starts:  # The search for an interval's end may come upon a better fit.
        best, ends = likelihood.bottom(starts), []
        profiles = [Profile(likelihood, best, *at) for at in product(range(len(free)), (0, 1))]
        for profile in profiles:
            yield 0.1 + 0.3 * len(ends) / len(profiles), None
            ends.append(profile.reach(LIKELIHOOD_FALL))
        starts = [point for profile in profiles for point in profile.better()]

    swarm, seen = likelihood.swarm_at(best), likelihood.counts != MISSED
    replicas = np.empty((REPLICAS, *seen.shape), np.int32)
    for done in _simulate_like(series, swarm, rng, replicas):
        yield 0.4 + 0.2 * done, None
    signs, falls = [_signs(likelihood.errors(best, likelihood.counts)[1])], []
    for replica in replicas:
        like = np.where(seen, replica, np.int64(MISSED))
        least, errors = likelihood.errors(best, like)
        signs.append(_signs(errors))
        falls.append([likelihood.cost(end, like) - least for end in ends])
        yield 0.6 + 0.3 * len(falls) / REPLICAS, None
    for index, factor in enumerate(_overconfidence(np.array(falls))):
        ends[index] = profiles[index].reach(factor * LIKELIHOOD_FALL)
        yield 0.9 + 0.1 * index / len(ends), None

    estimates = []
    for axis, name in enumerate(free):
        value, low, high = (likelihood.value(x, axis) for x in (best, *ends[2 * axis :][:2]))
        bottomless = ends[2 * axis][axis] == 0 and name in ("q0", "discovery")
        estimates.append(
            Fitted(name, value, 0.0 if bottomless else min(low, value), max(high, value))
        )
    banded = _banded(table, series, replicas, swarm)
    yield 1.0, Fit(swarm, tuple(estimates), _p_value(np.array(signs)), banded)


def _overconfidence(falls: Floats) -> Floats:
    """How many times too sure the likelihood is at each end, from its falls there in the replicas.

    For a true likelihood their variance is twice their mean. Small counts are far from normal.
    """
    return np.maximum(falls.var(axis=0) / (2 * np.maximum(falls.mean(axis=0), 0.5)), 1)


def _simulate_like(
    series: list[Series], swarm: Swarm, rng: np.random.Generator, replicas: Ints
) -> Generator[float, None, None]:
    """Fill `replicas` with runs that begin where the data do, and are counted when they were."""
    from ..simulation.simulate import simulate

    row = 0
    for each in series:
        times, sized = each.times - each.times[0], swarm.replace(n=each.n)
        steps, every = int(times[-1]), int(np.gcd.reduce(times))
        batch = max(1, 50_000 // steps)
        for first in range(0, REPLICAS, batch):
            runs = min(batch, REPLICAS - first)
            start = each.counts[0] / each.n
            run = simulate(sized, steps, runs, rng, start, every=every, threads=1, progress=False)
            replicas[first : first + runs, row : row + len(times)] = run.counts[:, times // every]
            yield (row + len(times) * (first + runs) / REPLICAS) / replicas.shape[1]
        row += len(times)


def _signs(errors: Floats) -> list[float]:
    """Four ways for forecasts to fail: by a steady bias, in their spread, in streaks, or once."""
    tame = errors.clip(-3, 3)
    bias, spread = np.linalg.norm(tame.sum(axis=0)), np.linalg.norm(tame)
    streaks = (tame[1:] * tame[:-1]).sum()
    return [float(bias), float(spread), streaks, np.log1p(np.abs(errors).max())]


def _p_value(signs: Floats) -> float:
    """The share of all the sets, the data's (row 0) among them, that are at least as unusual."""
    distance = (((signs - signs.mean(axis=0)) / (signs.std(axis=0) + 1e-9)) ** 2).sum(axis=1)
    return float((distance >= distance[0] - 1e-9).mean())


def _banded(
    table: "pd.DataFrame", series: list[Series], replicas: Ints, swarm: Swarm
) -> "pd.DataFrame":
    import pandas as pd

    from ..model.names import with_names

    states, ends = swarm.k + 1, []
    for part in np.array_split(replicas, 1 + replicas.size // 10**6, axis=1):
        checkpoint()
        ends.append(np.quantile(part, [(1 - BAND) / 2, (1 + BAND) / 2], axis=0, method="nearest"))
    low, high = np.concatenate(ends, axis=1)
    band = pd.DataFrame({
        "run": [each.run for each in series for _ in range(each.counts.size)],
        "time": np.concatenate([each.times for each in series]).repeat(states),
        "site": np.tile(np.arange(states), len(low)),
        "mean": replicas.mean(axis=0).ravel(), "low90": low.ravel(), "high90": high.ravel(),
    })  # fmt: skip
    return with_names(table.merge(band, "outer", ["run", "time", "site"]), swarm.names)
