"""The one list of the views that ship, of their plots, and of the dashboard's tabs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tab:
    title: str
    #: Tabs of one group stand together in the bar, under this heading.
    group: str
    #: Each view, as its module in `views/` and its public name, with its plots in their order.
    views: dict[str, tuple[str, ...]]


_FLUCTUATIONS = {"fluctuations.Fluctuations": ("fluctuations",)}
LISTED = {
    "how": Tab("How it works", "Watch", {"how.HowItWorks": ("meadow",)}),
    "decision": Tab("Decision", "Measure", {
        "trajectories.Trajectories": ("trajectories",), "stationary.Stationary": ("stationary",),
        **_FLUCTUATIONS, "lattice.LatticeView": ("lattice",),
    }),
    "phase": Tab("Phase diagram", "Measure", {"phase.PhaseDiagram": ("phase",)}),
    "wins": Tab("Who wins?", "Measure", {
        "wins.WhoWins": ("wins",), "condorcet.Condorcet": ("condorcet",),
        **_FLUCTUATIONS, "deadline.Deadline": ("deadline",),
    }),
    "space": Tab(
        "Space", "Neighbours", {"space.Space": ("agents", "field", "shares", "correlation")}
    ),
    "networks": Tab("Networks", "Neighbours", {"networks.Networks": ("network", "topologies")}),
    "live": Tab("Live swarm", "Watch", {"live.LiveSwarm": ("live", "sites")}),
    "signals": Tab(
        "Stop signals", "Other rules", {"signals.StopSignals": ("signals", "pitchfork", "portrait")}
    ),
    "quorum": Tab("Quorum", "Other rules", {"quorum.Quorum": ("quorum", "choices")}),
    "data": Tab("Your data", "Fit", {"your_data.YourData": ("counts", "estimates", "sheet")}),
}  # fmt: skip

TABS = {key: sum(tab.views.values(), ()) for key, tab in LISTED.items()}
#: For each plot, the module and the name of its view.
HOMES = {
    plot: tuple(view.split("."))
    for tab in LISTED.values()
    for view, plots in tab.views.items()
    for plot in plots
}
PLOTS = tuple(HOMES)


def tab_with(plot: str, preferred: str = "") -> str:
    """A tab that holds the plot, or "" if none does."""
    return next((tab for tab in (preferred, *TABS) if plot in TABS.get(tab, ())), "")
