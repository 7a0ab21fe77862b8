"""Lessons 1 to 5: each number, in the order in which the teacher's copy quotes it.

`v` holds the variables that the lesson left. `prose.py` explains `text`.
"""

from math import comb

import numpy as np
from scipy.stats import norm

import swarm_core as sc
from lessons.answers import (
    families,
    lead,
    leader,
    leads,
    path,
    relaxation,
    share,
)
from lessons.course import code_of, minutes, taught
from lessons.prose import about

CLOSE = {"lam": 0.4, "mu": 0.95}
SKEWED = {"lam": 0.9, "mu": 0.95, "n": 400}


def test_how_a_swarm_decides():
    text, v = taught(1)
    text.says("{} minutes", minutes(1))
    text.given("figure of eight")
    text.given("Seeley and Buhrman (2001)")
    text.given("one good nest box among four mediocre ones, and in 4 of 5 trials")
    text.given("27 scouts that Seeley (2003)")
    text.given("23 stopped")
    text.given("(2009)")
    text.given("(2010)")
    text.says("{} bees", v.hive.n)
    text.says("{} sites", v.hive.swarm.k)
    text.says("{}, {}, {}, {} and {}", *v.hive.qualities)
    text.says("λ = {}", v.hive.lam)
    text.says("a {} chance", v.hive.discovery)
    text.holds("0.1", v.hive.q0 == 0.1)
    text.says("{} steps on average", v.hive.qualities[0] / v.hive.q0)
    text.says("lasts {}", v.hive.qualities[-1] / v.hive.q0)
    text.given("once in ten steps")
    text.says("{} of your bees", len(v.bees))
    text.given("ten times")
    code = [line for line in code_of(1, "def step").splitlines()[3:] if line.strip()[0] != "#"]
    text.says("your bee is about {}", about(len(code), 1))
    swarms = sc.simulate(sc.Swarm(n=len(v.bees)), len(v.history), runs=200, seed=1).fractions
    for step in (30, 300, 1000):
        miss = np.array(v.history[step - 1]) / len(v.bees) - path(step)
        assert (np.abs(miss) < 4 * swarms[:, step].std(axis=0)).all()
    text.given("three acts")
    text.says(
        "By step 10 every site holds between {} and {}", path(10)[1:].min(), path(10)[1:].max()
    )
    text.says("By step 300 the worst site is down to {}", path(300)[1])
    text.says("hold {} and {}", *path(300)[4:])
    text.says("By step 5,000 the best site has {} and its rival {}", path(5000)[5], path(5000)[4])
    text.says("{} better", 10 / 9 - 1)
    text.says("{} times", int(share(5) / share(4)))
    text.says("{} swarms", v.average.runs)
    text.given("30% of the swarm")
    text.says("is {}: that is {}", v.chance, v.by_copying)
    text.says("a mere {}", v.by_searching)
    text.given("from 9 to 7")
    text.says("from {} to {}", v.ending[5], v.weaker)
    text.given("drops to 2")
    text.says("to site {}", v.new_home)
    text.says("with {}", v.its_share)
    text.given("about 10 to 15 scouts")
    text.given("(Seeley and Visscher 2003)")
    text.given("(2010), arXiv:0909.1582")
    text.given("B 364, 755 (2009)")
    text.check()


