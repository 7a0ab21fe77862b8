"""The long run from a given start, and how slowly LES gets there, against long trajectories."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
from core import rules
from swarm_core._support.loops import Loop
from swarm_core.theory import renewal, rodas, trajectory

STARTS = ["passive", "random", "sparse", [0.5, 0.1, 0.4, 0], [0, 0.2, 0, 0.8]]


@settings(max_examples=80, derandomize=True, database=None, deadline=None)
@given(
    swarm=st.builds(
        sc.Swarm,
        lam=st.sampled_from([0, 0.05, 0.6, 1]),
        mu=st.sampled_from([0, 0.5, 1]),
        sigma=st.sampled_from([0, 0.3]),
        qualities=st.sampled_from([(3, 5, 10), (9, 2, 9), (4, 4, 4)]),
        discovery=st.sampled_from([0, (0.05, 0, 0), (0, 0.01, 0.2), 0.1]),
        model=st.sampled_from(["simplified", "les"]),
    ),
    start=st.sampled_from(STARTS),
)
def test_the_long_run_from_a_start_is_where_its_path_ends(swarm, start):
    end = sc.trajectory(swarm, [25_000 if swarm.model == "les" else 1e9], start)[0]
    assert_allclose(sc.fixed_point(swarm, start=start), end, atol=1e-5)


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize("start", ["passive", "random", "fixed_point"])
def test_a_phase_diagram_takes_the_start_too(model, start):
    swarm = sc.Swarm(qualities=(3, 10, 5), discovery=(0.01, 0, 0), model=model)
    lams, mus = [0, 0.7, 1], [0, 0.4, 1]
    for quantity, single in ("fractions", sc.fixed_point), ("relaxation", sc.relaxation_time):
        each = [[single(swarm.replace(lam=a, mu=b), start=start) for a in lams] for b in mus]
        assert_allclose(sc.phase_diagram(swarm, lams, mus, quantity, start=start), each, atol=1e-12)


def test_with_no_discovery_the_best_site_lives_on_recruitment():
    swarm = sc.Swarm(discovery=0)
    assert_array_equal(sc.fixed_point(swarm), [1, 0, 0, 0, 0, 0])
    settled = sc.fixed_point(swarm, start="random")
    assert_allclose(settled, [0.0125, 0, 0, 0, 0, 0.9875])
    assert sc.relaxation_time(swarm, start="random") == pytest.approx(1 / (0.1 / 9 - 0.1 / 10))
    assert_allclose(sc.fixed_points(swarm)[0].fractions, settled)
    # One site alone: Λ = Γ / 2|J| = 2rf / 2λf.
    assert_allclose(sc.covariance(swarm, settled), np.diag([0, 0, 0, 0, 0.0125]), atol=1e-12)


def test_les_with_long_tails_has_a_limit_far_beyond_any_path():
    swarm = sc.Swarm(lam=1, mu=0.99, sigma=2, model="les")
    assert sc.fixed_point(swarm, start="random")[5] == pytest.approx(0.987, abs=5e-4)


def test_les_dancers_who_all_stop_at_once_leave_nobody_to_follow():
    """Seven sevenths sum to a hair under 1, which must not count as a passive bee."""
    swarm = sc.Swarm(lam=1, qualities=[10] * 7, model="les")
    assert sc.simulate(swarm, 50, seed=1, start="random").fractions[0, -1, 0] == 1
    assert sc.trajectory(swarm, [2000], "random")[0, 0] == 1
    assert sc.fixed_point(swarm, start="random")[0] == 1


def steps_to_fall(swarm, steps, high, low):
    """The steps for each factor e, while the largest distance still to come falls so far."""
    distance = np.abs(sc.trajectory(swarm, np.arange(steps)) - sc.fixed_point(swarm)).max(axis=1)
    to_come = np.maximum.accumulate(distance[::-1])
    assert to_come[0] < low
    return np.count_nonzero((to_come > low) & (to_come < high)) / np.log(high / low)


@pytest.mark.parametrize(
    ("lam", "mu", "sigma"), [(0, 0, 0), (0.4, 0.5, 0), (0.8, 0, 0), (0.99, 0, 0), (0.8, 0.9, 0.2)]
)
def test_les_relaxation_time_is_that_of_its_path(lam, mu, sigma):
    """At λ = 0 and λ = 0.99 the slowest mode is an oscillation."""
    swarm = sc.Swarm(lam=lam, mu=mu, sigma=sigma, model="les")
    assert sc.relaxation_time(swarm) == pytest.approx(steps_to_fall(swarm, 9000, 1e-5, 1e-11), 0.04)


@pytest.mark.parametrize(("sigma", "steps"), [(1, 2000), (1.5, 15_000)])
def test_with_long_tails_it_is_the_time_scale_while_a_hundredth_of_the_way_is_left(sigma, steps):
    swarm = sc.Swarm(sigma=sigma, model="les")
    assert sc.relaxation_time(swarm) == pytest.approx(steps_to_fall(swarm, steps, 0.03, 0.005), 0.3)


def test_at_sigma_2_les_takes_longer_than_the_9000_steps_that_leave_it_far_away():
    swarm = sc.Swarm(sigma=2, model="les")
    assert np.abs(sc.trajectory(swarm, [9000])[0] - sc.fixed_point(swarm)).max() > 0.09
    assert 9000 < sc.relaxation_time(swarm) < 30_000


def test_a_les_time_that_rounding_left_short_is_the_whole_step():
    path = sc.trajectory(sc.Swarm(model="les"), [7, 7.99, 7.999999999, 8])
    assert_array_equal(path[[1, 2]], path[[0, 3]])
    assert (path[0] != path[3]).any()


@pytest.mark.parametrize(
    "swarm",
    [sc.Swarm(sigma=0.5), sc.Swarm(rule=sc.stop_signals(0.01)), sc.Swarm(sigma=0.3, model="les")],
)
def test_a_path_is_the_same_compiled_or_not(swarm, monkeypatch):
    trajectory.compile_paths()
    compiled = sc.trajectory(swarm, [0, 0.3, 7, 900], "sparse")
    assert len(rodas.FOLLOW.compiled.signatures) == len(renewal.RENEW.compiled.signatures) == 1
    monkeypatch.setattr(Loop, "for_work", lambda loop, _: loop.plain)
    assert_allclose(sc.trajectory(swarm, [0, 0.3, 7, 900], "sparse"), compiled, atol=1e-12)


@pytest.mark.parametrize(
    "call",
    [
        partial(sc.trajectory, sc.Swarm(sigma=2, model="les"), [6000]),
        partial(sc.trajectory, sc.Swarm(rule=rules.switching), [100]),
        partial(sc.fixed_points, sc.Swarm(rule=rules.switching)),
        partial(sc.phase_diagram, sc.Swarm(), np.linspace(0, 1, 9000), [0, 0.5, 1]),
        partial(sc.phase_diagram, sc.Swarm(model="les"), [0, 0.5], [0, 1], "relaxation"),
        partial(sc.phase_diagram, sc.Swarm(rule=sc.stop_signals(1e-5)), [0, 0.5], [0, 0.5]),
        partial(sc.marginals, sc.Swarm()),
        partial(sc.win_probabilities, sc.Swarm(sigma=0.5)),
        partial(sc.win_probabilities, sc.Swarm(), "gaussian"),
    ],
)
def test_a_long_call_shows_a_bar_and_can_be_stopped_part_way(call, capsys, monkeypatch):
    reach, reports = sc.Progress.reach, []

    def interrupted(bar, done):
        reach(bar, done)
        reports.append(done)
        if np.count_nonzero(reports) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(sc.Progress, "reach", interrupted)
    with pytest.raises(KeyboardInterrupt):
        call(progress=True)
    shown = capsys.readouterr()
    assert "gone" in shown.out + shown.err and "100%" not in shown.out + shown.err
