"""The exact stationary law, against the master equation solved by brute force."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import expm

import swarm_core as sc
from core import reference
from core.sampling import assert_law, assert_mean

THREE = {"n": 10, "qualities": (2, 5, 3)}
SMALL_SWARMS = {
    "plain": sc.Swarm(lam=0.6, mu=0.3, **THREE),
    "few dance": sc.Swarm(lam=0.2, q0=2, **THREE),
    "no copying": sc.Swarm(lam=0, discovery=(0.5, 0.1, 0.4), **THREE),
    "copies": sc.Swarm(lam=0.7, sigma=0.8, n=3, qualities=(3, 2), discovery=(0.1, 0.2), q0=0.5),
    "ties": sc.Swarm(lam=0.8, n=9, qualities=(4, 4, 1), q0=1),
    "one site": sc.Swarm(lam=0.3, n=25, qualities=(1,), q0=0.5),
    "one bee": sc.Swarm(n=1),
    "best site cannot be found": sc.Swarm(discovery=(0.1, 0, 0.05), q0=0.5, **THREE),
    "no site can be found": sc.Swarm(discovery=0, **THREE),
}
EXTREME_SWARMS = {
    "best site almost never found": sc.Swarm(discovery=(0.1, 1e-12, 0.05), q0=1e-3, **THREE),
    "lam 1 - 1e-6": sc.Swarm(lam=1 - 1e-6, q0=0.5, **THREE),
    "lam 1 - 1e-15": sc.Swarm(lam=1 - 1e-15, **THREE),
    "lam near 1 with ties": sc.Swarm(lam=1 - 1e-12, mu=1, **THREE),
    "almost nobody rests": sc.Swarm(lam=0.9, n=6, qualities=(1e6, 1e6, 1), q0=1e-9),
}
ALL_SWARMS = SMALL_SWARMS | EXTREME_SWARMS


@cache
def brute_force(swarm):
    counts, rates = reference.master_equation(swarm)
    return counts, reference.null_vector(rates)


def assert_joint_law(samples, counts, law):
    shape = (counts.max() + 1,) * counts.shape[1]
    drawn, listed = (np.ravel_multi_index(rows.T, shape) for rows in (samples, counts))
    assert_law(drawn, np.bincount(listed, law, np.prod(shape)))


@pytest.mark.parametrize("name", ALL_SWARMS)
def test_marginals_are_those_of_the_null_vector(name):
    counts, law = brute_force(ALL_SWARMS[name])
    expected = [np.bincount(column, law) for column in counts.T]
    assert_allclose(sc.marginals(ALL_SWARMS[name]), expected, rtol=1e-10, atol=1e-20)


@pytest.mark.parametrize("criterion", ["weak", "strong"])
@pytest.mark.parametrize("name", ALL_SWARMS)
def test_win_chances_are_those_of_the_null_vector(name, criterion):
    swarm = ALL_SWARMS[name]
    counts, law = brute_force(swarm)
    expected = np.bincount([reference.winner(row, criterion) for row in counts], law)[1:]
    assert_allclose(sc.win_probabilities(swarm, "exact", criterion), expected, atol=1e-10)


@pytest.mark.parametrize("name", SMALL_SWARMS)
def test_stationary_starts_follow_the_law_and_gillespie_keeps_it(name):
    swarm = SMALL_SWARMS[name]
    run = sc.simulate(swarm, 30, 4000, 1, "stationary", "sequential", every=30, threads=1)
    assert_joint_law(run.counts[:, 0], *brute_force(swarm))
    assert_joint_law(run.counts[:, 1], *brute_force(swarm))


@pytest.mark.parametrize("name", ["plain", "few dance", "copies", "ties"])
def test_gillespie_follows_the_master_equation_through_time(name):
    swarm = SMALL_SWARMS[name]
    counts, rates = reference.master_equation(swarm)
    run = sc.simulate(swarm, 100, 6000, seed=2, update="sequential", threads=1)
    for time in (1, 6, 100):
        law = np.maximum(expm(rates * time)[0], 0)
        assert_joint_law(run.counts[:, time], counts, law)


def test_without_copying_the_largest_swarm_is_binomial():
    swarm = sc.Swarm(lam=0, n=sc.EXACT_LIMIT, sigma=0.5)
    expected = stats.binom.pmf(np.arange(swarm.n + 1), swarm.n, sc.fixed_point(swarm)[:, None])
    assert_allclose(sc.marginals(swarm), expected, rtol=1e-7, atol=1e-30)


@pytest.mark.parametrize("lam", [0.5, 0.999])
def test_in_the_largest_swarm_one_of_two_sites_wins_when_it_has_most_of_the_dancers(lam):
    """With next to no passive bees, the winner can be read from one marginal."""
    swarm = sc.Swarm(lam=lam, n=sc.EXACT_LIMIT, qualities=(1, 1), discovery=(0.2, 0.21), q0=1e-9)
    law, own = sc.marginals(swarm)[1:], np.arange(swarm.n + 1)
    for criterion, lead in [("weak", 1), ("strong", 2)]:
        expected = law[:, own > lead * (swarm.n - own)].sum(axis=1)
        assert_allclose(sc.win_probabilities(swarm, "exact", criterion), expected, atol=1e-6)


def test_the_law_of_a_large_swarm_nears_the_gaussian():
    swarm = sc.Swarm(lam=0.4, mu=0.95, n=sc.EXACT_LIMIT)
    law, shares = sc.marginals(swarm)[1:], np.arange(swarm.n + 1) / swarm.n
    mean = law @ shares
    # The corrections are of order 1/N.
    assert_allclose(mean, sc.fixed_point(swarm)[1:], atol=1 / swarm.n)
    variance = swarm.n * (law @ shares**2 - mean**2)
    assert_allclose(variance, sc.covariance(swarm).diagonal(), rtol=20 / swarm.n)


def test_stationary_starts_follow_a_law_that_is_far_from_gaussian():
    swarm = sc.Swarm(lam=0.9, mu=0.95, sigma=0.1, n=400)
    draws = sc.simulate(swarm, 0, 5000, seed=3, start="stationary").counts[:, 0]
    for column, law in zip(draws.T, sc.marginals(swarm), strict=True):
        assert_law(column, law)
    for criterion in ("weak", "strong"):
        chances = sc.win_probabilities(swarm, "exact", criterion)
        assert_law(sc.winner(draws, criterion), [1 - chances.sum(), *chances])


def test_stationary_starts_of_a_million_bees_have_the_gaussian_covariance():
    swarm = sc.Swarm(lam=0.4, mu=0.95, n=10**6)
    draws = sc.simulate(swarm, 0, 4000, seed=4, start="stationary").fractions[:, 0]
    xi = (draws - sc.fixed_point(swarm))[:, 1:] * np.sqrt(swarm.n)
    assert_mean(xi, 0)
    assert_mean(xi[:, :, None] * xi[:, None], sc.covariance(swarm))