def test_independence_and_interdependence():
    text, v = taught(2)
    text.says("{} minutes", minutes(2))
    text.says("λ = {} the best site won {}", sc.Swarm().lam, share())
    text.says("λ = {} every bee", v.deaf.lam)
    text.says("{} against {}", share(lam=0), share(4, lam=0))
    text.given("μ = 0 she always judges. At μ = 1")
    text.says("{} bees", v.blind.n)
    text.says("λ = {}", v.blind.lam)
    text.says("μ = {}", v.blind.mu)
    text.given("to 0.9")
    shown = v.tally.data.set_index(["source", "site"]).chance
    text.says("only {} of the time", shown["exact", 5])
    text.says("{} of the time", leads(lam=0.98, mu=0.9, n=100))
    text.given("λ = 0.1")
    text.given("λ = 0.9")
    text.given("μ = 1")
    text.says("{}", lead(lam=0.1, mu=1))
    text.says("{}", lead(lam=0.9, mu=1))
    text.given("μ = 0")
    text.says("{}", lead(lam=0.1))
    text.says("{}", lead(lam=0.9))
    text.says("σ = 0.5, about a {} of", 2 * norm.sf(0.5 / 0.5))
    text.says("{} or more", np.exp(0.5))
    text.given("from 0 to 1")
    text.says("from {} to {}", share(model="les"), share(model="les", sigma=1))
    text.says(
        "At step 1,000 the best site has {} with σ = 1, against {}",
        path(1000, sigma=1)[5],
        path(1000)[5],
    )
    text.says("{} against {}", share(sigma=1), share())
    text.given("μ = 1")
    text.says("λ = {}", v.enough)
    text.says("{} times harder", 0.05 / v.hidden[4])
    text.given("λ = 0.3")
    text.given("λ = 0.9")
    text.says("with {} on the best site, and the explorers with {}", v.copiers, v.explorers)
    text.given("μ = 0.9")
    text.given("λ = 0.8 and at λ = 0.99")
    text.says("from {} to {}", *v.leads)
    text.says("from about {} steps to about {}", *v.times)
    text.check()


def test_from_bees_to_equations():
    text, v = taught(3)
    text.says("{} minutes", minutes(3))
    text.given("Of 400 bees, suppose that 40 are passive and 100 dance")
    text.says("with chance {}", sc.Swarm().lam)
    text.given("100/400")
    text.says("with chance {}, and finds the site with chance {}", 1 - v.lam, sc.Swarm().discovery)
    text.says("chance {}/{}", sc.Swarm().q0, sc.Swarm().qualities[4])
    moves = sc.paper_rule(sc.Swarm(), np.array([40, 260, 0, 0, 0, 100]) / 400)
    assert np.allclose([v.gains, v.losses], [40 * moves[0, 5], 100 * moves[5, 0]])
    text.says("gains {} dancers on average and loses {}", v.gains, v.losses)
    text.says("q₀ = {}", sc.Swarm().q0)
    text.holds("these are the smooth lines", np.allclose(v.f, path(300)[1:], atol=2e-4))
    text.given("400 bees among five sites")
    text.says("{} billion", v.states / 1e9)
    text.says("{} bees", v.single.n)
    text.given("to 10,000")
    text.says("{}, against {}", v.recruits[4], v.recruits[3])
    text.says("{} dances for site 4, and {}", *1 / (1 - v.recruits[3:]))
    text.holds("a little over a third", np.allclose(v.gaps[1:] / v.gaps[:-1], 0.37, atol=0.035))
    text.says("{} steps", 1 / v.r[4])
    text.says("{} steps", v.tau)
    text.says("{} steps", 1 / (v.r[3] - v.r[4]))
    text.says("from 9 to {}, in a swarm with λ = {}", v.tie.qualities[3], v.tie.lam)
    text.says("about {} steps", sc.relaxation_time(v.tie.swarm))
    text.says(
        "At λ = μ = 0.99 the relaxation time is about {} steps", relaxation(lam=0.99, mu=0.99)
    )
    text.given("after 10,000")
    text.given("λ = 0 and μ = 0")
    text.says("is {}, and the best site has {}", v.passive, v.best)
    text.given("λ = 1")
    text.says("has {}, since", v.asleep)
    text.says("takes {}", v.woken)
    text.given("λ = 0.5 and at λ = 0.99")
    text.says("is {} steps", v.estimate)
    text.says("about {} and {}", *v.taus)
    text.check()


