"""How much each site's share wanders."""

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key
from ..models.spread import Spread
from ..plots import histograms
from .laws import law_key, law_note
from .plot import Plot
from .view import View


class Fluctuations(View[Spread]):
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
            lambda: [Key("shade", "Simulation"), *law_key(m, self.n <= EXACT_LIMIT)],
            lambda: law_note(m),
            options=("zoom",),
        )
        return {"fluctuations": plot}
