"""The first calls of the page's compiled code, in the order in which visitors need it.

The imports wait until they are needed, since some of them load the compiler.
"""

from typing import Any

import swarm_core as sc

from ..runtime import warmup


def _kernels() -> list[Any]:
    """Each is listed once its module is loaded."""
    from swarm_core._support.compiling import KERNELS
    from swarm_core.measures import likelihood  # noqa: F401
    from swarm_core.simulation import bee_worlds, field, simulate  # noqa: F401
    from swarm_core.theory import renewal, rodas, wins_kernel  # noqa: F401

    return [rodas.FOLLOW.compiled, renewal.RENEW.compiled, *KERNELS]


def leave_to_warm_up() -> None:
    """Theory compiles itself once it is much used, which in a server would halt every visitor."""
    from swarm_core._support.loops import ONLY_WHEN_ASKED

    ONLY_WHEN_ASKED.set()


def _run_opening_tab() -> None:
    from swarm_core.theory.trajectory import compile_paths

    compile_paths()
    sc.simulate(sc.Swarm(), 1)
    sc.Lattice(sc.Swarm(), 2).advance(1)


def _run_the_rest() -> None:
    swarm, les = sc.Swarm(n=10), sc.Swarm(n=10, model="les")
    sc.simulate(les, 1)
    sc.simulate(swarm, 1, update="sequential")
    sc.fit(sc.simulate(swarm, 2, seed=0), swarm, ["mu"], progress=False)
    sc.win_probabilities(swarm)
    sc.win_probabilities(swarm, "gaussian")
    sc.Lattice(swarm.replace(rule=sc.paper_rule), 2).advance(1)
    sc.Field(swarm, 2).advance(1)
    sc.Field(swarm, 2, bees_per_cell=1).advance(1)
    for ruled in swarm, swarm.replace(rule=sc.paper_rule):  # Bees who hop are compiled apart.
        sc.Lattice(ruled, 2, hop=1).advance(1)
    for bees in None, 1:
        sc.Field(swarm, 2, bees, hop=1).advance(1)


warmup.declare(_kernels, _run_opening_tab, _run_the_rest)
