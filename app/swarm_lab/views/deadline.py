"""A vote at a deadline."""

from ..charts.chart import Key
from ..models.wins import Vote
from ..plots import wins
from .plot import Plot
from .view import View


class Deadline(View[Vote]):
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
