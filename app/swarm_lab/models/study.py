"""Models whose results are a function of the settings alone."""

import asyncio
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import pandas as pd

import swarm_core as sc
from swarm_core.model.names import with_names

from ..runtime import jobs
from ..runtime.jobs import Outcome, Pace, Task
from ..state.pins import Pinned, surviving_states
from ..state.settings import Settings
from ..state.snapshot import Snapshot
from .base import Model

Results = dict[str, Any]
_PIN = "pinned "


def _unstamped(tasks: dict[str, Task]) -> dict[str, Task]:
    return {name: task._replace(stamp=None) for name, task in tasks.items()}


class Study(Model):
    """A subclass says which tasks the settings call for. The newest request always wins."""

    #: The parts of the plan that a pin keeps.
    pinnable: ClassVar[tuple[str, ...]] = ()
    #: What site 0 stands for in its tables.
    site_zero: ClassVar[str] = "passive"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._tasks: dict[str, Task] = {}
        self._outcomes: dict[str, Outcome] = {}
        self._unsubscribe: dict[Task, Callable[[], None]] = {}
        #: Tells this request from others, where a user's rule may answer each differently.
        self.stamp: Callable[[], object] = object

    def plan(self, s: Snapshot) -> dict[str, Task]:
        raise NotImplementedError

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        """The results as pieces of one tidy table."""
        raise NotImplementedError

    @property
    def results(self) -> Results:
        """What is known so far, by the names in `plan`."""
        return {name: r for name, r in self._known() if not name.startswith(_PIN)}

    @property
    def pinned(self) -> Pinned:
        found = {name.removeprefix(_PIN): r for name, r in self._known() if name.startswith(_PIN)}
        if not (found and self.settings.pin):
            return Pinned({}, {})
        pin, now = self.settings.pin, self.settings.snapshot()
        then, edited = self.settings.snapshot(**pin), pin.get("sites", ())
        return Pinned(found, surviving_states(self.sites(then), self.sites(now), edited))

    def sites(self, s: Snapshot | Settings) -> sc.Swarm:
        """The swarm whose sites are shown."""
        return s.swarm

    def _known(self) -> list[tuple[str, Any]]:
        return [(name, o.result) for name, o in self._outcomes.items() if o.result is not None]

    @property
    def progress(self) -> float | None:
        unfinished = [outcome.progress for outcome in self._outcomes.values() if not outcome.done]
        return min(unfinished, default=None)

    @property
    def stale(self) -> bool:
        return any(outcome.stale for outcome in self._outcomes.values())

    @property
    def counted(self) -> int:
        unfinished = (outcome.result for outcome in self._outcomes.values() if not outcome.done)
        return max((getattr(result, "runs", 0) for result in unfinished), default=0)

    @property
    def warming(self) -> bool:
        return any(outcome.warming for outcome in self._outcomes.values())

    @property
    def refusal(self) -> str:
        return next((outcome.refusal for outcome in self._outcomes.values() if outcome.refusal), "")

    def table(self) -> pd.DataFrame:
        pieces = [self.named(rows) for rows in self.rows(self.results)]
        for rows in self.rows(self.pinned):
            then = self.settings.snapshot(**self.settings.pin)
            pieces.append(self.named(rows.assign(source=_PIN + rows["source"]), then))
        if not pieces:
            raise ValueError(self.refusal or "there are no results yet")
        table = pd.concat(pieces, ignore_index=True)
        return table[sorted(table, key=lambda column: column == "name")]

    def named(self, rows: pd.DataFrame, s: Snapshot | None = None) -> pd.DataFrame:
        """The rows with a last column of their sites' names, if they have sites with names."""
        names = self.sites(s or self.settings).names if "site" in rows else None
        return with_names(rows, names, self.site_zero)

    def finish(self) -> None:
        # The work is done in the caller's thread; only its adoption belongs on the event loop.
        found: dict[str, Outcome] = {}
        while True:
            s = self.settings.snapshot()
            tasks = self._wanted()
            found = {name: self._kept(name, t) or jobs.finish(t) for name, t in tasks.items()}
            if self.settings.shared_state.home.call(self._adopt_if_current, s, tasks, found):
                break
        for outcome in found.values():
            if outcome.error:
                raise outcome.error

    def _adopt_if_current(
        self, s: Snapshot, tasks: dict[str, Task], outcomes: dict[str, Outcome]
    ) -> bool:
        if current := s == self.settings.snapshot():
            self._adopt(tasks, outcomes)
        return current

    def _kept(self, name: str, task: Task) -> Outcome | None:
        old = self._outcomes.get(name, Outcome())
        return old if old.done and task == self._tasks.get(name) else None

    async def finished(self) -> None:
        while self.active and self.progress is not None:
            await asyncio.sleep(0.05)

    def _follow(self, *events: Any) -> None:
        if self.active:
            self._replan(not jobs.has_loop(), anew=any(event.name == "rule" for event in events))
        else:
            self._tasks, self._outcomes = {}, {}  # They would soon be out of date.
            self._keep_only(set())

    def _wanted(self) -> dict[str, Task]:
        tasks = self.plan(self.settings.snapshot())
        if self.pinnable and self.settings.pin:
            pinned = self.plan(self.settings.snapshot(**self.settings.pin))
            tasks |= {_PIN + name: pinned[name] for name in self.pinnable if name in pinned}
        if self.settings.swarm.own_rule:
            # Her rule may be slow, and may read a global that has changed since it was last called.
            return {
                name: task._replace(
                    pace=Pace.SOON if task.pace is Pace.NOW else task.pace, stamp=self.stamp()
                )
                for name, task in tasks.items()
            }
        return tasks

    def _replan(self, at_once: bool, anew: bool) -> None:
        tasks, outcomes = self._wanted(), {}
        if not anew and _unstamped(tasks) == _unstamped(self._tasks):
            tasks = self._tasks  # A change of theme, say, is no reason to ask her rule again.
        for name, task in tasks.items():
            old, same = self._outcomes.get(name, Outcome()), task == self._tasks.get(name)
            if same and old.done:
                outcomes[name] = old
            elif at_once or task.pace is Pace.NOW:
                outcomes[name] = jobs.finish(task)
            else:
                kept = old.result if task.pace is Pace.SOON and not task.spare else None
                waiting = old if same else Outcome(kept, stale=kept is not None)
                outcomes[name] = jobs.so_far(task) or waiting
        self._adopt(tasks, outcomes)

    def _adopt(self, tasks: dict[str, Task], outcomes: dict[str, Outcome]) -> None:
        self._tasks, self._outcomes = tasks, outcomes
        self._keep_only({task for name, task in tasks.items() if not outcomes[name].done})
        self._announce()

    def _keep_only(self, unfinished: set[Task]) -> None:
        for task in self._unsubscribe.keys() - unfinished:
            self._unsubscribe.pop(task)()
        for task in unfinished - self._unsubscribe.keys():
            self._unsubscribe[task] = jobs.subscribe(task, self._hear)

    def _hear(self, task: Task, outcome: Outcome) -> None:
        self._outcomes |= {name: outcome for name, wanted in self._tasks.items() if wanted == task}
        if outcome.done and task in self._unsubscribe:
            self._unsubscribe.pop(task)()
        self._announce()
