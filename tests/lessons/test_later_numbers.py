"""Lessons 6 to 10: each number, in the order in which the teacher's copy quotes it.

`v` holds the variables that the lesson left. `prose.py` explains `text`.
"""

import numpy as np
from scipy.stats import binom

import swarm_core as sc
from lessons.answers import (
    estimate,
    field_share,
    lattice_share,
    mean_of,
    median_of,
    path,
    proportion,
    relaxation,
    share,
    splits_at,
)
from lessons.course import minutes, taught
from lessons.prose import about


def test_space_and_networks():
    text, v = taught(6)
    text.says("{} minutes", minutes(6))
    text.says("{} well-mixed bees", v.mixed.n)
    text.says("λ = {}", v.mixed.lam)
    text.given("at step 1,000")
    text.says("has {} by step 1,000, and {}", path(1000, lam=0.99)[5], share(lam=0.99))
    text.says("{} by {}", v.lattice.side, v.lattice.side)
    text.given("four neighbours")
    text.given("to 0.1")
    text.given("At step 1,000")
    text.says("about {}, against {}", mean_of(v.shares), path(1000, lam=0.99)[5])
    text.says("about {} cells", mean_of(v.lengths))
    text.says("only about {} cells", mean_of(v.random_lengths))
    text.says("about {} by step 1,000", mean_of(v.random_shares))
    text.says("at λ = {}", v.space.lam)
    text.says("At step 2,000 both give the best site about {}", path(2000, "random", lam=0.9)[5])
    text.says("about {}", lattice_share(2000, "random", lam=0.9))
    assert abs(field_share(2000, "random", lam=0.9) - path(2000, "random", lam=0.9)[5]) < 0.02
    text.given("once in ten steps")
    text.given("to 0.1, and on to 1")
    text.says("up to {} steps", max(v.moving.qualities) / v.moving.q0)
    text.given("With λ = 0.99")
    text.given("at step 1,000")
    text.given("eight seeds")
    still, mixed = np.mean(v.shares), path(1000, lam=0.99)[5]
    text.says("about {} and {}", *map(mean_of, v.hopping.values()))
    text.says("the {} of bees who sit still and the {}", mean_of(v.shares), mixed)
    slow, quick = (np.array(v.stirred) - still) / (mixed - still)
    text.holds("about half of the gap, and the quick ones nearly all", 0.3 < slow < 0.75 < quick)
    text.given("four neighbours")
    text.given("at step 2,000")
    text.says("about {} on the ring and about {}", mean_of(v.ring), mean_of(v.scattered))
    text.given("after 100 steps, for λ = 0.1, 0.9 and 0.99")
    text.says("about {}, {} and {} cells", *(about(size, 0.06 * size) for size in v.sizes))
    text.given("one link in ten")
    text.given("a tenth")
    recovered = (v.small_world - v.ring.mean()) / (v.scattered.mean() - v.ring.mean())
    text.holds("a good deal more", recovered > 0.2)
    text.says("reaches about {}", mean_of(v.short_cuts))
    text.given("λ = 0.99")
    text.given("after 100 steps")
    text.holds("a few cells across", 2 < v.patchy < 7)
    text.says("gives exactly {}", v.smooth)
    text.check()


