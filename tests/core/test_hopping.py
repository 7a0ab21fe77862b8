"""Bees that swap places with their neighbours."""

import copy

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
from core import plain_rules, reference
from core.sampling import assert_mean, assert_same_law, assert_within, standard_error
from swarm_core.model.bee_by_bee import bee_by_bee

BASE = sc.Swarm(lam=0.9, q0=1, qualities=(6, 2.5, 4))
SWARMS = {
    "copies": BASE.replace(sigma=0.6),
    "les": BASE.replace(model="les"),
    "rule": BASE.replace(rule=plain_rules.squared),
}
#: Nobody begins or stops.
FROZEN = sc.Swarm(lam=0, discovery=0, q0=1e-9, qualities=[1e6] * 50)


@pytest.mark.parametrize("name", SWARMS)
def test_a_lattice_has_the_law_of_bees_swapped_pair_by_pair(name):
    first, times = np.repeat([1, 0, 2, 0, 3], 5), [1, 2, 5, 9]

    def states(seed):
        world = sc.Lattice(SWARMS[name], 5, seed, hop=0.7)
        world.states = first.reshape(5, 5)
        return [world.advance(time - world.time) or world.states.ravel() for time in times]

    def summary(states):
        agreeing = sum(((states == s) * ((states == s) @ watching)).sum(-1) for s in (1, 2, 3))
        return np.dstack([reference.count(states, 3), agreeing, (states == first).sum(-1)])

    watching = nx.to_numpy_array(nx.grid_2d_graph(5, 5, periodic=True)) / 4
    plain = bee_by_bee(SWARMS[name], np.tile(first, (1500, 1)), times, 1, watching, hop=0.7)
    assert_same_law(summary(np.array(list(map(states, range(400))))), summary(plain))


@pytest.mark.parametrize("rule", [None, sc.paper_rule])
def test_the_mean_squared_displacement_is_hop_times_the_time(rule):
    home, moved = np.array([(20 + 4 * (i // 7), 20 + 4 * (i % 7)) for i in range(49)]), []
    pattern = np.zeros((70, 70), int)
    pattern[*home.T] = range(1, 50)
    for seed in range(20):
        world = sc.Lattice(FROZEN.replace(rule=rule), 70, seed, hop=0.5)
        world.states = pattern
        world.advance(20)
        moved += list(np.argwhere(world.states) - home[world.states[world.states > 0] - 1])
    assert_mean(np.array(moved), [0, 0])
    assert_mean(np.square(moved), [5, 5])


@pytest.mark.parametrize(
    ("hop", "share", "error"),
    [(0, 0.45, 0.01), (0.01, 0.5, 0.01), (0.1, 0.6, 0.02), (1, 0.69, 0.02)],
)
def test_stirring_speeds_the_lattice_up(hop, share, error):
    """The shares and their standard errors come from a separate implementation."""
    worlds = [sc.Lattice(sc.Swarm(lam=0.99), 100, seed, hop=hop) for seed in range(8)]
    best = [world.advance(1000) or world.fractions[5] for world in worlds]
    assert_within(np.mean(best), share, np.hypot(error, standard_error(best)))


@pytest.mark.parametrize("hop", [0.3, 100])
def test_a_field_diffuses(hop):
    field = sc.Field(
        FROZEN.replace(qualities=(1e6, 1e6)), 8, seed=1, start="random", dt=0.01, hop=hop
    )
    wave = np.cos(2 * np.pi * np.fft.fftfreq(8))
    decay = np.exp(hop * ((wave[:, None] + wave) / 2 - 1) * 2)
    expected = np.fft.ifft2(np.fft.fft2(field.phi) * decay).real
    field.advance(2)
    assert_allclose(field.phi, expected, atol=1e-5)


@pytest.mark.parametrize("bees", [1, 3, 10**6])
def test_a_noisy_field_diffuses_on_average_and_each_cell_keeps_its_bees(bees):
    swarm, gaps = FROZEN.replace(qualities=(1e6, 1e6)), []
    for seed in range(60):
        noisy, smooth = (
            sc.Field(swarm, 6, m, seed, "random", dt=0.01, hop=1) for m in (bees, None)
        )
        first, total = noisy.phi[0], noisy.fractions
        noisy.advance(1), smooth.advance(1)
        assert_allclose(noisy.fractions, total, atol=1e-12)
        assert_allclose(noisy.phi.sum(axis=0), 1)
        assert noisy.phi.min() >= 0
        gaps.append(((noisy.phi[0] - smooth.phi[0]) * first).mean())
    assert_mean(gaps, 0, slack=1e-3)  # Steps of length dt are out by about a tenth of that.


@pytest.mark.parametrize("name", SWARMS)
def test_hopping_can_begin_and_end_in_mid_run_however_the_steps_are_divided(name):
    world = sc.Lattice(SWARMS[name], 6, seed=1)
    world.advance(4)
    for hop in 2, 0:
        before, world.hop = world.states, hop
        assert_array_equal(world.states, before)
        twin = copy.copy(world)
        world.advance(5), twin.advance(2), twin.advance(3)
        assert_array_equal(world.states, twin.states)
        assert_allclose(world.fractions, reference.count(world.states.ravel(), 3) / 36)


def test_a_bad_hop_is_named():
    for kind in sc.Lattice, sc.Field:
        with pytest.raises(ValueError, match="hop must be a number from 0 to 100, not -1"):
            kind(BASE, 3, hop=-1)
        world = kind(BASE, 1, hop=1)
        with pytest.raises(TypeError, match="hop must be"):
            world.hop = "fast"
        world.advance(2)
        assert world.hop == 1
    with pytest.raises(AttributeError, match="Lattice or a Field"):
        sc.WellMixed(BASE).hop = 1
