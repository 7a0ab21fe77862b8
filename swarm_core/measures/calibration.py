"""A fit's intervals and its test, both checked against counts that are simulated from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .._support.checks import Floats, Ints
from .._support.progress import Progress
from .._support.slices import checkpoint
from .tables import MISSED

if TYPE_CHECKING:
    import pandas as pd

    from .profile import Likelihood

T = TypeVar("T")
#: How many sets of counts are simulated from the fit. The least p-value is 1 in 200.
REPLICAS = 199
#: At this p-value or below, the model is said not to fit.
MISFIT = 0.05
#: The band holds this share of the fitted model's runs at each time.
BAND = 0.9


@dataclass(frozen=True)
class Examined:
    best: Floats
    #: For each axis, the places at which its interval begins and ends.
    ends: list[tuple[Floats, Floats]]
    #: How many times too sure the likelihood is at each of those.
    factors: Floats
    p_value: float
    #: How the model fails and what to try, if it does.
    misfit: str
    #: The columns run, time, site, mean, low90 and high90.
    band: "pd.DataFrame"


def finished(stages: Iterator[tuple[float, T | None]], progress: bool | None) -> T:
    with Progress(1, progress, "Fitting") as bar:
        for done, found in stages:  # noqa: B007
            bar.reach(done)
    assert found is not None
    return found


def examine(
    likelihood: "Likelihood", starts: list[Floats], rng: np.random.Generator, names: Sequence[str]
) -> Iterator[tuple[float, Examined | None]]:
    """It yields the part that is done, and at last the result too. `names` are the sites'."""
    from .profile import Profile

    ends: list[Floats]
    while starts:  # The search for an interval's end may come upon a better fit.
        best, ends = likelihood.bottom(starts), []
        profiles = [Profile(likelihood, best, *at) for at in product(likelihood.axes(best), (0, 1))]
        for profile in profiles:
            yield 0.1 + 0.3 * len(ends) / len(profiles), None
            ends.append(profile.reach(likelihood.fall))
        starts = [point for profile in profiles for point in profile.better()]

    seen = likelihood.counts != MISSED
    replicas = np.empty((REPLICAS, *seen.shape), np.int32)
    for done in likelihood.simulate(best, rng, replicas):
        yield 0.4 + 0.2 * done, None
    own = likelihood.errors(best, likelihood.counts)[1]
    signs, falls = [_signs(own)], []
    for replica in replicas:
        like = np.where(seen, replica, np.int64(MISSED))
        least, errors = likelihood.errors(best, like)
        signs.append(_signs(errors))
        falls.append([likelihood.cost(end, like) - least for end in ends])
        yield 0.6 + 0.3 * len(falls) / REPLICAS, None
    factors = _overconfidence(np.array(falls))
    for index, factor in enumerate(factors):
        ends[index] = profiles[index].reach(factor * likelihood.fall)
        yield 0.9 + 0.1 * index / len(ends), None

    # The data alone were fitted, which can take so much from their bias and their spread.
    most = np.sqrt(np.square(signs[0][:2]) + likelihood.spent * np.array([len(own), 1]))
    signs[0][:2] = np.clip(np.mean(signs, axis=0)[:2], signs[0][:2], most)
    odd = (signs - np.mean(signs, axis=0)) / (np.std(signs, axis=0) + 1e-9)
    distance = (odd**2).sum(axis=1)
    p_value, band = float((distance >= distance[0] - 1e-9).mean()), _band(likelihood, replicas)
    misfit = _misfit(odd[0], own, likelihood.counts, band, names) if p_value <= MISFIT else ""
    pairs = list(zip(ends[::2], ends[1::2], strict=True))
    yield 1.0, Examined(best, pairs, factors.reshape(-1, 2), p_value, misfit, band)


def _overconfidence(falls: Floats) -> Floats:
    """How many times too sure the likelihood is at each end, from its falls there in the replicas.

    For a true likelihood their variance is twice their mean. Small counts are far from normal.
    """
    return np.maximum(falls.var(axis=0) / (2 * np.maximum(falls.mean(axis=0), 0.5)), 1)


def _signs(errors: Floats) -> list[float]:
    """Four ways for forecasts to fail: by a steady bias, in their spread, in streaks, or once."""
    tame = errors.clip(-3, 3)
    bias, spread = np.linalg.norm(tame.sum(axis=0)), np.linalg.norm(tame)
    streaks = (tame[1:] * tame[:-1]).sum()
    return [float(bias), float(spread), streaks, np.log1p(np.abs(errors).max())]


def _misfit(
    odd: Floats, errors: Floats, counts: Ints, band: "pd.DataFrame", names: Sequence[str]
) -> str:
    """`odd` is how far each of the data's signs is from the replicas', in standard deviations."""
    sign, called = int(np.abs(odd).argmax()), ["home", *names]
    # One slip upsets the other signs too, and a great one the forecasts themselves.
    bees = band.assign(bees=np.where(counts == MISSED, np.nan, counts).ravel())["bees"]
    usual = bees.groupby([band["run"], band["site"]]).transform(
        lambda own: own.rolling(3, center=True).median()
    )
    spikes = ((bees - usual).abs() / (bees + usual + 2) ** 0.5).fillna(0)
    slip = np.abs(errors).argmax()
    for far in np.abs(errors).ravel(), spikes.to_numpy():
        second, worst = np.sort(far)[-2:]
        if worst > max(1.5 * second, 4):
            sign, slip = 3, far.argmax()
    if odd[sign] < 0 and sign < 2:
        return (
            "The counts are smoother than chance allows. Check that they are counts of that "
            "moment, and not means or running totals."
        )
    if sign == 0:
        site = int(np.abs(bias := errors.clip(-3, 3).sum(axis=0)).argmax())
        return (
            f"The counts at {called[site]} are steadily {'higher' if bias[site] > 0 else 'lower'} "
            "than it expects. Check that column, and whether the sites are as easy to find."
        )
    if sign == 3:
        run, time, site = (band[key].iloc[slip] for key in band.columns[:3])
        where = f" in run {run}" if band["run"].nunique() > 1 else ""
        return (
            f"The count at {called[site]} at time {time:g}{where} is far from what it expects. "
            "Look for a slip there, or a disturbance."
        )
    if sign == 2 and odd[sign] > 0:
        return (
            "The counts drift away from it for long spells, as when a site or the weather "
            "changes. Try the early and the late counts apart, and check that none is a mean or a "
            "running total."
        )
    return (
        "The counts jump about more than it expects. Check for miscounts, and for runs that "
        "were not alike."
    )


def _band(likelihood: "Likelihood", replicas: Ints) -> "pd.DataFrame":
    import pandas as pd

    series, states, ends = likelihood.series, replicas.shape[2], []
    for part in np.array_split(replicas, 1 + replicas.size // 10**6, axis=1):
        checkpoint()
        ends.append(np.quantile(part, [(1 - BAND) / 2, (1 + BAND) / 2], axis=0, method="nearest"))
    low, high = np.concatenate(ends, axis=1)
    return pd.DataFrame({
        "run": [each.run for each in series for _ in range(each.counts.size)],
        "time": np.concatenate([each.times for each in series]).repeat(states),
        "site": np.tile(np.arange(states), len(low)),
        "mean": replicas.mean(axis=0).ravel(), "low90": low.ravel(), "high90": high.ravel(),
    })  # fmt: skip
