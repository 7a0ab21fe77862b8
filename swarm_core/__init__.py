"""The mathematics of the honeybee nest-site models of List, Elsholtz and Seeley and of Galla.

Begin with `model/bee_by_bee.py`, which is both models as the paper states them. State 0 is passive
and states 1..k are the sites. `docs/models.md` has the equations. Each name loads on first use, so
that theory never waits for the simulators' compiler.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from . import _old_pickles  # noqa: F401

_HOMES = {
    "EXACT_LIMIT": "theory.exact_law",
    "Field": "simulation.field",
    "Fit": "measures.fit",
    "FixedPoint": "theory.fixed_points",
    "Lattice": "simulation.bee_worlds",
    "Network": "simulation.bee_worlds",
    "Progress": "_support.progress",
    "Rates": "measures.rates",
    "Run": "simulation.run",
    "Swarm": "model.swarm",
    "WellMixed": "simulation.bee_worlds",
    "branches": "theory.branches",
    "covariance": "theory.gaussian",
    "fit": "measures.fit",
    "fit_choices": "measures.choices",
    "fit_rates": "measures.rate_fit",
    "fixed_point": "theory.fixed_points",
    "fixed_points": "theory.fixed_points",
    "marginals": "theory.exact_law",
    "paper_rule": "model.rules",
    "phase_diagram": "theory.phase_diagram",
    "quorum": "measures.quorum",
    "relaxation_time": "theory.fixed_points",
    "simulate": "simulation.simulate",
    "stop_signals": "model.rules",
    "trajectory": "theory.trajectory",
    "win_probabilities": "theory.wins",
    "winner": "model.consensus",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from ._support.progress import Progress as Progress
    from .measures.choices import fit_choices as fit_choices
    from .measures.fit import Fit as Fit
    from .measures.fit import fit as fit
    from .measures.quorum import quorum as quorum
    from .measures.rate_fit import fit_rates as fit_rates
    from .measures.rates import Rates as Rates
    from .model.consensus import winner as winner
    from .model.rules import paper_rule as paper_rule
    from .model.rules import stop_signals as stop_signals
    from .model.swarm import Swarm as Swarm
    from .simulation.bee_worlds import Lattice as Lattice
    from .simulation.bee_worlds import Network as Network
    from .simulation.bee_worlds import WellMixed as WellMixed
    from .simulation.field import Field as Field
    from .simulation.run import Run as Run
    from .simulation.simulate import simulate as simulate
    from .theory.branches import branches as branches
    from .theory.exact_law import EXACT_LIMIT as EXACT_LIMIT
    from .theory.exact_law import marginals as marginals
    from .theory.fixed_points import FixedPoint as FixedPoint
    from .theory.fixed_points import fixed_point as fixed_point
    from .theory.fixed_points import fixed_points as fixed_points
    from .theory.fixed_points import relaxation_time as relaxation_time
    from .theory.gaussian import covariance as covariance
    from .theory.phase_diagram import phase_diagram as phase_diagram
    from .theory.trajectory import trajectory as trajectory
    from .theory.wins import win_probabilities as win_probabilities
else:  # Hidden from type checkers, which would otherwise accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
