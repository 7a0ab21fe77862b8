"""Games and scripted players for the tests."""

import numpy as np

from swarm_lab.game.rules import QUALITIES, Game, Setup


def new_game(variant="listening", bees=30, rounds=30, people=0, seed=1, qualities=QUALITIES):
    game = Game(Setup(1, variant, bees, rounds, qualities), np.random.default_rng(seed))
    for player in range(1, people + 1):
        game.seat(player)
    return game


def play(game, lam=0.5, mu=0.5, c=1.2, flood=None, answering=1.0, seed=1, by_impression=False):
    """To the end. People follow with chance λ, and stop with chance c [μ/K + (1−μ)/q]."""
    rng = np.random.default_rng([seed, 2])
    while not game.over:
        qualities = game.qualities(game.round)
        if game.round + 1 == flood:
            game.start_flood()
        draws = rng.random((len(game.seats), 2)).tolist()
        for seat, (awake, draw) in zip(game.seats.values(), draws, strict=True):
            if site := game.sites[seat.bee]:
                quality = game.impressions[seat.bee] if by_impression else qualities[site - 1]
                stops = draw < c * (mu / max(qualities) + (1 - mu) / quality)
                choice = "stop" if stops else "dance"
            else:
                choice = "follow" if draw < lam else "explore"
            if awake < answering:
                assert game.choose(seat.player, game.round, choice)
        game.advance()
    return game
