"""The view that holds each plot of the dashboard."""

from ..ui.view import View
from .condorcet import Condorcet
from .deadline import Deadline
from .fluctuations import Fluctuations
from .how import HowItWorks
from .lattice import LatticeView
from .live import LiveSwarm
from .networks import Networks
from .phase import PhaseDiagram
from .quorum import Quorum
from .signals import StopSignals
from .space import Space
from .stationary import Stationary
from .trajectories import Trajectories
from .wins import WhoWins
from .your_data import YourData

_PLOTS: dict[type[View], tuple[str, ...]] = {
    Condorcet: ("condorcet",),
    Deadline: ("deadline",),
    Fluctuations: ("fluctuations",),
    HowItWorks: ("meadow",),
    LatticeView: ("lattice",),
    LiveSwarm: ("live", "sites"),
    Networks: ("network", "topologies"),
    PhaseDiagram: ("phase",),
    Quorum: ("quorum", "choices"),
    Space: ("agents", "field", "shares", "correlation"),
    Stationary: ("stationary",),
    StopSignals: ("signals", "pitchfork", "portrait"),
    Trajectories: ("trajectories",),
    WhoWins: ("wins",),
    YourData: ("counts", "estimates"),
}
VIEWS = {plot: view for view, plots in _PLOTS.items() for plot in plots}
