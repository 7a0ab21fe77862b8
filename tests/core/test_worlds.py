"""Worlds and runs in a student's hands: copies, slips, steering, tables and summaries."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
from core.plain_rules import switching
from core.sampling import assert_same_law

SWARM = sc.Swarm(n=36, qualities=(6, 2.5, 4), q0=1)
AGENTS = {
    "lattice": lambda swarm=SWARM: sc.Lattice(swarm, 6, seed=1),
    "network": lambda swarm=SWARM: sc.Network(swarm, nx.karate_club_graph(), seed=1),
    "mixed": lambda swarm=SWARM: sc.WellMixed(swarm, seed=1),
    "les": lambda: sc.Lattice(SWARM.replace(model="les", sigma=1), 6, 1, "fixed_point"),
    "own rule": lambda: sc.Lattice(SWARM.replace(rule=switching), 6, seed=1),
    "stop signals": lambda: sc.WellMixed(SWARM.replace(rule=sc.stop_signals(0.1)), seed=1),
}
WORLDS = AGENTS | {
    "field": lambda: sc.Field(SWARM, 6, seed=1),
    "noisy field": lambda: sc.Field(SWARM, 6, 3, seed=1),
}
COPIERS = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda world: pickle.loads(pickle.dumps(world)),
}


def seen(world):
    return world.time, world.swarm, world.states.tolist(), world.fractions.tolist()


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("kind", WORLDS)
def test_a_copy_is_an_independent_world_with_the_same_future(kind, copier):
    world = WORLDS[kind]()
    for _ in range(2):
        before, twin = seen(world), COPIERS[copier](world)
        twin.advance(15)
        later = seen(twin)
        twin.swarm = twin.swarm.replace(lam=0.1)
        assert seen(world) == before != later
        world.advance(15)
        assert seen(world) == later


@pytest.mark.parametrize(
    ("name", "right_way"),
    [
        ("lam", r"world\.swarm = world\.swarm\.replace\(lam=\.\.\.\)"),
        ("rule", r"replace\(rule="),
        ("lamda", r"did you mean 'lam'.*replace\(lam="),
        ("N", "did you mean 'n'.*make a new"),
        ("side", "make a new"),
        ("graph", "make a new"),
        ("time", r"world\.advance"),
        ("fractions", "world.states = |`start`"),
        ("phi", "world.states = |`start`"),
    ],
)
@pytest.mark.parametrize("kind", ["lattice", "network", "mixed", "field"])
def test_an_assignment_that_would_do_nothing_names_the_right_way(kind, name, right_way):
    with pytest.raises(AttributeError, match=right_way):
        setattr(WORLDS[kind](), name, 0)


def test_labels_and_subclasses_keep_their_own_attributes():
    class Mine(sc.Network):
        def __init__(self, graph):
            self.graph, self.lam = graph, 0.5
            super().__init__(SWARM.replace(lam=self.lam), graph)

    world, graph = WORLDS["lattice"](), nx.path_graph(3)
    world.name, world.history, world.times = "mine", [], []
    assert world.name == "mine"
    assert Mine(graph).graph is graph


@pytest.mark.parametrize(
    "slip",
    [
        "world.states[:] = 1",
        "world.states[0][0] = 1",
        "world.states += 1",
        "world.states.fill(1)",
        "world.fractions[1] = 1",
        "getattr(world, 'phi', world.states)[0] *= 2",
    ],
)
@pytest.mark.parametrize(("kind", "way"), [("lattice", "world.states = "), ("field", "`start`")])
def test_writing_to_a_snapshot_names_the_right_way(kind, way, slip):
    with pytest.raises(ValueError, match=way):
        exec(slip, {"world": WORLDS[kind]()})


def test_a_snapshot_reads_as_an_ordinary_array_and_stays_as_it_was():
    world = WORLDS["lattice"]()
    states = world.states
    world.advance(9)
    assert not states.any()
    assert repr(world.fractions) == repr(np.array(world.fractions))
    assert type(world.fractions.sum()) is np.float64
    for own in (states.copy(), states + 1, pickle.loads(pickle.dumps(states)), np.array(states)):
        assert type(own) is np.ndarray
    for own in (states.astype(float), np.zeros_like(states), copy.copy(states), states[[0, 1]]):
        own[0] = 1
        own += 1
        assert own[0, 0] == 2


@pytest.mark.parametrize("kind", AGENTS)
def test_assigning_states_places_the_bees(kind):
    world = AGENTS[kind]()
    world.advance(5)
    pattern = np.random.default_rng(1).integers(4, size=world.states.shape)
    world.states = pattern
    assert_array_equal(world.states, pattern)
    assert_allclose(world.fractions, np.bincount(pattern.ravel()) / pattern.size)
    world.states = 3
    world.advance()
    assert (world.time, set(world.states.flat) | {0}) == (6, {0, 3})
    for wrong, words in ((4, "0 to 3, not 4"), (0.5, "not 0.5"), ([1, 2], r"shape \(")):
        with pytest.raises(ValueError, match=words):
            world.states = wrong


@pytest.mark.parametrize("before", [{}, {"sigma": 1e-6}, {"sigma": 1, "model": "les"}])
def test_after_a_change_of_sigma_only_the_visible_state_matters(before):
    """Thirty bees who all copy soon share one copy of their site, though nothing shows it."""
    swarm = sc.Swarm(lam=1 - 1e-3, n=30, qualities=[10], discovery=1, q0=1)
    steered, fresh = [], []
    for seed in range(200):
        world = sc.WellMixed(swarm.replace(**before), seed, "random")
        world.advance(1000)
        world.swarm = swarm.replace(sigma=1.5)
        twin = sc.WellMixed(world.swarm, 1000 + seed, world.fractions)
        for each, passive in ((world, steered), (twin, fresh)):
            each.advance(1)
            passive.append(each.fractions[0])
    assert_same_law(np.array(steered), np.array(fresh))


@pytest.mark.parametrize("bees", [None, 10**9])
def test_after_a_change_of_sigma_a_field_follows_from_its_visible_state(bees):
    field = sc.Field(SWARM.replace(sigma=0.5), 1, bees, 1, "passive", dt=0.01)
    field.advance(100)
    field.swarm = SWARM.replace(sigma=0.6)
    expected = sc.trajectory(field.swarm, [8], field.fractions)[0]
    field.advance(8)
    assert_allclose(field.fractions, expected, atol=1e-3)


def test_raising_sigma_does_not_overturn_a_settled_decision():
    for seed in range(12):
        world = sc.WellMixed(sc.Swarm(lam=0.95), seed)
        world.advance(20_000)
        assert world.fractions[5] > 0.8
        world.swarm = world.swarm.replace(sigma=1)
        world.advance(3000)
        assert world.fractions[5] > 0.8


@pytest.mark.parametrize("yes", [True, np.True_])
def test_an_edge_weight_may_be_true_or_false(yes):
    edges = [(0, 1, yes), (1, 2, not yes), (2, 0, yes)]
    graph = nx.Graph([(u, v, {"weight": weight}) for u, v, weight in edges])
    assert sorted(sc.Network(SWARM, graph).graph.edges(data="weight")) == [(0, 1, 1), (0, 2, 1)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_network_keeps_the_graph_as_it_was_given(kind):
    given = kind(nx.karate_club_graph())
    given.add_edges_from([(0, 1), (0, 1), (5, 5), ("new", 3)])
    world, nodes, weights = sc.Network(SWARM, given), dict(given.nodes), nx.to_numpy_array(given)
    given.clear()
    assert list(world.graph.nodes.items()) == list(nodes.items())
    assert_array_equal(nx.to_numpy_array(world.graph), weights)
    assert world.graph.is_directed() == given.is_directed()
    with pytest.raises(nx.NetworkXError, match="Frozen"):
        world.graph.add_edge(1, 2)


@pytest.mark.parametrize(
    ("steps", "times", "words"),
    [(250, [0, 100, 200], "the runs end at step 200"), (50, [0], "only step 0 is recorded")],
)
def test_steps_that_go_unrecorded_are_warned_of(steps, times, words):
    with pytest.warns(UserWarning, match=f"steps={steps} .* every=100, so {words}") as caught:
        assert sc.simulate(SWARM, steps, every=100).times.tolist() == times
    assert caught[0].filename == __file__


def test_a_runs_table_is_tidy():
    run = sc.simulate(SWARM, 20, 3, seed=1, every=10)
    table = run.table()
    assert list(table) == ["run", "time", "site", "bees", "share"]
    assert len(table) == 3 * 3 * 4
    for row in table.itertuples():
        assert row.bees == run.counts[row.run, row.time // 10, row.site] == round(row.share * 36)
    table.loc[:, "bees"] = -1
    assert run.counts.min() >= 0


def test_summaries_say_what_the_thing_is_and_how_it_stands():
    counts = np.array([[[36, 0, 0, 0], last] for last in ([0, 27, 9, 0], [0, 18, 18, 0])])
    assert repr(sc.Run(SWARM, np.array([0, 2000]), counts)).splitlines() == [
        "Run: 2 runs, recorded at 2 times up to step 2,000",
        f"  {SWARM!r}",
        "  At the end, on average: 0.0% passive, 62.5% site 1, 37.5% site 2, 0.0% site 3",
        "  Leading, of 2 runs: site 1 in 1, no site in 1",
    ]
    world = WORLDS["lattice"]()
    world.advance(1200)
    world.states = 2
    assert repr(world).splitlines() == [
        "Lattice: 6×6 bees, at step 1,200",
        f"  {SWARM!r}",
        "  Now: 0.0% passive, 0.0% site 1, 100.0% site 2, 0.0% site 3",
    ]
    assert repr(WORLDS["noisy field"]()).startswith("Field: 6×6 cells of 3 bees, at step 0\n")
    crowded = sc.Swarm(qualities=[1] * 50, discovery=0, n=50)
    assert repr(sc.WellMixed(crowded, start=[0] + [0.02] * 50)).endswith("88.0% 44 other sites")
