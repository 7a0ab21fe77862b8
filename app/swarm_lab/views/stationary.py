"""The long run against λ or μ."""

import numpy as np

from ..charts.chart import Key, Picture
from ..models.stationary import StationaryModel
from ..plots import shares
from ..state.settings import SYMBOLS
from ..text import equations, laws, verdict
from ..ui.laws import LongRunView
from ..ui.plot import About, Plot


class Stationary(LongRunView[StationaryModel]):
    """The long-run shares against λ or μ."""

    _model_type = StationaryModel

    def _declare(self) -> dict[str, Plot]:
        m = self._model

        def picture() -> Picture:
            return shares.stationary(self._final, self.sweep, m.results, m.pinned)

        plot = Plot(
            "The long run", shares.STATIONARY, picture, m.table, self._key, self._noted(self._note),
            options=("sweep",), about=self._about, alt=self._alt,
        )  # fmt: skip
        return {"stationary": plot}

    def _key(self) -> list[Key]:
        points = self._model.results.get("simulation")
        rings = [Key("rings", "Too slow to settle")] * bool(points and not points.settled.all())
        dots = Key("dots", "Simulation, 95% bars")
        return [Key("line", "Theory"), dots, *rings, Key("dashed", "This swarm")]

    def _note(self) -> str:
        points, curves = map(self._model.results.get, ("simulation", "theory"))
        said = [laws.update_caveat(self._final, self.update)]
        if curves and np.isnan(curves.shares).any():
            said.append("Where the lines stop, the rule has several stable outcomes or none.")
        if points and points.drawn.any():
            said.append("Rings begin from the theory, so they cannot test it.")
            if (~points.settled & ~points.drawn).any():
                said[-1] = "Rings cannot test the theory: some begin from it, and none has settled."
        elif points and not points.settled.all():
            said.append("Rings show where the runs had got to, so they cannot test the theory.")
        if curves and curves.stalls and self.sweep == "lam" and not any(said):
            return "At λ = 1 nobody dances."
        return " ".join(filter(None, said))

    def _about(self) -> About:
        symbol = SYMBOLS[self.sweep]
        return About(
            f"Where each share ends up, for every {symbol}. The lines are an infinite swarm, in "
            "which recruits just balance the dancers who stop. Each dot is the mean of simulated "
            f"swarms of {self.n:,} bees that began away from that answer, and its bar is a 95% "
            "confidence interval. A ring stands for swarms too slow to settle while you wait.",
            "Lower N to 20. The dots leave the lines: a small swarm is no infinite one.",
            equations.balance(self._final),
        )

    def _alt(self) -> str:
        symbol = SYMBOLS[self.sweep]
        said = f"Lines of each site's long-run share against {symbol}"
        if not (curves := self._model.results.get("theory")):
            return f"{said}."
        near = np.abs(curves.along - getattr(self._final, self.sweep)).argmin()
        if np.isnan(curves.shares[near]).any():
            return f"{said}, which has no single value at this swarm's {symbol}."
        ranking = verdict.ranking(self._final, curves.shares[near])
        return f"{said}; at {symbol} = {curves.along[near]:g}, {ranking}."
