"""Stop signals: runs, fixed points and the flow between two sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.model.changes import Timeline
from swarm_core.theory.branches import Branches, search_branches
from swarm_core.theory.rule_flow import at_rest, slope_at
from swarm_core.theory.signals import past_parting, signalling

from ..runtime.jobs import Pace, Task
from ..state.settings import DEFAULTS, PIN_KEYS, Settings
from ..state.snapshot import Snapshot
from .base import by_state
from .sampling import affordable_runs, simulation, sliced_runs
from .study import Results, Study

TWINS = (10.0, 10.0)
CONTESTS = {"two": TWINS, "near": (10.0, 9.5), "three": (10.0,) * 3}
BUDGET_SECONDS = 3.0
#: The ends that the β axis and its slider may have. There are few, so that the frame seldom moves.
REACHES = (0.002, 0.01, 0.05, 0.2)
_RECORDS = 120
_GRID = np.arange(0.06, 0.9, 0.12)

Start = str | tuple[float, ...]


def rivals(swarm: sc.Swarm) -> tuple[int, int]:
    """The two best sites, in the order of their numbers."""
    first, second = sorted(swarm.ranking[:2])
    return first, second


def reach(swarm: sc.Swarm, beta: float) -> float:
    """The end of the β axis: past any second outcome's likely beginning, and past β."""
    wanted = max(past_parting(swarm), beta)
    return next((end for end in REACHES if end >= wanted), REACHES[-1])


def diagram(swarm: sc.Swarm, top: float) -> Iterator[tuple[float, Branches | None]]:
    """The branches for β from 0 to `top`."""
    count, rounds, each = (24, 7, 6) if swarm.cacheable and swarm.k <= 5 else (10, 4, 3)
    # The first β is a hair above 0, where at λ = 1 equal sites have a line of fixed points.
    grid = top * np.linspace(0.01, 1, count) ** 2
    yield from search_branches(partial(signalling, swarm), grid, rounds=rounds, each=each)


@dataclass(frozen=True)
class Runs:
    swarm: sc.Swarm
    times: np.ndarray
    #: Shape (runs, len(times), k+1).
    shares: np.ndarray
    #: For each run, the site with strong consensus at the last time, or 0.
    winners: np.ndarray
    #: Whether all the runs are here.
    complete: bool

    @property
    def runs(self) -> int:
        return len(self.shares)


def _begun(swarm: sc.Swarm, start: Start) -> str | np.ndarray:
    """A settled swarm is one that has settled before the signals begin."""
    if start == "fixed_point":
        return sc.fixed_point(signalling(swarm, 0))
    return start if isinstance(start, str) else np.array(start)


