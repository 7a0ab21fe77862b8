"""Judges of answers. Each says what is wrong, in words that follow the answer's name, or ""."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import swarm_core as sc

Judge = Callable[[Any], str]
_NO_FUNCTION = "should be a function"
_TRIALS = 20_000


@dataclass(frozen=True)
class Near:
    """One number or several, each within `margin` of the truth. The default allows for a share
    that has been rounded to a whole percentage.
    """

    truth: ArrayLike
    margin: ArrayLike = 0.0051

    def __call__(self, answer: Any) -> str:
        truth = np.ravel(self.truth)
        shape = "one number" if truth.size == 1 else f"a list of {truth.size} numbers"
        try:
            given = np.ravel(np.asarray(answer, float))
        except (TypeError, ValueError):
            return f"should be {shape}"
        if given.size != truth.size:
            return f"should be {shape}"
        right = np.abs(given - truth) <= self.margin
        if right.all():
            return ""
        if truth.max() <= 1 < given.max():
            return "should be on a scale from 0 to 1: write 0.5 for 50%"
        return f"is not right yet{' in every entry' * bool(right.any())}"


def within(share: float, truth: ArrayLike) -> Near:
    """Right to within a `share` of the truth."""
    return Near(truth, share * np.abs(truth))


def bee(step: Any) -> str:
    """Ask one bee many times what she does next, and compare the model's chances."""
    if not callable(step):
        return _NO_FUNCTION
    swarm, dice = sc.Swarm(), random.Random(1)
    counts = np.array([5, 1, 0, 2, 4, 8])
    bees = np.repeat(np.arange(6), counts).tolist()
    moves = sc.paper_rule(swarm, counts / counts.sum())
    for state in range(6):
        after = [step(state, bees, dice) for _ in range(_TRIALS)]
        if not all(isinstance(each, int | np.integer) and 0 <= each <= 5 for each in after):
            return "should always return a whole number from 0 to 5"
        chances = np.where(np.arange(6) == state, 0, moves[state])
        chances[state] = 1 - chances.sum()
        seen = np.bincount(after, minlength=6) / _TRIALS
        if (np.abs(seen - chances) > 4.5 * np.sqrt(chances * (1 - chances) / _TRIALS)).any():
            verb = "stop" if state else "start"
            if seen[state] == 1:
                return f"never lets a bee {verb} dancing"
            return f"does not yet {verb} dances with the right chances"
    return ""


def rule(truth: Callable[[sc.Swarm, np.ndarray], ArrayLike]) -> Judge:
    """A rule that gives the same moves as `truth`, for any shares and any number of sites."""

    def judge(answer: Any) -> str:
        if not callable(answer):
            return _NO_FUNCTION
        rng = np.random.default_rng(1)
        for qualities in [(10, 10), (9, 10), (3, 5, 7, 9, 10)]:
            swarm = sc.Swarm(qualities=qualities)
            shares, moving = rng.dirichlet(np.ones(swarm.k + 1)), ~np.eye(swarm.k + 1, dtype=bool)
            try:
                moves = answer(swarm, shares.copy())
            except Exception as error:
                error.add_note(f"for {swarm.k} sites")
                raise
            if np.shape(moves) != moving.shape:
                return "should return the table of moves"
            given = np.asarray(moves)[moving]
            if np.allclose(given, sc.paper_rule(swarm, shares)[moving]):
                return "is still the paper's rule"
            if not np.allclose(given, np.asarray(truth(swarm, shares))[moving]):
                return (
                    "works for two sites, but not for more" if swarm.k > 2 else "is not right yet"
                )
        return ""

    return judge


def departure(leave: Any) -> str:
    """A function that finds the same quorum in one run as `sc.quorum` does."""
    if not callable(leave):
        return _NO_FUNCTION
    run = sc.simulate(sc.Swarm(n=20), steps=60, runs=40, seed=1)
    for needed in (4, 6, 10, 20):
        for counts, site, time in zip(run.counts, *sc.quorum(run, needed / 20), strict=True):
            given = leave(counts, needed)
            if not site and given is not None:
                return "should return None for a swarm that never leaves"
            if site and np.shape(given) != (2,):
                return "should return a site and a step for a swarm that leaves"
            if site and tuple(given) != (site, time):
                return "does not yet find the right site and step in every run"
    return ""
