"""Rules that are nothing like the paper's, and a plain bee-by-bee version of any rule."""

import numpy as np

import swarm_core as sc


def wrapped(rule):
    """The same rule, but one that swarm_core cannot recognise and so must treat as a user's."""
    return lambda swarm, shares: rule(swarm, shares)


def switching(swarm, shares):
    """Dancers go straight over to another site, the more readily the better and busier it is."""
    moves = np.zeros((swarm.k + 1, swarm.k + 1))
    moves[0, 1:], moves[1:, 0] = 0.05, 0.04
    moves[1:, 1:] = 0.01 * np.array(swarm.qualities) * (0.2 + shares[1:])
    return moves


def squared(swarm, shares):
    """Recruitment grows as the square of a site's share."""
    moves = sc.paper_rule(swarm, shares)
    moves[0, 1:] = (1 - swarm.lam) * np.array(swarm.discovery) + swarm.lam * shares[1:] ** 2
    return moves


def rock_paper_scissors(swarm, shares):
    """Each of three sites poaches from the last, so eagerly that the swarm goes round a cycle."""
    moves = np.zeros((4, 4))
    moves[0, 1:], moves[1:, 1:] = 0.3, 0.002
    for site in (1, 2, 3):
        rival = site % 3 + 1
        moves[site, rival] += 0.5 * shares[rival] ** 2
    return moves


def slope(swarm, shares):
    """The mean-field equations of a rule, term by term."""
    moves, states = swarm.rule(swarm, shares.copy()), range(swarm.k + 1)
    return np.array(
        [
            sum(shares[i] * moves[i, j] - shares[j] * moves[j, i] for i in states if i != j)
            for j in states
        ]
    )


def bee_by_bee(swarm, first, steps, seed, dt=1.0):
    """The shares after each step, in which each bee throws her own die. Short steps of length `dt`
    approach the sequential update. `first` holds each bee's state."""
    rng, states, history = np.random.default_rng(seed), np.array(first), []
    for _ in range(steps):
        shares = np.bincount(states, minlength=swarm.k + 1) / len(states)
        moves = dt * swarm.rule(swarm, shares)
        np.fill_diagonal(moves, 0)
        np.fill_diagonal(moves, 1 - moves.sum(axis=1))
        states = (rng.random(len(states))[:, None] > moves.cumsum(axis=1)[states, :-1]).sum(axis=1)
        history.append(np.bincount(states, minlength=swarm.k + 1) / len(states))
    return np.array(history)
