"""Bees on networks."""

from ..charts.chart import Key
from ..models import networks
from ..models.animation import Frame
from ..models.settings import Settings
from ..plots import space as space_plots
from .player import AnimatedView
from .plot import Plot
from .squares import best_share


class Networks(AnimatedView):
    """The swarm on a network, and how fast four kinds of network decide.

    `graph` may also be a networkx graph, which is then compared with a well-mixed swarm.
    """

    _model_type = networks.NetworkModel
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        own = not isinstance(self.graph, str)
        return () if own else ("graph", "nodes", *networks.KNOBS[self.graph])

    def _declare(self) -> dict[str, Plot]:
        of, colours = self._of_frame, space_plots.TOPOLOGY_COLOURS
        names = {value: words for words, value in Settings.param["graph"].names.items()}
        names |= {"own": "Your network", "well_mixed": "Well mixed"}

        def key(frame: Frame) -> list[Key]:
            return [
                Key("dashed" if name == "well_mixed" else "line", names[name], colours[name])
                for name in networks.topologies(frame.first)
            ]

        return {
            "network": Plot(
                "Bees on a network",
                space_plots.NETWORK,
                of(space_plots.network),
                of(networks.node_table),
                note=of(lambda frame: best_share(frame, frame.scene.fractions), ""),
            ),
            "topologies": Plot(
                f"How fast each decides (mean of {networks.REPLICAS} swarms)",
                space_plots.HISTORY,
                of(lambda frame: space_plots.topologies(frame, self.horizon, self.graph)),
                of(networks.topology_table),
                of(key, ()),
                sites=False,
            ),
        }
