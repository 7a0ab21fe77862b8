"""What theory can say of the swarm on screen: at its size, by its criterion, from its start."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import swarm_core as sc
from swarm_core.measures.switching import Switch, switch
from swarm_core.model.changes import Timeline
from swarm_core.model.rules import search_rates
from swarm_core.theory import validity

from ..runtime.jobs import Pace, Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .longrun import Sample, leads
from .study import Study
from .trajectories import Trajectory, trajectory, trajectory_task
from .wins import predicted

#: A site that is found less often than this, per step, may never be seen to take its share.
_RARELY = 1e-5
_QUICK_EXACT_LAW = 2500  # Bees.


class Odds(NamedTuple):
    """A finite swarm's long run: how often nobody (entry 0) and each site wins, and mean shares."""

    chances: np.ndarray
    shares: np.ndarray
    exact: bool


class Prediction(NamedTuple):
    """`odds` is None where theory has none to give for this many bees."""

    swarm: sc.Swarm
    criterion: str
    path: Trajectory
    odds: Odds | None = None

    def counted(self, sample: Sample | None) -> "Prediction":
        """With the odds of a settled sample, if theory has none."""
        if self.odds or not (sample and sample.settled and sample.swarm == self.swarm):
            return self
        shares = sample.counts.mean(axis=(0, 1)) / self.swarm.n
        return self._replace(odds=Odds(leads(sample, self.criterion).mean, shares, exact=False))


@lru_cache(maxsize=64)  # The plan and its task both ask.
def _clear_odds(swarm: sc.Swarm, start: str, update: str, criterion: str) -> Odds | None:
    """The common case, which needs no more than the Gaussian's widths: one site is far ahead."""
    if law.why_no_law(swarm, start) or validity.step_gap(swarm, update) > 3 * law.USABLE_GAP:
        return None
    final = sc.fixed_point(swarm)
    site = int(sc.winner(final, criterion))
    if not site or validity.founders(swarm, final, site) < 2:
        return None
    try:
        clear = validity.clear_winner(final, law.covariance(swarm), criterion)
    except ValueError:  # Next to nothing pulls this swarm back.
        return None
    return Odds(np.eye(swarm.k + 1)[site], final, exact=False) if clear else None


def _odds(swarm: sc.Swarm, start: str, update: str, criterion: str) -> Odds | None:
    if clear := _clear_odds(swarm, start, update, criterion):
        return clear
    if law.why_no_law(swarm, start) or (gap := validity.step_gap(swarm, update)) > law.USABLE_GAP:
        return None
    final = sc.fixed_point(swarm)
    rivals = [int(site) + 1 for site in np.argsort(-final[1:])[:2] if final[site + 1] > 0]
    if not rivals or swarm.n * final[0] * search_rates(swarm)[rivals[0] - 1] < _RARELY:
        return None
    bell_shaped = min(validity.founders(swarm, final, site) for site in rivals) >= 20
    if swarm.n <= (_QUICK_EXACT_LAW if bell_shaped else sc.EXACT_LIMIT):
        method, shares = "exact", sc.marginals(swarm) @ np.arange(swarm.n + 1) / swarm.n
    elif bell_shaped:
        method, shares = "gaussian", final
    else:
        return None
    exact = method == "exact" and not swarm.timed and gap <= law.UNSEEN_GAP
    return Odds(predicted(swarm, method, criterion), shares, exact)


def prediction(
    swarm: sc.Swarm, start: str, update: str, criterion: str, horizon: int
) -> Prediction:
    path = trajectory(swarm, start, horizon)
    return Prediction(swarm, criterion, path, _odds(swarm, start, update, criterion))


class Switching(NamedTuple):
    timeline: Timeline
    criterion: str
    found: Switch


def switching(timeline: Timeline, start: str, criterion: str) -> Switching:
    return Switching(timeline, criterion, switch(timeline, start, criterion))


class HeadlineModel(Study):
    """The theory behind the sentence on top of a tab. It predicts the swarm after any change."""

    inputs = (*WORLD_KEYS, "start", "update", "criterion", "horizon")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        tasks = self._predicting(s.after_change())
        if s.timeline.steps:
            timeline = Timeline(s.swarm.any_size(), s.timeline.changes)
            pace = Pace.LATER if s.swarm.timed and not s.swarm.quick else Pace.SOON  # Seconds.
            tasks["switching"] = Task(switching, (timeline, s.start, s.criterion), pace)
        return tasks

    def _predicting(self, s: Snapshot) -> dict[str, Task]:
        asked = s.swarm, s.start, s.update, s.criterion
        arguments = (*asked, s.horizon)
        if law.why_no_law(s.swarm, s.start) or _clear_odds(*asked):
            pace = Pace.NOW if s.swarm.quick else Pace.SOON
            return {"prediction": Task(prediction, arguments, pace)}
        # The exact law takes longer. Until it is ready, the infinite swarm speaks.
        return {
            "prediction": Task(prediction, arguments, Pace.SOON, kernels=True, spare=s.swarm.quick),
            "theory": trajectory_task(s),
        }

    def contested_only_at(self, mu: float) -> bool:
        """Whether one site is all but sure to lead, and would no longer be at this higher μ."""
        s, known = self.settings, self.prediction
        if not (known and known.odds and known.odds.chances[1:].max() > 0.99 and s.mu < mu):
            return False
        return not _clear_odds(known.swarm.replace(mu=mu), s.start, s.update, s.criterion)

    @property
    def prediction(self) -> Prediction | None:
        """The newest that is known. While a slider moves it may be one move behind."""
        results = self.results
        if "prediction" in results or "theory" not in results:
            return results.get("prediction")
        return Prediction(self.settings.timeline.final, self.settings.criterion, results["theory"])
