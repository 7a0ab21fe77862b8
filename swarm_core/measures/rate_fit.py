"""The model in continuous time, fitted to counts as a class makes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import binom, chdtrc

from .._support import checks as check
from .._support.checks import Floats, Seed
from ..model.names import with_names
from ..model.swarm import Swarm
from ..simulation.run import Run
from .calibration import Examined, examine, finished
from .rate_filter import FOLLOWED, SEEN, SIZE, STOPS, rates_of
from .rate_likelihood import RateLikelihood
from .rates import Rate, Rates, doubts
from .tables import called, lab_runs, lab_table

#: The shares of trips that followed, from which the search begins.
_STARTS = (0, 0.6, 0.9, 0.98)
#: In one step of `Rates.swarm`, no site loses more of its animals than this.
_MOST_LEAVING = 0.25


def fit_rates(
    counts: pd.DataFrame | Run,
    n: int | None = None,
    seed: Seed = None,
    *,
    progress: bool | None = None,
) -> Rates:
    """Find whether animals follow each other, which site they prefer, and if treatments differ.

    Nothing need be known but the counts. `docs/data.md` has the method.

    Parameters
    ----------
    counts : a Run, or a table with the columns time (in any unit), site and bees, and run and
        treatment if there are several. Times may be uneven, and any count may be left out.
    n : the number of animals in every run, if it is known.
    seed : for the simulations behind the intervals and the p-values. The estimates use none.
    """
    return finished(fitting_rates(counts, n, seed), progress)


def fitting_rates(counts: Any, n: int | None, seed: Seed) -> Iterator[tuple[float, Rates | None]]:
    """`fit_rates` in slices. It yields the part that is done, and at last the result too."""
    n, rng = None if n is None else check.whole("n", n, 1, 10**9), check.generator(seed)
    table, names = lab_table(counts)
    groups, sizes, left_out = lab_runs(table, names, n)
    gap = float(np.median([x for runs in groups.values() for s in runs for x in np.diff(s.times)]))
    yield 0.0, None
    apart: dict[Any, _Treatment] = {}
    for name, runs in groups.items():
        likelihood = RateLikelihood([runs], sizes, gap)
        best = likelihood.bottom(starts := list(map(likelihood.start, _STARTS)))
        alone = min(likelihood.descend(np.append(0, x[1:]), 0)[0] for x in (starts[0], best))
        stages = examine(likelihood, [best, starts[0]], rng, called(names, likelihood.k))
        for done, found in stages:  # noqa: B007
            yield 0.95 * (len(apart) + done) / len(groups), None
        assert found
        apart[name] = _Treatment(likelihood, found, max(alone - likelihood.cost(found.best), 0))
    each = {name: _rates(one, table, names) for name, one in apart.items()}
    if len(each) == 1:
        rates = each[name]
    else:
        rates = _compared(each, [*apart.values()], RateLikelihood([*groups.values()], sizes, gap))
    yield 1.0, replace(rates, remarks=(*rates.remarks, *left_out))


@dataclass(frozen=True)
class _Treatment:
    likelihood: RateLikelihood
    found: Examined
    #: How far the log-likelihood falls if nobody copies.
    copying: float

    @property
    def overconfidence(self) -> float:
        """About the rates alone: so not the share seen, a size, or the best site over itself."""
        itself = 3 + self.likelihood.k + self.likelihood.best_site(self.found.best)
        return float(np.delete(self.found.factors, [1, 2, itself], axis=0).mean())


def _p_copying(apart: Sequence[_Treatment]) -> float:
    """With no copying, each treatment's fall is as likely to be 0 as to be half of a χ²."""
    free, fall = np.arange(1, len(apart) + 1), sum(one.copying for one in apart)
    return float(binom(len(apart), free) @ chdtrc(free, 2 * fall) / 2 ** len(apart))


