"""A seed fixes the result, and nothing else does."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import swarm_core as sc

SWARM = sc.Swarm(sigma=0.2, n=100)
SETTINGS = [
    {"swarm": SWARM, "start": "random"},
    {"swarm": SWARM, "start": "stationary", "update": "sequential"},
    {"swarm": sc.Swarm(sigma=0.2, model="les"), "start": "fixed_point"},
]


def advanced(world):
    world.advance(20)
    return world.states


SIMULATORS = {
    "simulate": lambda seed: sc.simulate(SWARM, 20, 3, seed, "stationary").counts,
    "lattice": lambda seed: advanced(sc.Lattice(SWARM, 10, seed)),
    "network": lambda seed: advanced(sc.Network(SWARM, nx.cycle_graph(50), seed)),
    "mixed": lambda seed: advanced(sc.WellMixed(SWARM, seed)),
    "field": lambda seed: advanced(sc.Field(SWARM, 10, 2, seed)),
}


@pytest.mark.parametrize("settings", SETTINGS)
def test_runs_do_not_depend_on_threads(settings):
    alone = sc.simulate(**settings, steps=200, runs=30, seed=5, threads=1).counts
    for threads in (2, 7, None):
        shared = sc.simulate(**settings, steps=200, runs=30, seed=5, threads=threads).counts
        assert_array_equal(shared, alone)
    assert len(np.unique(alone, axis=0)) == 30


@pytest.mark.parametrize("settings", SETTINGS)
def test_batches_from_one_generator_are_the_runs_of_one_call(settings):
    rng = np.random.default_rng(5)
    batches = [sc.simulate(**settings, steps=50, runs=runs, seed=rng).counts for runs in (1, 4, 2)]
    assert_array_equal(np.vstack(batches), sc.simulate(**settings, steps=50, runs=7, seed=5).counts)


@pytest.mark.parametrize("name", SIMULATORS)
def test_a_seed_fixes_the_result_even_while_other_threads_simulate(name):
    simulator = SIMULATORS[name]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(simulator, [3, np.int64(3), np.random.default_rng(3)]))
    assert_array_equal(results, [simulator(3)] * 3)
    assert not np.array_equal(simulator(4), results[0])


@pytest.mark.parametrize("name", SIMULATORS)
def test_without_a_seed_results_differ_and_global_generators_are_left_alone(name):
    def global_state():
        return pickle.dumps((np.random.get_state(), random.getstate()))

    before = global_state()
    assert not np.array_equal(SIMULATORS[name](None), SIMULATORS[name](None))
    sc.win_probabilities(sc.Swarm(lam=0.4, mu=0.95), "gaussian")
    assert global_state() == before
