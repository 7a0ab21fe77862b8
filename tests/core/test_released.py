"""Seeds give what release 1.0 gave, and its pickles open. `released/` was written by that release:
`seeds.json` holds the `digest` of each case, and `worlds.pickle` each of WORLDS after ten steps."""

import json
import pickle
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import swarm_core as sc
from core import rules

FOLDER = Path(__file__).with_name("released")
PLAIN = sc.Swarm(n=60, mu=0.3, q0=0.5)
SWARMS = {
    "simplified": PLAIN,
    "sigma": PLAIN.replace(sigma=0.5),
    "les": PLAIN.replace(model="les"),
    "les-sigma": PLAIN.replace(model="les", sigma=0.7),
    "signals": PLAIN.replace(rule=sc.stop_signals(0.002)),
    "paper": PLAIN.replace(rule=sc.paper_rule),
    "own": PLAIN.replace(rule=rules.switching),
}
GRAPH = nx.DiGraph([(i, (i * j + 1) % 12, {"weight": j}) for i in range(12) for j in (1, 2, 5)])
KINDS = {
    "lattice": lambda swarm, start: sc.Lattice(swarm, 5, 1, start),
    "network": lambda swarm, start: sc.Network(swarm, GRAPH, 2, start),
    "mixed": lambda swarm, start: sc.WellMixed(swarm, 3, start),
    "field": lambda swarm, start: sc.Field(swarm, 3, None, 4, start),
    "noisy": lambda swarm, start: sc.Field(swarm, 3, 4, 5, start),
}
WORLDS = [
    f"{kind} {name}"
    for kind in KINDS
    for name, swarm in SWARMS.items()
    if swarm.rule is None or kind not in ("field", "noisy")
]
RUNS = [f"{update} {name}" for update in ("parallel", "sequential") for name in SWARMS]
RUNS = [case for case in RUNS if not case.startswith("sequential les")]


def world_of(case, start="sparse"):
    kind, name = case.split()
    world = KINDS[kind](SWARMS[name], start)
    world.advance(10)
    return world


def future(world):
    """Its states as it goes on, and is steered. A field's last digits vary with the processor."""
    for steps, then in (7, {"lam": 0.5}), (9, {"qualities": (9, 7, 5, 3, 2)}), (30, {}):
        world.advance(steps)
        yield np.rint(world.phi * 1e6) if isinstance(world, sc.Field) else world.states
        world.swarm = world.swarm.replace(**then)


def digest(arrays):
    return zlib.crc32(b"".join(np.asarray(array, "<i8").tobytes() for array in arrays))


def seeded(case):
    how, name = case.split()
    swarm = SWARMS[name]
    starts = ["passive", "random", "sparse", "fixed_point", [0.5, 0.1, 0.1, 0.1, 0.1, 0.1]]
    for start in starts + ["stationary"] * (swarm.rule is None):
        if case in WORLDS:
            yield from future(world_of(case, start))
        else:
            yield sc.simulate(swarm, 24, 2, 6, start, how, 3).counts


@pytest.fixture(scope="module")
def recorded():
    return json.loads((FOLDER / "seeds.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", RUNS + WORLDS)
def test_a_seed_gives_what_it_gave(case, recorded):
    assert digest(seeded(case)) == recorded[case]


def test_pickles_open_and_have_the_same_future():
    stored = pickle.loads((FOLDER / "worlds.pickle").read_bytes())
    for case in WORLDS:
        old, new = stored[case], world_of(case)
        assert (repr(old), old.swarm, hash(old.swarm)) == (repr(new), new.swarm, hash(new.swarm))
        assert digest(future(pickle.loads(pickle.dumps(old)))) == digest(future(new)), case
    assert stored["run"].table().equals(sc.simulate(PLAIN, 3, seed=1).table())
    assert stored["point"].stable