def test_your_own_experiment():
    text, v = taught(7)
    text.says("{} minutes", minutes(7))
    text.says("{} bees at step {}", v.vote.n, v.vote.deadline)
    text.says("{} bees", v.base.n)
    text.says("of {} steps", v.vote.deadline)
    text.says("{}, give or take {}", estimate(*v.first.values()), v.first["error"])
    text.says("in about {} steps", relaxation(lam=0))
    text.says("is {}", v.exact)
    text.holds("of four would", abs(v.measured["chance"] - v.exact) < 4 * v.measured["error"])
    slow = v.chance_in_time(v.base.replace(lam=0.99), steps=5000)
    text.holds("from the chance of a blind draw", abs(slow[10] - 0.2) < 0.08)
    text.holds("still climbing", slow[5000] > slow[1500] + 0.05)
    points = v.results.set_index("lam")
    hurried = {lam: estimate(row.chance, row.error) for lam, row in points.iterrows()}
    text.says("at λ = 0.99 the best site leads {}", points.patient[0.99])
    text.says("about {} with no copying to about {} at λ = 0.3", hurried[0], hurried[0.3])
    text.says("about {} at λ = 0.99", hurried[0.99])
    text.given("at λ = 0.99")
    text.says("from about {} to about {}", hurried[0.99], proportion(v.fair, 2000))
    text.given("λ = 0.4 with λ = 0.8")
    text.given("is 3,000 steps")
    text.given("1,000 runs")
    text.says(
        "about {} for the moderate copiers, and about {}", *(proportion(p, 1000) for p in v.later)
    )
    text.given("near 60%, that differ by 0.01")
    text.given("three times")
    text.given("3")
    text.says("{} runs", v.runs_needed)
    text.check()


def test_change_the_rule():
    text, v = taught(8)
    text.says("{} minutes", minutes(8))
    text.says("{} bees and two sites, both of quality {}", v.stuck.n, v.stuck.qualities[0])
    text.says("about {} of the bees", sc.fixed_point(v.twins)[1])
    text.says("{} for site 1 and {} for site 2", *v.table[0, 1:])
    text.says("{} for both", v.table[1, 0])
    text.given("(2012)")
    text.given("β = 0.005")
    winner = max(point.fractions.max() for point in v.points[0.005])
    text.says("about {} of the bees", winner)
    ending = v.freed.data.query("site > 0 and time == time.max()").groupby("source").share
    assert abs(ending.max()["simulation"] - winner) < 0.02
    text.holds("lines stay level", ending.max()["theory"] - ending.min()["theory"] < 0.001)
    stability = {beta: sorted(p.stable for p in points) for beta, points in v.points.items()}
    text.holds("At β = 0.0004 the tie is still the only", stability[0.0004] == [True])
    text.holds("At β = 0.0006 there are three", stability[0.0006] == [False, True, True])
    text.holds("4", splits_at(v.threshold, 10))
    text.given("(2013)")
    text.given("quality 2, and for two of quality 20")
    text.given("β = 0.001")
    assert splits_at(v.thresholds[0], 2) and splits_at(v.thresholds[1], 20)
    text.says("They are {} and {}", *v.thresholds)
    text.given("β = 0.001, 0.002")
    text.says("From β = {}", v.risky)
    text.given("0.005 times")
    (tie,) = sc.fixed_points(v.twins.replace(rule=v.persuading))
    text.holds("exactly as it was", np.allclose(tie.fractions, sc.fixed_point(v.twins)))
    text.given("Three equal sites")
    text.given("Science 335, 108 (2012)")
    text.given("PLoS ONE 8, e73216 (2013)")
    text.check()


