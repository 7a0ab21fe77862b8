"""Bees on networks."""

from ..charts.chart import Key
from ..models import networks
from ..models.headline import HeadlineModel
from ..models.run import Frame
from ..plots import space as space_plots
from ..plots.space import TOPOLOGY_COLOURS, TOPOLOGY_NAMES
from ..text import equations, verdict
from ..text.changes import joined
from ..ui.animated_view import AnimatedView
from ..ui.plot import About, Plot
from ..ui.squares import best_share, remarks, still_to_draw


def _key(frame: Frame) -> list[Key]:
    return [
        Key(
            "dashed" if name == "well_mixed" else "line",
            TOPOLOGY_NAMES[name],
            TOPOLOGY_COLOURS[name],
        )
        for name in networks.topologies(frame.first)
    ]


def _network_alt(frame: Frame) -> str:
    return (
        f"A network of {len(frame.scene.states):,} bees, each in the colour of her site; at step "
        f"{frame.time:,}, {verdict.ranking(frame.swarm, frame.scene.fractions)}."
    )


def _topologies_note(frame: Frame) -> str:
    """Only the drawn network's sliders are in sight, but the ranking depends on them all."""
    s = frame.first
    shapes = (
        f"Ring: reach {s.reach}. Small world: the same, with {100 * s.rewiring:g}% short cuts. "
        f"Random: neighbours {s.degree:g}. Scale-free: new links {s.attachments}."
    )
    return shapes if networks.own_graph(s) is None else ""


def _topologies_alt(frame: Frame) -> str:
    held = zip(networks.topologies(frame.first), space_plots.held_by_best(frame)[-1], strict=True)
    each = ", ".join(f"{TOPOLOGY_NAMES[name].lower()} {verdict.percent(x)}" for name, x in held)
    return f"The best site's share against time; at step {frame.times[-1]:,}: {each}."


class Networks(AnimatedView):
    """The swarm on a network, and how fast four kinds of network decide.

    `graph` may also be a networkx graph, which is then compared with a well-mixed swarm.
    """

    _model_type = networks.NetworksModel
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        own = not isinstance(self.graph, str)
        return () if own else ("graph", "nodes", *networks.KNOBS[self.graph])

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame

        def note(frame: Frame) -> str:
            said = f"Each disc is a bee. {best_share(frame, frame.scene.fractions)}"
            return joined(said, remarks(frame, self._model))

        return {
            "network": Plot(
                "Bees on a network",
                space_plots.NETWORK,
                of(space_plots.network),
                of(networks.node_table),
                note=of(note, ""),
                about=self._about_network,
                alt=of(_network_alt, "A network of bees."),
                moving=lambda frame: {"layers": {"bees": space_plots.network_colours(frame)}},
            ),
            "topologies": Plot(
                f"How fast each decides (mean of {networks.REPLICAS} swarms)",
                space_plots.HISTORY,
                of(lambda frame: space_plots.topologies(frame, self.horizon, self.graph)),
                of(networks.topology_table),
                of(_key, ()),
                of(_topologies_note, ""),
                sites=False,
                aside=of(still_to_draw, ""),
                about=self._about_topologies,
                alt=of(_topologies_alt, "The best site's share against time."),
            ),
        }

    def _headline(self, theory: HeadlineModel) -> str:
        if not (frame := self._model.frame):
            return verdict.WAITING
        (_, states, shares), where = frame.scene, "on the network"
        return verdict.standing(frame.swarm, shares, frame.time, len(states), where, self.criterion)

    def _about_network(self) -> About:
        return About(
            "Each disc is a bee, in the colour of the site for which she dances; grey bees are "
            "passive. She sees only the bees to which she is linked, and the more of those she "
            "has, the larger she is drawn.",
            "Play the ring, then the small world: a few short cuts carry news a long way.",
            equations.neighbours(self._now, r"\text{all her neighbours}"),
        )

    def _about_topologies(self) -> About:
        return About(
            "The best site's share on each network, and in a swarm of the same size in which every "
            f"bee sees all the others. Each line is the mean of only {networks.REPLICAS} swarms, "
            "so a small gap between two lines may be chance.",
            "Press New swarm a few times. Which gaps between the lines come back?",
            equations.neighbours(self._now, r"\text{all her neighbours}"),
        )