def test_small_swarms_make_mistakes():
    text, v = taught(4)
    text.says("{} minutes", minutes(4))
    text.says("{} bees, with λ = {}", v.tiny.n, v.tiny.lam)
    text.says("gets {} of them and its rival {}", share(lam=0.6), share(4, lam=0.6))
    text.says("only {} of the time", leads(lam=0.6, n=20))
    text.says("μ = {}", v.noise.mu)
    text.says("λ = {}", v.noise.lam)
    text.says("{} against {}", share(**CLOSE), share(4, **CLOSE))
    text.says("{} bees", v.noise.n)
    text.says("{} independent swarms", v.runs)
    widths = [about(width, 4 * width / np.sqrt(2 * v.runs)) for width in v.widths.values()]
    text.says("{}, {} and {}", *widths)
    text.says("{} times the bees", 1600 // 400)
    assert np.allclose(v.spread, v.growth[::50], rtol=4 / np.sqrt(2 * v.runs), atol=0.5)
    assert np.allclose(v.Lambda, v.covariance, atol=0.003)
    text.says("By step 100 the spread is {} bees", v.growth[100])
    text.says("levels off at {}", np.sqrt(2500 * v.covariance[4, 4]))
    text.says("{} steps", relaxation(**CLOSE))
    misses = [w / np.sqrt(v.covariance[4, 4] / n) - 1 for n, w in v.widths.items()]
    text.holds("to within the error of our sample", np.abs(misses).max() < 4 / np.sqrt(2 * v.runs))
    text.says("N = 2,500 the best site is ahead by {} bees", 2500 * lead(**CLOSE))
    text.given("with 400 bees")
    text.says("{} of the time", leads(n=2500, **CLOSE))
    text.says("to 400, and the chance falls to {}", leads(n=400, **CLOSE))
    text.given("twice the dancers of any rival, with over 20%")
    text.given("99 times in 100")
    text.given("μ to 0")
    text.says("{}", float(v.careless))
    text.says("μ to 0, and about {}", float(v.careful))
    text.given("99% of the time")
    text.says("{} bees", v.needed)
    text.given("at N = 2,500")
    text.says("is {} bees, whereas leaving out the covariance gives {}", v.true_sd, v.naive_sd)
    text.given("λ = 0.4 and μ = 0")
    text.given("20, 200 and 2,000 bees")
    text.says("are {}, {} and {}", *v.chances)
    text.says("prefers site {}", leader(v.hidden))
    text.check()


def test_an_exact_answer():
    text, v = taught(5)
    text.says("{} minutes", minutes(5))
    text.says("μ = {}", v.skewed.mu)
    text.says("λ = {}", v.skewed.lam)
    text.says("{} bees", v.skewed.n)
    text.says("{} dancers, give or take {}", v.mean, v.sd)
    text.says("{} of its probability", v.bell.cdf(0))
    text.says("λ = {}, a = {} and r = {}", v.lam, v.a, v.r)
    text.says("are {}, {} and {}", *v.by_hand)
    assert np.allclose(v.pair, v.by_hand)
    text.says("{} billion states", comb(405, 5) / 1e9)
    text.says("at {} dancers", v.mean)
    text.says("at {}, although the average is still about {}", v.likeliest, v.average)
    text.says("s was {}", families(n=2500, lam=0.4))
    text.says("it is {}", families(n=400, lam=0.9))
    text.says("to 10,000, which makes s = {}", families(n=10_000, lam=0.9))
    text.says("N = 400 and raise λ to 0.97, which makes s = {}", families(n=400, lam=0.97))
    text.says("{}, and the truth is {}", leads(method="gaussian", **SKEWED), leads(**SKEWED))
    text.says(
        "a {} chance, and the truth is {}",
        leads(3, method="gaussian", **SKEWED),
        leads(3, **SKEWED),
    )
    text.says("about {} steps", sc.relaxation_time(v.swarm))
    text.given("10,000 steps")
    text.says("has {}, on its way to {}", v.early, v.settled)
    text.given("λ = 0")
    text.given("20 bees")
    text.says("of {}", v.chance)
    text.given("100 bees with λ = 0.98 and μ = 1")
    text.says("{} of the bees", share(lam=0.98, mu=1))
    text.given("between 10 and 30 dancers")
    text.says("s = {}", v.s)
    text.says("only {} of the time, and empty {}", v.near, v.empty)
    text.given("to 20 bees")
    text.given("2,000 swarms")
    error = np.sqrt(v.exact * (1 - v.exact) / len(v.run.counts))
    text.says("says {}", v.exact)
    text.says("about {}", error)
    text.holds("within a few such errors", abs(v.simulated - v.exact) < 4 * error)
    text.check()
