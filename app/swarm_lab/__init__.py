"""Swarm Lab's dashboard and its single views, for a browser or a notebook.

Each name is loaded when it is first used, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .state.tabs import HOMES as _VIEWS

if TYPE_CHECKING:  # For editors and type checkers alone.
    from .data.choices import read_choices as read_choices
    from .data.counts import read_counts as read_counts
    from .plotting import plot as plot
    from .serving.page import Dashboard as Dashboard
    from .serving.talk import Talk as Talk
    from .state.scenarios import SCENARIOS as SCENARIOS
    from .state.settings import Settings as Settings
    from .sweeps import sweep as sweep
    from .ui.notebook.extension import extension as extension
    from .views.condorcet import Condorcet as Condorcet
    from .views.custom import CustomView as CustomView
    from .views.deadline import Deadline as Deadline
    from .views.explore import explore as explore
    from .views.fluctuations import Fluctuations as Fluctuations
    from .views.how import HowItWorks as HowItWorks
    from .views.lattice import LatticeView as LatticeView
    from .views.live import LiveSwarm as LiveSwarm
    from .views.networks import Networks as Networks
    from .views.phase import PhaseDiagram as PhaseDiagram
    from .views.quorum import Quorum as Quorum
    from .views.signals import StopSignals as StopSignals
    from .views.space import Space as Space
    from .views.stationary import Stationary as Stationary
    from .views.trajectories import Trajectories as Trajectories
    from .views.wins import WhoWins as WhoWins
    from .views.your_data import YourData as YourData

_HOMES = {
    "CustomView": "views.custom",
    "Dashboard": "serving.page",
    "SCENARIOS": "state.scenarios",
    "Settings": "ui.panel_widgets",  # So that Panel knows how to show them.
    "Talk": "serving.talk",
    "explore": "views.explore",
    "extension": "ui.notebook.extension",
    "plot": "plotting",
    "read_choices": "data.choices",
    "read_counts": "data.counts",
    "sweep": "sweeps",
} | {name: f"views.{module}" for module, name in _VIEWS.values()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'swarm_lab' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
