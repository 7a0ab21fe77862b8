"""The one list of the dashboard's tabs. A new view is one file in `views/`, and its line here."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Tab:
    title: str
    #: Tabs of one group share a place in the bar.
    group: str
    #: For each plot, in order, the view that holds it, as "module.Class" in `views/`.
    plots: Mapping[str, str]


def _all(view: str, *plots: str) -> dict[str, str]:
    return dict.fromkeys(plots, view)


LISTED = {
    "how": Tab("How it works", "watch", {"meadow": "how.HowItWorks"}),
    "decision": Tab("Decision", "paper", {
        "trajectories": "trajectories.Trajectories",
        "stationary": "stationary.Stationary",
        "fluctuations": "fluctuations.Fluctuations",
        "lattice": "lattice.LatticeView",
    }),
    "phase": Tab("Phase diagram", "paper", {"phase": "phase.PhaseDiagram"}),
    "wins": Tab("Who wins?", "paper", {
        "wins": "wins.WhoWins",
        "condorcet": "condorcet.Condorcet",
        "fluctuations": "fluctuations.Fluctuations",
        "deadline": "deadline.Deadline",
    }),
    "space": Tab("Space", "space", _all("space.Space", "agents", "field", "shares", "correlation")),
    "networks": Tab("Networks", "space", _all("networks.Networks", "network", "topologies")),
    "live": Tab("Live swarm", "watch", _all("live.LiveSwarm", "live", "sites")),
    "signals": Tab(
        "Stop signals", "bees", _all("signals.StopSignals", "signals", "pitchfork", "portrait")
    ),
    "quorum": Tab("Quorum", "bees", _all("quorum.Quorum", "quorum", "choices")),
}  # fmt: skip

#: The names of the plots on each tab.
TABS = {key: tuple(tab.plots) for key, tab in LISTED.items()}
VIEWS = {plot: view for tab in LISTED.values() for plot, view in tab.plots.items()}
PLOTS = tuple(VIEWS)
