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
        def note(frame: Frame) -> str:
            return f"{head_count(frame)} Each watches four neighbours."

        return {"lattice": lattice_plot(self._model, self._of_frame, "Bees on a lattice", note)}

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
