import numpy as np
import pytest
from scipy import optimize, stats

from game.players import new_game, play
from swarm_core.measures.choices import Dances, Estimate, Unknown, fitted_mu, share
from swarm_lab.game.table import estimates

SITES = (2.0, 4.0, 6.0, 10.0)


def seen(*rows):
    return [Dances(site, SITES[site - 1], 10, *row) for site, row in enumerate(rows, 1) if row[1]]


@pytest.mark.parametrize(("lam", "mu"), [(0.3, 0.7), (0.6, 0.2), (0, 1), (0.9, 0)])
def test_scripted_players_are_recovered_although_robots_do_otherwise(lam, mu):
    game = play(new_game(bees=500, rounds=60, people=350), lam, mu, answering=0.8, flood=30)
    played = estimates(game)
    for found, truth, width in [(played.lam, lam, 0.04), (played.mu, mu, 0.3)]:
        assert found.high - found.low < width
        assert abs(found.value - truth) < found.high - found.low  # About four standard errors.


@pytest.mark.parametrize("mu", [0, 0.6])
def test_players_who_go_by_their_noisy_impressions_are_recovered_too(mu):
    game = play(new_game(bees=500, rounds=60, people=500), 0.3, mu, by_impression=True)
    found = estimates(game).mu
    assert abs(found.value - mu) < found.high - found.low < 0.2


GAMES = 150


@pytest.mark.parametrize(
    ("variant", "people", "lam", "mu", "flood"),
    [
        ("listening", 16, 0.6, 0.5, None),
        ("listening", 16, 0.8, 0, 10),
        ("listening", 3, 1, 0.4, 10),
        ("listening", 8, 0, 1, None),
        ("alone", 8, 0, 0.7, None),
        ("blind", 16, 0.8, 0.9, 10),
    ],
)
def test_the_intervals_cover_as_often_as_they_claim(variant, people, lam, mu, flood):
    games = [
        estimates(play(new_game(variant, 16, 20, people, seed), lam, mu, 1.5, flood, 0.85, seed))
        for seed in range(GAMES)
    ]
    for name, truth in [("lam", lam), ("mu", mu)]:
        found = [
            each for each in (getattr(game, name) for game in games) if isinstance(each, Estimate)
        ]
        covered = sum(each.low <= truth <= each.high for each in found)
        assert len(found) > GAMES / 4
        assert covered >= stats.binom.ppf(0.001, len(found), 0.95)


def test_the_interval_for_mu_is_no_wider_than_it_needs_to_be():
    rng, rates = np.random.default_rng(1), 1.2 * (0.5 / 10 + 0.5 / np.array(SITES))
    found = [fitted_mu(seen(*((n, 300) for n in rng.binomial(300, rates)))) for _ in range(600)]
    low, high = stats.binom.interval(0.999, 600, 0.95)
    assert low <= sum(each.low <= 0.5 <= each.high for each in found) <= high


@pytest.mark.parametrize("choices", [20, 37, 200])
def test_the_interval_for_lam_holds_its_level_at_every_lam(choices):
    follows, lams = np.arange(choices + 1), np.linspace(0, 1, 201)[:, None]
    low, high = np.array([(each.low, each.high) for each in (share(k, choices) for k in follows)]).T
    coverage = (stats.binom.pmf(follows, choices, lams) * ((low <= lams) & (lams <= high))).sum(1)
    assert 0.95 <= coverage.min() < 0.965


def test_the_fit_is_the_maximum_that_a_general_optimiser_finds():
    stops, choices = np.array([9, 14, 11, 30]), np.array([20, 45, 60, 200])

    def cost(x):
        rates = x[0] * (x[1] / 10 + (1 - x[1]) / np.array(SITES))
        return -stats.binom.logpmf(stops, choices, rates).sum()

    best = optimize.minimize(cost, [1, 0.5], bounds=[(0.1, 1.9), (0, 1)]).x[1]
    assert fitted_mu(seen(*zip(stops, choices, strict=True))).value == pytest.approx(
        best, abs=0.002
    )


def test_people_beyond_the_models_ends_are_put_at_those_ends():
    assert fitted_mu(seen((10, 10), (12, 12), (0, 30), (0, 200))).value == 0
    assert fitted_mu(seen((0, 50), (0, 50), (5, 50), (20, 40))).value == 1


def test_players_who_ignore_a_flood_have_mu_1():
    flooded = (2.0, 4.0, 6.0, 1.5)
    rows = [
        Dances(site, quality, max(sites), 20, 100)
        for sites in (SITES, flooded)
        for site, quality in enumerate(sites, 1)
    ]
    assert fitted_mu(rows).value == 1


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(3, 9), (2, 10)], "too few choices of Keep dancing or Stop (19; it takes 20)"),
        ([(2, 4), (0, 0), (0, 0), (30, 300)], "too few choices at a second site"),
        ([(0, 30), (0, 30)], "nobody ever chose to stop"),
        ([(30, 30), (30, 30)], "nobody ever kept dancing"),
    ],
)
def test_it_says_why_mu_is_unknown(rows, reason):
    assert fitted_mu(seen(*rows)).reason.startswith(reason)


def test_robots_and_silent_players_do_not_count():
    game = play(new_game(people=20), answering=0)
    for found in (estimates(game).lam, estimates(game).mu):
        assert isinstance(found, Unknown) and "(0; it takes 20)" in found.reason
