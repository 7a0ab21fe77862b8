"""The views whose plots are a function of the settings."""

from typing import Any

import numpy as np

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key, Picture
from ..models.phase import Phase
from ..models.race import Race
from ..models.spread import Spread
from ..models.sweep import Sweep
from ..models.wins import Jury, Vote, Wins
from ..plots import histograms, phase, shares, wins
from ..text.verdict import percent
from .card import Plot
from .view import View

_THEORY = Key("line", "Theory")
_GAUSSIAN = Key("dashed", "Gaussian")
_CRITERIA = {"weak": "Most dancers wins.", "strong": "Twice any rival wins."}


def _law_key(view: View, exact: bool) -> list[Key]:
    """For LES neither law is exact, and the legend must not say so."""
    if view.model == "les":
        return [Key("dashed", "Gaussian (approx.)"), *[Key("line", "Full law (approx.)")] * exact]
    return [_GAUSSIAN, *[Key("line", "Exact law")] * exact]


def _law_note(view: View) -> str:
    sample = view._model.results.get("sample")
    if view.n > EXACT_LIMIT:
        return f"Gaussian only: the exact law stops at N = {EXACT_LIMIT:,}."
    if sample and sample.brief:
        return "Short runs from draws of the law: this swarm is slow."
    return ""


class Trajectories(View):
    """Every state's share over time: simulated runs, with the theory on top."""

    _model_type = Race

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return shares.race(self.horizon, m.results, m.pinned)

        plot = Plot("The race over time", shares.RACE, picture, m.table, self._key, self._note)
        return {"trajectories": plot}

    def _key(self) -> list[Key]:
        if self.runs == 1:
            return [_THEORY, Key("dots", "One run")]
        return [_THEORY, Key("dots", "Simulation"), Key("shade", "± 1 s.d.")]

    def _note(self) -> str:
        runs = self._model.results.get("simulation")
        if self.lam == 1 and self.start == "passive":
            return "At λ = 1 a passive swarm never starts."
        if runs and runs.runs < self.runs and self._model.progress is None:
            return f"{runs.runs} of {self.runs} runs: more would take too long."
        if self.sigma and self.model == "simplified":
            return "Recruits inherit errors: σ slows, yet sharpens."
        if self.model == "les" and not self.sigma and any(q % 1 for q in self.qualities):
            return "At σ = 0 dances last whole steps: qualities round down."
        if self.model == "simplified" and (self.update, self.start) == ("parallel", "passive"):
            return "Whole steps lag the theory at first."
        return ""


class Stationary(View):
    """The long-run shares against λ or μ."""

    _model_type = Sweep

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        key = [_THEORY, Key("dots", "Simulation, 95% bars"), Key("dashed", "This swarm")]

        def picture() -> Picture:
            return shares.sweep(self.swarm, self.sweep, m.results, m.pinned)

        plot = Plot("The long run", shares.SWEEP, picture, m.table, lambda: key, options=("sweep",))
        return {"stationary": plot}


class Fluctuations(View):
    """Histograms of each site's share, with the Gaussian and the exact law."""

    _model_type = Spread
    _default_controls = ("lam", "mu", "n")
    _display = ("zoom",)

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        plot = Plot(
            "Fluctuations",
            histograms.CHART,
            lambda: histograms.histograms(self.swarm, self.zoom, m.results, m.pinned),
            m.table,
            lambda: [Key("shade", "Simulation"), *_law_key(self, self.n <= EXACT_LIMIT)],
            lambda: _law_note(self),
            options=("zoom",),
        )
        return {"fluctuations": plot}


class PhaseDiagram(View):
    """The outcome over all λ and μ. A click moves the sliders."""

    _model_type = Phase
    _drawn: tuple[Any, Any, list[Key]] = (None, {}, [])

    def _declare(self) -> dict[str, Plot]:
        plot = Plot(
            "Every λ and μ at once", phase.CHART, self._picture, self._model.table,
            lambda: self._background()[1], self._note, options=("colour",), on_tap=self._move,
            sites=False,
        )  # fmt: skip
        return {"phase": plot}

    def _background(self) -> tuple[Any, list[Key]]:
        """The map's layers and legend, which are kept while only the marker moves."""
        found = self._model.results.get("map")
        if found is not self._drawn[0]:
            drawn = (phase.contours(found), [phase.scale_key(found)]) if found else ({}, [])
            self._drawn = (found, *drawn)
        return self._drawn[1:]

    def _picture(self) -> Picture:
        pins = [(self.pin["lam"], self.pin["mu"])] if self.pin else []
        return phase.phase(self._background()[0], (self.lam, self.mu), pins)

    def _note(self) -> str:
        value = self._model.results.get("here", np.nan)
        if self.colour == "relaxation":
            time = f"{value:,.0f} steps" if np.isfinite(value) else "for ever"
            here = f"the swarm takes {time} to relax" + " (approx.)" * (self.model == "les")
        elif self.colour == "best":
            here = f"the best site holds {percent(value)}"
        else:
            here = f"the best site leads the second best by Δ = {value:.1%} of the bees"
        return f"At the red dot {here}. Click to move it."

    def _move(self, lam: float, mu: float) -> None:
        if -0.03 < lam < 1.03 and -0.03 < mu < 1.03 and "map" in self._model.results:
            self.change(lam=min(max(round(lam, 2), 0), 1), mu=min(max(round(mu, 2), 0), 1))


class WhoWins(View):
    """The chance that each site leads, and that none does."""

    _model_type = Wins
    _default_controls = ("lam", "mu", "n")

    def _declare(self) -> dict[str, Plot]:
        m, sources = self._model, ("simulation", "gaussian", "exact")
        plot = Plot(
            "Who leads in the long run",
            wins.BARS,
            lambda: wins.bars(self.swarm, "Chance to lead", sources, m.results, m.pinned),
            m.table,
            lambda: [Key("shade", "Simulation, 95% bars"), *_law_key(self, self.n <= EXACT_LIMIT)],
            lambda: _law_note(self) or _CRITERIA[self.criterion],
            options=("criterion",),
        )
        return {"wins": plot}


class Condorcet(View):
    """The best site's chance to lead, against the number of bees."""

    _model_type = Jury

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        plot = Plot(
            "Condorcet's curve",
            wins.JURY,
            lambda: wins.jury(self.swarm, m.results, m.pinned),
            m.table,
            lambda: [*_law_key(self, True), Key("thin", "This swarm")],
            lambda: f"Gaussian only past {EXACT_LIMIT:,}.",
        )
        return {"condorcet": plot}


class Deadline(View):
    """The share of runs that each site has won at a chosen step."""

    _model_type = Vote
    _default_controls = ("lam", "mu", "sigma")

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        plot = Plot(
            "A vote at a deadline",
            wins.BARS,
            lambda: wins.bars(
                self.swarm, "Share of runs won", ("simulation",), m.results, m.pinned
            ),
            m.table,
            lambda: [Key("shade", "Simulation, 95% bars")],
            self._note,
            options=("deadline",),
        )
        return {"deadline": plot}

    def _note(self) -> str:
        found = self._model.results.get("simulation")
        return (
            f"{found.runs:,} runs, {self.criterion} consensus at step {self.deadline:,}."
            if found
            else ""
        )
