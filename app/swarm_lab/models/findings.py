"""What a visitor has brought, and what is found in it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core._support.slices import in_slices
from swarm_core.measures.choices import Played, by_game
from swarm_core.measures.fit import SYMBOLS, fitting
from swarm_core.measures.tables import site_names

from ..data.choices import choices_in, holds_choices
from ..data.counts import counts_in
from ..data.game_sites import DISCOVERY, Q0, QUALITIES, last_qualities
from ..data.sheets import Sheets, sheets_of
from ..data.times import Lacking
from .phase import Map, phase_map

SEED = 1
#: The swarm behind the example, and the arguments of its simulation.
EXAMPLE = sc.Swarm(0.7, 0.3, n=200, qualities=(3, 6, 10), names=("Wall", "Barn", "Oak"))
EXAMPLE_RUN: dict[str, Any] = {"steps": 600, "seed": 1, "every": 10}
#: Answers that any file can take, with which it is read to see what else it lacks.
_STAND_INS = {"n": 10**9, "step": "1ms"}
_ASKED = {"lam": "λ", "mu": "μ", "n": "the number of bees", "qualities": "which site was which"}


@dataclass(frozen=True, eq=False, repr=False)  # No log shows it, and no other request equals it.
class Request:
    """A file, and what she has said about it. With no `content` it is the example."""

    content: bytes | None
    label: str
    q0: float
    discovery: Any
    qualities: tuple[float | None, ...] = ()
    #: Those of the qualities, if they have any.
    names: tuple[str, ...] | None = None
    n: int | None = None
    step: Any = None
    every_rate: bool = False

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(SYMBOLS) if self.every_rate else ("lam", "mu")


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """It has a `fit`, or `games`, or a `fault`, or else questions that are still open."""

    request: Request
    #: Which of "n" and "step" the file lacks, and the sites whose qualities it lacks.
    lacks: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    fault: str = ""
    fit: sc.Fit | None = None
    games: dict[int, Played] = field(default_factory=dict)
    choices: pd.DataFrame | None = None
    map: Map | None = None

    @property
    def has_result(self) -> bool:
        return bool(self.fit or self.games)

    @cached_property
    def parts(self) -> list:
        """The labels of its runs, or of its games."""
        return self.fit.counts["run"].unique().tolist() if self.fit else list(self.games)

    def table(self) -> pd.DataFrame:
        return self.fit.table() if self.fit else sc.fit_choices(self.choices)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """For games, the bees at each site after each round, if the file says."""
        if self.fit or self.choices is None:
            return self.fit.counts if self.fit else pd.DataFrame()
        moves = self.choices.reindex(columns=["game", "round", "next_site"]).dropna()
        moves.columns = pd.Index(["run", "time", "site"])
        wide = moves.groupby(["run", "time", "site"]).size().unstack(fill_value=0)
        return wide.stack().rename("bees").reset_index()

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
        told = _ASKED if self.fit else self.told(part)
        untold = " or ".join(words for key, words in _ASKED.items() if key not in told)
        return untold and f"This game cannot tell {untold}, so there is no swarm to explore."

    def swarm(self, part: Any) -> sc.Swarm:
        if reason := self.why_no_swarm(part):
            raise ValueError(reason)
        return self.fit.swarm if self.fit else sc.Swarm(**self.told(part))


_GAME = sc.Swarm(qualities=QUALITIES, discovery=DISCOVERY, q0=Q0)


def map_of(swarm: sc.Swarm) -> Map | None:
    """None where the swarm's q0 does not allow every μ, or it has no second site to lead."""
    try:
        return phase_map(swarm.replace(lam=0, mu=1, n=1), "delta", "passive")
    except ValueError:
        return None


def find(request: Request) -> Iterator[tuple[float, Finding | None]]:
    """A task, which reads the file and fits it."""
    return in_slices(_stages(request))


def _stages(request: Request) -> Iterator[tuple[float, Finding | None]]:
    found = Finding(request)
    try:
        if request.content is None:
            counts, swarm = sc.simulate(EXAMPLE, **EXAMPLE_RUN).table(), EXAMPLE
        elif holds_choices(sheets := sheets_of(request.content)):
            choices = choices_in(sheets)
            yield 1, replace(found, games=by_game(choices), choices=choices, map=map_of(_GAME))
            return
        else:
            found, counts = _read(request, sheets)
            given = [getattr(request, name) for name in found.lacks] + list(request.qualities)
            if None in given or len(request.qualities) != len(found.sites):
                yield 1, found
                return
            swarm = _assumed(request, counts)
        for done, fit in fitting(counts, swarm, request.free, SEED):
            yield (1, replace(found, fit=fit, map=map_of(fit.swarm))) if fit else (done, None)
    except ValueError as fault:
        yield 1, replace(found, fault=str(fault))


def _read(request: Request, sheets: Sheets) -> tuple[Finding, pd.DataFrame]:
    answers: dict[str, Any] = {}
    while True:
        try:
            counts = counts_in(sheets, answers.get("n"), answers.get("step"))
            break
        except Lacking as lack:
            answers[lack.argument] = getattr(request, lack.argument) or _STAND_INS[lack.argument]
    numbered = [f"Site {site}" for site in range(1, counts["site"].max() + 1)]
    return Finding(request, tuple(sorted(answers)), site_names(counts) or tuple(numbered)), counts


def _assumed(request: Request, counts: pd.DataFrame) -> sc.Swarm:
    """Her sites, with the q0 and the discovery of the page as far as those sites allow them."""
    qualities = [quality for quality in request.qualities if quality]
    discovery, k = request.discovery, len(qualities)
    if np.shape(discovery) != (k,):
        discovery = min(float(np.mean(discovery)), 1 / k)
    totals = counts.groupby(["run", "time"])["bees"].sum()
    n = int(totals.max()) if (counts["site"] == 0).any() else request.n or 1
    q0 = min(request.q0, *qualities)
    return sc.Swarm(n=n, qualities=qualities, discovery=discovery, q0=q0, names=request.names)
