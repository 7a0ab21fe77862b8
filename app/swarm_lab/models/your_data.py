"""A visitor's own counts or choices. They stay in this object, and in no cache."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.snapshot import Snapshot
from .findings import Finding, Request, find, map_of
from .study import Study

NO_DATA = "there is no data yet"
CANCELLED = "The fit was cancelled"


@dataclass(frozen=True)
class DataState:
    """All that the model knows, so that a twin can begin from it."""

    request: Request | None = None
    #: What came of the last request, and of the last that had no fault.
    latest: Finding | None = None
    open: Finding | None = None
    #: Which of the shown runs or games is drawn.
    part: int = 0
    #: Whether the data came from Python, where the view's settings say what its sites are.
    follows: bool = False

    @property
    def shown(self) -> Finding | None:
        """None while there is no data, or its questions are not answered."""
        return self.open if self.open and self.open.has_result else None


class YourDataModel(Study):
    inputs = ("qualities", "discovery", "q0", "names")
    carried = ("state",)
    state = DataState()

    def bring(self, content: bytes | None, label: str, follows: bool = False, **told: Any) -> None:
        s = self.settings
        self.ask(Request(content, label, s.q0, s.discovery, **told), follows)

    def ask(self, request: Request, follows: bool = False) -> None:
        self.state = replace(self.state, request=request, follows=follows)
        self._follow()

    def cancel(self) -> None:
        """Stop fitting. The last result stays."""
        if self.fitting and (request := self.state.request):
            self.state = replace(self.state, latest=Finding(request, fault=CANCELLED))
            self._follow()

    def choose(self, part: int) -> None:
        if self.state.shown and 0 <= part < len(self.state.shown.parts):
            self.state = replace(self.state, part=part)
            self._announce()

    def _follow(self, *events: Any) -> None:
        if self.state.follows and (request := self.state.request):
            now = {key: getattr(self.settings, key) for key in self.inputs}
            if any(getattr(request, key) != value for key, value in now.items()):
                self.state = replace(self.state, request=replace(request, **now))
        super()._follow(*events)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        request = self.state.request
        tasks = {"map": Task(map_of, (sc.Swarm(),), Pace.SOON)}  # It stands in until there is data.
        if self.fitting:
            tasks["finding"] = Task(find, (request,), Pace.LATER, kernels=True, stamp=request)
        return tasks

    def _wanted(self) -> dict[str, Task]:
        return self.plan(self.settings.snapshot())  # A pin or a rule has no part in a fit.

    def _announce(self) -> None:
        state, found = self.state, self.results.get("finding")
        if (outcome := self._outcomes.get("finding")) and outcome.refusal and state.request:
            found = Finding(state.request, fault=outcome.refusal)
        if found and found.request is state.request and self.fitting:
            state = replace(state, latest=found)
            self.state = state if found.fault else replace(state, open=found, part=0)
        super()._announce()

    @property
    def fault(self) -> str:
        """Why the last file, or the last answers, could not be used."""
        return self.state.latest.fault if self.state.latest and not self.fitting else ""

    @property
    def fitting(self) -> bool:
        return self.state.request is not (self.state.latest and self.state.latest.request)

    @property
    def stale(self) -> bool:
        return bool(self.state.shown) and self.fitting

    @property
    def shown(self) -> Finding:
        if found := self.state.shown:
            return found
        if not self.fault and (waiting := self.state.open):
            lacks = [name for name in waiting.lacks if getattr(waiting.request, name) is None]
            sites = [f"qualities for {', '.join(waiting.sites)}"]
            lacks += sites * (len(waiting.sites) != len(waiting.request.qualities))
            raise ValueError(f"the fit needs {' and '.join(lacks or sites)}")
        raise ValueError(self.fault or self.refusal or NO_DATA)

    def table(self) -> pd.DataFrame:
        return self.shown.counts.copy()
