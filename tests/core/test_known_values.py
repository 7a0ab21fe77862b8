"""Independently computed values, and the numbers and claims in Galla (2010)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swarm_core as sc
from core import known_values as known
from core.sampling import Z, assert_within, standard_error


def best_share(world, times):
    shares = []
    for time in times:
        world.advance(time - world.time)
        shares.append(world.fractions[-1])
    return shares


@pytest.mark.parametrize(
    ("swarm", "fractions"),
    known.FIXED_POINTS + known.FIXED_POINTS_WITH_COPIES + known.LES_FIXED_POINTS,
)
def test_fixed_point(swarm, fractions):
    assert_allclose(sc.fixed_point(swarm), fractions, rtol=0, atol=6e-7)


@pytest.mark.parametrize(
    ("swarm", "time", "fractions"), known.TRAJECTORIES + known.LES_TRAJECTORIES
)
def test_trajectory(swarm, time, fractions):
    assert_allclose(sc.trajectory(swarm, [time])[0], fractions, rtol=0, atol=1e-6)


@pytest.mark.parametrize(("swarm", "diagonal"), known.COVARIANCE_DIAGONALS)
def test_covariance(swarm, diagonal):
    assert_allclose(sc.covariance(swarm).diagonal(), diagonal, rtol=0, atol=6e-7)


@pytest.mark.parametrize(("swarm", "weak", "strong", "gaussian"), known.WIN_PROBABILITIES)
def test_win_probabilities(swarm, weak, strong, gaussian):
    assert_allclose(sc.win_probabilities(swarm), weak, rtol=0, atol=6e-6)
    assert_allclose(sc.win_probabilities(swarm, criterion="strong"), strong, rtol=0, atol=6e-6)
    # Four decimals, and a quasi-random integral on either side.
    assert_allclose(sc.win_probabilities(swarm, "gaussian"), gaussian, rtol=0, atol=2e-4)


@pytest.mark.parametrize(
    ("lam", "mu", "steps"), [(0.8, 0, 890), (0.9, 0.95, 6_100), (0.99, 0.99, 61_000)]
)
def test_relaxation_time_to_two_figures(lam, mu, steps):
    assert float(f"{sc.relaxation_time(sc.Swarm(lam=lam, mu=mu)):.2g}") == steps


@pytest.mark.parametrize(("swarm", "start", "times", "mean", "spread"), known.LATTICE_SHARES)
def test_lattice_shares(swarm, start, times, mean, spread):
    runs = 10
    shares = [best_share(sc.Lattice(swarm, 100, seed, start), times) for seed in range(runs)]
    error = np.array(spread) * np.sqrt(1 / runs + 1 / 300)
    assert_within(np.mean(shares, axis=0), mean, error, slack=5e-4)


@pytest.mark.parametrize(("swarm", "weak", "strong"), known.LES_WINS)
def test_les_wins_at_a_deadline(swarm, weak, strong):
    runs = 3000
    last = sc.simulate(swarm, 300, runs, seed=1, every=300, threads=1).counts[:, -1]
    for criterion, chance in [("weak", weak), ("strong", strong)]:
        error = np.sqrt(chance * (1 - chance) * (1 / runs + 1 / 20_000))
        assert_within(np.mean(sc.winner(last, criterion) == 5), chance, error, slack=5e-4)


@pytest.mark.parametrize(
    ("lam", "printed"), [(0.1, [0.27, 0.31, 0.31]), (0.99, [0.24, 0.52, 0.97])]
)
def test_the_shares_of_figure_7_could_be_one_of_our_runs(lam, printed):
    worlds = [sc.Lattice(sc.Swarm(lam=lam), 100, seed) for seed in range(100, 112)]
    shares = np.array([best_share(world, [100, 1000, 10_000]) for world in worlds])
    assert np.all(np.abs(shares.mean(axis=0) - printed) < 3 * shares.std(axis=0, ddof=1) + 0.005)


def test_the_lattice_lags_the_well_mixed_swarm_and_the_field_as_in_figure_8():
    swarm = sc.Swarm(lam=0.9, n=10_000)
    lattice = [best_share(sc.Lattice(swarm, 100, seed, "random"), [2000])[0] for seed in range(20)]
    mixed = sc.simulate(swarm, 2000, 40, 1, "random", every=2000).fractions[:, -1, -1]
    field = best_share(sc.Field(swarm, 50, seed=1, start="random", dt=0.5), [2000])[0]
    ode = sc.trajectory(swarm, [2000], "random")[0, -1]
    lag = mixed.mean() - np.mean(lattice)
    assert lag > Z * np.hypot(standard_error(mixed), standard_error(lattice))
    assert abs(field - ode) < lag / 4
    assert abs(mixed.mean() - ode) < lag / 4


def test_the_best_site_wins_more_often_in_larger_swarms():
    swarms = [sc.Swarm(lam=0.4, mu=0.95, n=n) for n in (10, 100, 1000, 10_000)]
    assert np.all(np.diff([sc.win_probabilities(swarm)[-1] for swarm in swarms]) > 0.03)


def test_misjudgement_slows_the_decision_and_sharpens_it():
    plain, noisy = sc.Swarm(), sc.Swarm(sigma=1)
    assert sc.relaxation_time(noisy) > 2 * sc.relaxation_time(plain)
    assert sc.trajectory(noisy, [2000])[0, -1] < sc.trajectory(plain, [2000])[0, -1]
    assert sc.fixed_point(noisy)[-1] > sc.fixed_point(plain)[-1]
