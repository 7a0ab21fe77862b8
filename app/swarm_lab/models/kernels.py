"""The first calls of the page's compiled code, in the order in which visitors need it.

The imports wait until they are needed, so that the compilers can start before anything else.
"""

import os
from importlib.util import find_spec
from pathlib import Path

import swarm_core as sc
from swarm_core._support.cache_folder import cache_folder
from swarm_core._support.loops import ONLY_WHEN_ASKED

from ..runtime import warmup

_CORE = Path(sc.__file__).parent


def _sources() -> list[Path]:
    numba = find_spec("numba")
    compiler = [Path(numba.origin)] if numba and numba.origin else []
    return [*compiler, Path(__file__), *sorted(_CORE.glob("*/*.py"))]


def _folder() -> Path | None:
    root = cache_folder(_CORE / "simulation", os.environ.get("NUMBA_CACHE_DIR", ""))
    return None if root is None else Path(root or _CORE / "simulation" / "__pycache__")


def leave_to_warm_up() -> None:
    """Theory compiles itself once it is much used, which in a server would halt every visitor."""
    ONLY_WHEN_ASKED.set()


def _opening_runs() -> None:
    sc.simulate(sc.Swarm(), 1)


def _paths() -> None:
    from swarm_core.theory.trajectory import compile_paths

    compile_paths()


def _other_runs() -> None:
    swarm = sc.Swarm(n=10)
    sc.simulate(swarm.replace(model="les"), 1)
    sc.simulate(swarm, 1, update="sequential")
    sc.fit(sc.simulate(swarm, 2, seed=0), swarm, ["mu"], progress=False)
    sc.win_probabilities(swarm)
    sc.win_probabilities(swarm, "gaussian")
    sc.fit_rates(sc.simulate(swarm.replace(qualities=[1]), 9, seed=0, every=3), progress=False)


def _opening_lattice() -> None:
    sc.Lattice(sc.Swarm(), 2).advance(1)


def _other_worlds() -> None:
    for hop in 0, 1:  # Bees who hop are compiled apart.
        for rule in None, sc.paper_rule:
            sc.Lattice(sc.Swarm(n=10, rule=rule), 2, hop=hop).advance(1)
        for bees in None, 1:
            sc.Field(sc.Swarm(n=10), 2, bees, hop=hop).advance(1)


_LANES = (_opening_lattice, _paths, _other_worlds), (_opening_runs, _other_runs)
warmup.declare(warmup.Plan(_LANES, _sources, _folder))
