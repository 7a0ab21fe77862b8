"""The weak and the strong consensus criterion."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import swarm_core as sc
from core import reference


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
