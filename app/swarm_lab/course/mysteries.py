"""Simulated counts whose makers a student must work out."""

from typing import Any

import pandas as pd

import swarm_core as sc
from swarm_core._support import checks as check

from ..data.example import lab_sheet

HIDDEN = sc.Swarm(lam=0.6, mu=0.4, n=200)
#: For each, its swarm, its seed, and what changes on the way.
MAKERS: dict[str, tuple[sc.Swarm, int, Any]] = {
    "hidden": (HIDDEN, 1, None),
    "original": (sc.Swarm(n=200, sigma=0.2, model="les"), 1, None),
    "A": (HIDDEN.replace(lam=0.3), 2, None),
    "B": (HIDDEN, 3, {500: {"qualities": (3, 5, 7, 9, 1)}}),
    "C": (HIDDEN.replace(mu=1), 4, None),
}


def mystery(name: str) -> pd.DataFrame:
    """Counts of 200 simulated bees at the usual five sites, every 20 steps for 1,000.

    "ants" is a simulated lab's sheet instead, as a class would fill it in.
    """
    if check.choice("name", name, (*MAKERS, "ants")) == "ants":
        return lab_sheet()
    swarm, seed, changes = MAKERS[name]
    run = sc.simulate(swarm, 1000, seed=seed, every=20, changes=changes)
    return run.table()[["time", "site", "bees"]]
