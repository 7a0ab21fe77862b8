"""At the edges of what is allowed: a right answer, or a message that explains."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc

FIFTY = {"qualities": np.random.default_rng(1).permutation(50) + 1, "discovery": 0.02}
EXTREMES = {
    "one site": {"qualities": [4]},
    "fifty sites": FIFTY,
    "fifty sites with copies": FIFTY | {"sigma": 0.3},
    "all tied": {"qualities": [5, 5, 5]},
    "widest qualities": {"qualities": [1e6, 1e-6], "q0": 1e-6},
    "nothing can be found": {"discovery": 0},
    "best cannot be found": {"discovery": [0.5, 0.3, 0.1, 0.1, 0]},
    "one bee": {"n": 1},
    "a million bees": {"n": 10**6},
    "stop rate 1": {"qualities": [0.1, 0.1]},
    "sigma 5": {"sigma": 5, "q0": 0.004},
    "sigma almost 0": {"sigma": 1e-300},
    **{f"lam {lam}, mu {mu}": {"lam": lam, "mu": mu} for lam in (0, 1) for mu in (0, 1)},
}


@pytest.fixture(params=["simplified", "les"])
def model(request):
    return request.param


@pytest.fixture(params=EXTREMES)
def swarm(request, model):
    return sc.Swarm(**EXTREMES[request.param], model=model)


def assert_shares(fractions, swarm):
    assert fractions.shape[-1] == swarm.k + 1
    assert fractions.min() >= 0
    assert_allclose(fractions.sum(axis=-1), 1, rtol=1e-7)


def test_theory_gives_shares(swarm, monkeypatch):
    monkeypatch.setattr("swarm_core.theory.les_relaxation._LARGEST_MATRIX", 200)  # No digit counts.
    assert_shares(sc.fixed_point(swarm), swarm)
    assert_shares(sc.phase_diagram(swarm, [0, 0.5, 1], [0, 1], "fractions"), swarm)
    assert np.abs(sc.phase_diagram(swarm, [0, 0.5, 1], [0, 1])).max() <= 1
    assert sc.phase_diagram(swarm, [0, 0.5, 1], [0, 1], "relaxation").min() > 0
    for start in ("passive", "random", "fixed_point"):
        assert_shares(sc.trajectory(swarm, [0, 1e-300, 1, 200], start), swarm)


def test_fluctuations_are_laws_or_are_refused_with_a_reason(swarm, monkeypatch):
    monkeypatch.setattr("swarm_core.theory.gaussian._POINTS", 200)  # No digit counts.
    if swarm.lam == 1:
        for method in ("exact", "gaussian"):
            with pytest.raises(ValueError, match="no stationary law"):
                sc.win_probabilities(swarm, method)
        return
    assert np.linalg.eigvalsh(sc.covariance(swarm)).min() > -1e-9
    small = replace(swarm, n=min(swarm.n, 400))
    assert_allclose(sc.marginals(small).sum(axis=1), 1)
    for chances in (sc.win_probabilities(small), sc.win_probabilities(swarm, "gaussian", "strong")):
        assert chances.min() >= 0
        assert chances.sum() <= 1 + 1e-12


@pytest.mark.parametrize("start", ["passive", "random", "fixed_point"])
def test_simulators_keep_every_bee(swarm, start):
    assert_shares(sc.simulate(swarm, 30, 2, 1, start).fractions, swarm)
    if swarm.model == "simplified":
        assert_shares(sc.simulate(swarm, 1, 1, 1, start, "sequential").fractions, swarm)
    worlds = [
        sc.Lattice(swarm, 1, 1, start),
        sc.Lattice(swarm, 20, 1, start),
        sc.Network(swarm, nx.empty_graph(1), 1, start),
        sc.Field(swarm, 1, None, 1, start),
        sc.Field(swarm, 3, 2, 1, start),
    ]
    for world in worlds:
        world.advance(10)
        assert_shares(world.fractions, swarm)
        assert 0 <= world.states.min() <= world.states.max() <= swarm.k


def test_the_last_copy_of_the_fiftieth_site_is_reported_as_site_50(model):
    swarm = sc.Swarm(lam=0, sigma=0.1, qualities=[9] * 50, discovery=[0] * 49 + [1], model=model)
    world = sc.Lattice(swarm, 10, seed=1)
    world.advance()
    assert_array_equal(world.states, 50)


def test_a_million_single_bees_take_a_step(model):
    world = sc.WellMixed(sc.Swarm(n=10**6, model=model), seed=1)
    world.advance()
    assert_allclose(world.fractions[1:], 0.01, atol=4.5e-4)


@pytest.mark.parametrize("update", ["parallel", "sequential"])
def test_no_steps_give_only_the_start(update):
    run = sc.simulate(sc.Swarm(), steps=0, runs=2, update=update)
    assert_array_equal(run.times, [0])
    assert_array_equal(run.counts, [[[400, 0, 0, 0, 0, 0]]] * 2)


def test_at_stop_rate_1_and_discovery_1_all_bees_alternate():
    swarm = sc.Swarm(lam=0, n=10**6, qualities=[0.1], discovery=1)
    assert_array_equal(sc.simulate(swarm, 4, seed=1).fractions[0, :, 1], [0, 1, 0, 1, 0])
    world = sc.Lattice(swarm, 5, seed=1)
    for dancing in (1, 0, 1):
        world.advance()
        assert world.fractions[1] == dancing


def test_at_lam_1_the_best_site_takes_every_dancer():
    """The paper names only the all-passive fixed point, which is unstable."""
    swarm = sc.Swarm(lam=1)
    assert_allclose(sc.fixed_point(swarm), [0.01, 0, 0, 0, 0, 0.99])
    assert_allclose(sc.trajectory(swarm, [1e6], "sparse")[0], sc.fixed_point(swarm), atol=1e-8)
    assert sc.relaxation_time(swarm) == pytest.approx(1 / (0.1 / 9 - 0.1 / 10))


def test_at_lam_1_tied_sites_share_as_they_are_found_and_drift_freely():
    swarm = sc.Swarm(lam=1, qualities=(10, 5, 10), discovery=(0.1, 0.5, 0.3))
    assert_allclose(sc.fixed_point(swarm), [0.01, 0.99 / 4, 0, 0.99 * 3 / 4])
    assert_allclose(sc.fixed_point(replace(swarm, lam=1 - 1e-12)), sc.fixed_point(swarm), atol=1e-9)
    assert sc.relaxation_time(swarm) == np.inf
    with pytest.raises(ValueError, match=r"lam=1.*no covariance"):
        sc.covariance(swarm)


def test_at_lam_1_dances_of_one_step_die_out_slower_than_any_exponential():
    swarm = sc.Swarm(lam=1, qualities=[0.1])
    assert_array_equal(sc.fixed_point(swarm)[1:], 0)
    assert sc.relaxation_time(swarm) == np.inf


def test_at_lam_1_a_passive_swarm_never_stirs(model):
    swarm = sc.Swarm(lam=1, model=model)
    assert_array_equal(sc.trajectory(swarm, [10_000])[:, 0], 1)
    assert_array_equal(sc.simulate(swarm, 100, seed=1).counts[..., 0], 400)
    with pytest.raises(ValueError, match="no stationary law"):
        sc.simulate(swarm, start="stationary")


@pytest.mark.parametrize("lam", [0.8, 1])
def test_a_site_that_cannot_be_found_is_as_good_as_absent(lam, model):
    swarm = sc.Swarm(lam=lam, qualities=(3, 10, 5), discovery=(0.1, 0, 0.1), model=model)
    without = replace(swarm, qualities=(3, 5), discovery=0.1)
    assert_allclose(sc.fixed_point(swarm), np.insert(sc.fixed_point(without), 2, 0))
    assert sc.relaxation_time(swarm) == pytest.approx(sc.relaxation_time(without))
    assert sc.trajectory(swarm, [5000])[0, 2] == 0
    assert not sc.simulate(swarm, 200, seed=1).counts[..., 2].any()


def test_a_site_that_cannot_be_found_can_still_win_by_recruitment():
    swarm = sc.Swarm(qualities=(3, 10), discovery=(0.01, 0))
    assert sc.trajectory(swarm, [10_000], "sparse")[0, 2] > 0.9


def test_a_path_too_slow_to_integrate_is_refused_and_not_made_up(monkeypatch):
    monkeypatch.setattr("swarm_core.theory.rodas._PATIENCE", 50)
    with pytest.raises(ValueError, match=r"times must end by .* not at 1e\+06"):
        sc.trajectory(sc.Swarm(), [1e6])


def test_a_stationary_start_too_rare_to_draw_is_refused(monkeypatch):
    monkeypatch.setattr("swarm_core.theory.exact_law._MAX_PROPOSED", 10**6)
    with pytest.raises(ValueError, match=r"too rarely.*lower lam"):
        sc.simulate(sc.Swarm(lam=1 - 1e-15, n=30), start="stationary", seed=1)


def test_the_least_lam_above_0_is_as_good_as_none():
    swarm = sc.Swarm(lam=5e-324, discovery=0)
    assert sc.fixed_point(swarm, start="random").tolist() == [1, 0, 0, 0, 0, 0]
    assert sc.relaxation_time(swarm, start="random") == pytest.approx(100)
