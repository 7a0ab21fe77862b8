"""The quantities that the lessons quote. Keywords are those of `Swarm`; site 5 is the best."""

import numpy as np

import swarm_core as sc
from lessons.prose import about

#: A simulated value may miss by this many standard errors, so that any random stream will do.
ERRORS = 4


def share(site=5, **settings):
    return sc.fixed_point(sc.Swarm(**settings))[site]


def lead(**settings):
    return share(5, **settings) - share(4, **settings)


def leader(swarm):
    return int(sc.fixed_point(swarm)[1:].argmax()) + 1


def path(time, start="passive", **settings):
    return sc.trajectory(sc.Swarm(**settings), [time], start)[0]


def relaxation(**settings):
    return sc.relaxation_time(sc.Swarm(**settings))


def leads(site=5, method="exact", **settings):
    return sc.win_probabilities(sc.Swarm(**settings), method)[site - 1]


def families(n, lam):
    return n * (1 - lam) * sc.Swarm().discovery / lam


def estimate(value, standard_error):
    return about(value, ERRORS * standard_error)


def mean_of(samples):
    return estimate(np.mean(samples), np.std(samples, ddof=1) / np.sqrt(len(samples)))


def proportion(chance, runs):
    return estimate(chance, np.sqrt(chance * (1 - chance) / runs))


def median_of(samples):
    reach = ERRORS / 2 / np.sqrt(len(samples))
    low, middle, high = np.nanquantile(samples, [0.5 - reach, 0.5, 0.5 + reach])
    return about(middle, max(high - middle, middle - low))


def splits_at(beta, quality):
    """Whether the one fixed point of two equal sites becomes three within 1% of `beta`."""
    swarms = (
        sc.Swarm(qualities=(quality, quality), rule=sc.stop_signals(beta * factor))
        for factor in (0.99, 1.01)
    )
    return [len(sc.fixed_points(swarm)) for swarm in swarms] == [1, 3]


def _best_share(world, steps):
    world.advance(steps)
    return world.fractions[5]


def lattice_share(steps, start, **settings):
    worlds = (sc.Lattice(sc.Swarm(**settings), 100, seed, start) for seed in range(20))
    return mean_of([_best_share(world, steps) for world in worlds])


def field_share(steps, start, **settings):
    return _best_share(sc.Field(sc.Swarm(**settings), 50, None, 1, start), steps)
