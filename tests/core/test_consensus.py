"""The weak and the strong consensus criterion."""

from copy import deepcopy
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import swarm_core as sc
from core import reference
from core.sampling import assert_within


@pytest.mark.parametrize(
    ("counts", "weak", "strong"),
    [
        ([0, 3, 7], 2, 2),
        ([0, 6, 3], 1, 0),
        ([0, 5, 5, 1], 0, 0),
        ([9, 0, 0], 0, 0),
        ([80, 20, 0], 1, 0),
        ([79, 15, 6], 1, 1),
        ([5, 0], 0, 0),
        ([5, 1], 1, 0),
        ([5, 2], 1, 1),
        ([4 * 10**8 - 1, 10**8], 1, 1),
    ],
)
def test_winner(counts, weak, strong):
    assert (sc.winner(counts), sc.winner(counts, "strong")) == (weak, strong)


@pytest.mark.parametrize("criterion", ["weak", "strong"])
def test_winner_follows_the_definition_over_the_last_axis(criterion):
    counts = np.array(list(product(range(0, 40, 4), range(6), range(6), range(6))))
    expected = np.reshape([reference.winner(row, criterion) for row in counts], (10, -1))
    assert_array_equal(sc.winner(counts.reshape(10, -1, 4), criterion), expected)


def test_exactly_a_fifth_dancing_is_no_quorum_even_in_rounded_fractions():
    counts = np.array([[4 * m, m - a - 1, a, 1] for m in range(1, 300) for a in range(m)])
    assert not sc.winner(counts / counts.sum(axis=1, keepdims=True), "strong").any()


def test_narrow_integers_do_not_overflow():
    assert sc.winner(np.array([0, 200, 130], np.uint8), "strong") == 0


def test_winner_refuses_results_that_have_no_passive_entry():
    chances = sc.win_probabilities(sc.Swarm(), "gaussian")
    copies = chances.round(2), chances.copy(), np.copy(chances), 100 * chances, deepcopy(chances)
    for slip in chances, *copies, chances[None], [chances, chances], sc.covariance(sc.Swarm()):
        with pytest.raises(ValueError, match="no passive entry"):
            sc.winner(slip)
    assert sc.winner(np.append(0, chances)) == sc.winner(np.insert(chances, 0, 0)) == 5
    assert type(chances.sum()) is type(chances.max()) is np.float64
    assert repr(chances) == repr(np.array(chances))


def test_a_table_too_large_for_memory_is_refused_at_once():
    counts = np.broadcast_to(0, (1000, 10_000, 6))
    with pytest.raises(ValueError, match=r"60,000,000, and the limit is 20,000,000.*`counts`"):
        sc.Run(sc.Swarm(), np.arange(10_000), counts).table()


def test_a_quorum_is_the_first_record_at_which_one_site_alone_has_enough():
    counts = [
        [[100, 0, 0], [92, 1, 7], [0, 90, 10]],
        [[100, 0, 0], [80, 10, 10], [79, 11, 10]],
        [[100, 0, 0], [94, 6, 0], [0, 50, 50]],
        [[0, 0, 100], [100, 0, 0], [100, 0, 0]],
    ]
    run = sc.Run(sc.Swarm(n=100, qualities=(1, 2)), np.array([0, 5, 10]), np.array(counts))
    assert_array_equal(sc.quorum(run, 0.07), [[2, 1, 0, 2], [5, 10, np.nan, 0]])
    assert_array_equal(sc.quorum(run, 0), [[2, 1, 1, 2], [5, 10, 5, 0]])
    assert_array_equal(sc.quorum(run, 1)[0], [0, 0, 0, 2])
    with pytest.raises(ValueError, match="share must be a number from 0 to 1, not 15"):
        sc.quorum(run, 15)
    with pytest.raises(TypeError, match="run must be the Run"):
        sc.quorum(run.counts, 0.5)


def test_a_higher_quorum_is_slower_and_more_often_right():
    """The expected values come from 1,500 runs of a separate implementation."""
    run = sc.simulate(sc.Swarm(n=100), 4000, 300, seed=1)
    for share, right, median in (0.3, 0.24, 6), (0.5, 0.54, 140), (0.7, 0.82, 590):
        sites, times = sc.quorum(run, share)
        assert_within(
            np.mean(sites == 5), right, np.sqrt(right * (1 - right) * (1 / 300 + 1 / 1500))
        )
        assert np.mean(times < 0.7 * median) < 0.5 < np.mean(times < 1.4 * median)
