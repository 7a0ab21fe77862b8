"""The mathematics of the honeybee nest-site models of List, Elsholtz and Seeley and of Galla.

State 0 is passive and states 1..k are the sites. `docs/models.md` has the equations. Each name
loads on first use, so that theory never waits for the simulators' compiler.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

_HOMES = {
    "EXACT_LIMIT": "_exact",
    "Field": "_field",
    "FixedPoint": "_steady",
    "Lattice": "_agents",
    "Network": "_agents",
    "Progress": "_progress",
    "Run": "_run",
    "Swarm": "_swarm",
    "WellMixed": "_agents",
    "covariance": "_gaussian",
    "fixed_point": "_steady",
    "fixed_points": "_steady",
    "marginals": "_exact",
    "paper_rule": "_rule",
    "phase_diagram": "_phase",
    "quorum": "_quorum",
    "relaxation_time": "_steady",
    "simulate": "_simulate",
    "stop_signals": "_rule",
    "trajectory": "_trajectory",
    "win_probabilities": "_wins",
    "winner": "_consensus",
}

__all__ = [
    "EXACT_LIMIT",
    "Field",
    "FixedPoint",
    "Lattice",
    "Network",
    "Progress",
    "Run",
    "Swarm",
    "WellMixed",
    "covariance",
    "fixed_point",
    "fixed_points",
    "marginals",
    "paper_rule",
    "phase_diagram",
    "quorum",
    "relaxation_time",
    "simulate",
    "stop_signals",
    "trajectory",
    "win_probabilities",
    "winner",
]

if TYPE_CHECKING:
    from ._agents import Lattice, Network, WellMixed
    from ._consensus import winner
    from ._exact import EXACT_LIMIT, marginals
    from ._field import Field
    from ._gaussian import covariance
    from ._phase import phase_diagram
    from ._progress import Progress
    from ._quorum import quorum
    from ._rule import paper_rule, stop_signals
    from ._run import Run
    from ._simulate import simulate
    from ._steady import FixedPoint, fixed_point, fixed_points, relaxation_time
    from ._swarm import Swarm
    from ._trajectory import trajectory
    from ._wins import win_probabilities
else:  # Hidden from type checkers, which would otherwise accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