def _compared(each: dict[Any, Rates], apart: Sequence[_Treatment], pooled: RateLikelihood) -> Rates:
    lent = pooled.alike([one.likelihood.values(one.found.best) for one in apart])
    alike = pooled.bottom([*lent, *map(pooled.start, _STARTS)])
    fall = pooled.cost(alike) - sum(one.likelihood.cost(one.found.best) for one in apart)
    fall /= float(np.mean([one.overconfidence for one in apart]))
    p_same = chdtrc((pooled.k + 2) * (len(each) - 1), 2 * max(fall, 0))
    p_value = 1 - (1 - min(own.p_value for own in each.values())) ** len(each)
    said: dict[str, list[str]] = {}
    for name, own in each.items():
        for remark in own.remarks:
            said.setdefault(remark, []).append(str(name))
    return Rates(
        (), _p_copying(apart), p_value, *_swarm(pooled.values(alike), own.swarm.names), own.unit,
        pd.concat([own.counts for own in each.values()], ignore_index=True),
        tuple(f"{', '.join(under)}: {remark}" for remark, under in said.items()),
        each, float(p_same),
    )  # fmt: skip


def _rates(one: _Treatment, table: pd.DataFrame, names: Sequence[str] | None) -> Rates:
    own = table[table["run"].isin([series.run for series in one.likelihood.series])]
    counts = own.drop(columns="treatment", errors="ignore")
    counts = counts.merge(one.found.band, "outer", ["run", "time", "site"])
    counts = counts[(counts["site"] > 0) | counts["bees"].notna()].reset_index(drop=True)
    counts = with_names(counts, names)
    if "treatment" in own:
        counts["treatment"] = own["treatment"].iloc[0]
    rates = Rates(
        tuple(_estimates(one)), _p_copying([one]), one.found.p_value,
        *_swarm(one.likelihood.values(one.found.best), names), table.attrs["unit"], counts,
    )  # fmt: skip
    return replace(rates, remarks=tuple(filter(None, [one.found.misfit, *doubts(rates)])))


def _estimates(one: _Treatment) -> Iterator[Rate]:
    """An interval that meets a wall of the search goes on as far as its value can."""
    likelihood, found = one.likelihood, one.found
    k, best = likelihood.k, likelihood.best_site(found.best)
    # For each axis: the runs' values at the estimate and both ends, and whether each is a wall.
    followed, seen, size, *sites = (
        (np.array([likelihood.values(x) for x in (found.best, low, high)]),
         low[axis] < 1e-4, high[axis] > 1 - 1e-4)
        for axis, (low, high) in zip(likelihood.axes(found.best), found.ends, strict=True)
    )  # fmt: skip

    def rate(
        name: str, site: int | None, three: Floats, floor: bool = False, endless: bool = False
    ) -> Rate:
        low, high = 0 if floor else three.min(), np.inf if endless else three.max()
        return Rate(name, site, float(three[0]), float(low), float(high))

    shares = 1 - np.exp(-followed[0][:, 0, FOLLOWED])
    shares[2] = 1 if followed[2] else shares[2]
    yield rate("followed", None, shares, one.copying < likelihood.fall * found.factors[0, 0])
    for site, (values, slowest, fastest) in enumerate(sites[:k]):
        yield rate("stay", site + 1, np.exp(-values[:, 0, STOPS + site]), fastest, slowest)
    for site, (values, *_) in enumerate(sites[k:]):
        yield rate(
            "ratio", site + 1, np.exp(values[:, 0, STOPS + best] - values[:, 0, STOPS + site])
        )
    yield rate("seen", None, np.exp(seen[0][:, 0, SEEN]), seen[1])
    # The runs' sizes rise and fall together, and each has an error of its own beside that.
    for logs, margin in zip(size[0][:, :, SIZE].T, likelihood.margins(found.best), strict=True):
        three = np.exp([logs[0], logs.min() - margin, logs.max() + margin]).round(6)
        yield rate("n", None, three, endless=bool(margin) and (size[2] or seen[1]))


def _swarm(values: Floats, names: Sequence[str] | None) -> tuple[Swarm, float]:
    """One with μ = 0 and a best quality of 10, and its step.

    That is as long as gives the usual discovery, unless too many would then leave in one.
    """
    a, b = rates_of(values[0], stop := np.zeros(values.shape[1] - STOPS))
    usual = min(float(np.mean(Swarm.discovery)), 1 / len(stop))
    step = min(1 / (a / usual + b), _MOST_LEAVING / stop.max())
    swarm = Swarm(
        lam=max(b * step, 0),
        n=int(np.clip(np.exp(np.median(values[:, SIZE])).round(), 1, 10**9)),
        qualities=(10 * stop.min() / stop).tolist(),
        discovery=np.clip(a * step / (1 - b * step), 1e-12, usual),
        q0=10 * stop.min() * step,
        names=names,
    )
    return swarm, float(step)
