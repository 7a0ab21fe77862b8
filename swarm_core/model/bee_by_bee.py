"""Both models as Galla (2010) states them: every bee throws her own dice at every step.

Read this first. It is slow, and the tests hold the quick simulators to it. Each array has an entry
for each run and bee. A bee's `state` is 0 if she is passive, and otherwise the number of the site
that she dances for; with σ the simplified model counts each site as five.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.checks import Floats, Ints, Seed
from .changes import Changes, Timeline, impressions
from .moves import moves
from .rates import rates
from .swarm import Swarm


def bee_by_bee(
    swarm: Swarm, first: Ints, times: Sequence[int], seed: Seed, watching: Floats | None = None,
    *, changes: Changes | None = None, hop: float = 0,
) -> Ints:  # fmt: skip
    """Each bee's site at `times`, shape (runs, len(times), bees), from her site `first` at time 0.

    watching[i, j] is the share of her attention that the bee in place i gives to place j. Without
    it, each watches the whole swarm.
    """
    rng, timeline = np.random.default_rng(seed), Timeline(swarm, changes)
    swarm = timeline.at(0)
    state, d = _beginning(swarm, first, rng)
    history = [first]
    for time in range(1, max(times) + 1):
        if swarm.rule is None:
            state, d = _step(swarm, state, d, watching, rng)
        else:
            state = _step_by_rule(swarm, state, watching, rng)
        if hop and watching is not None:
            _swap_neighbours([state, d], hop, watching, rng)
        history.append(_site(swarm, state))
        old, swarm = swarm, timeline.at(time)
        if (old.model, impressions(old)) != (swarm.model, impressions(swarm)):
            state, d = _beginning(swarm, history[-1], rng)
    return np.stack([history[time] for time in times], axis=1)


def _step(
    swarm: Swarm, state: Ints, d: Floats, watching: Floats | None, rng: Generator
) -> tuple[Ints, Floats]:
    """All bees act at once, on what they saw when the step began."""
    # A passive bee takes up the dance α with chance p = (1 − λ)π + λf.
    discovery, stop = rates(swarm)
    chosen, luck = np.zeros_like(state), rng.random(state.shape)
    for alpha, pi in enumerate(discovery, 1):
        p = (1 - swarm.lam) * pi + swarm.lam * _seen(state == alpha, watching)
        chosen[(luck >= 0) & (luck < p)] = alpha
        luck -= p

    if swarm.model == "les":
        # A recruit draws a duration d. A dancer goes on while d is at least 1, and counts it down.
        goes_on = d >= 1
        d = np.where(state > 0, d - 1, _durations(swarm, chosen, rng))
    else:
        # A dancer stops with chance r, however long she has danced.
        goes_on = rng.random(state.shape) >= stop[state - 1]
    return np.where(state > 0, state * goes_on, chosen), d


def _seen(is_in: NDArray, watching: Floats | None) -> Floats:
    """f: the share that is in some state, among those whom each bee watches."""
    return is_in.mean(axis=1, keepdims=True) if watching is None else is_in @ watching.T


def _durations(swarm: Swarm, state: Ints, rng: Generator) -> Floats:
    """d = q exp(σT), where with chance μ she takes her site for as good as the best."""
    qualities = np.array(swarm.qualities)
    blind = rng.random(state.shape) < swarm.mu
    judged = np.where(blind, qualities.max(), qualities[_site(swarm, state) - 1])
    return judged * np.exp(swarm.sigma * rng.standard_normal(state.shape))


def _beginning(swarm: Swarm, sites: Ints, rng: Generator) -> tuple[Ints, Floats]:
    """Bees who have just begun to dance for these sites, each for any of her site's copies."""
    copy = rng.integers(swarm.copies, size=sites.shape)
    state = np.where(sites > 0, sites * swarm.copies - copy, 0)
    return state, _durations(swarm, state, rng)


def _site(swarm: Swarm, state: Ints) -> Ints:
    return (state + swarm.copies - 1) // swarm.copies


def _step_by_rule(swarm: Swarm, state: Ints, watching: Floats | None, rng: Generator) -> Ints:
    """A bee in state i goes to state j with the chance that the rule gives for what she sees."""
    seen = np.dstack([_seen(state == each, watching) for each in range(swarm.k + 1)])
    seen[seen.sum(axis=-1) == 0, 0] = 1  # She has no neighbours.
    sights, sight = np.unique(seen.reshape(-1, swarm.k + 1), axis=0, return_inverse=True)
    chances = moves(swarm, sights, chances=True)[sight.reshape(len(state), -1), state]
    passed = (rng.random((*state.shape, 1)) >= chances.cumsum(axis=-1)).sum(axis=-1)
    return np.where(passed > swarm.k, state, passed)


def _swap_neighbours(arrays: list[NDArray], hop: float, watching: Floats, rng: Generator) -> None:
    """Random neighbours swap places, pair after pair: a bee moves `hop` times on average."""
    runs, bees = arrays[0].shape
    pairs, swaps = np.argwhere(watching), rng.poisson(hop * bees / 2, runs)
    for done in range(swaps.max()):
        run = np.flatnonzero(swaps > done)
        one, other = rng.choice(pairs, len(run)).T
        for array in arrays:
            array[run, one], array[run, other] = array[run, other], array[run, one]
