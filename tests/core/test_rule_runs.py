"""Rules in the simulators: `simulate`, `WellMixed`, `Lattice` and `Network`."""

import threading
from functools import partial

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
from core import plain_rules, reference
from core.plain_rules import squared, switching
from core.sampling import assert_law, assert_mean, assert_same_law
from core.test_agents import SITES, START, WORLDS, history, summary
from swarm_core.model.bee_by_bee import bee_by_bee

BUILT_IN = sc.Swarm(lam=0.8, mu=0.2, q0=1, **SITES)
TIMES = [1, 3, 8]
UPDATES = {"parallel": plain_rules.in_parallel, "sequential": plain_rules.in_sequence}


def in_python(rule):
    """The same rule, but one that swarm_core cannot recognise as its own."""
    return lambda swarm, shares: rule(swarm, shares)


def certain(target):
    """Every bee goes to `target`."""
    return lambda swarm, shares: np.tile(np.arange(swarm.k + 1) == target, (swarm.k + 1, 1))


def first_states(runs):
    bees = np.repeat(np.arange(4), np.round(np.array(START) * 25).astype(int))
    return np.random.default_rng(1).permuted(np.tile(bees, (runs, 1)), axis=1)


@pytest.mark.parametrize(
    "rule", [switching, squared, sc.stop_signals(0.5)], ids=["switching", "squared", "signals"]
)
@pytest.mark.parametrize("update", UPDATES)
def test_runs_have_the_law_of_bees_who_follow_the_rule_one_by_one(update, rule):
    swarm = BUILT_IN.replace(rule=rule)
    fast = sc.simulate(swarm, 8, 1000, 2, START, update).counts[:, TIMES]
    plain = UPDATES[update](swarm, first_states(500), TIMES, 3)
    assert_same_law(fast, reference.count(plain, 3))


@pytest.mark.parametrize("update", UPDATES)
def test_the_papers_rule_is_the_built_in_model(update):
    runs = partial(sc.simulate, steps=12, runs=400, update=update, every=4)
    built_in = runs(BUILT_IN, seed=1).counts
    assert_array_equal(runs(BUILT_IN.replace(rule=sc.paper_rule), seed=1).counts, built_in)
    assert_same_law(runs(BUILT_IN.replace(rule=in_python(sc.paper_rule)), seed=2).counts, built_in)


@pytest.mark.parametrize("rule", [switching, squared], ids=["switching", "squared"])
@pytest.mark.parametrize("kind", ["lattice", "tangle", "mixed"])
def test_worlds_have_the_law_of_bees_who_follow_the_rule_one_by_one(kind, rule):
    (build, watching), swarm = WORLDS[kind], BUILT_IN.replace(rule=rule)
    fast = np.array([history(build(swarm, seed), TIMES) for seed in range(200)])
    plain = plain_rules.in_parallel(swarm, first_states(400), [0, *TIMES], 2, watching)
    assert_same_law(summary(fast, watching), summary(plain, watching))


@pytest.mark.parametrize("kind", ["lattice", "tangle", "mixed"])
def test_worlds_under_the_papers_rule_are_the_papers_model_across_swaps(kind):
    build, watching = WORLDS[kind]

    def swapped(seed):
        world = build(BUILT_IN, seed)
        states = [world.states.ravel()]
        for rule, steps in ((sc.paper_rule, 3), (None, 2), (sc.paper_rule, 4)):
            world.swarm = BUILT_IN.replace(rule=rule)
            world.advance(steps)
            states.append(world.states.ravel())
        return states

    fast = np.array([swapped(seed) for seed in range(200)])
    plain = bee_by_bee(BUILT_IN, first_states(1000), [0, 3, 5, 9], 2, watching)
    assert_same_law(summary(fast, watching), summary(plain, watching))


def majority(swarm, shares):
    """No chance is involved: a bee takes the first of the states that she sees most of."""
    return certain(shares.argmax())(swarm, shares)


