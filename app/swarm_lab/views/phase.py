"""Every λ and μ at once."""

from typing import Any

import numpy as np

from ..charts.chart import Key, Picture
from ..models.phase import Phase
from ..plots import phase
from ..text.verdict import percent
from .plot import Plot
from .view import View


class PhaseDiagram(View[Phase]):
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
