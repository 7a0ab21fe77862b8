"""Condorcet's curve."""

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key
from ..models.condorcet import CondorcetModel
from ..plots import wins
from ..text import equations, laws
from ..text.names import called
from ..text.verdict import percent
from ..ui.laws import LongRunView, law_key, law_name
from ..ui.plot import About, Plot


class Condorcet(LongRunView[CondorcetModel]):
    """The best site's chance to lead, against the number of bees."""

    _model_type = CondorcetModel
    _display = ("update",)

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        plot = Plot(
            "Condorcet's curve", wins.CONDORCET,
            lambda: wins.condorcet(self._final, m.results, m.pinned, law_name(m)), m.table,
            lambda: [*law_key(m), Key("thin", "This swarm")], self._noted(self._note),
            about=self._about, alt=self._alt,
        )  # fmt: skip
        return {"condorcet": plot}

    def _note(self) -> str:
        if not self._final.solvable:
            return "A rule has no exact law, and the Gaussian can be far out for few bees."
        caveat = laws.law_caveat(self._final.replace(n=1), self.update)
        return caveat or f"Past {EXACT_LIMIT:,} bees only the Gaussian is drawn."

    def _about(self) -> About:
        best = called(self._final, self._final.best)
        return About(
            f"The chance that {best}, the best, leads in the long run, for swarms "
            "of every size. Noise shrinks as a swarm grows, just as a standard error does with a "
            "sample, so a large swarm shows whatever lead an infinite one has, right or wrong.",
            "Raise μ to 0.95, and read off how many bees it takes to be right 99 times in 100.",
            equations.condorcet(self._final, self.criterion),
        )

    def _alt(self) -> str:
        said = "A curve of the best site's chance to lead against the number of bees"
        exact, gaussian = map(self._model.results.get, ("exact", "gaussian"))
        if not gaussian:
            return f"{said}."
        small = exact or gaussian
        return (
            f"{said}, from {percent(small.chances[0])} with {small.sizes[0]} bees to "
            f"{percent(gaussian.chances[-1])} with {gaussian.sizes[-1]:,}."
        )
