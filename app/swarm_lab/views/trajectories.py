"""The race between the sites over time."""

from ..charts.chart import Key, Picture
from ..models.outlook import Outlook
from ..models.race import Race
from ..plots import shares
from ..text.verdict import verdict
from .plot import Plot
from .view import View

_THEORY = Key("line", "Theory")


class Trajectories(View[Race]):
    """Every state's share over time: simulated runs, with the theory on top."""

    _model_type = Race

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return shares.race(self.horizon, m.results, m.pinned)

        plot = Plot("The race over time", shares.RACE, picture, m.table, self._key, self._note)
        return {"trajectories": plot}

    def _headline(self, outlook: Outlook) -> str | None:
        m = self._model
        runs = m.results.get("simulation") if m.progress is None else None
        return verdict(outlook.prospect, runs)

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
