"""Who leads in the long run."""

from ..charts.chart import Picture
from ..models.headline import HeadlineModel
from ..models.wins import WhoWinsModel
from ..plots import wins
from ..text import equations, laws, verdict
from ..ui.laws import LongRunView, law_headline, law_key, law_name, law_note, sample_key
from ..ui.plot import About, Plot

_SOURCES = ("simulation", "gaussian", "exact")


class WhoWins(LongRunView[WhoWinsModel]):
    """The chance that each site leads, and that none does."""

    _model_type = WhoWinsModel
    _default_controls = ("lam", "mu", "n")

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return wins.bars(
                self._final, "Chance to lead", _SOURCES, m.results, m.pinned, law_name(m)
            )

        plot = Plot(
            "Who leads in the long run", wins.BARS, picture, m.table,
            lambda: [sample_key(m, bars=True), *law_key(m)],
            self._noted(lambda: law_note(m) or laws.CRITERIA[self.criterion]),
            options=("criterion",), about=self._about, alt=self._alt, named=True,
        )  # fmt: skip
        return {"wins": plot}

    def _headline(self, theory: HeadlineModel) -> str:
        return law_headline(self._model, theory)

    def _about(self) -> About:
        said = [
            "Look at a settled swarm at a random moment: each bar is the chance that you find that "
            f"site in the lead. {laws.CRITERIA[self.criterion]} None means that no site does.",
            laws.sample_story(self._model.results.get("sample")),
        ]
        return About(
            " ".join(filter(None, said)),
            "Lower N to 20, and see how often a worse site leads. Then change the criterion.",
            equations.winning(self._final, self.criterion),
        )

    def _alt(self) -> str:
        said, results = "Bars of each site's chance to lead in the long run", self._model.results
        source = wins.numbered(_SOURCES, results, law_name(self._model))
        if source is None:
            return f"{said}."
        found = results[source].mean if source == "simulation" else results[source]
        return f"{said}: {verdict.ranking(self._final, found)}."
