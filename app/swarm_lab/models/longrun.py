"""Samples of a swarm's long run, which say whether they are evidence.

Runs begin with the bees spread evenly, and are measured only once they have had time to forget
that. A swarm too slow for the budget begins from draws of the stationary law instead. Such runs
cannot disagree with the theory, and their sample is marked.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import swarm_core as sc
from swarm_core.measures.intervals import mean_and_margin
from swarm_core.model.rules import search_rates
from swarm_core.theory import validity
from swarm_core.theory.settling import share_variances, time_scales

from ..runtime.jobs import Task
from ..state.snapshot import Snapshot
from . import law
from .sampling import (
    LONGEST_RUN_SECONDS,
    Chances,
    chances,
    event_seconds,
    simulation,
    sliced_runs,
    step_seconds,
    theory,
)

SAMPLES_PER_RUN = 40
_FIRST_RUNS, _FEWEST_RUNS = 5, 8
_SHORTEST_RUN = 60


class Effort(NamedTuple):
    """Nominal seconds to spend, and how many more if that lets the runs settle."""

    seconds: float
    most_seconds: float
    fewest_runs: int
    most_runs: int
    #: How many independent moments a settled run must be worth.
    moments: int


FOR_A_DOT = Effort(0.03, 0.3, 12, 96, 1)
FOR_A_LAW = Effort(0.5, 1.5, 16, 400, 5)


@dataclass(frozen=True, eq=False)
class Sample:
    """Counts late in independent runs, shape (runs, times, k+1)."""

    swarm: sc.Swarm
    counts: np.ndarray
    #: The first and the last step at which they were taken.
    steps: tuple[int, int]
    #: Whether the runs began away from the answer and had time to reach it.
    settled: bool = True
    #: Whether they began from the theory's own answer.
    drawn: bool = False
    #: Whether they are a fair sample of the long run, so that an error bar means something.
    fair: bool = True
    #: Whether the stationary law describes the swarm.
    lawful: bool = True
    #: How many independent moments one run is worth.
    worth: float = 1.0

    @property
    def runs(self) -> int:
        return len(self.counts)


def _step_seconds(swarm: sc.Swarm, update: str) -> float:
    """As `step_seconds`, for a swarm near its fixed point, where few bees change in a step."""
    if not swarm.solvable or swarm.timed:
        return step_seconds(swarm, update)
    passive, begins = validity.turnover(swarm)
    changes = swarm.n * passive * begins
    if update == "sequential":
        return 2e-8 + 2 * changes * event_seconds(swarm)
    return step_seconds(swarm) * min(0.25 + changes / 40, 1)


def _even(swarm: sc.Swarm) -> np.ndarray:
    """As many bees at each site that can be found as there are passive ones."""
    occupied = np.append(True, search_rates(swarm) > 0)
    return occupied / occupied.sum()


class _Schedule(NamedTuple):
    origin: str | np.ndarray
    runs: int
    skipped: int
    every: int
    #: What the sample will say of itself.
    blank: Sample


def _schedule(swarm: sc.Swarm, start: str, update: str, effort: Effort) -> _Schedule:
    cost, lawful = _step_seconds(swarm, update), not law.why_no_law(swarm, start)
    if _FEWEST_RUNS * _SHORTEST_RUN * cost > LONGEST_RUN_SECONDS:
        other = ", or let them decide all at once" * (update == "sequential")
        raise ValueError(f"{swarm.n:,} such bees are too many to simulate live: lower N{other}")
    gap = validity.step_gap(swarm, update) if lawful else math.inf
    usual, most = effort.seconds / cost, effort.most_seconds / cost
    origin = _even(swarm) if lawful else start
    burn_in, memory = time_scales(swarm, origin, most / effort.fewest_runs)
    # Where draws of the law would be wrong, even a rough sample of settled runs is better.
    moments = effort.moments if gap <= law.UNSEEN_GAP else 1
    shortest = burn_in + max(2 * memory * moments, 2 * SAMPLES_PER_RUN)
    from_theory = not lawful and start == "fixed_point"
    settled = shortest * effort.fewest_runs <= most and not from_theory
    drawn = from_theory or (not settled and gap <= law.USABLE_GAP)
    if settled:
        runs = int(np.clip(usual / (burn_in + shortest), effort.fewest_runs, effort.most_runs))
        length = max(usual / runs, shortest, min(2 * burn_in, most / runs / 2))
        measured = min(length - burn_in, 3 * SAMPLES_PER_RUN * max(memory, 1))
    else:
        origin = "stationary" if drawn and lawful else start
        wanted = effort.most_runs // 4 if drawn else effort.fewest_runs
        steps = max(_SHORTEST_RUN, (usual if drawn else max(usual, most / 2)) / wanted)
        runs = wanted if steps > _SHORTEST_RUN else max(_FEWEST_RUNS, int(usual / steps))
        burn_in, measured = steps / 3, 2 * steps / 3
    every = max(1, round(measured / SAMPLES_PER_RUN))
    skipped = math.ceil(burn_in / every)
    blank = Sample(
        swarm,
        np.empty((runs, SAMPLES_PER_RUN, swarm.k + 1), dtype=np.int32),
        ((skipped + 1) * every, (skipped + SAMPLES_PER_RUN) * every),
        settled=settled,
        drawn=drawn,
        fair=settled or (drawn and gap <= law.UNSEEN_GAP),
        lawful=lawful,
        worth=float(np.clip(measured / (2 * max(memory, 1)), 1, SAMPLES_PER_RUN)),
    )
    return _Schedule(origin, runs, skipped, every, blank)


def long_run(
    swarm: sc.Swarm, start: str, update: str, seed: int, effort: Effort = FOR_A_LAW
) -> Iterator[tuple[float, Sample]]:
    """The sample so far, a few runs at a time. `start` counts only where the long run needs it."""
    origin, runs, skipped, every, sample = _schedule(swarm, start, update, effort)
    steps, done = (skipped + SAMPLES_PER_RUN) * every, 0
    for batch in sliced_runs(swarm, steps, runs, seed, origin, update, every):
        sample.counts[done : done + len(batch)] = batch[:, -SAMPLES_PER_RUN:]
        done += len(batch)
        yield done / runs, replace(sample, counts=sample.counts[:done])


def long_run_tasks(s: Snapshot) -> dict[str, Task]:
    """What the histograms and the chances share: the "sample", and why a swarm is "lawless"."""
    update = s.swarm.update_for(s.update)
    return {
        "lawless": theory(law.why_no_gaussian, s.swarm, s.start, quick=True),
        "sample": simulation(long_run, s.swarm, s.start, update, s.seed, enough=_FIRST_RUNS),
    }


def mean_shares(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """Each state's mean share, and the half-width of its 95% interval; NaN if there is none.

    Where a site now and then takes over a small swarm, a few runs may all miss that, and agree
    far too well. So their scatter is never taken to be less than the stationary law implies.
    """
    swarm = sample.swarm
    least = np.zeros(swarm.k + 1)
    if sample.lawful and sample.fair:
        final = sc.fixed_point(swarm)
        skewed = [validity.founders(swarm, final, site) < 10 for site in range(1, swarm.k + 1)]
        if any(skewed):
            least[1:] = np.where(skewed, share_variances(swarm), 0) / sample.worth
    shares, margin = mean_and_margin(sample.counts.mean(axis=1) / swarm.n, least)
    return shares, margin if sample.fair else np.full_like(margin, np.nan)


@lru_cache(maxsize=32)  # A plot, its legend and its note all ask for the results.
def leads(sample: Sample, criterion: str) -> Chances:
    """How often each site led. An unfair sample gets no interval."""
    found = chances(sample.counts, criterion, sample.worth)
    none = np.full_like(found.mean, np.nan)
    return found if sample.fair else found._replace(low=none, high=none)
