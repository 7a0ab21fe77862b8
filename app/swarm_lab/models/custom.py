"""The model of a user's own view: her function, called off the event loop."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from ..runtime import jobs
from ..runtime.faults import described
from ..state.settings import Settings
from .base import Model

R = TypeVar("R")


class CustomModel(Model, Generic[R]):
    """One call is under way at a time, and the next has the newest values. Nothing is remembered.

    `request()` reads the present values, and returns the call to make with them.
    """

    def __init__(
        self, settings: Settings, inputs: Sequence[str], request: Callable[[], Callable[[], R]]
    ) -> None:
        self.inputs = tuple(inputs)  # type: ignore[misc]
        super().__init__(settings)
        #: The last good result, which outlasts a failure.
        self.result: R | None = None
        self._request, self._refusal = request, ""
        self._asked = self._answered = 0
        self._worker: asyncio.Task | None = None

    @property
    def progress(self) -> float | None:
        return None if self._answered == self._asked else 0.0

    @property
    def stale(self) -> bool:
        return self._answered != self._asked

    @property
    def refusal(self) -> str:
        return self._refusal

    def ask(self, *events: Any) -> None:
        """Something on which the result depends has changed."""
        self.settings.shared_state.home.call(self._follow)

    def finish(self) -> None:
        home = self.settings.shared_state.home
        asked, call = home.call(self._take, True)
        try:
            result = call()
        except Exception as error:
            home.call(self._hear, asked, None, described(error))
            raise
        home.call(self._hear, asked, result, "")

    async def finished(self) -> None:
        while self._worker:
            await asyncio.sleep(0.05)

    def _take(self, anew: bool = False) -> tuple[int, Callable[[], R]]:
        self._asked += anew
        return self._asked, self._request()

    def _follow(self, *events: Any) -> None:
        unasked = events and not {e.name for e in events} & {*self.inputs, "rule", "active"}
        if unasked or not self.active:
            return
        self._asked += 1
        if not jobs.has_loop():
            self._hear(self._asked, *_attempt(self._request()))
            return
        self._worker = self._worker or jobs.spawn(self._work())
        self._announce()

    async def _work(self) -> None:
        try:
            while self.active and self._answered != self._asked:
                asked, call = self._take()
                self._hear(asked, *await asyncio.wrap_future(jobs.GUESTS.submit(_attempt, call)))
        finally:
            self._worker = None

    def _hear(self, asked: int, result: R | None, refusal: str) -> None:
        if asked > self._answered:
            self._answered, self._refusal = asked, refusal
            self.result = self.result if refusal else result
            self._announce()


def _attempt(call: Callable[[], R]) -> tuple[R | None, str]:
    try:
        return call(), ""
    except (Exception, SystemExit) as error:
        return None, described(error)
