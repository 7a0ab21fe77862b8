"""Stop signals break a deadlock."""

import math
from collections.abc import Sequence
from typing import Any

import swarm_core as sc
from swarm_core.theory.signals import critical_beta

from ..charts.chart import Key, Picture
from ..charts.theme import FAINT
from ..models.headline import HeadlineModel
from ..models.signals import REACHES, TWINS, StopSignalsModel, reach, rivals
from ..plots import signals
from ..plots.style import COLOURS
from ..runtime.screen import Item
from ..state import typed
from ..state.declared import CHANGE_KEYS
from ..state.settings import Settings
from ..text import signals as said
from ..text.mathml import mathml
from ..text.names import called
from ..ui import controls
from ..ui.laws import LongRunView
from ..ui.plot import About, Plot
from ..ui.stage import OWN, Controls

_STOP, _SITES = f"{OWN}stop", f"{OWN}contest"


class StopSignals(LongRunView[StopSignalsModel]):
    """Runs, the bifurcation diagram and the phase portrait of a swarm with stop signals.

    It begins with two equal sites. The signals, of strength `stop`, come on top of any rule.
    """

    _model_type = StopSignalsModel
    _predicted = False
    _default_controls = ("stop", "lam", "n")

    def __init__(
        self,
        settings: Settings | sc.Swarm | None = None,
        *,
        controls: Sequence[str] | None = None,
        **values: Any,
    ) -> None:
        sites_given = bool(values.keys() & {"qualities", "discovery", "names", "swarm", "scenario"})
        # Shared settings are not ours to change, so there the two sites only stand in.
        self._stand_in = isinstance(settings, Settings) and not sites_given
        if settings is None and not sites_given:
            values = {"qualities": TWINS} | values
        if isinstance(settings, sc.Swarm) and not settings.solvable:
            beta = settings.beta
            if beta is not None and beta <= REACHES[-1]:
                settings, values = settings.replace(rule=None), {"stop": beta} | values
        super().__init__(settings, controls=controls, **values)

    def start_at(self, x: float, y: float) -> None:
        """Begin the portrait's run with these shares for the two best sites, as a click does."""
        if not (x >= 0 and y >= 0 and x + y <= 1 + 1e-9):
            raise ValueError(f"x and y must be shares that sum to at most 1, not {x} and {y}")
        self.shared_state.home.call(self._model.start_at, (float(x), float(y)))

    def _make_model(self) -> StopSignalsModel:
        return StopSignalsModel(self.settings, self._stand_in)

    @property
    def _sites(self) -> sc.Swarm:
        return self._model.sites(self.settings)

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        fixed = [Key("line", "Stable"), Key("dashed", "Unstable")]
        return {
            "signals": Plot(
                "Does each run pick a site?", signals.RUNS,
                lambda: signals.runs(self._sites, self.horizon, m.results), m.runs_table,
                self._runs_key, self._noted(self._runs_note), sites=False,
                about=self._about_runs, alt=self._runs_alt,
            ),
            "pitchfork": Plot(
                "Where a huge swarm can rest", signals.PITCHFORK, self._fork, m.table,
                lambda: [*fixed, Key("dots", "Ends of the runs", FAINT)],
                self._noted(self._fork_note), sites=False, about=self._about_fork,
                alt=self._fork_alt,
            ),
            "portrait": Plot(
                "The flow between two sites", signals.PORTRAIT,
                lambda: signals.portrait(self._sites, m.results), m.portrait_table,
                self._portrait_key, self._noted(self._portrait_note), sites=False,
                on_tap=self._tapped, about=self._about_portrait, alt=self._portrait_alt,
                aside=self._portrait_aside,
            ),
        }  # fmt: skip

    def _fork(self) -> Picture:
        swarm, m = self._sites, self._model
        top = reach(swarm, self.stop)
        return signals.pitchfork(swarm, self.stop, top, critical_beta(swarm), m.results, m.pinned)

    def _tapped(self, x: float, y: float) -> None:
        x, y = max(x, 0), max(y, 0)
        if x + y < 1.08:
            scale = max(x + y, 1)
            x = round(x / scale, 2)
            self.start_at(x, min(round(y / scale, 2), round(1 - x, 2)))

    # Controls.

    def _sliders(self) -> Controls:
        return Controls(self._own_items, self._use_own)

    def _own_items(self) -> list[Item | None]:
        """The slider ends where the diagram does, so that the fork is never lost at one end."""
        swarm, everything = self._sites, self._stage.in_dashboard
        top = reach(swarm, self.stop)
        slider = controls.control(self.settings, "stop") | {"key": _STOP, "max": top}
        slider |= {"step": top / 200, "text": said.strength(self.stop)}
        sites = controls.control(self.settings, "contest") | {"key": _SITES}
        sites |= {"options": sites["options"][1:], "value": self._model.contest(self.settings)}
        return [
            slider if everything or "stop" in self._controls else None,
            sites if everything else None,
        ]

    def _control_items(self) -> list[Item | None]:
        others = [item for item in super()._control_items() if item and item["key"] != "stop"]
        return [*sorted(others, key=lambda item: item["key"] != _STOP)]

    def _use_own(self, key: str, value: Any) -> None:
        if key == _STOP:
            self.change(stop=round(typed.read("stop", str(value)), 12))
        else:
            controls.apply(self.settings, "contest", value)

    def _uses(self) -> tuple[str, ...]:
        own_sites = self._model.contest(self.settings) != "same"
        return tuple(key for key in super()._uses() if not (own_sites and key == "qualities"))

    # Exports.

    def _exported_settings(self) -> dict[str, Any]:
        """Those that acted, which for the sites, the model and σ may not be those that are set."""
        values = super()._exported_settings()
        values = {key: values[key] for key in values if key not in ("contest", *CHANGE_KEYS)}
        acted = ("qualities", "discovery", "names", "model", "sigma", "lam", "mu")
        return values | {key: getattr(self._sites, key) for key in acted}

    def _snippet(self, plot: str) -> str:
        code, origin = super()._snippet(plot), self._model.origin
        return code.replace("data = ", f"view.start_at{origin}\ndata = ") if origin else code

    # Words.

    def _headline(self, theory: HeadlineModel) -> str:
        m = self._model
        if "points" not in m.results:
            return (
                "Stop signals cannot be shown for this swarm." if m.refusal else "Working it out…"
            )
        found = m.results.get("runs")
        scattered = self.start in ("random", "sparse")
        return said.headline(
            m.results["points"], found if found and found.complete else None, scattered
        )

    def _name(self, site: int) -> str:
        return called(self._sites, site, "Site")

    def _runs_key(self) -> list[Key]:
        found = self._model.results.get("runs")
        won, keys = sorted(set(found.winners) - {0}) if found else [], []
        for site in won:
            assert found
            brief, whole = called(found.swarm, site, "", 10), called(found.swarm, site, "Site", 16)
            label = f"{whole} wins" if len(won) < 4 else brief.strip()
            keys.append(Key("line", label, COLOURS[site]))
        return [*keys, Key("line", "No clear winner", FAINT), Key("line", "Stable outcome")]

    def _runs_note(self) -> str:
        found, swarm = self._model.results.get("runs"), self._sites
        if not swarm.own_rule and (swarm.timed or swarm.sigma):
            return "Stop signals are shown in the simplified model, with σ = 0."
        if not swarm.solvable:
            return "The signals come on top of this swarm's rule."
        if found and found.complete and len(found.winners) < self.runs:
            return f"{len(found.winners)} of {self.runs} runs: more would take too long."
        if self.start == "fixed_point":
            return "The runs begin as they had settled without signals."
        threshold = critical_beta(swarm)
        if found and threshold is not None and self.stop <= threshold and found.winners.any():
            return "These signals are too weak to decide: any lead is luck. Try more bees."
        if found and threshold is not None and self.stop > threshold and not found.winners.all():
            return "Parting takes time, and near the fork the lead stays small."
        return "A clear winner has over twice the dancers of any rival."

    def _runs_alt(self) -> str:
        found = self._model.results.get("runs")
        shown = f"{self._name(self._sites.best)}'s share over time, one line for each run."
        return f"{shown} {said.tally(found)} {said.winners(found)}" if found else shown

    def _fork_note(self) -> str:
        swarm = self._sites
        return said.threshold(critical_beta(swarm), self.stop, reach(swarm, self.stop)) or (
            "The upright line is the present β."
        )

    def _fork_alt(self) -> str:
        here = self._model.results.get("points")
        shown = f"{self._name(self._sites.best)}'s share at each fixed point, against β."
        return f"{shown} {said.outcomes(here)} {self._fork_note()}" if here else shown

    def _portrait_key(self) -> list[Key]:
        flow = [Key("thin", "Flow", FAINT)] * (self._sites.k == 2)
        return [*flow, Key("dots", "Stable; hollow if not"), Key("line", "One run", FAINT)]

    def _portrait_note(self) -> str:
        return "The two best sites; arrows need just two." if self._sites.k > 2 else ""

    def _portrait_aside(self) -> str:
        return "Click to start a run there." if self.stage.recorded is None else ""

    def _portrait_alt(self) -> str:
        across, up = rivals(self._sites)
        shown = f"{self._name(up)}'s share against {called(self._sites, across)}'s"
        shown += ", with the fixed points."
        run = self._model.results.get("run")
        if not run or run.swarm.k != self._sites.k:
            return shown
        (x0, y0), (x1, y1) = run.shares[0][[0, -1]][:, [across, up]]
        return f"{shown} One run goes from {x0:.0%} and {y0:.0%} to {x1:.0%} and {y1:.0%}."

    def _about_runs(self) -> About:
        return About(
            "A scout butts the dancers for other sites, who then stop. So a site that is a little "
            "ahead silences more rivals than it loses. Each line is one swarm, in the colour of "
            "its clear winner: a site with over twice the dancers of any rival, while over 20% of "
            "the bees dance.",
            "With two equal sites and 10,000 bees, raise β from 0 until the lines part. Then make "
            "one site a little worse: can strong signals make the swarm choose it?",
            mathml(
                r"\text{chance to stop} = r_\alpha + "
                rf"{said.strength(self.stop)} \times \sum_{{\gamma \ne \alpha}} f_\gamma"
            ),
        )

    def _about_fork(self) -> About:
        threshold = critical_beta(self._sites)
        formula = ""
        if threshold is not None and threshold < math.inf:
            value = said.strength(threshold)
            formula = mathml(rf"\beta^* = \frac{{4 a r \lambda}}{{(\lambda - r)^2}} = {value}")
        return About(
            "The shares at which an infinite swarm stands still, for each β. It returns to a solid "
            "branch after a nudge, and leaves a dashed one. For two equal sites the even split "
            "turns unstable at β*, and two stable branches grow from it: a pitchfork.",
            "Lower λ and watch the fork move to the right: the more bees search for themselves, "
            "the stronger the signals must be.",
            formula,
        )

    def _about_portrait(self) -> About:
        return About(
            "Each point of the triangle is a state of the swarm; the bees that dance for neither "
            "site make up the rest. Arrows show which way an infinite swarm moves, but not how "
            "fast. It rushes to where as many bees stop as begin, and then creeps along that line.",
            "Past the fork, click just above the diagonal and then just below it.",
            mathml(
                r"\frac{df_1}{dt} = f_0 (a + \lambda f_1) - "
                rf"(r_1 + {said.strength(self.stop)} f_2) f_1"
            )
            * (self._sites.k == 2 and self._final.solvable),
        )
