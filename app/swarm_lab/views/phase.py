"""Every λ and μ at once."""

import numpy as np

from ..charts.chart import Key, Picture
from ..charts.marks import Columns
from ..models.headline import HeadlineModel
from ..models.phase import Map, PhaseDiagramModel
from ..plots import phase
from ..text import equations, verdict
from ..text.verdict import percent
from ..ui.laws import LongRunView
from ..ui.plot import About, Plot

_COLOURS = {
    "delta": "the best site's share of the bees less that of the second best",
    "best": "the best site's share of the bees",
    "relaxation": "the relaxation time: the steps in which a small disturbance shrinks to 37%",
}


class PhaseDiagram(LongRunView[PhaseDiagramModel]):
    """The outcome over all λ and μ. A click moves the sliders."""

    _model_type = PhaseDiagramModel
    _drawn: tuple[Map | None, dict[str, Columns], list[Key]] = (None, {}, [])

    def _declare(self) -> dict[str, Plot]:
        plot = Plot(
            "Every λ and μ at once", phase.CHART, self._picture, self._model.table,
            self._key, self._noted(self._note), options=("colour",),
            on_tap=self._move, taps=("lam", "mu"), sites=False, about=self._about, alt=self._alt,
            aside=self._aside,
        )  # fmt: skip
        return {"phase": plot}

    def _headline(self, theory: HeadlineModel) -> str:
        return verdict.long_run(theory, infinite=True)

    def _background(self) -> tuple[dict[str, Columns], list[Key]]:
        """The map's layers and legend, which are kept while only the marker moves."""
        found = self._model.results.get("map")
        if found is not self._drawn[0]:
            self._drawn = (
                (found, phase.contours(found), phase.keys(found)) if found else (None, {}, [])
            )
        return self._drawn[1:]

    def _key(self) -> list[Key]:
        """It names the colours itself, for a picture or a saved page has no menu to do so."""
        keys, found = self._background()[1], self._drawn[0]
        return (
            [keys[0]._replace(label=f"{phase.NAMES[found.quantity]}: {keys[0].label}"), *keys[1:]]
            if found
            else []
        )

    def _picture(self) -> Picture:
        pinned = [self.settings.snapshot(**self.pin).timeline.final] if self.pin else []
        here, *pins = [(swarm.lam, swarm.mu) for swarm in (self._final, *pinned)]
        return phase.phase(self._background()[0], here, pins)

    def _here(self) -> str:
        quantity, value = self._model.results.get("here", (self.colour, None))
        if value is None:
            return "the value is on its way"
        if np.isnan(value):
            return "the rule has several stable outcomes, or none"
        if quantity == "best":
            return f"the best site holds {percent(value)} of the bees"
        if quantity == "delta":
            if round(value, 3) == 0:
                return "the best site and the second best are level, to within 0.1% of the bees"
            verb = "trails" if value < 0 else "leads"
            return f"the best site {verb} the second best by {abs(value):.1%} of the bees"
        if np.isinf(value):
            return "nothing pulls the swarm back after a disturbance"
        lingers = ", and its last traces linger" * (self._final.timed and self.sigma > 0)
        return f"a disturbance fades to 37% in about {verdict.steps(value)}{lingers}"

    def _note(self) -> str:
        return f"At the red dot {self._here()}."

    def _aside(self) -> str:
        return "Click to move it." if any(map(self.stage.lets_set, ("lam", "mu"))) else ""

    def _about(self) -> About:
        quantity, value = self._model.results.get("here", (self.colour, np.nan))
        return About(
            "Each point is an infinite swarm in the long run, with its own λ and μ. The colour is "
            f"{_COLOURS[self.colour]}. Contours join equal values, and the red dot is your swarm.",
            "Click in each corner. Then colour by relaxation time, to see what each outcome costs.",
            equations.phase(self._final, quantity, value),
        )

    def _alt(self) -> str:
        return (
            f"A map over λ and μ, coloured by {_COLOURS[self.colour].partition(':')[0]}; at "
            f"λ = {self._final.lam:g} and μ = {self._final.mu:g} {self._here()}."
        )

    def _move(self, lam: float, mu: float) -> None:
        if -0.03 < lam < 1.03 and -0.03 < mu < 1.03 and "map" in self._model.results:
            values = {}
            for key, value in (("lam", lam), ("mu", mu)):
                changed = self.change_at is not None and getattr(self, f"then_{key}") is not None
                values["then_" * changed + key] = min(max(round(value, 2), 0), 1)
            self.change(**values)
