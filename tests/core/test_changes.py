"""A world that changes. The listed values were computed apart from swarm_core."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
from core import plain_rules, reference, rules
from core.sampling import assert_mean, assert_same_law
from swarm_core.measures.switching import switch
from swarm_core.model.bee_by_bee import bee_by_bee
from swarm_core.model.changes import Timeline

FLOOD = {"qualities": (3, 5, 7, 9, 1)}
LES, UNFOUND = sc.Swarm(model="les"), sc.Swarm(discovery=(0.05, 0.05, 0.05, 0.05, 0))
FOUND = {2000: {"discovery": 0.05}}


@pytest.mark.parametrize(
    ("swarm", "changes", "time", "shares"),
    [
        (
            sc.Swarm(),
            {2000: FLOOD},
            2010,
            [0.078407, 0.016283, 0.028691, 0.056735, 0.274507, 0.545378],
        ),
        (
            sc.Swarm(),
            {2000: FLOOD},
            2100,
            [0.014867, 0.015928, 0.055183, 0.143326, 0.768453, 0.002243],
        ),
        (LES, {200: FLOOD}, 205, [0.213260, 0.009506, 0.018009, 0.037348, 0.137333, 0.584543]),
        (LES, {200: FLOOD}, 220, [0.138472, 0.010330, 0.045488, 0.149359, 0.653513, 0.002838]),
        (UNFOUND, FOUND, 3000, [0.013251, 0.005839, 0.014181, 0.037001, 0.736255, 0.193474]),
    ],
)
def test_known_paths(swarm, changes, time, shares):
    assert_allclose(sc.trajectory(swarm, [time, 0], changes=changes)[0], shares, atol=1e-6)


@pytest.mark.parametrize(
    ("lam", "delay"), [(0, 251), (0.5, 1067), (0.8, 2017), (0.95, 3305), (0.99, 4758)]
)
def test_copying_makes_a_swarm_deaf_to_good_news_and_not_to_bad(lam, delay):
    late = switch(Timeline(UNFOUND.replace(lam=lam), FOUND))
    assert (late.step, late.before, late.after, late.delay) == (2000, 4, 5, delay)
    spoiled = switch(Timeline(sc.Swarm(lam=max(lam, 0.5)), {2000: FLOOD}))
    assert (spoiled.before, spoiled.after) == (5, 4) and spoiled.delay < 100


def test_a_switch_is_told_from_staying_put_a_tie_and_a_first_choice():
    def outcome(swarm, changes):
        found = switch(Timeline(swarm, changes))
        return found.before, found.after, found.delay

    assert outcome(sc.Swarm(), {2000: {"lam": 0.5}}) == (5, 5, None)
    assert outcome(sc.Swarm(), {2000: {"mu": 1}}) == (5, 0, None)
    assert outcome(sc.Swarm(), {0: FLOOD}) == (0, 4, 1)
    before, after, delay = outcome(LES, {200: FLOOD})
    path = sc.trajectory(LES, [199 + delay, 200 + delay], changes={200: FLOOD})
    assert sc.winner(path).tolist() == [before, after] == [5, 4]


SMALL = sc.Swarm(lam=0.7, mu=0.2, q0=1, n=25, qualities=(6, 2.5, 4), discovery=(0.05, 0.2, 0.1))
TURNED = {"qualities": (2.5, 7, 3)}
STORIES = {
    "rates": (SMALL, {0: {"mu": 0}, 3: TURNED, 7: {"lam": 0.1, "discovery": 0.3}}),
    "copies": (SMALL.replace(sigma=0.6), {3: TURNED, 6: {"sigma": 0.3}, 9: {"sigma": 0}}),
    "les": (SMALL.replace(model="les"), {0: {"mu": 0}, 3: TURNED, 4: {"sigma": 1, "lam": 0.3}}),
    "models": (
        SMALL,
        {2: {"model": "les"}, 5: {"model": "simplified", "sigma": 0.6}, 8: {"model": "les"}},
    ),
    "rules": (
        SMALL,
        {2: {"rule": sc.stop_signals(0.5)}, 5: {"rule": plain_rules.squared}, 9: {"rule": None}},
    ),
}
START, TIMES = (0.6, 0.12, 0.2, 0.08), [0, 3, 4, 6, 8, 10, 14]
FIRST = np.repeat(range(4), [15, 3, 5, 2])
RING = nx.cycle_graph(25)
WORLDS = {
    "mixed": (sc.WellMixed, None),
    "lattice": (lambda swarm, **named: sc.Lattice(swarm, 5, **named), nx.grid_2d_graph(5, 5, True)),
    "ring": (lambda swarm, **named: sc.Network(swarm, RING, **named), RING),
    "field": (lambda swarm, **named: sc.Field(swarm, 3, **named), None),
    "noisy": (lambda swarm, **named: sc.Field(swarm, 3, 4, **named), None),
}


def plain_counts(swarm, changes, graph=None):
    first = np.random.default_rng(1).permuted(np.tile(FIRST, (1500, 1)), axis=1)
    watching = graph and nx.to_numpy_array(graph) / max(dict(graph.degree).values())
    return reference.count(bee_by_bee(swarm, first, TIMES, 2, watching, changes=changes), 3)


@pytest.mark.parametrize("story", STORIES)
def test_runs_have_the_law_of_bees_moved_one_by_one(story):
    swarm, changes = STORIES[story]
    run = sc.simulate(swarm, 14, 1500, 3, START, changes=changes, threads=1)
    assert_same_law(run.counts[:, TIMES], plain_counts(swarm, changes))
    assert run.changes == changes == pickle.loads(pickle.dumps(run)).changes


@pytest.mark.parametrize("story", STORIES)
def test_a_lattice_has_the_law_of_bees_moved_one_by_one(story):
    def counts(seed):
        world = build(swarm, seed=seed, start=START, changes=changes)
        return [world.advance(time - world.time) or world.fractions * 25 for time in TIMES]

    (build, graph), (swarm, changes) = WORLDS["lattice"], STORIES[story]
    assert_same_law(np.rint(list(map(counts, range(250)))), plain_counts(swarm, changes, graph))


@pytest.mark.parametrize("rule", [sc.stop_signals(0.2), rules.wrapped(sc.stop_signals(0.2))])
def test_the_sequential_update_has_the_law_of_bees_who_wake_one_by_one(rule):
    swarm, change = SMALL.replace(n=5, rule=rule), TURNED | {"lam": 0.2}
    first = np.tile([0, 0, 1, 2, 3], (1000, 1))
    early = plain_rules.in_sequence(swarm, first, [0.5, 2], 1)
    late = plain_rules.in_sequence(swarm.replace(**change), early[:, -1], [0.25, 3], 2)
    start = (0.4, 0.2, 0.2, 0.2)
    run = sc.simulate(swarm, 5, 1000, 3, start, "sequential", 0.25, changes={2: change})
    assert_same_law(run.counts[:, [2, 8, 9, 20]], reference.count(np.hstack([early, late]), 3))


@pytest.mark.parametrize("start", [START, "fixed_point"])
@pytest.mark.parametrize("story", ["rates", "copies", "les"])
def test_a_large_swarm_follows_the_path(story, start):
    swarm, changes = STORIES[story]
    update, n = ("parallel", 10**6) if swarm.timed else ("sequential", 5000)
    run = sc.simulate(swarm.replace(n=n), 14, 40, 1, start, update, changes=changes)
    assert_mean(run.fractions, sc.trajectory(swarm, run.times, start, changes=changes), 2 / n)


def test_a_path_goes_from_model_to_model_and_rule_to_rule_by_its_shares():
    for swarm, changes in (
        STORIES["rules"],
        (SMALL, {2: {"model": "les"}, 5: {"model": "simplified"}}),
    ):
        shares, timeline = START, Timeline(swarm, changes)
        for begin, end, holding in timeline.spans(14):
            shares = sc.trajectory(holding, [end - begin], shares)[0]
        assert_allclose(sc.trajectory(swarm, [14], START, changes=changes)[0], shares, atol=1e-9)


@pytest.mark.parametrize("story", STORIES)
@pytest.mark.parametrize("kind", WORLDS)
def test_a_change_is_an_assignment_of_the_swarm(kind, story):
    build, (swarm, changes) = WORLDS[kind][0], STORIES[story]
    if story == "rules" and kind in ("field", "noisy"):
        with pytest.raises(ValueError, match="Field cannot serve the rule"):
            build(swarm, changes=changes)
        return
    world, by_hand = (
        build(swarm, seed=1, start=START, changes=changes),
        build(swarm, seed=1, start=START),
    )
    for step, change in changes.items():
        by_hand.advance(step - by_hand.time)
        by_hand.swarm = by_hand.swarm.replace(**change)
    by_hand.advance(12 - by_hand.time)
    world.advance(3)
    assert (world.swarm, world.changes) == ((line := Timeline(swarm, changes)).at(3), line.after(3))
    world = pickle.loads(pickle.dumps(world))
    world.advance(9)
    assert (world.time, world.swarm, world.changes) == (12, by_hand.swarm, {})
    assert_allclose(world.fractions, by_hand.fractions, atol=1e-12)


def test_a_worlds_changes_can_be_replaced_but_not_in_the_past():
    world = sc.Lattice(sc.Swarm(), 3, changes={5: {"lam": 0}})
    world.advance(2)
    world.changes = {2: {"mu": 1}, 4: {"lam": 1}}
    assert "Changes: lam at step 4" in repr(world) and world.swarm.mu == 1
    with pytest.raises(ValueError, match="changes must be at step 2 or later"):
        world.changes = {1: {"lam": 0}}
    world.advance(9)
    assert world.swarm == sc.Swarm(lam=1, mu=1)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sets(st.integers(0, 30), max_size=5), st.sampled_from([sc.Swarm(sigma=0.3), LES]))
def test_changes_that_change_nothing_or_come_too_late_leave_no_trace(steps, swarm):
    changes = {step: {"lam": 0.8} for step in steps} | {20: FLOOD, 21: {"lam": 0}}
    runs = [sc.simulate(swarm, 20, 2, 1, "random", every=2, changes=x) for x in (None, changes)]
    assert_array_equal(runs[0].counts, runs[1].counts)
    paths = [sc.trajectory(swarm, range(21), "random", changes=x) for x in (None, changes)]
    assert_allclose(*paths, atol=1e-6)


@pytest.mark.parametrize("swarm", [sc.Swarm(n=10**5), LES.replace(n=10**3)])
def test_changes_fall_where_they_should_in_a_run_of_several_slices(swarm):
    changes = {150_000: {"discovery": 0, "lam": 0}, 240_000: {"discovery": 0.2}}
    dancers = swarm.n - sc.simulate(swarm, 240_001, seed=1, changes=changes).counts[0, :, 0]
    assert dancers[150_000] > swarm.n / 2 and dancers[-2:].tolist() == [0, swarm.n]


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        (
            {5: {"qualities": (1, 2)}},
            ValueError,
            "step 5: qualities must keep .* sites at 5, not 2",
        ),
        ({5: {"n": 7}}, ValueError, "step 5: n must keep the number of bees at 400, not 7"),
        ({5: {"names": list("abcde")}}, ValueError, "step 5: names must stay"),
        ({5: {"qualities": {"Oak": 1}}}, ValueError, "names 'Oak', but the sites have no names"),
        ({10**6: {"lam": 2}}, ValueError, "step 1000000: lam must be .* not 2"),
        ({5: {"lambda": 1}}, TypeError, "step 5: .*did you mean 'lam'"),
        ({-1: {}}, ValueError, "step in changes must be a whole number from 0 .* not -1"),
        ({2.5: {}}, ValueError, "step in changes must be a whole number .* not 2.5"),
        ({"5": {}}, TypeError, "step in changes .* not '5'"),
        ({"lam": 0.5}, TypeError, "changes must be a dict from a step"),
        ([(5, {})], TypeError, "changes must be a dict from a step"),
        (
            {step: {} for step in range(1001)},
            ValueError,
            "changes is 1,001, and the limit is 1,000",
        ),
    ],
)
def test_a_bad_change_is_named(changes, error, words):
    for call in sc.simulate, sc.Lattice, sc.Field, lambda *s, **c: sc.trajectory(*s, [1], **c):
        with pytest.raises(error, match=words):
            call(sc.Swarm(), changes=changes)


def test_the_sequential_update_records_between_steps():
    fine = sc.simulate(sc.Swarm(), 3, 2, 1, update="sequential", every=0.1)
    assert fine.times.tolist() == [tenth / 10 for tenth in range(31)]
    assert_array_equal(
        fine.counts[:, ::10], sc.simulate(sc.Swarm(), 3, 2, 1, update="sequential").counts
    )
    assert (fine.counts.sum(axis=-1) == 400).all()
    with pytest.raises(ValueError, match=r"not 0\.1: only update='sequential'"):
        sc.simulate(sc.Swarm(), every=0.1)
    with pytest.raises(ValueError, match="'parallel' for model='les'"):
        sc.simulate(sc.Swarm(), update="sequential", changes={5: {"model": "les"}})
