"""The dashboard's tabs, and the names of their plots. `views/listed.py` has the view for each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tab:
    title: str
    #: Tabs of one group stand together in the bar, under this heading.
    group: str
    plots: tuple[str, ...]


LISTED = {
    "how": Tab("How it works", "Watch", ("meadow",)),
    "decision": Tab(
        "Decision", "Measure", ("trajectories", "stationary", "fluctuations", "lattice")
    ),
    "phase": Tab("Phase diagram", "Measure", ("phase",)),
    "wins": Tab("Who wins?", "Measure", ("wins", "condorcet", "fluctuations", "deadline")),
    "space": Tab("Space", "Neighbours", ("agents", "field", "shares", "correlation")),
    "networks": Tab("Networks", "Neighbours", ("network", "topologies")),
    "live": Tab("Live swarm", "Watch", ("live", "sites")),
    "signals": Tab("Stop signals", "Other rules", ("signals", "pitchfork", "portrait")),
    "quorum": Tab("Quorum", "Other rules", ("quorum", "choices")),
    "data": Tab("Your data", "Fit", ("counts", "estimates")),
}

TABS = {key: tab.plots for key, tab in LISTED.items()}
PLOTS = tuple(dict.fromkeys(plot for plots in TABS.values() for plot in plots))
