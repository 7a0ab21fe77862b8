"""Simulations of bounded cost, in slices.

Budgets are in nominal seconds, estimated from the settings and never from a clock, so that a link
gives the same numbers on every machine.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

import swarm_core as sc

from ..runtime.jobs import Pace, Task

SLICE_SECONDS = 0.03
LONGEST_RUN_SECONDS = 1.5
SAMPLES_PER_RUN = 40
NO_LAW = "at λ = 1 nobody searches, so a finite swarm ends all passive and has no stationary law"


def step_seconds(swarm: sc.Swarm, update: str = "parallel") -> float:
    """Roughly what one step of one run costs."""
    if swarm.model == "les":
        passive = swarm.n * sc.fixed_point(swarm)[0]
        lengths = max(swarm.qualities) * math.exp(swarm.sigma * math.sqrt(math.log(swarm.n)))
        return 3e-7 + min(passive * 4e-8, swarm.k * (lengths + 24) * 6e-8)
    states = swarm.k * (5 if swarm.sigma else 1)
    if update == "sequential":
        return 1e-8 + 2 * swarm.n * swarm.q0 / min(swarm.qualities) * (2e-8 + 1e-9 * states)
    return 2e-7 * states


def affordable_runs(swarm: sc.Swarm, steps: int, update: str, wanted: int, budget: float) -> int:
    seconds = steps * step_seconds(swarm, update)
    if seconds > LONGEST_RUN_SECONDS:
        raise ValueError(
            f"{steps:,} steps of {swarm.n:,} such bees are too much to simulate live: "
            "shorten the time, or lower N"
        )
    return max(1, min(wanted, int(budget / seconds)))


def sliced_runs(
    swarm: sc.Swarm, steps: int, runs: int, seed: int, start: str,
    update: str = "parallel", every: int = 1,
) -> Iterator[np.ndarray]:  # fmt: skip
    """The counts of `simulate` with these arguments, a few runs at a time."""
    rng = np.random.default_rng(seed)
    batch = max(1, int(SLICE_SECONDS / (1e-4 + steps * step_seconds(swarm, update))))
    for done in range(0, runs, batch):
        size = min(batch, runs - done)
        yield sc.simulate(swarm, steps, size, rng, start, update, every, threads=1).counts


def simulation(function: Callable[..., object], swarm: sc.Swarm, *arguments: object) -> Task:
    everything = swarm.model == "les" or "sequential" in arguments
    return Task(function, (swarm, *arguments), Pace.LATER, kernels=everything)


class Sample(NamedTuple):
    """Counts in the stationary state, shape (runs, times, k+1). The runs are independent."""

    counts: np.ndarray
    #: Whether the runs were too short to forget the draws from theory with which they began.
    brief: bool


def stationary_sample(
    swarm: sc.Swarm, seed: int, budget: float = 0.5, fewest_runs: int = 100
) -> Iterator[tuple[float, Sample]]:
    """Runs that begin with a draw from the stationary law, so that they need no long burn-in.

    They last three relaxation times if the budget allows, and their first third is dropped.
    """
    if swarm.lam == 1:
        raise ValueError(NO_LAW)
    affordable, relaxation = budget / step_seconds(swarm), sc.relaxation_time(swarm)
    rows = SAMPLES_PER_RUN * 3 // 2
    every = max(2, math.ceil(min(3 * relaxation, affordable / fewest_runs) / rows))
    steps = every * rows
    runs = int(np.clip(affordable / steps, 8, 4 * fewest_runs))
    counts = np.empty((runs, SAMPLES_PER_RUN, swarm.k + 1), dtype=np.int32)
    done = 0
    for batch in sliced_runs(swarm, steps, runs, seed, "stationary", every=every):
        counts[done : done + len(batch)] = batch[:, -SAMPLES_PER_RUN:]
        done += len(batch)
        yield done / runs, Sample(counts[:done], brief=steps < relaxation)


def mean_and_margin(by_run: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over independent runs, along axis 0, and the half-width of its 95% interval."""
    runs = len(by_run)
    if runs < 2:
        return by_run[0], np.ones_like(by_run[0])
    return by_run.mean(axis=0), stdtrit(runs - 1, 0.975) * by_run.std(axis=0, ddof=1) / runs**0.5


class Chances(NamedTuple):
    """How often nobody (entry 0) and each site won, with a 95% interval."""

    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray
    runs: int


def chances(counts: np.ndarray, criterion: str) -> Chances:
    """Count the winners in counts of shape (runs, times, k+1).

    Moments of one run are correlated, so the spread between runs sets how many independent
    samples they are worth, and Wilson's interval for that many is given.
    """
    runs, times, states = counts.shape
    won = sc.winner(counts, criterion)[..., None] == np.arange(states)
    p, margin = mean_and_margin(won.mean(axis=1))
    z = 1.96
    worth = np.clip(p * (1 - p) * z**2 / np.maximum(margin, 1e-12) ** 2, runs, runs * times)
    centre = (p + z**2 / (2 * worth)) / (1 + z**2 / worth)
    half = z * np.sqrt(p * (1 - p) / worth + (z / (2 * worth)) ** 2) / (1 + z**2 / worth)
    return Chances(p, np.clip(centre - half, 0, p), np.clip(centre + half, p, 1), runs)
