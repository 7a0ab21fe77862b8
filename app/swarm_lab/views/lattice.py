"""Bees on a lattice."""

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
        plot = lattice_plot(self._model, self._of_frame, "Bees on a lattice", self._note)
        return {"lattice": plot}

    def _note(self, frame: Frame) -> str:
        """Among other plots it stands under a headline that is not its own."""
        swarm, bees = frame.swarm, frame.scene.square.states.size
        if self.present or frame.timeline.steps or not self.stage.in_dashboard:
            return f"{head_count(frame)} Each watches four neighbours."
        slow = "News also spreads slowly here: each" if swarm.lam and not swarm.rule else "Each"
        return (
            f"The headline tells the long run, and this is step {frame.time:,}. "
            f"{slow} of these {bees:,} bees, whatever N is, watches only four neighbours."
        )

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
