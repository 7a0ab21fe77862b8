"""Who leads in the long run."""

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key
from ..models.wins import Wins
from ..plots import wins
from .laws import law_key, law_note
from .plot import Plot
from .view import View

_CRITERIA = {"weak": "Most dancers wins.", "strong": "Twice any rival wins."}


class WhoWins(View[Wins]):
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
            lambda: [Key("shade", "Simulation, 95% bars"), *law_key(m, self.n <= EXACT_LIMIT)],
            lambda: law_note(m) or _CRITERIA[self.criterion],
            options=("criterion",),
        )
        return {"wins": plot}
