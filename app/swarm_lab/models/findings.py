"""What a visitor has brought, and what is found in it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core._support.slices import in_slices
from swarm_core.measures.choices import Played, by_game
from swarm_core.measures.fit import fitting
from swarm_core.measures.tables import called, site_names

from ..data.choices import choices_in, holds_choices
from ..data.counts import Reading, understand
from ..data.example import lab_sheet
from ..data.game_sites import DISCOVERY, Q0, QUALITIES, last_qualities
from ..data.sheets import sheets_of
from .phase import Map, phase_map

SEED = 1
_ASKED = {"lam": "λ", "mu": "μ", "n": "the number of bees", "qualities": "which site was which"}


@dataclass(frozen=True)
class Known:
    """What a fit of λ and μ must be told. A q0 or a discovery of None is estimated."""

    qualities: tuple[float, ...] = ()
    #: Those of the qualities, if they have any.
    names: tuple[str, ...] | None = None
    q0: float | None = None
    discovery: Any = None
    n: int | None = None
    step: Any = None

    @property
    def free(self) -> tuple[str, ...]:
        return ("lam", "mu", *(key for key in ("q0", "discovery") if getattr(self, key) is None))


@dataclass(frozen=True, eq=False, repr=False)  # No log shows it, and no other request equals it.
class Request:
    """A file, and what she has said about it. With no `content` it is the example."""

    content: bytes | None
    label: str
    known: Known = Known()
    #: The arguments sheet, columns and empty of `read_counts`, as far as she has given them.
    layout: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """It has `rates`, a `fit`, `games` or a `fault`, unless it is only the reading so far."""

    request: Request
    reading: Reading | None = None
    #: Which of "n" and "step" the file lacks for a fit of λ and μ.
    lacks: tuple[str, ...] = ()
    fault: str = ""
    rates: sc.Rates | None = None
    fit: sc.Fit | None = None
    games: dict[int, Played] = field(default_factory=dict)
    choices: pd.DataFrame | None = None
    map: Map | None = None

    @property
    def has_result(self) -> bool:
        return bool(self.rates or self.fit or self.games)

    @cached_property
    def sites(self) -> tuple[str, ...]:
        """The names of those that were counted."""
        if not self.reading or (counts := self.reading.counts) is None:
            return ()
        return called(site_names(counts), counts["site"].max())

    @property
    def unknown(self) -> list[str]:
        """What a fit of λ and μ has yet to be told."""
        known = self.request.known
        lacks = [name for name in self.lacks if getattr(known, name) is None]
        if len(known.qualities) != len(self.sites):
            lacks.append(f"qualities for {', '.join(self.sites)}")
        return lacks

    @cached_property
    def parts(self) -> dict[Any, Any]:
        """The labels of its runs or its games, each with its treatment or None."""
        if self.games:
            return dict.fromkeys(self.games)
        runs = self.counts.drop_duplicates("run")
        return dict(zip(runs["run"], runs.get("treatment", [None] * len(runs)), strict=True))

    def rates_of(self, part: Any) -> sc.Rates:
        """Those of a run's treatment."""
        assert self.rates
        return self.rates.treatments.get(self.parts[part], self.rates)

    def table(self) -> pd.DataFrame:
        if result := self.rates or self.fit:
            return result.table()
        if not self.games:
            raise ValueError(self.fault or "there are no estimates yet")
        return sc.fit_choices(self.choices)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """With the fit's band. For games, the bees at each site after each round, if it is said."""
        if result := self.rates or self.fit:
            return result.counts
        if self.choices is None:
            return self.reading.counted if self.reading else None
        moves = self.choices.reindex(columns=["game", "round", "next_site"]).dropna()
        moves.columns = pd.Index(["run", "time", "site"])
        wide = moves.groupby(["run", "time", "site"]).size().unstack(fill_value=0)
        return wide.stack().rename("bees").reset_index()

    def drawn(self, part: Any) -> pd.DataFrame:
        """The rows of one run or game, less any passive bees that nobody counted."""
        rows = self.counts[self.counts["run"] == part]
        if self.reading and (counted := self.reading.counted) is not None:
            times = counted["time"][(counted["run"] == part) & (counted["site"] == 0)]
            return rows[(rows["site"] > 0) | rows["time"].isin(times)]
        return rows

    def flood(self, part: Any) -> int | None:
        """The first round of a game in which its best site was flooded."""
        if self.choices is None or "round" not in self.choices:
            return None
        game = self.choices[self.choices["game"] == part]
        rounds = game["round"][game["best_quality"] < game["best_quality"].max()]
        return int(rounds.min()) if len(rounds) else None

    def told(self, part: Any) -> dict[str, Any]:
        """Those of a swarm's values that a game's choices tell, or that all games have."""
        assert self.choices is not None
        played = self.games[part]
        bees = self.counts[self.counts["run"] == part].groupby("time")["bees"].sum()
        values = {key: getattr(getattr(played, key), "value", None) for key in ("lam", "mu")}
        values["n"] = int(bees.max()) if len(bees) else None
        values["qualities"] = last_qualities(self.choices[self.choices["game"] == part])
        values |= {"discovery": DISCOVERY, "q0": Q0}
        return {key: value for key, value in values.items() if value is not None}

    def why_no_swarm(self, part: Any) -> str:
        """Empty if there is one."""
        told = self.told(part) if self.games else _ASKED
        untold = " or ".join(words for key, words in _ASKED.items() if key not in told)
        return untold and f"This game cannot tell {untold}, so there is no swarm to explore."

    def swarm(self, part: Any) -> sc.Swarm:
        if reason := self.why_no_swarm(part):
            raise ValueError(reason)
        if self.rates:
            return self.rates_of(part).swarm
        return self.fit.swarm if self.fit else sc.Swarm(**self.told(part))


