"""Condorcet's curve."""

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key
from ..models.wins import Jury
from ..plots import wins
from .laws import law_key
from .plot import Plot
from .view import View


class Condorcet(View[Jury]):
    """The best site's chance to lead, against the number of bees."""

    _model_type = Jury

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        plot = Plot(
            "Condorcet's curve",
            wins.JURY,
            lambda: wins.jury(self.swarm, m.results, m.pinned),
            m.table,
            lambda: [*law_key(m, True), Key("thin", "This swarm")],
            lambda: f"Gaussian only past {EXACT_LIMIT:,}.",
        )
        return {"condorcet": plot}
