"""A refusal names the argument, the value and what is allowed, and comes before any work."""

import tracemalloc
from dataclasses import FrozenInstanceError
from functools import partial

import networkx as nx
import numpy as np
import pytest

import swarm_core as sc

SWARM, LES = sc.Swarm(), sc.Swarm(model="les")
simulate = partial(sc.simulate, SWARM)
trajectory = partial(sc.trajectory, SWARM, times=[1])
phase_diagram = partial(sc.phase_diagram, SWARM, lam=[0.5], mu=[0.5])
wins = partial(sc.win_probabilities, SWARM)
lattice, field = partial(sc.Lattice, SWARM), partial(sc.Field, SWARM)
network = partial(sc.Network, SWARM)


def weighted(weight):
    return nx.Graph([(0, 1, {"weight": weight})])


# The call, its bad argument, the value, the error, and what the message says besides the name.
REFUSALS = [
    (sc.Swarm, "lam", 1.5, ValueError, "from 0 to 1, not 1.5"),
    (sc.Swarm, "lam", np.nan, ValueError, "from 0 to 1, not nan"),
    (sc.Swarm, "lam", "0.5", TypeError, "from 0 to 1, not '0.5'"),
    (sc.Swarm, "mu", -0.1, ValueError, "from 0 to 1, not -0.1"),
    (sc.Swarm, "mu", True, TypeError, "from 0 to 1, not True"),
    (sc.Swarm, "sigma", np.inf, ValueError, "from 0 to 5, not inf"),
    (sc.Swarm, "sigma", 5, ValueError, "stop rate of site 1 must be at most 1, not 20.2"),
    (sc.Swarm, "n", 0, ValueError, "from 1 to 1,000,000,000, not 0"),
    (sc.Swarm, "n", 2.5, ValueError, "whole number from 1 to 1,000,000,000, not 2.5"),
    (sc.Swarm, "qualities", [], ValueError, "1 to 50 sites, not 0"),
    (sc.Swarm, "qualities", [1] * 51, ValueError, "1 to 50 sites, not 51"),
    (sc.Swarm, "qualities", [3, 0], ValueError, "from 1e-06 to 1e+06, not 0"),
    (sc.Swarm, "qualities", [1000000.5], ValueError, "to 1e+06, not 1000000.5"),
    (sc.Swarm, "qualities", [[1, 2]], ValueError, "flat sequence, not an array of shape (1, 2)"),
    (sc.Swarm, "qualities", [[1, 2], 3], TypeError, "to 1e+06, not [[1, 2], 3]"),
    (sc.Swarm, "qualities", "3,5", TypeError, "to 1e+06, not '3,5'"),
    (sc.Swarm, "qualities", [5, 0.05], ValueError, "stop rate of site 2 must be at most 1, not 2"),
    (sc.Swarm, "discovery", 0.3, ValueError, "at most 1 over the 5 sites, not 1.5"),
    (sc.Swarm, "discovery", 0.2000001, ValueError, "at most 1 over the 5 sites, not 1.0000005"),
    (sc.Swarm, "discovery", [0.1, 0.1], ValueError, "each of the 5 sites, not 2"),
    (sc.Swarm, "discovery", -1, ValueError, "from 0 to 1, not -1"),
    (sc.Swarm, "discovery", 1e-70, ValueError, "0 or at least 1e-12, not 1e-70"),
    (sc.Swarm, "q0", 0, ValueError, "from 1e-09 to 1e+06, not 0"),
    (sc.Swarm, "q0", 3.0003, ValueError, "at most 1, not 1.0001"),
    (sc.Swarm, "model", "LES", ValueError, "'simplified', 'les', not 'LES'"),
    (simulate, "steps", -1, ValueError, "from 0 to 1,000,000,000, not -1"),
    (simulate, "runs", 0, ValueError, "from 1 to 1,000,000, not 0"),
    (simulate, "every", 0, ValueError, "from 1 to 1,000,000,000, not 0"),
    (simulate, "threads", 0, ValueError, "from 1 to 1,024, not 0"),
    (simulate, "seed", -1, ValueError, "Generator or None, not -1"),
    (simulate, "seed", 1.5, TypeError, "Generator or None, not 1.5"),
    (simulate, "start", "all", ValueError, "'stationary', not 'all'"),
    (simulate, "start", None, TypeError, "'stationary', not None"),
    (simulate, "start", [0.5, 0.5], ValueError, "6 fractions, passive first, that sum to 1, not 2"),
    (simulate, "start", [0.5] * 6, ValueError, "that sum to 1, not 6 that sum to 3"),
    (simulate, "update", "async", ValueError, "'parallel', 'sequential', not 'async'"),
    (partial(sc.simulate, LES), "update", "sequential", ValueError, "'les', not 'sequential'"),
    (trajectory, "times", [1, -2], ValueError, "from 0 to 1e+12, not -2"),
    (phase_diagram, "lam", [1.0000001], ValueError, "from 0 to 1, not 1.0000001"),
    (phase_diagram, "mu", [np.nan], ValueError, "from 0 to 1, not nan"),
    (phase_diagram, "quantity", "gap", ValueError, "'fractions', not 'gap'"),
    (wins, "method", "guess", ValueError, "'exact', 'gaussian', not 'guess'"),
    (wins, "criterion", 2, TypeError, "'weak', 'strong', not 2"),
    (sc.winner, "counts", [3], ValueError, "at least one site along its last axis"),
    (sc.winner, "counts", [3, -1], ValueError, "at least 0, not -1"),
    (sc.winner, "counts", [3, np.nan], ValueError, "finite and at least 0, not nan"),
    (sc.winner, "counts", [[1, 2], [1]], ValueError, "an array, not rows of unequal length"),
    (sc.winner, "counts", ["a", "b"], TypeError, "must be numbers"),
    (lattice, "side", 0, ValueError, "from 1 to 2,000, not 0"),
    (lattice(3).advance, "steps", 0.5, ValueError, "whole number from 0 to 1,000,000,000, not 0.5"),
    (field, "bees_per_cell", 0, ValueError, "from 1 to 1,000,000,000, not 0"),
    (field, "dt", 2, ValueError, "from 0.0001 to 1, not 2"),
    (field(3).advance, "steps", -1, ValueError, "from 0 to 1e+09, not -1"),
    (network, "graph", [(0, 1)], TypeError, "networkx graph, not a list"),
    (network, "graph", nx.Graph(), ValueError, "1 to 10,000,000 nodes, not 0"),
    (
        network,
        "graph",
        weighted(-1),
        ValueError,
        "weights must be numbers from 0 to 1e+100, not -1",
    ),
    (network, "graph", weighted("heavy"), TypeError, "not ['heavy'"),
]


