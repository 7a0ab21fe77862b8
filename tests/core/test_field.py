"""The field equations, with and without noise."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import swarm_core as sc
from core import reference
from core.sampling import assert_mean

SWARM = sc.Swarm(lam=0.8, mu=0.2, qualities=(6, 2, 4), discovery=(0.05, 0.2, 0.1), q0=1)


def gains_and_losses(swarm, phi):
    """The two terms of the field equations, for σ = 0."""
    pi, r, _ = (column[:, None, None] for column in reference.formal_sites(swarm))
    around = sum(np.roll(phi, shift, axis) for shift in (1, -1) for axis in (1, 2)) / 4
    return (1 - phi.sum(axis=0)) * ((1 - swarm.lam) * pi + swarm.lam * around), r * phi


@pytest.mark.parametrize("swarm", [sc.Swarm(), replace(SWARM, sigma=0.5)])
@pytest.mark.parametrize("side", [1, 2, 5])
def test_a_uniform_field_follows_the_ode_to_second_order_in_dt(swarm, side):
    for dt in (0.1, 0.01):
        field = sc.Field(swarm, side, start="passive", dt=dt)
        for time in (0.25, 4, 60):
            field.advance(time - field.time)
            assert_allclose(field.fractions, sc.trajectory(swarm, [time])[0], atol=0.1 * dt**2)
        assert field.correlation_length == 0


@pytest.mark.parametrize("side", [2, 7])
def test_a_patchy_field_solves_the_field_equations(side):
    field = sc.Field(SWARM, side, seed=1, start="random", dt=0.005)
    shape = field.phi.shape

    def slope(_, phi):
        return np.subtract(*gains_and_losses(SWARM, phi.reshape(shape))).ravel()

    expected = solve_ivp(slope, (0, 10), field.phi.ravel(), rtol=1e-9, atol=1e-11).y[:, -1]
    field.advance(10)
    assert_allclose(field.phi.ravel(), expected, atol=1e-6)


@pytest.mark.parametrize("model", ["simplified", "les"])
def test_a_field_at_the_fixed_point_stays_there(model):
    swarm = sc.Swarm(sigma=0.6, model=model)
    field = sc.Field(swarm, 3, start="fixed_point")
    field.advance(100)
    assert_allclose(field.fractions, sc.fixed_point(swarm))


@pytest.mark.parametrize("bees", [1, 20, 10_000])
def test_noisy_increments_have_the_drift_and_covariance_of_the_langevin_equation(bees):
    dt = 0.01
    field = sc.Field(SWARM, 150, bees, seed=1, start="random", dt=1)
    field.advance(3)
    noise, expected, around = [], [], []
    for _ in range(20):
        phi = field.phi
        field.advance(dt)
        gains, losses = gains_and_losses(SWARM, phi)
        noise.append((field.phi - phi - (gains - losses) * dt) * np.sqrt(bees / dt))
        expected.append(gains + losses)
        around.append(np.roll(phi, 1, axis=1) - phi.mean(axis=(1, 2), keepdims=True))
    noise, expected, around = (
        np.moveaxis(values, 1, -1).reshape(-1, 3) for values in (noise, expected, around)
    )
    assert_mean(noise, 0)
    assert_mean(noise * around, 0)  # The drift is right cell by cell, and not only on average.
    # The covariance is B as dt → 0; a step of length dt takes off a part of at most dt.
    departure = noise[:, :, None] * noise[:, None] - expected[:, None] * np.eye(3)
    assert_mean(departure, 0, slack=dt * expected.mean(axis=0).max())


def test_a_field_of_many_bees_nears_the_deterministic_one():
    smooth, noisy = (sc.Field(SWARM, 8, bees, 1, "random", dt=0.002) for bees in (None, 10**9))
    smooth.advance(5)
    noisy.advance(5)
    assert_allclose(noisy.phi, smooth.phi, atol=0.002 / 4)  # The noisy field is first order in dt.


@pytest.mark.parametrize("bees", [None, 1, 3, 10**9])
@pytest.mark.parametrize("lam", [0, 0.5, 1])
def test_the_field_stays_in_the_simplex_at_the_largest_rates_and_step(bees, lam):
    swarm = sc.Swarm(lam=lam, qualities=(1, 1000), discovery=0.5, q0=1)
    field = sc.Field(swarm, 12, bees, seed=1, start="random", dt=1)
    for _ in range(40):
        field.advance()
        assert field.phi.min() >= 0
        assert field.phi.sum(axis=0).max() <= 1 + 1e-15


@pytest.mark.parametrize("bees", [None, 1, 5])
def test_noise_invents_no_dancers(bees):
    field = sc.Field(sc.Swarm(discovery=(0.1, 0, 0.1, 0, 0)), 10, bees, 1, "passive")
    field.advance(50)
    assert_array_equal(field.phi.any(axis=(1, 2)), [True, False, True, False, False])


@pytest.mark.parametrize("bees", [None, 4])
@pytest.mark.parametrize("sigma", [0, 0.5])
def test_a_sparse_start_gives_one_cell_in_twenty_to_a_site(bees, sigma):
    field = sc.Field(sc.Swarm(sigma=sigma), 40, bees, seed=1)
    assert np.count_nonzero(field.states) == 80
    assert_allclose(field.phi, field.states == np.arange(1, 6)[:, None, None])


@pytest.mark.parametrize("bees", [None, 4])
def test_the_outcome_does_not_depend_on_how_whole_steps_are_divided(bees):
    whole, parts = (sc.Field(SWARM, 9, bees, seed=1) for _ in range(2))
    whole.advance(10)
    for steps in (3, 0, 7):
        parts.advance(steps)
    assert parts.time == whole.time == 10
    assert_allclose(parts.phi, whole.phi, rtol=1e-12)


@pytest.mark.parametrize("bees", [None, 4])
def test_a_change_of_swarm_keeps_the_pattern(bees):
    field = sc.Field(SWARM, 9, bees, seed=1)
    for change in ({"sigma": 0.5}, {"model": "les"}, {"model": "simplified"}, {"sigma": 0}):
        field.advance(3)
        before = field.phi
        field.swarm = replace(field.swarm, **change)
        assert_allclose(field.phi, before)


def test_a_field_follows_its_new_swarm():
    field = sc.Field(SWARM, 2, start="passive", dt=0.01)
    field.advance(5)
    field.swarm = other = replace(SWARM, lam=0.3, sigma=0.5, qualities=(2, 9, 4))
    expected = sc.trajectory(other, [8], field.fractions)[0]
    field.advance(8)
    assert_allclose(field.fractions, expected, atol=1e-5)
