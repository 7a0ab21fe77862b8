"""Swarm Lab's dashboard and its single views, for a browser or a notebook."""

from .models.scenarios import SCENARIOS
from .models.settings import Settings
from .views.animations import LatticeView, LiveSwarm, Networks, Space
from .views.dashboard import Dashboard
from .views.notebook import extension
from .views.studies import (
    Condorcet,
    Deadline,
    Fluctuations,
    PhaseDiagram,
    Stationary,
    Trajectories,
    WhoWins,
)

__all__ = [
    "SCENARIOS",
    "Condorcet",
    "Dashboard",
    "Deadline",
    "Fluctuations",
    "LatticeView",
    "LiveSwarm",
    "Networks",
    "PhaseDiagram",
    "Settings",
    "Space",
    "Stationary",
    "Trajectories",
    "WhoWins",
    "extension",
]
