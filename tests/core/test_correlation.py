"""The correlation length, on patterns whose correlation function is known."""

import numpy as np
import pytest

import swarm_core as sc
from swarm_core.simulation.correlation import correlation_length

SIDE = 240
Y, X = np.indices((SIDE, SIDE))


def two_sites(mask):
    return np.array([mask, ~mask])


@pytest.mark.parametrize("width", [1, 4, 30])
def test_a_chessboard_decorrelates_linearly(width):
    """C(d) = 1 − 2d/width."""
    pattern = two_sites((X // width + Y // width) % 2 == 0)
    assert correlation_length(pattern) == pytest.approx(width * (1 - 1 / np.e) / 2)


@pytest.mark.parametrize("across", [X, Y])
def test_stripes_count_both_axes(across):
    """C is 1 along the stripes and 1 − 2d/width across them."""
    pattern = two_sites(across // 20 % 2 == 0)
    assert correlation_length(pattern) == pytest.approx(20 * (1 - 1 / np.e))


def test_a_diagonal_wave_decorrelates_as_a_cosine_whatever_its_height():
    wave = 0.4 + 1e-4 * np.sin(2 * np.pi * (X + Y) / 120)
    expected = np.arccos(1 / np.e) * 120 / (2 * np.pi)
    assert correlation_length(wave[None]) == pytest.approx(expected, abs=0.005)


def test_a_pattern_that_never_decorrelates_gives_half_the_side():
    assert correlation_length(two_sites(X == 0)) == SIDE / 2


def test_a_uniform_lattice_has_no_domains():
    assert sc.Lattice(sc.Swarm(), 9).correlation_length == 0
    assert sc.Lattice(sc.Swarm(), 9, start=[0, 0, 1, 0, 0, 0]).correlation_length == 0


@pytest.mark.parametrize("kind", [sc.Lattice, sc.Field])
def test_scattered_bees_begin_uncorrelated_and_then_coarsen(kind):
    world = kind(sc.Swarm(lam=0.99), 61, seed=1, start="random")
    # C(1) scatters about 0 by less than 1/side.
    assert world.correlation_length == pytest.approx(1 - 1 / np.e, abs=3 / 61)
    world.advance(400)
    assert world.correlation_length > 1.2