_GAME = sc.Swarm(qualities=QUALITIES, discovery=DISCOVERY, q0=Q0)


def _map_of(swarm: sc.Swarm) -> Map | None:
    """None where the swarm's q0 does not allow every μ, or it has no second site to lead."""
    try:
        return phase_map(swarm.replace(lam=0, mu=1, n=1), "delta", "passive")
    except ValueError:
        return None


def find(request: Request) -> Iterator[tuple[float, Finding | None]]:
    """A task, which reads the file and fits it."""
    return in_slices(_stages(request))


def _stages(request: Request) -> Iterator[tuple[float, Finding | None]]:
    from swarm_core.measures.rate_fit import fitting_rates  # The first page needs no Numba.

    found, known = Finding(request), request.known
    try:
        sheets = sheets_of(lab_sheet() if request.content is None else request.content)
        if holds_choices(sheets):
            choices = choices_in(sheets)
            yield 1, replace(found, games=by_game(choices), choices=choices, map=_map_of(_GAME))
            return
        found = replace(found, reading=(reading := understand(sheets, **request.layout)))
        counts = _counts(reading)
        lacking = {"n": not (counts["site"] == 0).any(), "step": "unit" in counts.attrs}
        found = replace(found, lacks=tuple(filter(lacking.get, lacking)))
        yield 0, found
        if found.unknown:
            for done, rates in fitting_rates(counts, known.n if lacking["n"] else None, SEED):
                yield done, replace(found, rates=rates) if rates else None
            return
        if told := {name: getattr(known, name) for name in found.lacks}:
            counts = _counts(reading := understand(sheets, **told, **request.layout))
            found = replace(found, reading=reading)
        for done, fit in fitting(counts, _assumed(known, counts), known.free, SEED):
            yield done, replace(found, fit=fit, map=_map_of(fit.swarm)) if fit else None
    except ValueError as fault:
        yield 1, replace(found, fault=str(fault))


def _counts(reading: Reading) -> pd.DataFrame:
    if reading.counts is None:
        raise ValueError(reading.fault)
    return reading.counts


def _assumed(known: Known, counts: pd.DataFrame) -> sc.Swarm:
    """Her sites, with her q0 and discovery as far as those sites allow them."""
    discovery, k = known.discovery, len(known.qualities)
    if np.shape(discovery) != (k,):
        discovery = min(
            float(np.mean(sc.Swarm.discovery if discovery is None else discovery)), 1 / k
        )
    totals = counts.groupby(["run", "time"])["bees"].sum()
    n = int(totals.max()) if (counts["site"] == 0).any() else known.n or 1
    q0 = min(known.q0 or sc.Swarm.q0, *known.qualities)
    return sc.Swarm(n=n, qualities=known.qualities, discovery=discovery, q0=q0, names=known.names)
