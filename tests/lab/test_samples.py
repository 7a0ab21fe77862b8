"""The page's simulated samples are stationary, and their error bars are honest."""

import numpy as np
import pytest
from scipy import stats

import swarm_core as sc
import swarm_lab
from core.sampling import assert_mean
from swarm_lab.models.longrun import FOR_A_DOT, FOR_A_LAW, Effort, leads, long_run, mean_shares
from swarm_lab.models.sampling import chances

SIMULATE = sc.simulate


def sample(swarm, seed, effort=FOR_A_LAW, update="parallel"):
    *_, (_, found) = long_run(swarm, "passive", update, seed, effort)
    return found


def assert_covers(held):
    assert np.sum(held, axis=0).min() >= stats.binom.ppf(1e-3, len(held), 0.95)


@pytest.mark.parametrize(("lam", "mu", "settled"), [(0.8, 0, True), (0.99, 0.99, False)])
def test_samples_follow_the_stationary_law_however_slow_the_swarm(lam, mu, settled):
    swarm = sc.Swarm(lam=lam, mu=mu, n=400)
    found = sample(swarm, 1)
    counts, law, bees = found.counts[..., 3:] * 1.0, sc.marginals(swarm)[3:], np.arange(401)
    assert (found.settled, found.drawn) == (settled, not settled)
    assert_mean(counts.mean(axis=1), law @ bees)
    assert_mean((counts**2).mean(axis=1), law @ bees**2)


def test_the_bars_of_a_chance_cover_the_truth_and_are_not_much_wider_than_that_needs():
    swarm, effort = sc.Swarm(lam=0.6, mu=0.8, n=40), Effort(0.005, 0.03, 12, 24, 1)
    truth = sc.win_probabilities(swarm)[-1]
    bars = [leads(sample(swarm, seed, effort), "weak") for seed in range(60)]
    assert_covers([bar.low[-1] <= truth <= bar.high[-1] for bar in bars])
    width = np.mean([bar.high[-1] - bar.low[-1] for bar in bars])
    assert width < 2 * 2 * 1.96 * np.std([bar.mean[-1] for bar in bars])


@pytest.mark.parametrize("chance", [0.002, 0.03, 0.5])
def test_the_bars_of_a_vote_cover_even_a_rare_winner(chance):
    runs = 100
    bars = [
        chances(np.array([[[0, 1, 0]]] * won + [[[0, 0, 1]]] * (runs - won)), "weak")
        for won in range(runs + 1)
    ]
    held = [bar.low[1] <= chance <= bar.high[1] for bar in bars]
    assert stats.binom.pmf(range(runs + 1), runs, chance) @ held >= 0.95


@pytest.mark.parametrize("n", [10, 30, 100])
def test_the_bars_of_the_long_run_cover_the_truth_where_one_site_takes_all(n):
    swarm, effort = sc.Swarm(lam=0.95, n=n), Effort(0.002, 0.002, 12, 96, 1)
    truth = sc.marginals(swarm) @ np.arange(n + 1) / n
    dots = [mean_shares(sample(swarm, seed, effort)) for seed in range(100)]
    assert_covers([np.abs(shares - truth) <= margin for shares, margin in dots])


def test_bees_made_blind_in_the_simulation_alone_give_the_theory_away(monkeypatch):
    def blind(swarm, *arguments, **named):
        return SIMULATE(swarm.replace(mu=1), *arguments, **named)

    monkeypatch.setattr(sc, "simulate", blind)
    for lam in (0.5, 0.8, 0.95):
        found = sample(sc.Swarm(lam=lam), 1, FOR_A_DOT)
        shares, margin = mean_shares(found)
        assert found.settled and abs(shares[5] - 0.2) < 2 * margin[5]
        assert sc.fixed_point(found.swarm)[5] > shares[5] + 2 * margin[5]


@pytest.mark.parametrize("n", [10, 400, 2500, 10**6])
def test_bins_hold_whole_bees_and_all_of_the_chance(n):
    bins = swarm_lab.Fluctuations(n=n).data.query("source == 'simulation'")
    edges = (bins.share - bins.bin_width / 2) * n
    assert np.allclose(edges % 1, 0.5) and np.allclose(
        bins.bin_width * n, round(bins.bin_width * n)
    )
    assert np.allclose((bins.density * bins.bin_width).groupby(bins.site).sum(), 1)
