"""`simulate`, against the bee-by-bee algorithms and against its limits for many bees."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import swarm_core as sc
from core import reference
from core.sampling import assert_law, assert_mean, assert_same_law
from swarm_core.model.bee_by_bee import bee_by_bee

SITES = {"qualities": (6, 2.5, 4), "discovery": (0.05, 0.2, 0.1)}
SWARMS = {
    "simplified": sc.Swarm(lam=0.7, mu=0.2, q0=1, **SITES),
    "copies": sc.Swarm(lam=0.7, mu=0.2, sigma=0.7, q0=1, **SITES),
    "les": sc.Swarm(lam=0.7, mu=0.3, sigma=0.5, model="les", **SITES),
    "les with fixed lengths": sc.Swarm(lam=0.7, mu=0.3, model="les", **SITES),
    "les with long dances": sc.Swarm(lam=0.5, sigma=2, model="les", **SITES),
}
TIMES = [1, 2, 3, 7, 24]


# Groups of up to 24 bees are drawn one by one, and larger ones by splitting the group.
@pytest.mark.parametrize(("n", "runs", "fast_runs"), [(10, 7000, 2800), (400, 370, 1200)])
@pytest.mark.parametrize("start", [(1, 0, 0, 0), (0.3, 0.1, 0.6, 0)])
@pytest.mark.parametrize("name", SWARMS)
def test_parallel_update_has_the_law_of_the_bee_by_bee_algorithm(name, start, n, runs, fast_runs):
    swarm = replace(SWARMS[name], n=n)
    first = np.tile(np.repeat(range(4), np.rint(np.multiply(start, n)).astype(int)), (runs, 1))
    plain = reference.count(bee_by_bee(swarm, first, TIMES, seed=1), swarm.k)
    fast = sc.simulate(swarm, TIMES[-1], fast_runs, 2, start, threads=1).counts[:, TIMES]
    # The changes between times test how the steps are correlated.
    assert_same_law(*(np.hstack([counts, np.diff(counts, axis=1)]) for counts in (fast, plain)))


@pytest.mark.parametrize("swarm", [sc.Swarm(), SWARMS["copies"]])
def test_parallel_update_tends_to_the_map(swarm):
    slope, f = reference.slope(swarm), np.zeros(len(reference.merge_copies(swarm)))
    path = []
    for _ in range(101):
        path.append(reference.reported(swarm, f))
        f = f + slope(f)
    run = sc.simulate(replace(swarm, n=10**9), 100, 200, seed=1, every=4)
    assert_mean(run.fractions, path[::4])


@pytest.mark.parametrize("swarm", [sc.Swarm(), SWARMS["copies"]])
def test_sequential_update_tends_to_the_ode(swarm):
    run = sc.simulate(replace(swarm, n=20_000), 20, 60, seed=1, update="sequential", every=4)
    assert_mean(run.fractions, sc.trajectory(swarm, run.times))


@pytest.mark.parametrize("start", ["passive", "random", "sparse", "fixed_point"])
@pytest.mark.parametrize("name", [name for name in SWARMS if "les" in name])
def test_les_tends_to_its_renewal_sum(name, start):
    swarm = replace(SWARMS[name], n=10**9)
    run = sc.simulate(swarm, 60, 200, seed=1, start=start, every=3, threads=1)
    expected = sc.trajectory(swarm, run.times, start)
    assert_mean(run.fractions, expected, slack=1 / swarm.n)


def test_parallel_update_with_small_stop_rates_is_close_to_the_exact_law():
    swarm = sc.Swarm(lam=0.4, mu=0.5, n=60)
    last = sc.simulate(swarm, 1500, 1500, seed=1, every=1500, threads=1).counts[:, -1]
    for column, law in zip(last.T, sc.marginals(swarm), strict=True):
        assert_law(column, law)


def test_a_run_is_recorded_at_multiples_of_every():
    whole = sc.simulate(sc.Swarm(), 10, 2, seed=1)
    with pytest.warns(UserWarning, match="end at step 8"):
        thinned = sc.simulate(sc.Swarm(), 10, 2, seed=1, every=4)
    assert_array_equal(thinned.times, [0, 4, 8])
    assert_array_equal(thinned.counts, whole.counts[:, ::4])
    assert_allclose(thinned.fractions * 400, thinned.counts)


@pytest.mark.parametrize(("start", "dancing"), [("passive", 0), ("sparse", 20), ("random", 400)])
def test_named_starts_scatter_their_dancers_evenly(start, dancing):
    first = sc.simulate(sc.Swarm(sigma=0.3), 0, 1000, seed=1, start=start).counts[:, 0]
    assert_array_equal(first[:, 0], 400 - dancing)
    for column in first[:, 1:].T:
        assert_law(column, stats.binom.pmf(range(401), dancing, 0.2))


def test_fractions_are_rounded_to_whole_bees_without_favouring_a_site():
    start = [0, 0.2, 0.2, 0.2, 0.2, 0.2]
    first = sc.simulate(sc.Swarm(n=7), 0, 1000, seed=1, start=start).counts[:, 0]
    assert set(first[:, 1:].ravel()) == {1, 2}
    assert_mean(first, np.multiply(start, 7))


@numba.njit(cache=True)
def numba_binomials(rng, n, p, draws):
    result = np.empty(draws, np.int64)
    for i in range(draws):
        result[i] = rng.binomial(n, p)
    return result


# Numba changes its method at n·p = 30, and mirrors p above 1/2.
@pytest.mark.parametrize(
    ("n", "p"),
    [
        (100, 0.01),
        (2900, 0.01),
        (3100, 0.01),
        (200, 0.5),
        (100, 0.9),
        (10**6, 0.01),
        (10**6, 0.9),
        (10**9, 1e-8),
        (10**9, 0.5),
    ],
)
def test_numbas_binomial_has_the_binomial_law_out_to_its_tails(n, p):
    law = stats.binom(n, p)
    draws = numba_binomials(np.random.Generator(np.random.SFC64(1)), n, p, 1_000_000)
    assert_mean(draws, law.mean())
    assert_mean((draws - law.mean()) ** 2, law.var())
    edges = np.unique(law.ppf(stats.norm.cdf(np.linspace(-4, 4, 33))))
    assert_law(np.searchsorted(edges, draws), np.diff([0, *law.cdf(edges), 1]))
