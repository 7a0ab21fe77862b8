"""The quick binomial draw is the Generator's own, so that every seed keeps its run."""

import numba
import numpy as np
import pytest

from swarm_core.simulation.draws import binomial


@numba.njit
def _draws(rng, sizes, chances, quick):
    drawn = np.empty(len(sizes), np.int64)
    for at in range(len(sizes)):
        if quick:
            drawn[at] = binomial(rng, sizes[at], chances[at])
        else:
            drawn[at] = rng.binomial(sizes[at], chances[at])
    return drawn


@pytest.mark.parametrize("most", [4, 300, 10**9])
def test_it_draws_what_the_generator_draws(most):
    rng = np.random.default_rng(most)
    sizes = rng.integers(1, most + 1, 200_000)
    chances = np.minimum(rng.uniform(0, 1.3, len(sizes)) ** 3 / sizes, 1)
    ours, theirs = (np.random.Generator(np.random.SFC64(5)) for _ in range(2))
    drawn = _draws(ours, sizes, chances, True)
    assert drawn.max() >= 4 and (drawn == _draws(theirs, sizes, chances, False)).all()
    assert ours.random() == theirs.random()
