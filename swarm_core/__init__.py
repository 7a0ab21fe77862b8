"""The mathematics of the honeybee nest-site models of List, Elsholtz and Seeley and of Galla.

State 0 is passive and states 1..k are the sites. `docs/models.md` has the equations.
"""

from ._agents import Lattice, Network, WellMixed
from ._consensus import winner
from ._exact import EXACT_LIMIT, marginals
from ._field import Field
from ._gaussian import covariance
from ._rule import paper_rule, stop_signals
from ._simulate import Run, simulate
from ._steady import fixed_point, phase_diagram, relaxation_time
from ._swarm import Swarm
from ._trajectory import trajectory
from ._wins import win_probabilities

__all__ = [
    "EXACT_LIMIT",
    "Field",
    "Lattice",
    "Network",
    "Run",
    "Swarm",
    "WellMixed",
    "covariance",
    "fixed_point",
    "marginals",
    "paper_rule",
    "phase_diagram",
    "relaxation_time",
    "simulate",
    "stop_signals",
    "trajectory",
    "win_probabilities",
    "winner",
]
