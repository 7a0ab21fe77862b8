"""Simulations of bounded cost, in slices.

Budgets are in nominal seconds, estimated from the settings and never from a clock, so that a link
gives the same numbers on every machine.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import swarm_core as sc

from ..runtime.jobs import Pace, Task

SLICE_SECONDS = 0.03
LONGEST_RUN_SECONDS = 1.5
#: What one call of a rule in plain Python costs, with the draws that follow it.
RULE_SECONDS = 3e-5


def _states(swarm: sc.Swarm) -> int:
    return swarm.k * (5 if swarm.sigma and swarm.rule is None else 1)


def event_seconds(swarm: sc.Swarm) -> float:
    """Roughly what one bee's move costs under the sequential update."""
    return RULE_SECONDS if swarm.own_rule else 2e-8 + 1e-9 * _states(swarm)


def step_seconds(swarm: sc.Swarm, update: str = "parallel") -> float:
    """Roughly what one step of one run costs."""
    if swarm.model == "les":
        passive = swarm.n * sc.fixed_point(swarm)[0]
        lengths = max(swarm.qualities) * math.exp(swarm.sigma * math.sqrt(math.log(swarm.n)))
        return 3e-7 + min(passive * 4e-8, swarm.k * (lengths + 24) * 6e-8)
    if update == "sequential":
        return 1e-8 + 2 * swarm.n * _stop_rate(swarm) * event_seconds(swarm)
    return RULE_SECONDS if swarm.own_rule else 2e-7 * _states(swarm)


def _stop_rate(swarm: sc.Swarm) -> float:
    """The highest rate at which a dancer leaves her site, when all states are equally full."""
    if swarm.rule is None:
        return swarm.q0 / min(swarm.qualities)
    seen = np.full(swarm.k + 1, 1 / (swarm.k + 1))
    sc.trajectory(swarm, [1e-6], seen)  # This names what is wrong with a faulty rule.
    moves = np.array(swarm.rule(swarm, seen), dtype=float)
    np.fill_diagonal(moves, 0)
    return float(moves[1:].sum(axis=1).max())


def affordable_runs(swarm: sc.Swarm, steps: int, update: str, wanted: int, budget: float) -> int:
    seconds = steps * step_seconds(swarm, update)
    if seconds > LONGEST_RUN_SECONDS:
        raise ValueError(
            f"{steps:,} steps of {swarm.n:,} such bees are too much to simulate live: "
            "shorten the time, or lower N"
        )
    return max(1, min(wanted, int(budget / seconds)))


def sliced_runs(
    swarm: sc.Swarm, steps: int, runs: int, seed: int, start: str | np.ndarray,
    update: str = "parallel", every: int = 1,
) -> Iterator[np.ndarray]:  # fmt: skip
    """The counts of `simulate` with these arguments, a few runs at a time."""
    rng = np.random.default_rng(seed)
    batch = max(1, int(SLICE_SECONDS / (1e-4 + steps * step_seconds(swarm, update))))
    for done in range(0, runs, batch):
        size = min(batch, runs - done)
        run = sc.simulate(swarm, steps, size, rng, start, update, every, threads=1, progress=False)
        yield run.counts


def simulation(function: Callable[..., object], swarm: sc.Swarm, *arguments: object) -> Task:
    everything = swarm.model == "les" or swarm.rule is not None or "sequential" in arguments
    return Task(function, (swarm, *arguments), Pace.LATER, kernels=everything)


def theory(function: Callable[..., object], swarm: sc.Swarm, *rest: object, quick: bool) -> Task:
    """A rule may be anyone's code and take any time, so it is never called on the event loop."""
    return Task(function, (swarm, *rest), Pace.NOW if quick and swarm.rule is None else Pace.SOON)


def mean_and_margin(by_run: np.ndarray, least: ArrayLike = 0) -> tuple[np.ndarray, np.ndarray]:
    """The mean over independent runs, along axis 0, and the half-width of its 95% interval.

    `least` is the smallest variance between runs that is to be believed.
    """
    from scipy.special import stdtrit  # The first picture must not wait for SciPy.

    runs = len(by_run)
    if runs < 2:
        return by_run[0], np.ones_like(by_run[0])
    variance = np.maximum(by_run.var(axis=0, ddof=1), least)
    return by_run.mean(axis=0), stdtrit(runs - 1, 0.975) * np.sqrt(variance / runs)


class Chances(NamedTuple):
    """How often nobody (entry 0) and each site won, with a 95% interval."""

    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray
    runs: int


def chances(counts: np.ndarray, criterion: str, worth: float | None = None) -> Chances:
    """Count the winners in counts of shape (runs, times, k+1).

    Moments of one run are correlated, so the spread between runs sets how many independent
    samples they are worth, and Clopper and Pearson's interval for that many is given. Where it is
    known that a run is `worth` only so many moments, it is never counted for more.
    """
    from scipy.special import betaincinv

    runs, times, states = counts.shape
    won = sc.winner(counts, criterion)[..., None] == np.arange(states)
    p, margin = mean_and_margin(won.mean(axis=1))
    seen = np.where(margin > 0, p * (1 - p) * (1.96 / np.maximum(margin, 1e-12)) ** 2, np.inf)
    most = worth if worth is not None else np.where(margin > 0, times, 1)
    trials = np.clip(seen, runs, runs * most)
    wins, losses = p * trials, (1 - p) * trials
    low = np.where(p > 0, betaincinv(np.maximum(wins, 1e-9), losses + 1, 0.025), 0)
    high = np.where(p < 1, betaincinv(wins + 1, np.maximum(losses, 1e-9), 0.975), 1)
    return Chances(p, low, high, runs)