def runs(
    swarm: sc.Swarm, beta: float, start: Start, update: str, horizon: int, wanted: int, seed: int
) -> Iterator[tuple[float, Runs]]:
    first, swarm = _begun(swarm, start), signalling(swarm, beta)
    count = affordable_runs(Timeline(swarm), horizon, update, wanted, BUDGET_SECONDS)
    # The first rush to the dance floor is over in a few steps, and the parting takes thousands.
    spaced = np.append(np.geomspace(1, min(horizon, 60), 14), np.linspace(0, horizon, _RECORDS + 1))
    times = np.unique(spaced.round().astype(np.int64))
    counts = np.empty((0, len(times), swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, horizon, count, seed, first, update):
        counts = np.concatenate([counts, batch[:, times]])
        winners = sc.winner(counts[:, -1], "strong")
        yield (
            len(counts) / count,
            Runs(swarm, times, counts / swarm.n, winners, len(counts) == count),
        )


@dataclass(frozen=True)
class Landscape:
    """What the theory says at one β."""

    swarm: sc.Swarm
    points: list[sc.FixedPoint]
    #: For two sites, places and the flow there, each of shape (arrows, 2); otherwise empty.
    places: np.ndarray
    flow: np.ndarray


def landscape(swarm: sc.Swarm, beta: float) -> Landscape:
    swarm = signalling(swarm, beta)
    points = sc.fixed_points(swarm, progress=False)  # This names what is wrong with a faulty rule.
    places: list[np.ndarray] = []
    if swarm.k == 2:
        slow = [at_rest(swarm, split) for split in np.arange(0.05, 1, 0.1)]
        places = [place for place in slow if place is not None]
        grid = np.array([(x, y) for x in _GRID for y in _GRID if x + y < 0.95])
        taken = np.array([*places, *(point.fractions[1:] for point in points)]).reshape(-1, 2)
        places += list(grid[(np.abs(grid[:, None] - taken).max(axis=2) > 0.06).all(axis=1)])
    flow = np.array([slope_at(swarm, place) for place in places])
    return Landscape(swarm, points, np.reshape(places, (-1, 2)), flow.reshape(-1, 2))


def _refuse(reason: str) -> None:
    raise ValueError(reason)


class StopSignalsModel(Study):
    """`stand_in`: whether two equal sites take the place of the usual five, until those change."""

    inputs = (*PIN_KEYS, "horizon", "stop", "contest", "pin")
    pinnable = ("diagram",)
    carried = ("origin",)
    #: The two best sites' shares at which the portrait's run begins, if they were chosen.
    origin: tuple[float, float] | None = None

    def __init__(self, settings: Settings, stand_in: bool) -> None:
        self._may_stand_in = stand_in
        super().__init__(settings)

    def contest(self, s: Snapshot | Settings) -> str:
        """The setting of that name, with "auto" resolved."""
        if s.contest != "auto":
            return s.contest
        final = s.timeline.final
        usual = all(getattr(final, key) == DEFAULTS[key] for key in ("qualities", "discovery"))
        return "two" if self._may_stand_in and usual and s.rule is None else "same"

    def sites(self, s: Snapshot | Settings) -> sc.Swarm:
        """The swarm after any change, but before stop signals, which its model may not have."""
        swarm = s.timeline.final
        if (contest := self.contest(s)) == "same":
            return swarm
        try:
            sites = {"qualities": CONTESTS[contest], "discovery": DEFAULTS["discovery"]}
            return swarm.replace(**sites, names=None)
        except ValueError:  # This q₀ needs far better sites.
            return swarm

    def start_at(self, origin: tuple[float, float] | None) -> None:
        self.origin = origin
        self._follow()

    def begin_again(self) -> None:
        self.start_at(None)

    def _follow(self, *events: Any) -> None:
        if any(event.name == "start" for event in events):
            self.origin = None
        super()._follow(*events)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        swarm = self.sites(s)
        try:
            swarm = swarm if swarm.own_rule else swarm.replace(model="simplified", sigma=0)
        except ValueError as error:
            reason = f"stop signals need the simplified model, in which {error}"
            return {"points": Task(_refuse, (reason,))}
        start: Start = s.start
        if self.origin:
            shares = np.zeros(swarm.k + 1)
            shares[[0, *rivals(swarm)]] = max(1 - sum(self.origin), 0), *self.origin
            start = tuple(shares.tolist())
        infinite = swarm.any_size()

        def simulated(start: Start, count: int) -> Task:
            task = simulation(runs, swarm, s.stop, start, s.update, s.horizon, count, s.seed)
            return task._replace(kernels=True)

        return {
            "points": Task(landscape, (infinite, s.stop), Pace.NOW if swarm.k == 2 else Pace.SOON),
            "diagram": Task(diagram, (infinite, reach(swarm, s.stop)), Pace.SOON),
            "run": simulated(start, 1),
            "runs": simulated(s.start, s.runs),
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        """The bifurcation diagram."""
        for number, branch in enumerate(getattr(results.get("diagram"), "branches", ()), 1):
            betas, shares = branch.line()
            table = by_state("theory", "stop", betas, share=shares)
            yield table.assign(branch=number, stable=branch.stable)

    def _needed(self, name: str) -> Any:
        if name not in self.results:
            raise ValueError(self.refusal or "there are no results yet")
        return self.results[name]

    def runs_table(self) -> pd.DataFrame:
        found: Runs = self._needed("runs")
        pieces = [
            by_state("simulation", "time", found.times, share=shares).assign(run=run, winner=winner)
            for run, (shares, winner) in enumerate(zip(found.shares, found.winners, strict=True))
        ]
        return self.named(pd.concat(pieces, ignore_index=True))

    def portrait_table(self) -> pd.DataFrame:
        here: Landscape = self._needed("points")
        pair = list(rivals(here.swarm))

        def rows(source: str, places: object, **more: object) -> pd.DataFrame:
            x, y = np.reshape(np.asarray(places), (-1, 2)).T
            return pd.DataFrame({"source": source, "x": x, "y": y} | more)

        pieces = [
            rows("stable" if point.stable else "unstable", point.fractions[pair])
            for point in here.points
        ]
        pieces.append(rows("flow", here.places, dx=here.flow[:, 0], dy=here.flow[:, 1]))
        if run := self.results.get("run"):
            pieces.append(rows("simulation", run.shares[0][:, pair], time=run.times))
        return pd.concat(pieces, ignore_index=True)