@pytest.mark.parametrize(("call", "name", "value", "error", "words"), REFUSALS)
def test_a_bad_argument_is_explained(call, name, value, error, words):
    with pytest.raises(error) as refusal:
        call(**{name: value})
    assert name in str(refusal.value)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "call",
    [
        *(sc.simulate, sc.fixed_point, sc.relaxation_time, sc.covariance, sc.marginals),
        *(sc.win_probabilities, sc.Lattice, sc.WellMixed, sc.Field),
        partial(sc.trajectory, times=[1]),
        partial(sc.phase_diagram, lam=[0], mu=[0]),
        partial(sc.Network, graph=nx.path_graph(2)),
    ],
)
def test_only_a_swarm_is_taken_for_a_swarm(call):
    with pytest.raises(TypeError, match=r"swarm must be a Swarm, not 0\.8"):
        call(0.8)


def test_a_phase_diagram_refuses_a_grid_with_a_stop_rate_above_1():
    with pytest.raises(ValueError, match="stop rate of site 1 must be at most 1, not 10"):
        sc.phase_diagram(sc.Swarm(mu=1, qualities=(0.01, 1)), [0.5], [0, 1])


@pytest.mark.parametrize("build", [lattice, field])
def test_a_running_swarm_keeps_its_number_of_sites(build):
    world = build(3)
    with pytest.raises(ValueError, match="keep its 5 sites while it runs, not have 2"):
        world.swarm = sc.Swarm(qualities=(1, 2))
    assert world.swarm == SWARM


WIDE_LES = sc.Swarm(sigma=5, model="les")
GRID = np.linspace(0, 1, 10_000)


@pytest.mark.parametrize(
    "job",
    [
        partial(simulate, steps=10**8),
        partial(simulate, steps=10**9, runs=2, every=10**9),
        partial(sc.simulate, sc.Swarm(n=10**9), update="sequential"),
        partial(sc.simulate, WIDE_LES, steps=10**8, every=10**8),
        partial(sc.trajectory, LES, [1e9]),
        partial(sc.trajectory, WIDE_LES, [1e6]),
        partial(sc.phase_diagram, SWARM, GRID, GRID),
        partial(sc.marginals, sc.Swarm(n=sc.EXACT_LIMIT + 1)),
        partial(sc.win_probabilities, sc.Swarm(n=10**9)),
        partial(sc.WellMixed, sc.Swarm(n=10**9)),
        partial(sc.Field, sc.Swarm(sigma=1), 2000),
        partial(lattice(100).advance, 10**9),
        partial(field(100).advance, 1e9),
    ],
)
def test_oversize_work_is_refused_before_anything_is_allocated(job):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"is [\d,]+, and the limit is [\d,]+: \w+"):
            job()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1_000_000


def test_a_swarm_is_frozen_and_hashable_however_it_was_written():
    qualities = [3, 5, 7, 9, 10]
    swarm = sc.Swarm(lam=np.float64(0.8), n=4e2, qualities=qualities, discovery=np.float64(0.05))
    qualities[0] = 99
    assert {swarm, sc.Swarm(qualities=np.array([3, 5, 7, 9, 10]))} == {SWARM}
    with pytest.raises(FrozenInstanceError):
        swarm.lam = 0.5


def test_the_best_site_is_the_first_of_the_highest_quality():
    swarm = sc.Swarm(qualities=(2, 9, 9, 4))
    assert (swarm.k, swarm.best) == (4, 2)


def test_limits_allow_for_rounding_and_les_has_no_stop_rate():
    assert sc.Swarm(qualities=[1] * 49, discovery=1 / 49).k == 49
    assert sc.Swarm(qualities=[0.3], q0=0.1 + 0.2).k == 1
    assert sc.Swarm(qualities=[0.01], model="les").k == 1
