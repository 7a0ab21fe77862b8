"""A visitor's own counts or choices. They stay in this object, and in no cache."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..runtime.jobs import Pace, Task
from ..state.snapshot import Snapshot
from .findings import Finding, Known, Request, find
from .study import Study

NO_DATA = "there is no data yet"
CANCELLED = "The fit was cancelled"


@dataclass(frozen=True)
class DataState:
    """All that the model knows, so that a twin can begin from it."""

    request: Request | None = None
    #: What came of the last request, of the last that had a table, and of the last with a result.
    latest: Finding | None = None
    open: Finding | None = None
    good: Finding | None = None
    #: Which of the shown runs or games is drawn.
    part: int = 0
    #: Whether the data came from Python, where the view's settings say what its sites are.
    follows: bool = False

    @property
    def fitting(self) -> bool:
        return self.request is not (self.latest and self.latest.request)

    @property
    def shown(self) -> Finding | None:
        """Counts are drawn as soon as they are read, but give way if they cannot be fitted."""
        awaited = self.fitting and self.open and self.open.request is self.request
        return (
            self.open if self.open and self.open.sites and (awaited or not self.good) else self.good
        )

    @property
    def wanted(self) -> Request | None:
        """The last that she asked of the open file, which may not be answered yet."""
        if not (self.open and self.request):
            return None
        again = self.fitting and self.request.content is self.open.request.content
        return self.request if again else self.open.request


class YourDataModel(Study):
    inputs = ("qualities", "discovery", "q0", "names")
    carried = ("state",)
    state = DataState()

    def ask(self, request: Request, follows: bool = False) -> None:
        self.state = replace(self.state, request=request, follows=follows)
        self._follow()

    def correct(self, **layout: Any) -> None:
        """Read the open file in another way. What she typed of its sites may no longer hold."""
        if request := self.state.wanted:
            if "columns" in layout:
                layout["columns"] = {**request.layout.get("columns", {}), **layout["columns"]}
            kept = {} if "sheet" in layout else request.layout
            known = request.known if self.state.follows else Known()
            self.ask(replace(request, layout={**kept, **layout}, known=known), self.state.follows)

    def cancel(self) -> None:
        """Stop fitting. The last result stays."""
        if self.fitting and (request := self.state.request):
            self.state = replace(self.state, latest=Finding(request, fault=CANCELLED))
            self._follow()

    def choose(self, part: int) -> None:
        self.state = replace(self.state, part=part)
        self._announce()

    @property
    def part(self) -> Any:
        """The label of the run or the game that is drawn."""
        parts = list(self.shown.parts)
        return parts[self.state.part if 0 <= self.state.part < len(parts) else 0]

    def _follow(self, *events: Any) -> None:
        if self.state.follows and (request := self.state.request):
            now = {key: getattr(self.settings, key) for key in self.inputs}
            if (known := replace(request.known, **now)) != request.known:
                self.state = replace(self.state, request=replace(request, known=known))
        super()._follow(*events)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        if not self.fitting:
            return {}
        request = self.state.request
        return {"finding": Task(find, (request,), Pace.LATER, kernels=True, stamp=request)}

    def _wanted(self) -> dict[str, Task]:
        return self.plan(self.settings.snapshot())  # A pin or a rule has no part in a fit.

    def _announce(self) -> None:
        state, found = self.state, self.results.get("finding")
        if (outcome := self._outcomes.get("finding")) and outcome.refusal and state.request:
            found = Finding(state.request, fault=outcome.refusal)
        if found and found.request is state.request and self.fitting:
            if found.reading or found.games:
                same = state.wanted is state.request
                state = replace(state, open=found, part=state.part if same else 0)
            if found.has_result or found.fault:
                state = replace(state, latest=found, good=found if found.has_result else state.good)
            self.state = state
        super()._announce()

    @property
    def fault(self) -> str:
        """Why the last file, or the last answers, could not be used."""
        if not (latest := self.state.latest) or not latest.fault or self.fitting:
            return ""
        where = " Choose beside your table." if latest.reading and latest.reading.asks_empty else ""
        return f"{latest.request.label}: {latest.fault}{where}"

    @property
    def fitting(self) -> bool:
        return self.state.fitting

    @property
    def stale(self) -> bool:
        return self.fitting and bool(self.state.shown and self.state.shown.has_result)

    @property
    def shown(self) -> Finding:
        if found := self.state.shown:
            return found
        raise ValueError(self.fault or self.refusal or NO_DATA)

    def table(self) -> pd.DataFrame:
        return self.shown.counts.copy()
