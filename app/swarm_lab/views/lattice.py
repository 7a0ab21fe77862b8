"""Bees on a lattice."""

from dataclasses import replace

from ..charts.chart import Key
from ..models import space
from ..models.headline import HeadlineModel
from ..models.run import Frame
from ..plots.style import COLOURS, site_name
from ..runtime.screen import Item
from ..ui import controls
from ..ui.animated_view import AnimatedView
from ..ui.plot import Plot
from ..ui.squares import head_count, lattice_headline, lattice_plot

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
        if self.present or frame.timeline.steps or not self.stage.in_dashboard:
            return ""
        early = f"this is step {frame.time:,}, while the headline tells the long run."
        copying = frame.swarm.lam > 0 and frame.swarm.rule is None
        return f"So news spreads slowly; and {early}" if copying else early.capitalize()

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
