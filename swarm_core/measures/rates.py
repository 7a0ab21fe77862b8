"""What a fit of rates found, and the same in words for someone who knows no statistics."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import permutations
from typing import TYPE_CHECKING, Any

from ..model.swarm import Swarm
from .calibration import MISFIT
from .tables import called

if TYPE_CHECKING:
    import pandas as pd

#: At this p or below, a thing is said to be so.
_SHOWN = 0.05
#: The intervals have not been shown to hold with fewer times of counting than this.
_FEW = 20


@dataclass(frozen=True)
class Rate:
    parameter: str
    site: int | None
    estimate: float
    low95: float
    high95: float


@dataclass(frozen=True, eq=False, repr=False)
class Rates:
    """What `fit_rates` found."""

    estimates: tuple[Rate, ...]
    #: Small: they follow each other.
    p_copying: float
    #: Small: this model did not make the counts.
    p_value: float
    #: It behaves like them, if one of its steps lasts `step`. With treatments, it fits all at once.
    swarm: Swarm
    step: float
    #: That of the times, and so of the stays and the step, such as "minutes".
    unit: str
    #: As for `Fit`.
    counts: "pd.DataFrame"
    remarks: tuple[str, ...] = ()
    treatments: dict[Any, "Rates"] = field(default_factory=dict)
    #: Small: the treatments differ. None if there are not several.
    p_same: float | None = None

    @property
    def fits(self) -> bool:
        return self.p_value > MISFIT

    def rows(self, parameter: str) -> list[Rate]:
        return [each for each in self.estimates if each.parameter == parameter]

    def table(self) -> "pd.DataFrame":
        """The columns parameter, site, estimate, low95 and high95, and any treatment."""
        import pandas as pd

        if self.treatments:
            tables = (each.table().assign(treatment=x) for x, each in self.treatments.items())
            return pd.concat(tables, ignore_index=True)
        return pd.DataFrame(self.estimates).astype({"site": "Int64"})

    def __repr__(self) -> str:
        return self.answers(self.treatments)

    def answers(self, treatments: Iterable[Any]) -> str:
        """The verdict, and on further lines the figures of these treatments, and any remarks."""
        figures = [f"{name}: {_figures(self.treatments[name])}" for name in treatments]
        figures = [*(figures or [_figures(self)]), _difference(self)]
        rest = [*figures, *self.remarks] if self.fits else [*self.remarks, *figures]
        return "\n".join(filter(None, [_verdict(self), *rest]))


def _verdict(rates: Rates) -> str:
    """The three answers, with no figures."""
    each = rates.treatments or {None: rates}
    said = ["These counts do not show that they follow each other."]
    if rates.p_copying <= _SHOWN:
        sure = any(own.rows("followed")[0].low95 for own in each.values())
        shown = [name for name, own in each.items() if own.p_copying <= _SHOWN]
        under = f", at least under “{shown[0]}”" if 0 < len(shown) < len(each) else ""
        said = [f"They {'' if sure else 'probably '}follow each other{under}."]
    liked = {name: _favourites(own) for name, own in each.items()}
    if len(set(liked.values())) > 1:
        named = [f"{sites} under “{name}”" for name, sites in liked.items() if sites]
        said.append(f"They prefer {', '.join(named[:3])}{', and so on' if named[3:] else ''}.")
    elif sites := next(iter(liked.values())):
        said.append(f"They prefer {sites}.")
    elif rates.swarm.k > 1:
        said.append("No site is clearly preferred.")
    if rates.p_same is not None:
        differ = rates.p_same <= _SHOWN
        said.append("The treatments differ." if differ else "The treatments show no difference.")
    doubt = "" if rates.fits else "The model does not fit, so doubt these answers. "
    return doubt + " ".join(said)


def _figures(rates: Rates) -> str:
    """Of one treatment, each with its 95% interval."""
    (followed,), ratios = rates.rows("followed"), rates.rows("ratio")
    low, high = math.floor(100 * followed.low95), math.ceil(100 * followed.high95)
    if rates.p_copying <= _SHOWN:
        share = min(round(100 * followed.estimate), 99)
        said = f"About {share}% of their trips follow another animal ({low}% to {high}%)."
    else:
        said = f"Anything from none to {high}% of their trips may follow another animal."
        said += " More runs would narrow that." if high > 50 else ""
    names = called(rates.swarm.names, rates.swarm.k)
    best, *others = sorted(range(len(ratios)), key=lambda site: -ratios[site].estimate)
    others = [site for site in others if site not in _unvisited(rates)]
    stay = rates.rows("stay")[best]
    said += f" They stay about {_round(stay.estimate)} {rates.unit} at {names[best]}"
    said += f" ({_span(stay.low95, stay.high95)})"
    if others:
        ratio = ratios[others[0]]
        most = 1 / ratio.low95 if ratio.low95 else math.inf
        said += f", {_round(1 / ratio.estimate)} times ({_span(1 / ratio.high95, most)})"
        said += f" as long as at {names[others[0]]}"
    return f"{said}."


def _difference(rates: Rates) -> str:
    """One thing in which two treatments' intervals do not even meet, if they differ."""
    if rates.p_same is None or rates.p_same > _SHOWN:
        return ""
    names = called(rates.swarm.names, rates.swarm.k)
    for parameter in "followed", "stay":
        for (one, more), (other, less) in permutations(rates.treatments.items(), 2):
            for x, y in zip(more.rows(parameter), less.rows(parameter), strict=True):
                if x.low95 > y.high95:
                    how = f"stay longer at {names[x.site - 1]}" if x.site else "follow more"
                    return f"They {how} under “{one}” than under “{other}”."
    return "The difference shows in their counts as a whole, and in no one of these figures."


