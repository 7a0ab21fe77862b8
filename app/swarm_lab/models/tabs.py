"""The one list of the dashboard's tabs. A new view is one file in `views/`, and its line here."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Tab:
    title: str
    #: Tabs of one group stand together in the bar, under this heading.
    group: str
    #: For each plot, in order, the view that holds it, as "module.Class" in `views/`.
    plots: Mapping[str, str]


def _all(view: str, *plots: str) -> dict[str, str]:
    return dict.fromkeys(plots, view)


LISTED = {
    "how": Tab("How it works", "Watch", {"meadow": "how.HowItWorks"}),
    "decision": Tab("Decision", "Measure", {
        "trajectories": "trajectories.Trajectories",
        "stationary": "stationary.Stationary",
        "fluctuations": "fluctuations.Fluctuations",
        "lattice": "lattice.LatticeView",
    }),
    "phase": Tab("Phase diagram", "Measure", {"phase": "phase.PhaseDiagram"}),
    "wins": Tab("Who wins?", "Measure", {
        "wins": "wins.WhoWins",
        "condorcet": "condorcet.Condorcet",
        "fluctuations": "fluctuations.Fluctuations",
        "deadline": "deadline.Deadline",
    }),
    "space": Tab(
        "Space", "Neighbours", _all("space.Space", "agents", "field", "shares", "correlation")
    ),
    "networks": Tab("Networks", "Neighbours", _all("networks.Networks", "network", "topologies")),
    "live": Tab("Live swarm", "Watch", _all("live.LiveSwarm", "live", "sites")),
    "signals": Tab(
        "Stop signals", "Other rules",
        _all("signals.StopSignals", "signals", "pitchfork", "portrait"),
    ),
    "quorum": Tab("Quorum", "Other rules", _all("quorum.Quorum", "quorum", "choices")),
}  # fmt: skip

#: The names of the plots on each tab.
TABS = {key: tuple(tab.plots) for key, tab in LISTED.items()}
VIEWS = {plot: view for tab in LISTED.values() for plot, view in tab.plots.items()}
PLOTS = tuple(VIEWS)
