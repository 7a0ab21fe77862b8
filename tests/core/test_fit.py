"""`fit`, against simulations. `benchmarks/honesty.py` has the whole study of its intervals."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import swarm_core as sc
from benchmarks.honesty import OTHER_MODEL, Setting
from swarm_core.measures import likelihood
from swarm_core.measures.fit import Fitted
from swarm_core.model.rules import search_rates, stop_rates

SWARM = sc.Swarm(0.7, 0.3, n=100, qualities=(2, 5, 10), q0=0.5)
RUN = sc.simulate(SWARM, 100, seed=1, every=5)
TABLE = RUN.table()


def rates(swarm):
    return search_rates(swarm), swarm.lam, stop_rates(swarm)


def forecast(swarm, counts, steps):
    mean, spread = np.array(counts, float), np.zeros((swarm.k + 1, swarm.k + 1))
    likelihood.carry(mean, spread, steps, swarm.n, *rates(swarm), np.zeros((5, swarm.k + 1)))
    return mean, spread


@pytest.mark.parametrize("steps", [1, 4, 30])
def test_the_forecast_has_the_mean_and_covariance_of_many_runs(steps):
    start, runs = np.array([40, 25, 20, 15]), 5000
    seen = sc.simulate(SWARM, steps, runs, 1, start / 100, every=steps).counts[:, -1]
    mean, spread = forecast(SWARM, start, steps)
    scale = np.sqrt(spread.diagonal())
    assert np.abs((seen.mean(axis=0) - mean) / scale).max() < 4.5 / np.sqrt(runs)
    assert (
        np.abs((np.cov(seen.T) - spread) / np.outer(scale, scale)).max() < 4.5 * (2 / runs) ** 0.5
    )


def test_the_cost_of_a_row_with_gaps_is_the_blurred_normal_density():
    counts, seen = np.array([[40, 25, 20, 15], [-1, 22, -1, 35]]), [1, 3]
    mean, spread = forecast(SWARM, counts[0], 7)
    blurred = spread[np.ix_(seen, seen)] + 0.25 * np.eye(2)
    density = stats.multivariate_normal(mean[seen], blurred).logpdf(counts[1, seen])
    wanted = -density - np.log(2 * np.pi) + 0.25 * np.trace(np.linalg.inv(blurred)) / 2
    found = likelihood.cost(counts, np.array([0, 7]), *rates(SWARM), np.empty((2, 3, 4)))
    assert found == pytest.approx(wanted)


@pytest.mark.parametrize(
    "setting",
    [Setting(SWARM, 100, 5, missed=0.15), Setting(sc.Swarm(0.98, 0, n=30), 300, 20)],
    ids=["with gaps", "few bees who copy"],
)
def test_intervals_cover_and_the_true_model_passes(setting):
    fits = [setting.fit(seed) for seed in range(20)]
    found = pd.concat([each.table() for each in fits])
    truth = found.parameter.map(vars(setting.swarm))
    covered = ((found.low95 <= truth) & (truth <= found.high95)).groupby(found.parameter).sum()
    assert covered.min() >= stats.binom.ppf(0.003, 20, 0.95)
    assert sum(not each.fits for each in fits) <= stats.binom.isf(0.003, 20, 0.05)
    assert (found.high95 - found.low95)[found.parameter == "lam"].median() < 0.4


def test_much_data_pins_all_four_whatever_values_the_swarm_brought():
    run = sc.simulate(SWARM.replace(n=2000), 40, 4, 1, every=2)
    guess = run.swarm.replace(lam=0, mu=1, q0=0.01, discovery=0.3)
    found = sc.fit(run, guess, ("discovery", "q0", "mu", "lam"), 1)
    for name, value, low, high in found.table().itertuples(index=False):
        truth = getattr(SWARM, name)
        assert abs(value - truth) < high - low < truth / 2
        assert getattr(found.swarm, name) == value


def test_other_models_are_rejected_and_the_words_say_so_first():
    signalled = sc.simulate(SWARM.replace(rule=sc.stop_signals(0.5)), 200, 3, 1, every=5)
    for found in next(iter(OTHER_MODEL.values())).fit(1), sc.fit(signalled, SWARM, seed=1):
        assert found.p_value <= 0.01 and repr(found).startswith("The model does not fit")


def test_equal_sites_cannot_tell_mu():
    swarm = SWARM.replace(qualities=(5, 5))
    found = sc.fit(sc.simulate(swarm, 100, seed=1, every=5), swarm, seed=1)
    assert found.table().iloc[1, 2:].tolist() == [0, 1] and "cannot tell μ" in repr(found)


def test_the_form_and_order_of_the_counts_do_not_matter():
    wanted = sc.fit(RUN, SWARM, seed=1)
    shuffled = TABLE.query("site > 0").drop(columns="run").sample(frac=1, random_state=1)
    found = sc.fit(shuffled.assign(time=shuffled.time + 1000), SWARM, seed=1)
    assert (found.estimates, found.p_value) == (wanted.estimates, wanted.p_value)
    banded = wanted.counts.dropna()
    assert banded.bees.between(banded.low90, banded.high90).mean() > 0.8


def test_sites_are_matched_by_name():
    named = TABLE.assign(name=TABLE.site.map(dict(enumerate(["passive", "a", "b", "c"]))))
    straight = sc.fit(named, SWARM, seed=1)
    turned = sc.fit(named, sc.Swarm(n=100, qualities={"c": 10, "a": 2, "b": 5}, q0=0.5), seed=1)
    assert straight.swarm.names == ("a", "b", "c")
    assert turned.swarm.mu == pytest.approx(straight.swarm.mu, abs=1e-3)


@pytest.mark.parametrize(
    "swarm",
    [
        sc.Swarm(1, 0, n=20),
        sc.Swarm(n=1, qualities=[3]),
        sc.Swarm(0.5, 1, n=50, qualities=(0.5, 10), q0=5),
        sc.Swarm(n=10**8, qualities=(1, 2), discovery=(0, 0.9), q0=1),
    ],
)
@pytest.mark.parametrize("free", [("lam", "mu"), ("mu", "q0", "discovery")])
def test_extreme_swarms_give_a_valid_swarm_inside_its_intervals(swarm, free):
    found = sc.fit(sc.simulate(swarm, 12, seed=1, every=3), swarm, free, 1)
    assert all(0 <= x.low95 <= x.estimate <= x.high95 < np.inf for x in found.estimates)
    assert "nan" not in repr(found)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"swarm": SWARM.replace(model="les")}, "model='les'"),
        ({"swarm": SWARM.replace(sigma=0.2)}, "sigma=0.2"),
        ({"swarm": SWARM.replace(rule=sc.paper_rule)}, "rule paper_rule"),
        ({"swarm": SWARM.replace(n=400)}, "of 100 bees, but the swarm has n=400"),
        ({"swarm": sc.Swarm(n=100)}, "the swarm's 5 sites"),
        ({"free": ["sigma"]}, "free must be one of"),
        ({"free": []}, "free must name"),
        ({"counts": "bees.csv"}, "read_counts gives, not a str"),
        ({"counts": TABLE.drop(columns="bees")}, "has no bees"),
        ({"counts": TABLE.assign(bees=TABLE.share)}, "whole numbers"),
        ({"counts": TABLE.query("time == 5")}, "and a later one"),
        ({"counts": pd.concat([TABLE, TABLE])}, "twice"),
        ({"counts": TABLE.query("site > 0").assign(bees=50)}, "150 bees at time 0"),
        ({"counts": TABLE.assign(time=TABLE.time * 10**6)}, "the limit is"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(given, words):
    with pytest.raises((ValueError, TypeError), match=words):
        sc.fit(**{"counts": RUN, "swarm": SWARM} | given)


def test_more_counts_than_the_test_of_fit_can_copy_are_refused():
    swarm = sc.Swarm(n=50)
    with pytest.raises(ValueError, match=r"number of times .* 50,000"):
        sc.fit(sc.simulate(swarm, 50_000, seed=1).table(), swarm)


def test_a_step_that_is_too_long_and_an_estimate_at_its_bound_are_remarked_on():
    alone = SWARM.replace(lam=0, qualities=(3, 7), q0=0.4, discovery=0.02)
    table = sc.simulate(alone, 240, 3, seed=1, every=12, update="sequential").table()
    free = "lam", "mu", "q0", "discovery"
    assert "step is too long" in repr(sc.fit(table.assign(time=table.time // 12), alone, free, 1))
    assert "too long" not in repr(sc.fit(table, alone, free, 1))
    too_few = sc.simulate(alone.replace(discovery=0.017), 240, 3, seed=1, every=12)
    assert "λ is at the end of its range" in repr(sc.fit(too_few, alone, seed=1))
    assert "cannot tell" not in str(Fitted("q0", 1, 0.02, 40)) and Fitted("q0", 1, 0.02, 40).vague


def test_counts_in_minutes_ask_for_a_step():
    (table := TABLE.copy()).attrs["unit"] = "minutes"
    with pytest.raises(ValueError, match="step='2min', or use fit_rates"):
        sc.fit(table, SWARM)
