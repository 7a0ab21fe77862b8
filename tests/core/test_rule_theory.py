"""The theory of a rule, against the built-in model, closed forms and bees that throw dice."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import swarm_core as sc
from core import rules
from core.rules import wrapped
from core.sampling import assert_mean

PAPER = wrapped(sc.paper_rule)
TWINS = sc.Swarm(qualities=(10, 10))
CRITICAL = 4 * 0.01 * 0.01 * 0.8 / (0.8 - 0.01) ** 2  # 4arλ/(λ − r)² for the twins.
SWITCHING = sc.Swarm(qualities=(4, 6, 9), rule=rules.switching)
SQUARED = sc.Swarm(qualities=(9, 10), q0=1, discovery=0.1, rule=rules.squared)
CYCLE = sc.Swarm(qualities=(1, 1, 1), rule=rules.rock_paper_scissors)


def one_site(gain, loss):
    return sc.Swarm(qualities=[1], rule=lambda _, f: [[0, gain(f[1])], [loss(f[1]), 0]])


@pytest.mark.parametrize(
    "plain",
    [
        sc.Swarm(lam=0.4, mu=0.95),
        sc.Swarm(lam=0.99, mu=0.99, qualities=(9, 10, 3)),
        sc.Swarm(lam=0.6, qualities=(2, 8, 5), discovery=(0, 0.3, 0.1), q0=1),
    ],
)
def test_the_papers_rule_as_a_function_gives_the_built_in_theory(plain):
    swarm, times = plain.replace(rule=PAPER), [0, 0.5, 4, 100, 3000, 1e9]
    assert_allclose(sc.trajectory(swarm, times), sc.trajectory(plain, times), atol=1e-6)
    (point,) = sc.fixed_points(swarm)
    assert point.stable
    assert_allclose(point.fractions, sc.fixed_point(plain), atol=1e-9)
    assert_allclose(sc.relaxation_time(swarm, at=point), sc.relaxation_time(plain), rtol=1e-6)
    assert_allclose(sc.covariance(swarm, point), sc.covariance(plain), rtol=1e-6, atol=1e-9)
    assert_allclose(
        sc.win_probabilities(swarm, "gaussian", at=point),
        sc.win_probabilities(plain, "gaussian"),
        atol=1e-6,
    )


@pytest.mark.parametrize("rule", [PAPER, sc.paper_rule])
@pytest.mark.parametrize("quantity", ["fractions", "relaxation"])
def test_the_papers_rule_gives_the_built_in_phase_diagram(rule, quantity):
    plain, lams, mus = sc.Swarm(qualities=(10, 4)), [1, 0, 0.5, 0.2, 0.9, 0.5], [0.9, 0]
    assert_allclose(
        sc.phase_diagram(plain.replace(rule=rule), lams, mus, quantity),
        sc.phase_diagram(plain, lams, mus, quantity),
        rtol=1e-6,
        atol=1e-9,
    )


@pytest.mark.parametrize("rule", [None, PAPER])
def test_points_on_the_edge_are_found(rule):
    """With no searching each site can live alone, and only the best cannot be invaded."""
    points = sc.fixed_points(sc.Swarm(lam=1, qualities=(2, 10, 5), rule=rule))
    expected = [[0.01, 0, 0.99, 0], [0.05, 0.95, 0, 0], [0.02, 0, 0, 0.98], [1, 0, 0, 0]]
    assert_allclose([point.fractions for point in points], expected, atol=1e-12)
    assert [point.stable for point in points] == [True, False, False, False]


@pytest.mark.parametrize("disguise", [lambda rule: rule, wrapped])
class TestStopSignals:
    def rated(self, beta, disguise):
        """The rates a = λ = 3 and r = 1/3, with time ten times slower."""
        rule = disguise(sc.stop_signals(beta / 10))
        return sc.Swarm(lam=0.3, qualities=(3, 3), discovery=3 / 7, rule=rule)

    def test_values_from_a_separate_calculation(self, disguise):
        assert_allclose(sc.fixed_point(self.rated(1, disguise))[1:], 0.458511, atol=1e-6)
        one, other, saddle = sc.fixed_points(self.rated(10, disguise))
        assert_allclose(one.fractions[1:], [0.849657, 0.039232], atol=1e-6)
        assert_allclose(other.fractions[1:], [0.039232, 0.849657], atol=1e-6)
        assert (one.stable, other.stable, saddle.stable) == (True, True, False)

    @pytest.mark.parametrize("excess", [-1e-6, 0, 1e-6, 1e-2])
    def test_the_deadlock_breaks_at_the_critical_strength(self, excess, disguise):
        twins = TWINS.replace(rule=disguise(sc.stop_signals(CRITICAL * (1 + excess))))
        for swarm in twins, self.rated(1.6875 * (1 + excess), disguise):
            stable = [point.stable for point in sc.fixed_points(swarm)]
            assert stable == ([True, True, False] if excess > 0 else [True])


def test_strong_signals_among_equal_sites_give_a_point_for_each_coalition():
    points = sc.fixed_points(sc.Swarm(qualities=(10,) * 5, rule=sc.stop_signals(0.01)))
    assert (len(points), sum(point.stable for point in points)) == (2**5 - 1, 5)


@pytest.mark.parametrize("swarm", [TWINS.replace(qualities=(9, 10, 4)), TWINS.replace(lam=0.1)])
def test_built_in_stop_signals_follow_the_rule_that_they_state(swarm):
    rule, times = sc.stop_signals(0.02), [3, 50, 2000]
    start = np.arange(1, swarm.k + 2) / np.arange(1, swarm.k + 2).sum()
    built_in, own = swarm.replace(rule=rule), swarm.replace(rule=wrapped(rule))
    assert_allclose(*(sc.trajectory(each, times, start) for each in (built_in, own)), atol=1e-6)
    point = sc.fixed_point(built_in, start=start)
    assert_allclose(sc.covariance(built_in, point), sc.covariance(own, point), rtol=1e-6)


@pytest.mark.parametrize(("gap", "count"), [(1e-9, 3), (1e-3, 3), (-1e-9, 1)])
def test_two_points_are_told_apart_just_past_their_birth(gap, count):
    """df/dt = f (f(1 − f) − r) has the roots 0 and ½ ± √(¼ − r)."""
    points = sc.fixed_points(one_site(lambda f: f**2, lambda _: 0.25 - gap))
    expected = [0.5 + abs(gap) ** 0.5, 0, 0.5 - abs(gap) ** 0.5] if count == 3 else [0]
    assert_allclose([point.fractions[1] for point in points], expected, atol=1e-8)
    assert [point.stable for point in points] == [True, True, False][:count]


def test_a_rule_is_asked_only_inside_the_simplex():
    def root(swarm, shares):
        assert shares.min() >= 0 and shares.sum() == pytest.approx(1)
        return [[0, 0.5 * np.sqrt(shares[1])], [0.25, 0]]

    swarm = sc.Swarm(qualities=[1], rule=root)
    settled = (9 - np.sqrt(17)) / 8  # 4(1 − f)² = f
    assert_allclose([point.fractions[1] for point in sc.fixed_points(swarm)], [settled, 0])
    assert sc.trajectory(swarm, [500], [0, 1])[0, 1] == pytest.approx(settled)


def test_a_path_crosses_one_jump_in_a_rule_and_slides_along_another():
    crossing = one_site(lambda f: 0.1 if f < 0.5 else 0.3, lambda _: 0)
    times = np.log(2) / 0.1 + np.array([-1, 1, 5])
    expected = 1 - 0.5 * np.exp([0.1, -0.3, -1.5])
    assert_allclose(sc.trajectory(crossing, times)[:, 1], expected, atol=1e-5)
    thermostat = one_site(lambda f: 0.1 * (f < 0.5), lambda _: 0.01)
    assert_allclose(sc.trajectory(thermostat, [20, 30])[:, 1], 0.5, atol=1e-3)
    with pytest.raises(ValueError, match=r"no stable fixed point.*jump"):
        sc.fixed_point(thermostat)


@pytest.mark.parametrize("swarm", [SWITCHING, SQUARED, CYCLE])
def test_a_rules_path_solves_its_equations(swarm):
    start, times = np.random.default_rng(1).dirichlet(np.ones(swarm.k + 1)), [0.5, 10, 100]
    expected = solve_ivp(
        lambda _, f: rules.slope(swarm, f), (0, 100), start, "DOP853", times, rtol=1e-9, atol=1e-11
    )
    assert_allclose(sc.trajectory(swarm, times, start), expected.y.T, atol=1e-6)


@pytest.mark.parametrize("swarm", [SWITCHING, SQUARED])
def test_a_rules_gaussian_is_that_of_a_long_run_of_single_bees(swarm):
    n, dt = 500, 0.4
    point = sc.fixed_points(swarm)[0]
    run = rules.bee_by_bee(swarm, np.full(n, point.fractions.argmax()), 11_000, seed=1, dt=dt)
    blocks = run[1000:, 1:].reshape(10, 1000, -1)  # Each is tens of relaxation times long.
    assert sc.relaxation_time(swarm, at=point) < 1000 * dt / 10
    assert_mean(blocks.mean(axis=1), point.fractions[1:], slack=2 / n)
    away = blocks - run[1000:, 1:].mean(axis=0)
    spread = sc.covariance(swarm, point)
    # Steps of finite length shift a covariance by about half of rate × dt.
    assert_mean(n * np.einsum("bti,btj->bij", away, away) / 1000, spread, 0.05 * np.abs(spread))


def test_with_several_stable_points_the_start_or_the_user_must_choose():
    swarm = TWINS.replace(rule=sc.stop_signals(0.002))
    one, other, saddle = sc.fixed_points(swarm)
    gaussian = partial(sc.win_probabilities, method="gaussian")
    for function in sc.fixed_point, sc.relaxation_time, sc.covariance, gaussian:
        with pytest.raises(ValueError, match=r"stop_signals\(0.002\) has 2 stable.*fixed_points"):
            function(swarm)
    for start, end in ([0.9, 0.0501, 0.0499], one), ([0, 0.4, 0.6], other), ("passive", saddle):
        assert_allclose(sc.fixed_point(swarm, start=start), end.fractions, atol=1e-9)
    assert_allclose(sc.covariance(swarm, one), sc.covariance(swarm, other)[::-1, ::-1])
    assert_allclose(sc.covariance(swarm, one.fractions.round(3)), sc.covariance(swarm, one))
    assert_array_equal(gaussian(swarm, at=other), [0, 1])
    for at, words in (saddle, "not stable"), ([0.3, 0.3, 0.4], "no fixed point"), ([1], "3 frac"):
        with pytest.raises(ValueError, match=words):
            sc.covariance(swarm, at)


def test_a_phase_diagram_has_gaps_exactly_where_the_deadlock_breaks():
    lams, swarm = np.linspace(0, 0.98, 15), TWINS.replace(rule=sc.stop_signals(0.002))
    split = (lams > 0.01) & (4 * (1 - lams) * 0.05 * 0.01 * lams / (lams - 0.01) ** 2 < 0.002)
    assert 0 < split.sum() < len(lams)
    with pytest.warns(RuntimeWarning, match=f"at {4 * split.sum()} of the 60 .*fixed_points"):
        delta = sc.phase_diagram(swarm, lams, [0, 0.3, 0.6, 1])
    assert_array_equal(np.isnan(delta), [split] * 4)
    led = sc.phase_diagram(swarm, lams[[2, 12]], [0], start=[0, 0.6, 0.4])
    assert_array_equal(led > 0.5, [[False, True]])


def test_a_cycle_has_no_long_run(monkeypatch):
    monkeypatch.setattr("swarm_core.theory.rule_attractors._PATIENCE", 200)
    assert np.ptp(sc.trajectory(CYCLE, np.arange(100, 200), [0, 0.8, 0.1, 0.1])[:, 1]) > 0.5
    (centre,) = sc.fixed_points(CYCLE)
    assert_allclose(centre.fractions, [0, 1 / 3, 1 / 3, 1 / 3], atol=1e-12)
    assert not centre.stable
    for function in sc.covariance, partial(sc.fixed_point, start=[0, 0.4, 0.3, 0.3]):
        with pytest.raises(ValueError, match=r"rock_paper_scissors.*no stable fixed point.*cycle"):
            function(CYCLE)


def test_on_a_line_of_fixed_points_none_is_stable_and_the_start_decides():
    swarm = TWINS.replace(lam=1, rule=PAPER)
    points = sc.fixed_points(swarm)
    assert len(points) > 3 and not any(point.stable for point in points)
    assert_allclose(sc.fixed_point(swarm, start=[0.6, 0.1, 0.3]), [0.01, 0.2475, 0.7425], atol=1e-6)


def test_a_rule_that_reads_a_changing_value_never_gives_the_old_result():
    stop = [0.1]
    swarm = one_site(lambda _: 0.1, lambda _: stop[0])
    for stop[0], share in (0.1, 0.5), (0.3, 0.25):
        assert sc.fixed_point(swarm)[1] == pytest.approx(share)
        assert sc.trajectory(swarm, [200])[0, 1] == pytest.approx(share)
        assert sc.covariance(swarm)[0, 0] == pytest.approx(share * (1 - share))
        assert sc.phase_diagram(swarm, [0], [0], "best")[0, 0] == pytest.approx(share)


@pytest.mark.parametrize("power", [0.3, 0.5, 0.9])
@pytest.mark.parametrize("first", [(1, 0, 0), (0.5, 0.5, 0), (0, 0.5, 0.5)])
def test_a_path_leaves_an_edge_at_which_its_rule_is_infinitely_steep(power, first):
    def steep(swarm, shares):
        return sc.paper_rule(swarm, shares**power / (shares**power).sum())

    swarm, times = sc.Swarm(qualities=(3, 7), rule=steep), [0.1, 1, 30]
    slope = lambda _, shares: rules.slope(swarm, np.maximum(shares, 0))  # noqa: E731
    plain = solve_ivp(slope, (0, 30), first, "DOP853", times, rtol=1e-10, atol=1e-14)
    assert_allclose(sc.trajectory(swarm, times, first), plain.y.T, atol=1e-6)
