"""The quantities that the lessons quote. Keywords are those of `Swarm`; site 5 is the best."""

from bisect import bisect_left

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


def bees_needed(chance, method, **settings):
    sizes = range(2000 if method == "exact" else 10**6)
    return float(bisect_left(sizes, chance, 1, key=lambda n: leads(5, method, n=n, **settings)))


def families(n, lam):
    return n * (1 - lam) * sc.Swarm().discovery / lam


def estimate(value, standard_error):
    return about(value, ERRORS * standard_error)


def mean_of(samples):
    return estimate(np.mean(samples), np.std(samples, ddof=1) / np.sqrt(len(samples)))


def _best_share(world, steps):
    world.advance(steps)
    return world.fractions[5]


def lattice_share(steps, start, **settings):
    worlds = (sc.Lattice(sc.Swarm(**settings), 100, seed, start) for seed in range(20))
    return mean_of([_best_share(world, steps) for world in worlds])


def field_share(steps, start, **settings):
    return _best_share(sc.Field(sc.Swarm(**settings), 50, None, 1, start), steps)
