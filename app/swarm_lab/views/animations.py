"""The views that play."""

from typing import Any

import numpy as np

from ..charts.chart import Key
from ..models import live, networks, space
from ..models.animation import Frame
from ..models.settings import Settings
from ..plots import live as live_plots
from ..plots import space as space_plots
from ..plots.style import COLOURS, site_name
from ..runtime.form import Item
from ..text.verdict import percent
from . import controls
from .card import Plot
from .player import AnimatedView


def _best_share(frame: Frame, fractions: np.ndarray) -> str:
    return f"The best site holds {percent(fractions[frame.swarm.best])}."


def _film(frame: Frame) -> list[Any]:
    if frame.time == 0:
        raise ValueError("there is no run to film yet: press Play first")
    earlier = [shot for shot in frame.scene.film if shot[0] < frame.time]
    return [*earlier, (frame.time, frame.scene.square.states)]


def _lattice_plot(view: AnimatedView, title: str, note: Any) -> Plot:
    of = view._of_frame
    return Plot(
        title,
        space_plots.SQUARE,
        of(lambda frame: space_plots.square(frame.scene.square.states)),
        of(lambda frame: space.cell_table(frame.time, frame.scene.square)),
        note=of(note, ""),
        film=of(_film),
    )


def _head_count(frame: Frame) -> str:
    side = len(frame.scene.square.states)
    return f"{side} × {side} = {side * side:,} bees, whatever N is."


class LatticeView(AnimatedView):
    """Bees on a square, each watching her four neighbours."""

    _model_type = space.LatticeModel

    def _knobs(self) -> tuple[str, ...]:
        return ("side",)

    def _declare(self) -> dict[str, Plot]:
        def note(frame: Frame) -> str:
            return f"{_head_count(frame)} Each watches four neighbours."

        return {"lattice": _lattice_plot(self, "Bees on a lattice", note)}

    def _extra_items(self) -> list[Item]:
        if not (frame := self._model.frame):
            return []
        swarm, shares = frame.swarm, frame.scene.square.fractions
        entries = [
            Key("chip", f"{site_name(swarm, state)}: {shares[state]:.0%}", COLOURS[state])
            for state in (*range(1, swarm.k + 1), 0)
        ]
        return [controls.legend("shares", entries)]


class Space(AnimatedView):
    """The lattice beside the field equation, with their shares and patch sizes over time."""

    _model_type = space.SpaceModel
    _default_controls = ("lam", "start")
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        return ("space_side", "field", "bees_per_cell")

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        key = [Key("line", "Lattice"), Key("dashed", "Field"), Key("dots", "Well-mixed swarm")]

        def note(frame: Frame) -> str:
            return f"{_head_count(frame)} {_best_share(frame, frame.scene.square.fractions)}"

        return {
            "agents": _lattice_plot(self, "Agents", note),
            "field": Plot(
                "Field: the leading site in each cell",
                space_plots.SQUARE,
                of(lambda frame: space_plots.square(frame.scene.field.states)),
                of(lambda frame: space.cell_table(frame.time, frame.scene.field)),
                note=of(self._field_note, ""),
            ),
            "shares": Plot(
                "The two best sites",
                space_plots.HISTORY,
                of(lambda frame: space_plots.best_shares(frame, self.horizon)),
                of(space.share_table),
                lambda: key,
            ),
            "correlation": Plot(
                "Correlation length",
                space_plots.HISTORY,
                of(lambda frame: space_plots.lengths(frame, self.horizon)),
                of(space.length_table),
                lambda: key[:2],
                lambda: "A smooth field's patches can be faint." * (self.field == "deterministic"),
                sites=False,
            ),
        }

    def _field_note(self, frame: Frame) -> str:
        if self.field == "deterministic" and self.start in ("passive", "fixed_point"):
            return "A uniform field stays uniform: add noise, or start with 5% dancing."
        approximate = " For LES the field is an approximation." * (self.model == "les")
        return _best_share(frame, frame.scene.field.fractions) + approximate


class Networks(AnimatedView):
    """The swarm on a network, and how fast four kinds of network decide."""

    _model_type = networks.NetworkModel
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        return ("graph", "nodes", *networks.KNOBS[self.graph])

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        names = {value: words for words, value in Settings.param["graph"].names.items()}
        key = [
            Key("line" if name in names else "dashed", names.get(name, "Well mixed"), colour)
            for name, colour in space_plots.TOPOLOGY_COLOURS.items()
        ]
        return {
            "network": Plot(
                "Bees on a network",
                space_plots.NETWORK,
                of(space_plots.network),
                of(networks.node_table),
                note=of(lambda frame: _best_share(frame, frame.scene.fractions), ""),
            ),
            "topologies": Plot(
                f"How fast each decides (mean of {networks.REPLICAS} swarms)",
                space_plots.HISTORY,
                of(lambda frame: space_plots.topologies(frame, self.horizon, self.graph)),
                of(networks.topology_table),
                lambda: key,
                sites=False,
            ),
        }


class LiveSwarm(AnimatedView):
    """A well-mixed swarm that keeps running while its rules are changed."""

    _model_type = live.LiveModel

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        return {
            "live": Plot(
                "A running swarm",
                live_plots.SCROLL,
                of(lambda frame: live_plots.scroll(frame, self.horizon)),
                of(live.history_table),
                note=lambda: "Press Play, then spoil the best site: lower its quality.",
            ),
            "sites": Plot(
                "Where the bees are",
                live_plots.GATHERING,
                of(live_plots.gathering),
                of(live.site_table),
                note=self._dot_note,
            ),
        }

    def _dot_note(self) -> str:
        if self.n <= live_plots.MOST_DOTS:
            return "Each dot is a bee."
        return f"Each dot stands for {self.n / live_plots.MOST_DOTS:,.4g} bees."

    def _extra_items(self) -> list[Item]:
        return [controls.group("qualities", controls.quality_sliders(self.settings))]