def test_when_to_leave():
    text, v = taught(9)
    text.says("{} minutes", minutes(9))
    text.given("(2003)")
    text.given("10 to 15 scouts")
    text.says("{} bees", v.one.n)
    text.given("reach 30%, and the first to reach 70%")
    text.says("site {} of the time", 1 / v.swarm.k)
    text.given("quorum of 30%")
    text.given("of 70%")
    quorums = (0.3, 0.5, 0.7)
    right = v.trade.round(2).right[list(quorums)]  # As the table above shows them.
    text.says("Quorums of 30%, 50% and 70% choose the best site about {}, {} and {}", *right)
    text.says("{}, {} and {} steps", *v.trade.wait[list(quorums)])
    text.says("lasts {} steps", v.swarm.qualities[0] / v.swarm.q0)
    text.says("settles at {}", share())
    text.holds("90% is met only by a lucky swing", 0.02 < v.trade.never[0.9] < 0.5)
    text.says("at {} of the bees", v.leaving.quorum)
    text.says("a swarm of 400 be more accurate than one of {}", v.leaving.n)
    sites, times = sc.quorum(sc.simulate(sc.Swarm(n=400), 2000, 500, seed=1), 0.5)
    text.says("at about {}", mean_of(sites == 5))
    text.says("about {} steps", median_of(times))
    text.given("(2001) offered one good nest box among four")
    text.given("4 of 5 trials")
    text.given("half of the time. Could five")
    assert np.allclose(list(v.luck.values()), binom.sf(3, 5, list(v.luck)))
    text.says("only {} of the time", v.luck[0.2])
    text.says("half of the time would manage it in {}", v.luck[0.5])
    text.given("the third")
    text.given("100 bees and at least 1,000 runs of 1,000 steps")
    text.given("30%, 50% and 70%")
    text.says("about {}, {} and {}", *(proportion(rate, 1000) for rate in v.rates))
    text.given("20 in a storm, 200 in drizzle and 5,000")
    text.given("0.3, 0.5 and 0.7")
    text.says("They are {}, {} and {}", *v.best_quorums)
    text.holds("Most of the middle quorum's mistakes", np.mean(v.sites[v.sites < 5] == 4) > 0.5)
    text.check()


def test_changing_ones_mind():
    text, v = taught(10)
    bad, good = v.delays["bad news"], v.delays["good news"]
    # Worked out apart from this library.
    assert good.tolist() == [251, 1067, 2017, 3305, 4758]
    qualities, q0 = v.flooded.qualities, v.flooded.q0
    assert (v.flooded.then_qualities, v.late.discovery) == (
        v.flood["qualities"],
        v.hidden.discovery,
    )
    text.says("{} minutes", minutes(10))
    text.says("At step {} that", v.flooded.change_at)
    text.says("from {} to {}", qualities[4], v.flooded.then_qualities[4])
    text.given("λ = 0.99")
    text.says("after {} steps, and at λ = 0.99 after {}", bad[v.flooded.lam], bad[0.99])
    text.says("only {} steps", v.flooded.then_qualities[4] / q0)
    text.says("until step {}", v.late.change_at)
    text.says("At λ = {} the better home needs about {}", v.late.lam, about(good[v.late.lam], 50))
    text.says("takes {} steps", good[0])
    text.says("to {} steps at λ = 0.99", good[0.99])
    text.given("r_4 - r_5")
    text.says("or {} steps", 1 / (q0 / qualities[3] - q0 / qualities[4]))
    text.holds("always gives", (np.diff([share(lam=lam) for lam in v.delays.index]) > 0).all())
    text.given("ten seasons")
    text.given("3,000 steps")
    text.given("λ = 0, 0.1, … 0.9")
    text.holds("in between", 0 < v.best_lam < 0.9)
    text.says("scores about {}", v.scores[v.best_lam])
    text.says("and scores {}", v.scores[0])
    text.says("and scores {}", v.score(0.99))
    text.holds("worse than picking a site blindly", v.score(0.99) < 1 / len(qualities))
    text.given("2% of the bees")
    text.says("λ = {}", v.copiers.lam)
    text.given("fifty to one. Will they shorten the wait by 2%")
    text.says("from {} steps to {}", *(v.delay(v.copiers, each, 5) for each in v.news.values()))
    swarm, nobody = sc.Swarm(lam=v.copiers.lam), np.eye(6)[0]
    alone, helped = (rule(swarm, nobody)[0, 5] for rule in (sc.paper_rule, v.stubborn))
    text.says("with chance {}, and copies a stubborn bee with chance {}", alone, helped - alone)
    text.given("λ = 0.99")
    text.given("quality 20, and with quality 100")
    text.says("about {} and {} steps", *map(float, v.waits))
    text.says("last {} steps", qualities[3] / q0)
    text.given("0, 0.1, … 0.9, for seasons of 300, 1,000 and 10,000")
    text.says("They are {}, {} and {}", *v.best_lams)
    text.given("λ = 0.95")
    text.given("0.01, 0.02")
    text.says("A share of {}", v.enough)
    text.check()
