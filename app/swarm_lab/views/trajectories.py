"""The race between the sites over time."""

from ..charts.chart import Key, Picture
from ..models.headline import HeadlineModel
from ..models.trajectories import TrajectoriesModel
from ..plots import shares
from ..text import changes, equations, laws, verdict
from ..ui.plot import About, Plot
from ..ui.view import View

_THEORY = Key("line", "Theory")

_CHANGE = " The equation has the values of before the change."
_SYMBOLS = (
    " A passive bee joins with chance (1 − λ)π + λf, where π is her chance to find the site alone."
    " A dancer stops with chance r, which is smaller for a higher quality q unless μ is 1."
)


class Trajectories(View[TrajectoriesModel]):
    """Every state's share over time: simulated runs, with the theory on top."""

    _model_type = TrajectoriesModel

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return shares.trajectories(self.settings.timeline, self.horizon, m.results, m.pinned)

        plot = Plot(
            "The race over time", shares.TRAJECTORIES, picture, m.table, self._key, self._note,
            about=self._about, alt=self._alt, ends="theory", named=True,
        )  # fmt: skip
        return {"trajectories": plot}

    def _headline(self, theory: HeadlineModel) -> str:
        m = self._model
        return verdict.headline(theory, m.results.get("simulation") if m.progress is None else None)

    def _key(self) -> list[Key]:
        if self.runs == 1:
            return [_THEORY, Key("dots", "One run")]
        return [_THEORY, Key("dots", "Simulation"), Key("shade", "± 1 s.d.")]

    def _note(self) -> str:
        runs, path = map(self._model.results.get, ("simulation", "theory"))
        spans = self.settings.timeline.spans(self.horizon)
        if runs and runs.runs < self.runs and self._model.progress is None:
            return f"Only {runs.runs} of the {self.runs} runs: more would take too long."
        if unseen := changes.unseen(self.settings.timeline, self.horizon):
            return unseen
        if not self.swarm.solvable:
            if self.runs == 1:
                return ""
            if path and path.outcomes > 1:
                return "Runs can end differently, and then their mean is like none of them."
            return "Runs can drift out of step, which flattens their mean." * bool(
                path and path.final is None
            )
        if self.start == "passive" and all(span.swarm.lam == 1 for span in spans):
            return "At λ = 1 bees only copy, so a passive swarm never starts."
        if self.sigma and self.lam and not self.swarm.timed:
            return "Recruits inherit errors, so σ slows the decision yet sharpens it."
        if self.swarm.timed:
            whole = not self.sigma and any(q % 1 for span in spans for q in span.swarm.qualities)
            rounded = "Dances last whole steps, so each quality is rounded down."
            return laws.update_caveat(self.swarm, self.update) or rounded * whole
        if (self.update, self.start) == ("parallel", "passive"):
            return "Bees decide in whole steps, so they lag at first."
        return ""

    def _about(self) -> About:
        dots = f"The dots are one simulated swarm of {self.n:,} bees."
        if self.runs > 1:
            dots = (
                f"The dots are the mean of simulated swarms of {self.n:,} bees, and the shading is "
                "one standard deviation between those swarms."
            )
        return About(
            "Each colour is the share of the bees that dance for one site; grey bees are passive. "
            f"The lines are the theory for an infinite swarm. {dots} Site α's share f grows by "
            "recruits from the passive share f₀, and shrinks as its dancers stop."
            + _CHANGE * bool(self.settings.timeline.steps)
            + _SYMBOLS * (self.swarm.solvable and not self.swarm.timed),
            "Set the runs to 1 and lower N, to see how far one swarm strays from the theory."
            if not self.swarm.solvable
            else "Drag λ from 0 to 0.9, and watch the best site pull away. Then raise μ.",
            equations.trajectories(self.swarm),
        )

    def _alt(self) -> str:
        said = "Lines of each site's share of the bees against time"
        if not (path := self._model.results.get("theory")):
            return f"{said}."
        times, found = path.shown()
        ranking = verdict.ranking(path.swarm, found[-1])
        return f"{said}; in theory, at step {times[-1]:,}, {ranking}."
