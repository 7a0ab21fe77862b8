"""`Lattice`, `Network` and `WellMixed`: the swarms that follow single bees."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import swarm_core as sc
from core import reference
from core.sampling import assert_law, assert_mean, assert_same_law, assert_within
from swarm_core.model.bee_by_bee import bee_by_bee

SITES = {"n": 25, "qualities": (6, 2.5, 4), "discovery": (0.05, 0.2, 0.1)}
SWARMS = {
    "simplified": sc.Swarm(lam=0.8, mu=0.2, q0=1, **SITES),
    "copies": sc.Swarm(lam=0.8, mu=0.2, sigma=0.7, q0=1, **SITES),
    "les": sc.Swarm(lam=0.8, mu=0.3, sigma=0.5, model="les", **SITES),
}
START = (0.6, 0.12, 0.2, 0.08)
TIMES = [1, 3, 8, 25]


def torus(side):
    return nx.grid_2d_graph(side, side, periodic=True)


def tangle():
    """Directed and weighted, with parallel edges, a loop, an edge of weight 0 and a lone node."""
    graph = nx.MultiDiGraph(nx.gnp_random_graph(24, 0.12, seed=1, directed=True))
    for u, v, edge in graph.edges(data=True):
        edge["weight"] = (u + 2 * v) % 5
    graph.add_edges_from([(0, 1), (0, 1), (0, 2), (3, 3)])
    graph.add_node("alone")
    return graph


def attention(graph):
    weights = nx.to_numpy_array(graph)
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def history(world, times):
    states = []
    for time in [0, *times]:
        world.advance(time - world.time)
        states.append(world.states.ravel())
    return states


def summary(states, watching):
    """Counts, how far dancers agree with those they watch, and how many bees kept their state."""
    seen = [((states == site) * ((states == site) @ watching.T)).sum(-1) for site in (1, 2, 3)]
    kept = (states == np.roll(states, 1, axis=1)).sum(axis=-1)
    return np.dstack([reference.count(states, 3), np.round(sum(seen), 9), kept])


TORUS, TANGLE = torus(5), tangle()
WORLDS = {
    "lattice": (lambda swarm, seed: sc.Lattice(swarm, 5, seed, START), attention(TORUS)),
    "torus": (lambda swarm, seed: sc.Network(swarm, TORUS, seed, START), attention(TORUS)),
    "tangle": (lambda swarm, seed: sc.Network(swarm, TANGLE, seed, START), attention(TANGLE)),
    "mixed": (lambda swarm, seed: sc.WellMixed(swarm, seed, START), np.full((25, 25), 1 / 25)),
}


@pytest.mark.parametrize("name", SWARMS)
@pytest.mark.parametrize("kind", WORLDS)
def test_agents_have_the_law_of_the_bee_by_bee_algorithm(kind, name):
    (build, watching), swarm = WORLDS[kind], SWARMS[name]
    fast = np.array([history(build(swarm, seed), TIMES) for seed in range(600)])
    first = np.random.default_rng(1).permuted(np.tile(fast[0, 0], (2000, 1)), axis=1)
    plain = bee_by_bee(swarm, first, [0, *TIMES], 2, watching)
    assert_same_law(summary(fast, watching), summary(plain, watching))


@pytest.mark.parametrize("name", SWARMS)
def test_a_torus_given_as_a_network_behaves_as_the_lattice(name):
    swarm, graph = replace(SWARMS[name], lam=0.95), torus(12)
    lattices = [history(sc.Lattice(swarm, 12, seed), [20, 200]) for seed in range(150)]
    networks = [history(sc.Network(swarm, graph, seed), [20, 200]) for seed in range(150, 300)]
    assert_same_law(*(summary(np.array(runs), attention(graph)) for runs in (lattices, networks)))


@pytest.mark.parametrize("start", ["passive", "random", "fixed_point"])
@pytest.mark.parametrize("name", SWARMS)
def test_many_well_mixed_bees_follow_the_infinite_swarm(name, start):
    swarm = replace(SWARMS[name], n=10_000)
    runs = np.array([history(sc.WellMixed(swarm, seed, start), TIMES) for seed in range(40)])
    # For the parallel update the limit is a map, which 10⁹ bees follow to a few parts in 10⁵.
    limit = sc.simulate(replace(swarm, n=10**9), TIMES[-1], seed=1, start=start).fractions[0]
    assert_mean(reference.count(runs, 3) / swarm.n, limit[[0, *TIMES]], slack=2e-4)


@pytest.mark.parametrize("sigma", [0, 0.3, 2])
def test_les_bees_that_start_at_the_fixed_point_stay_there(sigma):
    swarm = replace(SWARMS["les"], lam=0, sigma=sigma, n=200_000)
    expected = sc.fixed_point(swarm)
    states = np.array(history(sc.WellMixed(swarm, 1, "fixed_point"), [1, 2, 3, 5, 7, 50]))
    error = np.sqrt(expected * (1 - expected) / swarm.n)
    assert_within(reference.count(states, 3) / swarm.n, expected, error)


def test_dances_of_thousands_of_steps_end_on_time():
    swarm = sc.Swarm(lam=0, qualities=[2500.5], discovery=1, model="les")
    states = history(sc.Lattice(swarm, 3, seed=1), [1, 2501, 2502, 2503])
    assert_array_equal(np.mean(states, axis=1), [0, 1, 1, 0, 1])


@pytest.mark.parametrize("side", [1, 4, 60])
def test_the_calendar_loses_no_bee_however_long_the_dances(side):
    swarm = sc.Swarm(lam=0, sigma=0.3, qualities=[900], discovery=1, model="les")
    world = sc.Lattice(swarm, side, seed=1)
    world.advance(5000)
    assert_allclose(world.fractions, np.bincount(world.states.ravel(), minlength=2) / side**2)
    world.swarm = replace(swarm, discovery=0)
    world.advance(6000)
    assert not world.states.any()


def copied_nodes(graph, trials=600):
    """Which of three nodes the first, a passive one, copies, in many separate such graphs."""
    many = nx.disjoint_union_all([graph] * trials)
    world = sc.Network(sc.Swarm(lam=1, qualities=(9, 9)), many, seed=1)
    world.states = np.tile([0, 1, 2], trials)
    world.advance()
    return world.states[::3]


@pytest.mark.parametrize(
    ("graph", "chances"),
    [
        (nx.Graph([("u", "v"), ("u", "w")]), [0, 1 / 2, 1 / 2]),
        (nx.Graph([("u", "v", {"weight": 3}), ("u", "w")]), [0, 3 / 4, 1 / 4]),
        (nx.Graph([("u", "v", {"weight": 0}), ("u", "w")]), [0, 0, 1]),
        (nx.MultiGraph([("u", "v"), ("u", "w"), ("u", "w"), ("w", "u")]), [0, 1 / 4, 3 / 4]),
        (nx.DiGraph([("u", "v"), ("w", "u")]), [0, 1, 0]),
        (nx.Graph([("u", "u"), ("u", "v"), ("v", "w")]), [1 / 2, 1 / 2, 0]),
        (nx.Graph({"u": [], "v": ["w"]}), [1, 0, 0]),
    ],
    ids=["plain", "weighted", "weight 0", "parallel edges", "directed", "loop", "isolated"],
)
def test_whom_a_bee_copies(graph, chances):
    assert list(graph) == ["u", "v", "w"]
    assert_law(copied_nodes(graph), chances)


def test_bees_with_no_neighbours_still_search():
    world = sc.Network(sc.Swarm(lam=0.6), nx.empty_graph(20_000), seed=1)
    world.advance()
    assert_law(world.states, [0.9, *[0.4 * 0.05] * 5])


def test_fractions_count_the_states():
    world = sc.Lattice(sc.Swarm(sigma=0.5, n=7), 20, seed=1)
    world.advance(30)
    assert (world.time, world.states.shape) == (30, (20, 20))
    assert_allclose(world.fractions, np.bincount(world.states.ravel()) / 400)
    assert world.fractions[0] < 0.5


@pytest.mark.parametrize("name", SWARMS)
@pytest.mark.parametrize("kind", WORLDS)
def test_the_outcome_does_not_depend_on_how_steps_are_divided(kind, name):
    whole, parts = (WORLDS[kind][0](SWARMS[name], 1) for _ in range(2))
    for steps in (0, 1, 1023, 0, 476):
        parts.advance(steps)
        parts.swarm = replace(parts.swarm)
    whole.advance(1500)
    assert_array_equal(parts.states, whole.states)


def dancing_lattice(**settings):
    """10⁴ dancers for one site that nobody can find, three steps into their dances."""
    swarm = sc.Swarm(lam=0, qualities=[1000], discovery=0, **settings)
    world = sc.Lattice(swarm, 100, seed=1, start="random")
    world.advance(3)
    return world


@pytest.mark.parametrize("before", [{"q0": 1e-9}, {"q0": 1e-9, "sigma": 1}, {"model": "les"}])
@pytest.mark.parametrize("sigma", [0, 0.9])
def test_new_stop_rates_act_at_once(before, sigma):
    world = dancing_lattice(**before)
    world.swarm = swarm = sc.Swarm(lam=0, sigma=sigma, qualities=[0.5], discovery=0)
    assert (world.swarm, world.time, world.fractions[1]) == (swarm, 3, 1)
    world.advance(4)
    going_on = np.mean((1 - reference.formal_sites(swarm)[1]) ** 4)
    assert_law(world.states.ravel(), [1 - going_on, going_on])


def test_a_les_dance_keeps_its_length_when_qualities_change():
    world = dancing_lattice(model="les")
    world.swarm = replace(world.swarm, qualities=[2])
    world.advance(997)
    assert world.fractions[1] == 1
    world.advance()
    assert world.fractions[1] == 0


def test_on_a_change_to_les_each_dancer_begins_afresh():
    world = dancing_lattice(q0=1e-9)
    world.swarm = replace(world.swarm, qualities=[5], sigma=0.4, model="les")
    going_on = stats.lognorm(0.4, scale=5).sf(6)
    world.advance(6)
    assert_law(world.states.ravel(), [1 - going_on, going_on])


@pytest.mark.parametrize("model", ["simplified", "les"])
def test_new_lam_and_discovery_act_at_once(model):
    world = sc.Lattice(sc.Swarm(lam=1, qualities=(3, 4), model=model), 100, seed=1)
    world.advance(50)
    world.swarm = replace(world.swarm, lam=0.5, discovery=(0.2, 0.6))
    world.advance()
    assert_law(world.states.ravel(), [0.6, 0.1, 0.3])
