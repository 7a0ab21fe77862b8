"""The first calls of the page's compiled code, in the order in which visitors need it."""

from importlib import import_module
from typing import Any

import swarm_core as sc

from ..runtime import warmup


def _kernels() -> list[Any]:
    """Each is listed once its module is loaded."""
    for module in ("_simulate", "_agents", "_field", "_path_kernels", "_win_kernel"):
        import_module(f"swarm_core.{module}")
    return import_module("swarm_core._compile").KERNELS


def leave_to_warm_up() -> None:
    """Theory compiles itself once it is much used, which in a server would halt every visitor."""
    import_module("swarm_core._trajectory").compile_only_when_asked()


def _run_opening_tab() -> None:
    import_module("swarm_core._trajectory").compile_paths()
    sc.simulate(sc.Swarm(), 1)
    sc.Lattice(sc.Swarm(), 2).advance(1)


def _run_the_rest() -> None:
    swarm, les = sc.Swarm(n=10), sc.Swarm(n=10, model="les")
    sc.simulate(les, 1)
    sc.simulate(swarm, 1, update="sequential")
    sc.win_probabilities(swarm)
    sc.win_probabilities(swarm, "gaussian")
    sc.Lattice(swarm.replace(rule=sc.paper_rule), 2).advance(1)
    sc.Field(swarm, 2).advance(1)
    sc.Field(swarm, 2, bees_per_cell=1).advance(1)


warmup.declare(_kernels, _run_opening_tab, _run_the_rest)
