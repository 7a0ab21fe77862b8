"""The long run against λ or μ."""

from ..charts.chart import Key, Picture
from ..models.sweep import Sweep
from ..plots import shares
from .plot import Plot
from .view import View

_THEORY = Key("line", "Theory")


class Stationary(View[Sweep]):
    """The long-run shares against λ or μ."""

    _model_type = Sweep

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        key = [_THEORY, Key("dots", "Simulation, 95% bars"), Key("dashed", "This swarm")]

        def picture() -> Picture:
            return shares.sweep(self.swarm, self.sweep, m.results, m.pinned)

        plot = Plot("The long run", shares.SWEEP, picture, m.table, lambda: key, options=("sweep",))
        return {"stationary": plot}
