"""The models as Galla (2010) states them: slow, plain, and sharing no code with swarm_core."""

from itertools import combinations_with_replacement
from statistics import NormalDist

import numpy as np


def formal_sites(swarm):
    """The discovery chance, the stop rate and the real site of each formal site."""
    offsets = [0.0]
    if swarm.sigma > 0 and swarm.model == "simplified":
        offsets = [NormalDist().inv_cdf((j + 0.5) / 5) for j in range(5)]
    discovery = np.broadcast_to(swarm.discovery, swarm.k)
    rows = []
    for site, (pi, q) in enumerate(zip(discovery, swarm.qualities, strict=True), 1):
        r = swarm.q0 * (swarm.mu / max(swarm.qualities) + (1 - swarm.mu) / q)
        rows += [(pi / len(offsets), r * np.exp(-swarm.sigma * z), site) for z in offsets]
    return tuple(map(np.array, zip(*rows, strict=True)))


def merge_copies(swarm):
    """The matrix that turns a row of formal sites into a row of real ones."""
    return (formal_sites(swarm)[2][:, None] == np.arange(1, swarm.k + 1)).astype(int)


def count(states, k):
    """How many bees, along the last axis, are in each state."""
    return np.stack([(states == state).sum(axis=-1) for state in range(k + 1)], axis=-1)


def slope(swarm):
    """The right side of the mean-field equations, as a function of the formal sites' shares."""
    pi, r, _ = formal_sites(swarm)
    return lambda f: (1 - f.sum()) * ((1 - swarm.lam) * pi + swarm.lam * f) - r * f


def reported(swarm, f):
    """Shares of formal sites as they are reported: passive first, and copies summed."""
    return np.append(1 - f.sum(), f @ merge_copies(swarm))


def master_equation(swarm):
    """Each configuration's counts by site, passive first, and the matrix of rates between them."""
    pi, r, _ = formal_sites(swarm)
    states = len(pi) + 1
    configurations = np.array(
        [
            np.bincount(bees, minlength=states)
            for bees in combinations_with_replacement(range(states), swarm.n)
        ]
    )
    index = {tuple(n): i for i, n in enumerate(configurations)}
    rates, unit = np.zeros((len(index), len(index))), np.eye(states, dtype=int)
    for i, n in enumerate(configurations):
        for alpha in range(1, states):
            if n[0]:
                p = (1 - swarm.lam) * pi[alpha - 1] + swarm.lam * n[alpha] / swarm.n
                rates[i, index[tuple(n + unit[alpha] - unit[0])]] = n[0] * p
            if n[alpha]:
                rates[i, index[tuple(n - unit[alpha] + unit[0])]] = r[alpha - 1] * n[alpha]
    counts = np.column_stack([configurations[:, 0], configurations[:, 1:] @ merge_copies(swarm)])
    return counts, rates - np.diag(rates.sum(axis=1))


def null_vector(rates):
    """The law P with P·rates = 0, by an elimination that never subtracts.

    It therefore stays accurate when the rates span many orders of magnitude. Every configuration
    must be able to reach the first, which is the all-passive one.
    """
    a = rates.copy()
    for last in range(len(a) - 1, 0, -1):
        a[:last, last] /= a[last, :last].sum()
        a[:last, :last] += np.outer(a[:last, last], a[last, :last])
    law = np.ones(len(a))
    for i in range(1, len(a)):
        law[i] = law[:i] @ a[:i, i]
    return law / law.sum()


def winner(counts, criterion):
    """The consensus criteria, word for word, for one list of counts."""
    dancers = list(counts[1:])
    for site, own in enumerate(dancers, 1):
        rivals = dancers[: site - 1] + dancers[site:]
        if criterion == "weak":
            wins = own > 0 and all(own > rival for rival in rivals)
        else:
            wins = all(own > 2 * rival for rival in rivals) and 5 * sum(dancers) > sum(counts)
        if wins:
            return site
    return 0
