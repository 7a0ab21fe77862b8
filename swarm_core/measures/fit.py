"""The simplified model, fitted to counts."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support import checks as check
from .._support.checks import Seed
from ..model.names import with_names
from ..model.rules import search_rates, stop_rates
from ..model.swarm import Swarm, checked_swarm, refuse_rule
from ..simulation.run import Run, counted
from .calibration import MISFIT, REPLICAS, examine, finished
from .tables import called, checked_counts, series_of

if TYPE_CHECKING:
    import pandas as pd

#: What can be estimated, and what each is called in a sentence.
SYMBOLS = {"lam": "λ", "mu": "μ", "q0": "q0", "discovery": "the discovery"}
#: With a greater chance to move in one step, steps no longer stand for time that flows.
_LONG_STEP = 0.25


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
        if self.vague and not float(low):
            return f"these counts cannot tell {SYMBOLS[self.parameter]} ({low} to {high})"
        roughly = "above 0, very roughly " if self.vague else ""
        return f"{SYMBOLS[self.parameter]} is {roughly}{value} ({low} to {high})"


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` found. A small `p_value` says that this model did not make the counts."""

    swarm: Swarm
    estimates: tuple[Fitted, ...]
    p_value: float
    #: The columns run, time, site and bees, and the fitted swarm's mean, low90 and high90.
    counts: "pd.DataFrame"
    #: Sentences on how the model fails, and on what else should make one doubt the values.
    remarks: tuple[str, ...] = ()

    @property
    def fits(self) -> bool:
        return self.p_value > MISFIT

    def table(self) -> "pd.DataFrame":
        """A row for each free parameter: parameter, estimate, low95 and high95."""
        import pandas as pd

        return pd.DataFrame(self.estimates)

    def __repr__(self) -> str:
        return " ".join([self.verdict, *self.remarks])

    @property
    def verdict(self) -> str:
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
    return finished(fitting(counts, swarm, free, seed), progress)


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
    from .swarm_likelihood import SwarmLikelihood, after_any_lottery  # It loads the compiler.

    _check_model(swarm)
    free, rng = _checked_free(free), check.generator(seed)
    table, swarm = checked_counts(counts, swarm)
    series = series_of(table, swarm)
    yield 0.0, None
    likelihood = SwarmLikelihood(after_any_lottery(series, swarm, free), swarm, free)
    stages = examine(likelihood, likelihood.starts(), rng, called(swarm.names, swarm.k))
    for done, found in stages:  # noqa: B007
        yield min(done, 0.99), None
    assert found

    estimates = []
    for axis, (name, ends) in enumerate(zip(free, found.ends, strict=True)):
        value, low, high = (likelihood.value(x, axis) for x in (found.best, *ends))
        bottomless = ends[0][axis] == 0 and name in ("q0", "discovery")
        estimates.append(
            Fitted(name, value, 0.0 if bottomless else min(low, value), max(high, value))
        )
    swarm = likelihood.swarm_at(found.best)
    remarks = [found.misfit, *_doubts(swarm, estimates)]
    if "treatment" in table and table.pop("treatment").nunique() > 1:
        remarks.append("The treatments are pooled here, as if they were alike.")
    banded = with_names(table.merge(found.band, "outer", ["run", "time", "site"]), swarm.names)
    yield 1.0, Fit(swarm, tuple(estimates), found.p_value, banded, tuple(filter(None, remarks)))


def _doubts(swarm: Swarm, estimates: list[Fitted]) -> Iterator[str]:
    if (chance := max(stop_rates(swarm).max(), search_rates(swarm).sum())) > _LONG_STEP:
        yield (
            f"In one step {chance:.0%} of the bees in some state move. Unless they really move in "
            "rounds, the step is too long, which can look like copying: take a shorter one."
        )
    for each in estimates:
        symbol = SYMBOLS[each.parameter]
        if each.high95 - each.low95 <= 1e-6 * each.high95:
            yield f"The interval of {symbol} has no width, which means that it cannot be trusted."
        elif each.estimate in (0, 1) and not each.vague:
            yield f"{symbol} is at the end of its range, so its interval goes one way only."