@pytest.mark.parametrize(("side", "k"), [(1, 3), (2, 3), (7, 5), (40, 50)])
def test_each_bee_on_a_lattice_sees_her_four_neighbours(side, k):
    """With 50 sites the neighbourhoods of a single step overfill the table."""
    swarm = sc.Swarm(qualities=[1] * k, discovery=0, rule=majority)
    world = sc.Lattice(swarm, side, seed=1, start="random")
    for _ in range(2):
        is_in = world.states[..., None] == np.arange(k + 1)
        seen = sum(np.roll(is_in, by, axis).astype(int) for by in (1, -1) for axis in (0, 1))
        world.advance()
        assert_array_equal(world.states, seen.argmax(axis=-1))


def test_each_bee_on_a_network_sees_her_neighbours_by_their_weights():
    graph = nx.karate_club_graph()
    graph.add_node("alone")
    world = sc.Network(BUILT_IN.replace(rule=majority), graph)
    rng = np.random.default_rng(1)
    for _ in range(20):
        world.states = rng.integers(4, size=35)
        seen = nx.to_numpy_array(graph) @ (world.states[:, None] == np.arange(4))
        world.advance()
        assert_array_equal(world.states, seen.argmax(axis=-1))


@pytest.mark.parametrize("chance", [0, 0.001, 1 / 256, 0.0045, 0.999, 1])
def test_a_chance_is_met_to_more_than_its_first_byte(chance):
    swarm = sc.Swarm(qualities=[1], rule=lambda swarm, shares: np.full((2, 2), chance))
    world = sc.Lattice(swarm, 700, seed=1)
    world.advance()
    assert_law(world.states.ravel(), [1 - chance, chance])


def test_a_bees_luck_is_her_own_and_new_at_each_step():
    world = sc.Lattice(sc.Swarm(qualities=[1], rule=lambda s, f: np.full((2, 2), 0.5)), 100, 1)
    before, after = history(world, [1, 2])[1:]
    assert_law(before + 2 * after + 4 * np.roll(before, 1) + 8 * np.roll(after, 1), [1 / 16] * 16)


@pytest.mark.parametrize("rule", [switching, sc.stop_signals(0.1)], ids=["own", "built in"])
@pytest.mark.parametrize("kind", WORLDS)
def test_the_outcome_does_not_depend_on_how_steps_are_divided(kind, rule):
    whole, parts = (WORLDS[kind][0](BUILT_IN.replace(rule=rule), 1) for _ in range(2))
    for steps in (0, 1, 40, 19):
        parts.advance(steps)
        parts.swarm = parts.swarm.replace()
    whole.advance(60)
    assert_array_equal(parts.states, whole.states)


@pytest.mark.parametrize("kind", WORLDS)
def test_a_rule_that_reads_a_changed_global_never_gives_the_old_result(kind):
    wanted = {}
    swarm = BUILT_IN.replace(rule=lambda swarm, shares: certain(wanted["site"])(swarm, shares))
    world = WORLDS[kind][0](swarm, 1)
    for wanted["site"] in (1, 2, 1, 3):
        world.advance(3)
        assert world.fractions[wanted["site"]] == 1
        for update in UPDATES:
            last = sc.simulate(swarm, 30, seed=1, update=update).fractions[0, -1]
            assert last[wanted["site"]] == 1


def test_a_new_swarm_replaces_the_table_of_a_built_in_rule():
    world = sc.Lattice(BUILT_IN.replace(lam=1, rule=sc.stop_signals(0.1)), 50, seed=1)
    world.advance(5)
    world.swarm = world.swarm.replace(lam=0)
    world.advance()
    assert_law(world.states.ravel(), [0.65, *SITES["discovery"]])


def test_the_rule_is_asked_once_a_step_at_any_size_and_once_for_each_neighbourhood():
    asked = []

    def counting(swarm, shares):
        asked.append(threading.current_thread())
        return sc.paper_rule(swarm, shares)

    for n in (10, 10**9):
        sc.simulate(sc.Swarm(n=n, rule=counting), 50, runs=2, threads=2)
    assert asked == [threading.current_thread()] * 200
    asked.clear()
    sc.Lattice(sc.Swarm(rule=counting), seed=1).advance(300)
    assert 100 < len(asked) <= 126


