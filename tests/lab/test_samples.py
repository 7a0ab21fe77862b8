"""The page's simulated samples are stationary, and their error bars are honest."""

import numpy as np
import pytest
from scipy import stats

import swarm_core as sc
import swarm_lab
from core.sampling import assert_mean
from swarm_lab.models.sampling import chances, stationary_sample


def sample(swarm, seed, *budget):
    *_, (_, found) = stationary_sample(swarm, seed, *budget)
    return found.counts


@pytest.mark.parametrize(("lam", "mu"), [(0.8, 0), (0.9, 0.95), (0.99, 0.99)])
def test_samples_follow_the_stationary_law_however_slow_the_swarm(lam, mu):
    swarm = sc.Swarm(lam=lam, mu=mu, n=400)
    counts, law, bees = sample(swarm, 1)[..., 3:] * 1.0, sc.marginals(swarm)[3:], np.arange(401)
    assert_mean(counts.mean(axis=1), law @ bees)
    assert_mean((counts**2).mean(axis=1), law @ bees**2)


def test_the_95_percent_bars_cover_the_truth_that_often():
    swarm, trials = sc.Swarm(lam=0.6, mu=0.8, n=40), 150
    truth = sc.win_probabilities(swarm)[-1]
    bars = [chances(sample(swarm, seed, 0.01, 30), "weak") for seed in range(trials)]
    covered = sum(bar.low[-1] <= truth <= bar.high[-1] for bar in bars)
    assert covered >= stats.binom.ppf(1e-4, trials, 0.95)
    # Nor are they much wider than the estimates' own scatter.
    width = np.mean([bar.high[-1] - bar.low[-1] for bar in bars])
    assert width < 1.4 * 2 * 1.96 * np.std([bar.mean[-1] for bar in bars])


@pytest.mark.parametrize("n", [10, 400, 2500, 10**6])
def test_bins_hold_whole_bees_and_all_of_the_chance(n):
    bins = swarm_lab.Fluctuations(n=n).data.query("source == 'simulation'")
    edges = (bins.share - bins.bin_width / 2) * n
    assert np.allclose(edges % 1, 0.5) and np.allclose(
        bins.bin_width * n, round(bins.bin_width * n)
    )
    assert np.allclose((bins.density * bins.bin_width).groupby(bins.site).sum(), 1)
