"""How much each site's share wanders."""

from ..charts.chart import Picture
from ..models.fluctuations import Density, FluctuationsModel
from ..models.headline import HeadlineModel
from ..plots import histograms
from ..text import equations, laws
from ..text.verdict import percent
from ..ui.laws import LongRunView, law_headline, law_key, law_name, law_note, sample_key
from ..ui.plot import About, Plot


class Fluctuations(LongRunView[FluctuationsModel]):
    """Histograms of each site's share, with the Gaussian and the exact law."""

    _model_type = FluctuationsModel
    _default_controls = ("lam", "mu", "n")
    _display = ("zoom",)

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return histograms.histograms(self._final, self.zoom, m.results, m.pinned, law_name(m))

        plot = Plot(
            "Fluctuations", histograms.CHART, picture, m.table,
            lambda: [sample_key(m), *law_key(m)], self._noted(self._note),
            options=("zoom",), about=self._about, alt=self._alt, named=True,
        )  # fmt: skip
        return {"fluctuations": plot}

    def _headline(self, theory: HeadlineModel) -> str:
        return law_headline(self._model, theory)

    def _note(self) -> str:
        said = law_note(self._model)
        if said or not (curves := self._model.results.get("gaussian")):
            return said
        seen = -0.02 if self.zoom == "whole" else 0
        spills = any(mean - 1.5 * spread < seen for mean, spread in map(Density.moments, curves))
        return "A Gaussian spills below zero, where no swarm can be." * spills

    def _about(self) -> About:
        results = self._model.results
        said = [
            "Even a settled swarm never holds still. Each row is the distribution of one site's "
            "share over a long time, scaled to its own peak.",
            "The dashed Gaussian is the normal approximation, which is good for large swarms."
            * ("gaussian" in results),
            "The solid line is the law that is exact when bees of the simplified model move one at "
            "a time; n counts the bees in each state." * ("exact" in results),
            laws.sample_story(results.get("sample")),
        ]
        return About(
            " ".join(filter(None, said)),
            "Choose Fit all, then make N four times as large: each width should halve.",
            equations.stationary_law(self._final, "exact" in results),
        )

    def _alt(self) -> str:
        said, results = "A histogram of each site's share of the bees", self._model.results
        for source in ("exact", "gaussian", "simulation"):
            if len(curves := results.get(source, ())) == self._final.k:
                mean, spread = curves[self._final.best - 1].moments()
                return f"{said}; the best site's is about {percent(mean)} ± {percent(spread)}."
        return f"{said}."