def test_a_rule_that_scribbles_and_reuses_its_array_does_no_harm():
    kept = np.zeros((4, 4))

    def untidy(swarm, shares):
        kept[:] = switching(swarm, shares)
        shares[:] = 7
        return kept

    tidy, untidy = (BUILT_IN.replace(rule=rule) for rule in (switching, untidy))
    for update in UPDATES:
        assert_array_equal(*(sc.simulate(s, 9, 2, 1, update=update).counts for s in (tidy, untidy)))
    assert_array_equal(*(history(sc.Lattice(s, 9, 1), TIMES) for s in (tidy, untidy)))


@pytest.mark.parametrize("kind", WORLDS)
def test_after_an_error_in_the_rule_a_world_is_whole_and_goes_on(kind):
    broken = True

    def fragile(swarm, shares):
        return np.full((4, 4), np.nan) if broken and shares[1] > 0.5 else switching(swarm, shares)

    world, untroubled = (WORLDS[kind][0](BUILT_IN.replace(rule=r), 1) for r in (fragile, switching))
    with pytest.raises(ValueError, match=r"rule fragile at shares \[.*moves\[0, 1\] = nan"):
        world.advance(500)
    untroubled.advance(world.time)
    assert_array_equal(world.states, untroubled.states)
    broken = False
    for each in (world, untroubled):
        each.advance(20)
    assert_array_equal(world.states, untroubled.states)


def test_strong_stop_signals_are_rates_for_the_sequential_update_only():
    swarm = sc.Swarm(rule=sc.stop_signals(10))
    with pytest.raises(ValueError, match=r"stop_signals\(10.0\) at shares .* sum to at most 1"):
        sc.simulate(swarm, start="random")
    assert sc.simulate(swarm, 50, 1, 1, "random", "sequential").fractions[0, -1].max() > 0.5


@pytest.mark.parametrize("update", UPDATES)
def test_two_equal_sites_split_only_past_the_critical_stop_signal(update):
    critical = 5.13e-4

    def gap(beta):
        swarm = sc.Swarm(qualities=(10, 10), n=2000, rule=sc.stop_signals(beta))
        last = sc.simulate(swarm, 20_000, 2, 1, update=update, every=20_000).fractions[:, -1]
        return np.abs(last[:, 1] - last[:, 2])

    assert gap(critical / 3).max() < 0.4 < 0.8 < gap(critical * 4).min()


def test_a_swarm_with_a_rule_starts_at_its_fixed_point_and_stays():
    swarm = BUILT_IN.replace(n=10_000, rule=switching)
    point = sc.fixed_point(swarm)
    run = sc.simulate(swarm, 60, 30, 1, "fixed_point", every=60)
    assert_allclose(run.fractions[:, 0], np.tile(point, (30, 1)), atol=1e-4)
    assert_mean(run.fractions[:, 1], point, slack=1e-4)
    assert_allclose(sc.Lattice(swarm, start="fixed_point").fractions, point, atol=1e-4)


@pytest.mark.parametrize("begin", [sc.simulate, sc.Lattice, sc.WellMixed])
def test_starts_that_a_rule_does_not_have_are_refused(begin):
    swarm = sc.Swarm(qualities=(10, 10), rule=sc.stop_signals(0.002))
    with pytest.raises(ValueError, match="start='stationary' cannot serve the rule stop_signals"):
        begin(swarm, start="stationary")
    with pytest.raises(ValueError, match="fixed_points"):
        begin(swarm, start="fixed_point")


def test_the_field_refuses_a_rule_by_name():
    field = sc.Field(BUILT_IN, 3)
    for attempt in (sc.Field, partial(setattr, field, "swarm")):
        with pytest.raises(ValueError, match="Field cannot serve the rule switching"):
            attempt(BUILT_IN.replace(rule=switching))
    assert field.swarm == BUILT_IN