def doubts(rates: Rates) -> Iterator[str]:
    """About too few counts, and values at the end of what can be measured."""
    names, stays = called(rates.swarm.names, rates.swarm.k), rates.rows("stay")
    if len(rates.counts[["run", "time"]].drop_duplicates()) < _FEW:
        yield "So few counts give only a rough idea."
    elif rates.p_copying > _SHOWN and rates.counts["run"].nunique() == 1:
        yield "One run often misses following, and then overstates a preference."
    if empty := [names[site] for site in _unvisited(rates)]:
        yield f"None was seen at {' and '.join(empty)}, which can bend the rest: fit without it."
    if rates.fits and rates.counts.groupby(["run", "site"])["bees"].diff().min() >= 0:
        yield "No count ever falls. If these are running totals, the answers mean nothing."
    if rates.p_copying <= _SHOWN and len(_leaders(rates.counts)) > 1:
        yield (
            "The lead passes between sites, within a run or from run to run. Following can do "
            "that, but so can swapping the sites: if you did, these answers do not hold."
        )
    if rates.rows("followed")[0].estimate > 0.999:
        yield "The share that follows is at its upper limit: hardly any seems to go out alone."
    if short := [x for x, stay in zip(names, stays, strict=True) if not (stay.low95 or x in empty)]:
        yield f"Stays at {' and '.join(short)} may be too short to measure: count more often."
    if long := [name for name, stay in zip(names, stays, strict=True) if stay.high95 == math.inf]:
        yield f"Stays at {' and '.join(long)} may be too long to measure: count for longer."
    if any(_has_no_width(each) for each in (*rates.rows("followed"), *stays)):
        yield "An interval has no width, so the model is strained: do not trust it."


def _unvisited(rates: Rates) -> list[int]:
    """Counted from 0."""
    most = rates.counts.groupby("site")["bees"].max()
    return [site for site in range(rates.swarm.k) if not most[site + 1]]


def _leaders(counts: "pd.DataFrame") -> set[int]:
    """The sites that have twice as many as any other, in some third of some run."""
    counts = counts[counts["site"] > 0]
    third = counts.groupby("run")["time"].rank(pct=True).mul(2.999) // 1
    means = counts.groupby(["run", third, "site"])["bees"].mean().unstack()
    return {
        row.idxmax() for _, row in means.dropna().iterrows() if (2 * row + 2 > row.max()).sum() == 1
    }


def _has_no_width(rate: Rate) -> bool:
    return rate.high95 - rate.low95 <= 1e-4 * rate.estimate


def _favourites(rates: Rates) -> str:
    """The best site and those that cannot be told from it, unless that is all of them."""
    both = zip(called(rates.swarm.names, rates.swarm.k), rates.rows("ratio"), strict=True)
    names = [name for name, ratio in both if ratio.high95 >= 1]
    return " and ".join(names) if len(names) < rates.swarm.k else ""


def _round(value: float) -> str:
    """To two figures, and three just above 1, where a ratio's second may not tell it from 1."""
    return f"{float(f'{value:.{3 if 0.95 < value < 1.1 else 2}g}'):,.10g}"


def _span(low: float, high: float) -> str:
    return f"at least {_round(low)}" if high == math.inf else f"{_round(low)} to {_round(high)}"
