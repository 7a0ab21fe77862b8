"""What the page asks of the core: branches, intervals, and what a swarm can do."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import swarm_core as sc
from core import rules
from swarm_core.measures import intervals
from swarm_core.model.rates import dance_lengths, routes
from swarm_core.theory import settling, signals, validity
from swarm_core.theory.branches import search_branches
from swarm_core.theory.gaussian import normal_density
from swarm_core.theory.rule_flow import at_rest, slope_at

TWINS = sc.Swarm(qualities=(10, 10))
CRITICAL = 4 * 0.01 * 0.01 * 0.8 / 0.79**2


def signalled(beta):
    return signals.signalling(TWINS, beta)


def test_branches_of_equal_sites_are_a_pitchfork():
    betas = np.linspace(1e-5, 1.5e-3, 40)
    found = sc.branches(signalled, betas[::-1])
    table = found.table()
    assert list(table) == ["value", "branch", "stable", "site", "share"]
    assert repr(found) == "Branches: 3 stable, 1 unstable"
    points = table[table.site == 1].groupby("value").stable
    assert points.size().to_dict() == {beta: 3 if beta > CRITICAL else 1 for beta in betas}
    assert points.sum().to_dict() == {beta: 2 if beta > CRITICAL else 1 for beta in betas}
    for branch in found.branches:
        assert len(set(np.sign((branch.shares[:, 1] - branch.shares[:, 2]).round(6)))) == 1
    assert signals.critical_beta(TWINS) == pytest.approx(CRITICAL)
    assert signals.critical_beta(sc.Swarm(qualities=(9, 10))) is None


def test_a_refined_search_closes_in_on_the_fork():
    *_, (_, found) = search_branches(signalled, np.linspace(1e-5, 1e-3, 5), rounds=9)
    for branch in found.branches[1:]:
        assert branch.line()[0][0] < CRITICAL < branch.values[0] < 1.01 * CRITICAL


def test_a_lone_point_is_one_branch_however_far_apart_the_values_are():
    (branch,) = sc.branches(sc.Swarm(), [0, 0.9], key="lam").branches
    assert_allclose(branch.shares, [sc.fixed_point(sc.Swarm(lam=lam)) for lam in (0, 0.9)])


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((TWINS, [0]), TypeError, "key must be one of 'lam'"),
        ((TWINS, [0], "beta"), ValueError, "key must be one of 'lam'.*'beta'"),
        ((TWINS, [0, 2], "lam"), ValueError, "lam must be .* not 2"),
        ((TWINS, [], "lam"), ValueError, "number of values .* not 0"),
        ((0.8, [0]), TypeError, "swarm must be a Swarm, or a function"),
        ((sc.stop_signals, [0]), TypeError, "must return a Swarm"),
        ((lambda k: sc.Swarm(qualities=[1] * int(k)), [1, 2]), ValueError, "keep its 1 sites"),
    ],
)
def test_bad_branches_are_explained(arguments, error, words):
    with pytest.raises(error, match=words):
        sc.branches(*arguments)


def test_signals_on_an_own_rule_are_the_built_in_ones():
    own = signals.signalling(TWINS.replace(rule=rules.wrapped(sc.paper_rule)), 0.01)
    expected = rules.slope(signalled(0.01), np.array([0.2, 0.5, 0.3]))[1:]
    for swarm in own, signalled(0.01), signals.signalling(signalled(0.004), 0.006):
        assert_allclose(slope_at(swarm, np.array([0.5, 0.3])), expected)


def test_the_slow_flow_keeps_the_number_of_dancers_and_the_axis_passes_the_fork():
    place = at_rest(signalled(0.01), 0.3)
    assert place[0] / place.sum() == pytest.approx(0.3)
    assert slope_at(signalled(0.01), place).sum() == pytest.approx(0, abs=1e-9)
    near = sc.Swarm(qualities=(10, 9.5))
    points = sc.fixed_points(signals.signalling(near, signals.past_parting(near)))
    assert sum(point.stable for point in points) == 2


def test_bees_who_never_copy_settle_and_scatter_as_single_bees_do():
    swarm = sc.Swarm(lam=0, qualities=(10,), discovery=0.04, n=400)
    share, rate = 0.8, 0.04 + 0.01
    burn_in, memory = settling.time_scales(swarm, "passive", 1e4)
    noise = np.sqrt(share * (1 - share) / swarm.n)
    assert memory == pytest.approx(1 / rate)
    assert 1 <= burn_in / (np.log(share / (0.1 * noise)) / rate) < 1.09  # The grid's spacing.
    assert settling.time_scales(swarm, "passive", 100)[0] == np.inf
    for n in 400, 4000:
        assert_allclose(settling.share_variances(swarm.replace(n=n)), share * (1 - share) / n)
    shares = np.linspace(0.7, 0.9, 5)
    assert_allclose(normal_density(shares, share, noise), stats.norm(share, noise).pdf(shares))


def test_intervals_are_scipys():
    for hits, trials in (0, 9), (3, 10), (40, 40):
        exact = stats.binomtest(hits, trials).proportion_ci()
        assert_allclose(intervals.proportion(hits, trials), [hits / trials, *exact])
    assert np.isnan(intervals.proportion(0, 0)).all()
    times = np.append(np.random.default_rng(1).random(30), np.nan)
    exact = stats.quantile_test(times[:-1]).confidence_interval()
    assert_allclose(np.ravel(intervals.median(times[:, None], 1)), [np.nanmedian(times), *exact])
    last = np.array([[[0, 2, 1]]] * 3 + [[[0, 1, 2]]] * 7)
    assert_allclose(intervals.counted_wins(last, "weak"), intervals.proportion([0, 3, 7], 10))


@pytest.mark.parametrize("swarm", [sc.Swarm(sigma=0.5, mu=0.3), sc.Swarm(model="les", sigma=1)])
def test_bees_who_never_copy_gather_in_proportion_to_the_dances_lengths(swarm):
    alone = sc.fixed_point(swarm.replace(lam=0))
    assert_allclose(dance_lengths(swarm), alone[1:] / alone[0] / 0.05)
    assert np.sum(routes(swarm, alone)) == pytest.approx(1)


def test_a_winner_is_clear_only_where_the_exact_law_agrees():
    for n, criterion, site in (4000, "strong", 5), (4000, "weak", 5), (10, "weak", 0):
        swarm = sc.Swarm(n=n)
        spread = sc.covariance(swarm) / n
        assert validity.clear_winner(sc.fixed_point(swarm), spread, criterion) == site
        assert (sc.win_probabilities(swarm, "exact", criterion)[4] > 0.95) == bool(site)


def test_a_quick_path_of_les_is_a_short_sum(monkeypatch):
    monkeypatch.setattr("swarm_core.theory.renewal.MAX_TERMS", 10**8)  # About 25 ms.
    monkeypatch.setattr("swarm_core.theory.renewal.RENEW.for_work", lambda _: lambda *_: None)
    swarms = [
        sc.Swarm(model="les", sigma=sigma, qualities=(best,) * k)
        for sigma, best, k in product((0, 0.25, 0.5, 0.75, 1), (1, 10, 900), (2, 5, 8))
    ]
    for swarm in filter(lambda swarm: swarm.quick, swarms):
        sc.trajectory(swarm, [20_000])
    assert sc.Swarm(model="les", sigma=0.5).quick


def test_the_highest_q0_is_the_last_that_a_swarm_takes():
    most = validity.highest_q0(swarm := sc.Swarm(sigma=1, mu=0.9))
    swarm.replace(mu=0, q0=most)
    with pytest.raises(ValueError, match="stop rate"):
        swarm.replace(mu=0, q0=1.001 * most)


@pytest.mark.parametrize(
    "values",
    [{}, {"lam": 1}, {"model": "les"}, {"rule": sc.stop_signals(0.1)}, {"rule": rules.switching}],
)
def test_a_swarm_can_do_what_it_says(values):
    def works(call, *arguments, **named):
        try:
            return call(swarm, *arguments, **named) is not None
        except ValueError:
            return False

    swarm = sc.Swarm(n=5, **values)
    assert swarm.has_exact_law == works(sc.marginals)
    assert swarm.solvable == works(sc.Field, 2)
    assert swarm.timed != works(sc.simulate, 1, update="sequential")
    assert works(sc.simulate, 1, update=swarm.update_for("sequential"))
    assert swarm.cacheable == (swarm.rule is not rules.switching) == (swarm.any_size().n == 1)
