"""What theory can say of the swarm on screen: at its size, by its criterion, from its start."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.settings import SWARM_KEYS
from ..state.snapshot import Snapshot
from . import law
from .longrun import Sample, leads
from .study import Study
from .trajectories import Course, course, course_task, is_quick

#: A lead of this many standard deviations holds over 95% of the time, whatever its law (Cantelli).
_CLEAR = 4.5
#: A site that is found less often than this, per step, may never be seen to take its share.
_RARELY = 1e-5
_QUICK_EXACT_LAW = 2500  # Bees.


class Odds(NamedTuple):
    """A finite swarm's long run: how often nobody (entry 0) and each site wins, and mean shares."""

    chances: np.ndarray
    shares: np.ndarray
    exact: bool


class Prospect(NamedTuple):
    """`odds` is None where theory has none to give for this many bees."""

    swarm: sc.Swarm
    criterion: str
    course: Course
    odds: Odds | None = None

    def counted(self, sample: Sample | None) -> "Prospect":
        """With the odds of a settled sample, if theory has none."""
        if self.odds or not (sample and sample.settled and sample.swarm == self.swarm):
            return self
        shares = sample.counts.mean(axis=(0, 1)) / self.swarm.n
        return self._replace(odds=Odds(leads(sample, self.criterion).mean, shares, exact=False))


@lru_cache(maxsize=64)  # The plan and its task both ask.
def _clear_odds(swarm: sc.Swarm, start: str, update: str, criterion: str) -> Odds | None:
    """The common case, which needs no more than the Gaussian's widths: one site is far ahead."""
    if law.why_no_law(swarm, start) or law.step_gap(swarm, update) > 3 * law.USABLE_GAP:
        return None
    final = sc.fixed_point(swarm)
    site = int(sc.winner(final, criterion))
    if not site or law.founders(swarm, final, site) < 2:
        return None
    unit, strong = np.eye(swarm.k), criterion == "strong"
    rows = np.vstack([unit[site - 1] - (1 + strong) * np.delete(unit, site - 1, 0), unit.sum(0)])
    margins = rows @ final[1:]
    margins[-1] -= 0.2 * strong
    try:
        variances = (rows @ law.covariance(swarm) @ rows.T).diagonal()
    except ValueError:  # Next to nothing pulls this swarm back.
        return None
    if (margins**2 < _CLEAR**2 * variances).any():
        return None
    return Odds(np.eye(swarm.k + 1)[site], final, exact=False)


def _odds(swarm: sc.Swarm, start: str, update: str, criterion: str) -> Odds | None:
    if swarm.rule is not None:
        return None
    if clear := _clear_odds(swarm, start, update, criterion):
        return clear
    if law.why_no_law(swarm, start) or (gap := law.step_gap(swarm, update)) > law.USABLE_GAP:
        return None
    final = sc.fixed_point(swarm)
    rivals = [int(site) + 1 for site in np.argsort(-final[1:])[:2] if final[site + 1] > 0]
    if not rivals or swarm.n * final[0] * law.searches(swarm)[rivals[0] - 1] < _RARELY:
        return None
    bell_shaped = min(law.founders(swarm, final, site) for site in rivals) >= 20
    if swarm.n <= (_QUICK_EXACT_LAW if bell_shaped else sc.EXACT_LIMIT):
        method, shares = "exact", sc.marginals(swarm) @ np.arange(swarm.n + 1) / swarm.n
    elif bell_shaped:
        method, shares = "gaussian", final
    else:
        return None
    sites = sc.win_probabilities(swarm, method, criterion, progress=False)
    exact = method == "exact" and swarm.model == "simplified" and gap <= law.UNSEEN_GAP
    return Odds(np.append(max(1 - sites.sum(), 0), sites), shares, exact)


def prospect(swarm: sc.Swarm, start: str, update: str, criterion: str, horizon: int) -> Prospect:
    path = course(swarm, start, horizon)
    return Prospect(swarm, criterion, path, _odds(swarm, start, update, criterion))


class HeadlineModel(Study):
    """The theory behind the sentence on top of a tab."""

    inputs = (*SWARM_KEYS, "start", "update", "criterion", "horizon")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        asked = s.swarm, s.start, s.update, s.criterion
        arguments = (*asked, s.horizon)
        if s.swarm.rule is not None:
            return {"prospect": Task(prospect, arguments, Pace.SOON)}
        if law.why_no_law(s.swarm, s.start) or _clear_odds(*asked):
            pace = Pace.NOW if is_quick(s.swarm) else Pace.SOON
            return {"prospect": Task(prospect, arguments, pace)}
        # The exact law needs a compiled kernel. Until that is ready, the infinite swarm speaks.
        return {
            "prospect": Task(prospect, arguments, Pace.SOON, kernels=True),
            "theory": course_task(s),
        }

    @property
    def prospect(self) -> Prospect | None:
        """The newest that is known. While a slider moves it may be one move behind."""
        results = self.results
        if "prospect" in results or "theory" not in results:
            return results.get("prospect")
        return Prospect(self.settings.swarm, self.settings.criterion, results["theory"])
