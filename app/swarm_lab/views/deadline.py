"""A vote at a deadline."""

import swarm_core as sc

from ..charts.chart import Key, Picture
from ..models.deadline import DeadlineModel
from ..models.headline import HeadlineModel
from ..plots import wins
from ..text import changes, equations, laws, verdict
from ..ui.plot import About, Plot
from ..ui.view import View


class Deadline(View[DeadlineModel]):
    """The share of runs that each site has won at a chosen step."""

    _model_type = DeadlineModel
    _default_controls = ("lam", "mu", "sigma")

    @property
    def _voting(self) -> sc.Swarm:
        return self.settings.timeline.before(self.deadline)

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            label = "Share of runs won"
            return wins.bars(self._voting, label, ("simulation",), m.results, m.pinned)

        plot = Plot(
            "A vote at a deadline", wins.BARS, picture, m.table,
            lambda: [Key("shade", "Simulation, 95% bars")], self._note,
            options=("deadline",), about=self._about, alt=self._alt, named=True,
        )  # fmt: skip
        return {"deadline": plot}

    def _headline(self, theory: HeadlineModel) -> str | None:
        if self._model.progress is not None:
            return "Counting the votes…"
        if not (found := self._model.results.get("simulation")):
            return None
        return verdict.vote(self._voting, self.criterion, self.deadline, found.mean, found.runs)

    def _note(self) -> str:
        if not (found := self._model.results.get("simulation")):
            return ""
        swarms = f"{found.runs:,} swarm{'s' * (found.runs > 1)}"
        said = f"{swarms}, judged by {self.criterion} consensus at step {self.deadline:,}."
        change = changes.before_vote(self.settings.timeline, self.deadline)
        return changes.joined(said, change, laws.update_caveat(self.swarm, self.update))

    def _about(self) -> About:
        found = self._model.results.get("simulation")
        known = found and len(found.mean) == self._voting.k + 1
        return About(
            f"Real swarms cannot wait for ever. Many independent swarms are stopped at step "
            f"{self.deadline:,}, and each bar is the share of them that a site has won, with a 95% "
            f"confidence interval. {laws.CRITERIA[self.criterion]}",
            "Compare λ = 0.4 with λ = 0.99 at a deadline of 300 steps, and then of 3,000.",
            equations.vote(found.mean[self._voting.best], found.runs) if found and known else "",
        )

    def _alt(self) -> str:
        said = f"Bars of the share of swarms that each site has won at step {self.deadline:,}"
        found = self._model.results.get("simulation")
        return f"{said}: {verdict.ranking(self.swarm, found.mean)}." if found else f"{said}."
