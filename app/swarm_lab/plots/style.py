"""Colours and weights. A site keeps its colour everywhere, whatever its quality becomes."""

from swarm_core import Swarm
from swarm_core.model.changes import Timeline

from ..charts.theme import FAINT
from ..state.pins import Pinned
from ..text.names import called

#: By state, passive first. The first six sites follow Okabe and Ito's colour-blind-safe set.
COLOURS = (
    "#949494", "#56B4E9", "#CC79A7", "#009E73", "#E69F00",
    "#1F6BD6", "#D55E00", "#8E5FD3", "#999933",
)  # fmt: skip
PINNED_ALPHA = 0.3


def pinned_colour(pinned: Pinned, state: int) -> str:
    """A pinned site has the colour that it has now, and none of its own once it is removed."""
    return COLOURS[pinned.states[state]] if state in pinned.states else FAINT


def line_width(swarm: Swarm, state: int) -> float:
    """The best site stands out."""
    return 3.6 if is_best(swarm, state) else 1.8


def is_best(swarm: Swarm, state: int) -> bool:
    return state > 0 and swarm.qualities[state - 1] == max(swarm.qualities)


def site_name(swarm: Swarm, state: int, room: int = 24) -> str:
    if not state:
        return "Passive"
    return called(swarm, state, "Site", room) + " ★" * is_best(swarm, state)


def legend_name(timeline: Timeline, state: int) -> str:
    """A site that is best only before or after the change says when."""
    first, final = timeline.at(0), timeline.final
    if is_best(first, state) == is_best(final, state):
        return site_name(final, state)
    when = "from" if is_best(final, state) else "until"
    return f"{called(final, state, 'Site', 24)} (★ {when} step {timeline.steps[0]:,})"


def state_names(swarm: Swarm, detail: str = "") -> list[str]:
    """By state, what pointing at a mark says, such as "Site 5 ★, theory"."""
    names = (site_name(swarm, state) for state in range(swarm.k + 1))
    return [f"{name}, {detail}" if detail else name for name in names]
