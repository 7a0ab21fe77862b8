"""The infinite swarm and its Gaussian fluctuations, against closed forms and plain numerics."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.integrate import solve_ivp

import swarm_core as sc
from core import reference
from core.sampling import assert_within

SWARMS = [
    sc.Swarm(),
    sc.Swarm(lam=0.9, mu=0.95),
    sc.Swarm(lam=0.6, mu=0.3, sigma=0.7, qualities=(8, 2, 5), discovery=(0.01, 0.3, 0.1)),
    sc.Swarm(lam=0.7, qualities=(4, 9, 9)),
    sc.Swarm(lam=0.5, qualities=(2,), q0=2),
]


def integrated(swarm, times, first=0.0):
    """The shares of the formal sites, from an integrator that swarm_core does not use."""
    slope = reference.slope(swarm)
    first = first + np.zeros(len(reference.merge_copies(swarm)))
    return solve_ivp(
        lambda _, f: slope(f), (0, times[-1]), first, "Radau", times, rtol=1e-9, atol=1e-12
    ).y.T


def test_without_copying_the_shares_go_as_discovery_times_dance_length():
    swarm = sc.Swarm(lam=0, qualities=(4, 1, 2), discovery=(0.1, 0.2, 0.3), q0=0.5)
    weights = np.array([1, 0.1 * 8, 0.2 * 2, 0.3 * 4])
    assert_allclose(sc.fixed_point(swarm), weights / weights.sum())


def test_one_site_solves_a_quadratic():
    lam, a, r = 0.6, 0.4 * 0.05, 0.1 / 0.25
    dancing = np.roots([lam, a + r - lam, -a]).max()
    swarm = sc.Swarm(lam=lam, qualities=[0.25])
    assert_allclose(sc.fixed_point(swarm), [1 - dancing, dancing])
    assert sc.relaxation_time(swarm) == pytest.approx(1 / (a + r - lam + 2 * lam * dancing))


def test_one_site_without_copying_fills_exponentially():
    times = np.array([0, 0.5, 3, 40])
    path = sc.trajectory(sc.Swarm(lam=0, qualities=[1], discovery=0.3), times)
    assert_allclose(path[:, 1], 0.75 * (1 - np.exp(-0.4 * times)), atol=1e-7)


def test_one_site_without_searching_grows_logistically_from_a_tiny_seed():
    times, seed = np.array([0, 10, 30, 35, 100]), 1e-12
    path = sc.trajectory(sc.Swarm(lam=1, qualities=[1]), times, [1 - seed, seed])
    assert_allclose(path[:, 1], 0.9 / (1 + (0.9 / seed - 1) * np.exp(-0.9 * times)), rtol=1e-5)


def test_without_copying_the_covariance_is_multinomial():
    swarm = sc.Swarm(lam=0, sigma=0.5)
    f = sc.fixed_point(swarm)[1:]
    assert_allclose(sc.covariance(swarm), np.diag(f) - np.outer(f, f))


@pytest.mark.parametrize("swarm", SWARMS)
def test_trajectory_solves_the_mean_field_equations(swarm):
    times = [0, 0.5, 4, 100, 3000]
    expected = [reference.reported(swarm, f) for f in integrated(swarm, times)]
    assert_allclose(sc.trajectory(swarm, times), expected, atol=1e-6)


@pytest.mark.parametrize("swarm", SWARMS)
def test_fixed_point_relaxation_and_covariance_follow_from_a_numerical_jacobian(swarm):
    f, slope = integrated(swarm, [1e7])[0], reference.slope(swarm)
    unit = np.eye(len(f))
    jacobian = np.array([slope(f + 1e-3 * e) - slope(f - 1e-3 * e) for e in unit]).T / 2e-3
    losses = reference.formal_sites(swarm)[1] * f
    noise = np.diag((slope(f) + losses) + losses)
    lyapunov = np.kron(jacobian, unit) + np.kron(unit, jacobian)
    covariance = np.linalg.solve(lyapunov, -noise.ravel()).reshape(unit.shape)
    merge = reference.merge_copies(swarm)
    assert_allclose(sc.fixed_point(swarm), reference.reported(swarm, f), rtol=1e-7)
    assert_allclose(sc.relaxation_time(swarm), -1 / np.linalg.eigvals(jacobian).real.max(), 1e-6)
    assert_allclose(sc.covariance(swarm), merge.T @ covariance @ merge, rtol=1e-6)


@pytest.mark.parametrize("model", ["simplified", "les"])
def test_times_may_repeat_and_come_in_any_order(model):
    swarm = sc.Swarm(model=model)
    ordered = sc.trajectory(swarm, [0, 7, 50])
    assert_array_equal(sc.trajectory(swarm, [50, 0, 7, 50]), ordered[[2, 0, 1, 2]])
    assert sc.trajectory(swarm, []).shape == (0, 6)


def test_a_les_dance_lasts_its_whole_steps_and_one_more():
    swarm = sc.Swarm(lam=0, qualities=[2.5], discovery=1, model="les")
    assert_allclose(sc.trajectory(swarm, range(9))[:, 1], [0, 1, 1, 1, 0, 1, 1, 1, 0])
    assert_allclose(sc.trajectory(swarm, [3.9, 4])[:, 1], [1, 0])
    assert_allclose(sc.fixed_point(swarm), [0.25, 0.75])


@pytest.mark.parametrize("sigma", [0.05, 1, 2])
def test_les_mean_dance_length_includes_the_long_tail(sigma):
    length = stats.lognorm(sigma, scale=10).sf(np.arange(3_000_000)).sum()
    passive, dancing = sc.fixed_point(sc.Swarm(lam=0, sigma=sigma, qualities=[10], model="les"))
    assert dancing / passive / 0.05 == pytest.approx(length, rel=1e-4 if sigma == 2 else 1e-8)


def test_short_and_long_les_trajectories_agree_and_end_at_the_fixed_point():
    """Long ones are summed by a compiled kernel, and short ones may be summed by NumPy."""
    swarm = sc.Swarm(mu=0.3, sigma=0.4, model="les")
    short = sc.trajectory(swarm, [1, 20, 300], "random")
    long = sc.trajectory(swarm, [1, 20, 300, 25_000], "random")
    assert_allclose(long, [*short, sc.fixed_point(swarm)], atol=1e-10)


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize("start", ["fixed_point", "stationary"])
def test_a_trajectory_from_the_fixed_point_stays_there(model, start):
    swarm = sc.Swarm(lam=0.5, mu=0.5, sigma=1e-9, q0=1e-9, model=model)
    assert_allclose(sc.trajectory(swarm, [0, 3, 1e12], start), [sc.fixed_point(swarm)] * 3)


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize("sigma", [0, 0.4])
def test_phase_diagram_is_the_fixed_point_at_each_point(model, sigma):
    swarm = sc.Swarm(
        sigma=sigma, qualities=(9, 10, 2, 4), discovery=(0.2, 0.01, 0, 0.1), model=model
    )
    lams, mus = [0, 0.3, 0.99, 1], [1, 0, 0.6]
    grid = [[replace(swarm, lam=lam, mu=mu) for lam in lams] for mu in mus]
    shares = np.array([[sc.fixed_point(point) for point in row] for row in grid])
    expected = {
        "fractions": shares,
        "delta": shares[..., 2] - shares[..., 1],
        "best": shares[..., 2],
        "relaxation": [[sc.relaxation_time(point) for point in row] for row in grid],
    }
    for quantity, values in expected.items():
        assert_allclose(sc.phase_diagram(swarm, lams, mus, quantity), values, atol=1e-12)


@pytest.mark.parametrize(("columns", "rows"), [(400, 400), (20_000, 2)])
def test_a_large_phase_diagram_solves_the_equations_everywhere(columns, rows):
    lam, mu = np.linspace(0, 1, columns), np.linspace(0, 1, rows)
    f = sc.phase_diagram(sc.Swarm(), lam, mu, "fractions")
    lam, mu = lam[:, None], mu[:, None, None]
    r = 0.1 * (mu / 10 + (1 - mu) / np.array([3, 5, 7, 9, 10]))
    assert_allclose(f[..., :1] * ((1 - lam) * 0.05 + lam * f[..., 1:]), r * f[..., 1:], atol=1e-11)
    assert f[..., -1].min() > 0.18


@pytest.mark.parametrize("criterion", ["weak", "strong"])
@pytest.mark.parametrize(
    "swarm",
    [
        sc.Swarm(lam=0.9, mu=0.95, sigma=0.2),
        sc.Swarm(lam=0.1, n=150, qualities=(1, 2, 0.9), discovery=(0.05, 0.05, 0.03), q0=0.8),
        sc.Swarm(lam=0.1, n=150, qualities=(1,), discovery=0.2, q0=0.8),
    ],
)
def test_gaussian_win_chances_are_those_of_gaussian_samples(swarm, criterion):
    draws = 200_000
    f = np.random.default_rng(1).multivariate_normal(
        sc.fixed_point(swarm)[1:], sc.covariance(swarm) / swarm.n, draws
    )
    expected = []
    for site in range(swarm.k):
        rivals = np.delete(f, site, axis=1)
        if criterion == "weak":
            won = (f[:, [site]] > rivals).all(axis=1)
        else:
            won = (f[:, [site]] > 2 * rivals).all(axis=1) & (f.sum(axis=1) > 0.2)
        expected.append(won.mean())
    chances = sc.win_probabilities(swarm, "gaussian", criterion)
    assert_within(chances, expected, np.sqrt(chances * (1 - chances) / draws), slack=1e-4)
    assert_array_equal(chances, sc.win_probabilities(swarm, "gaussian", criterion))
