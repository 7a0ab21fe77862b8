"""Rules, and what they do to bees followed one by one. It shares no code with swarm_core."""

import random
from functools import cache

import numpy as np


def switching(swarm, shares):
    """Dancers go straight over to a rival site, and the more readily the better it is."""
    moves = np.zeros((swarm.k + 1, swarm.k + 1))
    moves[0, 1:] = 0.08
    moves[1:, 0] = 0.05
    moves[1:, 1:] = 0.1 * np.array(swarm.qualities) * shares[1:]
    return moves


def squared(swarm, shares):
    """Recruitment grows as the square of a site's share, and a lonely dancer gives up sooner."""
    moves = [[0.0] * (swarm.k + 1) for _ in range(swarm.k + 1)]
    for site in range(1, swarm.k + 1):
        moves[0][site] = 0.03 + 0.9 * shares[site] ** 2
        moves[site][0] = 0.6 / swarm.qualities[site - 1]
        if shares[site] < 0.21:
            moves[site][0] += 0.2
    return moves


@cache
def _answer(swarm, shares):
    return np.array(swarm.rule(swarm, np.array(shares))) * (1 - np.eye(swarm.k + 1))


def _ask(swarm, shares):
    """The rule's matrices, with 0 on the diagonal, for shares of shape (..., k+1)."""
    each = map(tuple, shares.reshape(-1, swarm.k + 1).tolist())
    return np.reshape([_answer(swarm, seen) for seen in each], (*shares.shape, -1))


def _own_chances(swarm, states, watching):
    """Each bee's chance to go to each other state, shape (runs, bees, k+1)."""
    is_in = (states[..., None] == np.arange(swarm.k + 1)).astype(float)
    if watching is None:
        return is_in @ _ask(swarm, is_in.mean(axis=1))
    seen = np.round(watching @ is_in, 12)
    seen[:, ~watching.any(axis=1), 0] = 1
    return np.einsum("rbi,rbij->rbj", is_in, _ask(swarm, seen))


def in_parallel(swarm, first, times, seed, watching=None):
    """Each bee's state, shape (runs, len(times), bees), from `first` of shape (runs, bees).

    watching[i, j] is the share of her attention that bee i gives to bee j; without it, each watches
    the whole swarm.
    """
    rng, history = np.random.default_rng(seed), [first]
    for _ in range(max(times)):
        states = history[-1]
        luck, new = rng.random(states.shape), states.copy()
        for target, chance in enumerate(np.moveaxis(_own_chances(swarm, states, watching), -1, 0)):
            new[(luck >= 0) & (luck < chance)] = target
            luck -= chance
        history.append(new)
    return np.stack([history[time] for time in times], axis=1)


def in_sequence(swarm, first, times, seed):
    """The same in continuous time. Each bee wakes at rate 1, so no row may sum to more."""
    rng, history = random.Random(seed), []
    for states in first.tolist():
        now, bees = rng.expovariate(len(states)), len(states)
        history.append([])
        for time in times:
            while now < time:
                bee, luck = rng.randrange(bees), rng.random()
                shares = tuple(states.count(state) / bees for state in range(swarm.k + 1))
                for target, chance in enumerate(_answer(swarm, shares)[states[bee]].tolist()):
                    if 0 <= luck < chance:
                        states[bee] = target
                    luck -= chance
                now += rng.expovariate(bees)
            history[-1].append(list(states))
    return np.array(history)
