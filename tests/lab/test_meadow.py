"""The bees that the meadow draws, and what is said of them."""

import numpy as np
import pytest

import swarm_core as sc
from swarm_core.model.rates import dance_lengths
from swarm_lab.models.scouts import NO_CHOICE, SEARCHED, UNDRAWN, Scouts, watched
from swarm_lab.text import how


def one_step_by_hand(swarm, states, rng):
    """Each passive bee tosses for search or copy, as the paper tells it. Dancers dance on."""
    copies = rng.random(len(states)) < swarm.lam
    found = rng.choice(swarm.k + 1, len(states), p=[1 - sum(swarm.discovery), *swarm.discovery])
    chosen = np.where(copies, rng.choice(states, len(states)), found)
    return np.where(states == 0, chosen, states), copies


@pytest.mark.parametrize("lam", [0, 0.3, 0.8, 1])
def test_searchers_and_followers_are_told_apart_as_often_as_they_occur(lam):
    swarm = sc.Swarm(lam=lam, qualities=(3, 5, 9), discovery=(0.4, 0.1, 0.0))
    states = np.repeat([0, 1, 2, 3], [28_000, 1_000, 8_000, 3_000])
    rng = np.random.default_rng(1)
    after, copied = one_step_by_hand(swarm, states, rng)
    guides = watched(swarm, Scouts(states, np.bincount(states)), after, rng)
    assert (guides[states > 0] == NO_CHOICE).all()
    assert (states[guides[guides >= 0]] == after[guides >= 0]).all()
    for state in np.unique(after[states == 0]):
        bees = (states == 0) & (after == state)
        truly, told = copied[bees].mean(), (guides[bees] != SEARCHED).mean()
        assert abs(told - truly) <= 4 * np.sqrt(2 * truly * (1 - truly) / bees.sum())


def test_a_bee_may_follow_a_dancer_who_is_not_drawn():
    before = Scouts(np.zeros(3, int), np.array([900, 100, 0]))
    swarm, rng = sc.Swarm(lam=1, qualities=(1, 2)), np.random.default_rng(1)
    assert watched(swarm, before, np.array([1, 0, 1]), rng)[[0, 2]].tolist() == [UNDRAWN] * 2


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize(("mu", "sigma"), [(0, 0), (0.5, 0.5), (1, 0)])
def test_the_bars_are_the_lengths_of_simulated_dances(model, mu, sigma):
    swarm = sc.Swarm(lam=0, mu=mu, sigma=sigma, n=3000, q0=0.5, discovery=0.2, model=model)
    world = sc.WellMixed(swarm, seed=1)
    world.advance(1)
    sites = world.states
    going, lengths = sites > 0, np.zeros(swarm.n)
    while going.any():
        lengths += going
        world.advance(1)
        going &= world.states > 0
    for site, claimed in enumerate(dance_lengths(swarm), 1):
        seen = lengths[sites == site]
        assert abs(seen.mean() - claimed) <= 4 * seen.std() / len(seen) ** 0.5 + 1e-6


@pytest.mark.parametrize(
    ("values", "said", "unsaid"),
    [
        ({"lam": 0}, "always searches", "follow"),
        ({"lam": 1}, "never searches", "alone"),
        ({"lam": 0.25}, "with chance λ = 0.25", "never"),
        ({"mu": 0}, "longer for a better site", "narrows"),
        ({"mu": 0.99}, "μ = 0.99 narrows the gap", "heeds"),
        ({"mu": 1}, "as long for a poor site", "longer"),
        ({"qualities": (4, 4)}, "as long a dance", "longer"),
        ({"qualities": (4.1, 4.9), "model": "les"}, "as long a dance", "longer"),
    ],
)
def test_the_rule_is_told_truly_at_the_ends_of_the_sliders(values, said, unsaid):
    told = " ".join(words for pair in how.rule(sc.Swarm(**values)) for words in pair)
    assert said in told and unsaid not in told.lower()
