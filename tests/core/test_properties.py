"""What must hold for any swarm."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import swarm_core as sc
from core import reference

quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)
shares = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
below_one = st.floats(0, 0.999)


@st.composite
def swarms(draw, lam=shares, models=("simplified", "les")):
    quality = st.sampled_from([1.0, 10.0]) | st.floats(0.5, 30)
    qualities = draw(st.lists(quality, min_size=1, max_size=7))
    k = len(qualities)
    chance = st.sampled_from([1 / k, 0.0]) | st.floats(1e-4, 1 / k)
    return sc.Swarm(
        lam=draw(lam),
        mu=draw(shares),
        sigma=draw(st.just(0.0) | st.floats(0, 1.2)),
        n=draw(st.integers(1, 150)),
        qualities=qualities,
        discovery=draw(st.lists(chance, min_size=k, max_size=k)),
        model=draw(st.sampled_from(models)),
    )


@quick
@given(swarms(models=["simplified"]))
def test_the_fixed_point_balances_gains_and_losses(swarm):
    swarm = replace(swarm, sigma=0)
    assert_allclose(reference.slope(swarm)(sc.fixed_point(swarm)[1:]), 0, atol=1e-12)


@quick
@given(swarms(below_one, ["simplified"]))
def test_a_passive_swarm_ends_at_the_fixed_point(swarm):
    time = min(100 * sc.relaxation_time(swarm) + 1e4, 1e12)
    assert_allclose(sc.trajectory(swarm, [time])[0], sc.fixed_point(swarm), atol=1e-6)


@quick
@given(swarms(below_one), st.data())
def test_the_order_of_the_sites_does_not_matter(swarm, data):
    order = np.array(data.draw(st.permutations(range(swarm.k))))
    states = np.append(0, order + 1)
    other = replace(
        swarm, qualities=np.take(swarm.qualities, order), discovery=np.take(swarm.discovery, order)
    )
    assert_allclose(sc.fixed_point(other), sc.fixed_point(swarm)[states], atol=1e-11)
    assert_allclose(sc.relaxation_time(other), sc.relaxation_time(swarm), rtol=1e-9)
    assert_allclose(sc.marginals(other), sc.marginals(swarm)[states], atol=1e-11)
    assert_allclose(sc.win_probabilities(other), sc.win_probabilities(swarm)[order], atol=1e-9)
    assert_allclose(sc.trajectory(other, [30]), sc.trajectory(swarm, [30])[:, states], atol=1e-6)


@quick
@given(swarms())
def test_among_sites_as_easy_to_find_a_better_one_never_has_fewer_dancers(swarm):
    ranked = sc.fixed_point(replace(swarm, discovery=0.1))[1:][np.argsort(swarm.qualities)]
    assert np.all(np.diff(ranked) >= -1e-12)


@quick
@given(swarms(below_one))
def test_the_exact_law_accounts_for_every_bee(swarm):
    assert_allclose((sc.marginals(swarm) @ np.arange(swarm.n + 1)).sum(), swarm.n)


@quick
@given(swarms(below_one))
def test_a_strong_win_is_also_a_weak_one(swarm):
    weak, strong = (sc.win_probabilities(swarm, criterion=name) for name in ("weak", "strong"))
    assert np.all(strong <= weak + 1e-10)


@quick
@given(swarms(), st.sampled_from(["passive", "random", "sparse", "fixed_point"]))
def test_a_simulation_keeps_every_bee(swarm, start):
    counts = sc.simulate(swarm, 40, 2, seed=1, start=start).counts
    assert counts.min() >= 0
    assert np.all(counts.sum(axis=-1) == swarm.n)


@quick
@given(swarms(), st.sampled_from(["passive", "random", "sparse", "fixed_point"]))
def test_a_bee_rests_between_two_dances(swarm, start):
    world = sc.Lattice(swarm, 6, seed=1, start=start)
    for _ in range(15):
        before = world.states
        world.advance()
        assert np.all((before == 0) | (world.states == 0) | (world.states == before))
