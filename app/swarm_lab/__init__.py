"""Swarm Lab's dashboard and its single views, for a browser or a notebook.

Each name is loaded when it is first used, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .models.tabs import VIEWS as _VIEWS

if TYPE_CHECKING:
    from .models.grid import sweep as sweep
    from .models.scenarios import SCENARIOS as SCENARIOS
    from .models.settings import Settings as Settings
    from .serving.page import Dashboard as Dashboard
    from .views.condorcet import Condorcet as Condorcet
    from .views.custom import CustomView as CustomView
    from .views.deadline import Deadline as Deadline
    from .views.explore import explore as explore
    from .views.fluctuations import Fluctuations as Fluctuations
    from .views.how import HowItWorks as HowItWorks
    from .views.lattice import LatticeView as LatticeView
    from .views.live import LiveSwarm as LiveSwarm
    from .views.networks import Networks as Networks
    from .views.notebook import extension as extension
    from .views.phase import PhaseDiagram as PhaseDiagram
    from .views.quorum import Quorum as Quorum
    from .views.signals import StopSignals as StopSignals
    from .views.space import Space as Space
    from .views.stationary import Stationary as Stationary
    from .views.things import plot as plot
    from .views.trajectories import Trajectories as Trajectories
    from .views.wins import WhoWins as WhoWins

_HOMES = {
    "SCENARIOS": "models.scenarios",
    "Settings": "models.settings",
    "sweep": "models.grid",
    "Dashboard": "serving.page",
    "CustomView": "views.custom",
    "explore": "views.explore",
    "extension": "views.notebook",
    "plot": "views.things",
} | {view.split(".")[1]: f"views.{view.split('.')[0]}" for view in _VIEWS.values()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'swarm_lab' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
