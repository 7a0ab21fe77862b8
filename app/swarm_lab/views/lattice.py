"""Bees on a lattice."""

from dataclasses import replace

import swarm_core as sc

from ..charts.chart import Key
from ..models import space
from ..models.headline import HeadlineModel
from ..models.run import Frame
from ..plots.style import COLOURS, site_name
from ..runtime.screen import Item
from ..text.names import called
from ..ui import controls
from ..ui.animated_view import AnimatedView
from ..ui.plot import Plot
from ..ui.squares import head_count, lattice_headline, lattice_plot

_PLAIN_GAP = 0.05
_PAD = "\N{FIGURE SPACE}"


class LatticeView(AnimatedView):
    """Bees on a square, each watching her four neighbours."""

    _model_type = space.LatticeModel
    _model: space.LatticeModel

    def _knobs(self) -> tuple[str, ...]:
        return ("side",)

    def _declare(self) -> dict[str, Plot]:
        def note(frame: Frame) -> str:
            return f"{head_count(frame)} Each watches four neighbours."

        plot = lattice_plot(self._model, self._of_frame, "Bees on a lattice", note)
        return {"lattice": replace(plot, aside=self._of_frame(self._why_it_differs, ""))}

    def _why_it_differs(self, frame: Frame) -> str:
        """Among other plots it stands under a headline that is not its own."""
        swarm, shares = frame.swarm, frame.scene.square.fractions
        if self.present or frame.timeline.steps or not (self.stage.in_dashboard and swarm.solvable):
            return ""
        final = sc.fixed_point(swarm, start=self.start)
        site = int(final[1:].argmax()) + 1
        if not frame.time or shares[site] > final[site] - _PLAIN_GAP:
            return ""
        behind = f"{called(swarm, site)} is still short of its share in the headline's long run."
        opening = "So news spreads slowly: at" if swarm.lam else "At"
        return f"{opening} step {frame.time:,}, {behind}"

    def _headline(self, theory: HeadlineModel) -> str:
        return lattice_headline(self._model)

    def _extra_items(self) -> list[Item]:
        if not (frame := self._model.frame):
            return []
        swarm, shares = frame.swarm, frame.scene.square.fractions
        entries, room = [], 16 if swarm.k <= 6 else 10
        for state in (*range(1, swarm.k + 1), 0):  # A share is padded, or the rows would jump.
            words = f"{site_name(swarm, state, room)}: {shares[state]:{_PAD}<3.0%}"
            entries.append(Key("chip", words, COLOURS[state]))
        return [controls.legend("shares", entries)]
