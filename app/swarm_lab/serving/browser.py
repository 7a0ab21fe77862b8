"""The page's link with the browser around it; see `runtime/web/browser.js`.

The browser is kept told of the settings and of where each animation is. After a lost connection it
opens a fresh page with the first, and hands back the second.
"""

import json
import logging
from collections.abc import Callable
from typing import Any

import param

from ..models.animation import Animation
from ..models.base import Model
from ..models.bookmarks import read_bookmark
from ..runtime import outbox, private, shortcuts  # noqa: F401  It declares its own check.
from ..runtime.component import Component
from ..runtime.form import web
from ..runtime.loop import on_loop


class Browser(Component):
    query = param.String()
    #: By plot, as JSON, the two halves of each bookmark: what seldom changes, and what often does.
    runs = param.String("{}")
    clocks = param.String("{}")
    #: Whether the script may use private parts of BokehJS.
    shortcuts = param.Boolean()

    _esm = web("browser.js")

    def __init__(
        self, document: Any, link: Callable[[], str], model_of: Callable[[str], Model]
    ) -> None:
        super().__init__(css_classes=["hidden"], query=link(), shortcuts=private.has("shortcuts"))
        self._page, self._link, self._model_of = document, link, model_of
        self._animations: dict[Animation, str] = {}
        self._runs: dict[str, Any] = {}
        self.on_msg(on_loop(self._answer))

    def follow(self, plot: str) -> None:
        """Keep a bookmark for the plot, if it is animated."""
        model = self._model_of(plot)
        if isinstance(model, Animation) and model not in self._animations:
            self._animations[model] = plot
            model.param.watch(self._post_bookmarks, ["changed", "playing"])

    def post_link(self, *events: Any) -> None:
        outbox.post(self._page, self._put_link)

    def _put_link(self) -> None:
        self.put("query", self._link())

    def _post_bookmarks(self, *events: Any) -> None:
        outbox.post(self._page, self._put_bookmarks)

    def _put_bookmarks(self) -> None:
        found = {plot: model.bookmark() for model, plot in self._animations.items()}
        marks = {plot: mark for plot, mark in found.items() if mark}
        runs = {plot: {"first": mark.first, "log": mark.log} for plot, mark in marks.items()}
        if runs != self._runs:
            self._runs = runs
            self.put("runs", json.dumps(runs))
        clocks = {plot: {"time": m.time, "playing": m.playing} for plot, m in marks.items()}
        self.put("clocks", json.dumps(clocks))

    def _answer(self, event: Any) -> None:
        if event.data == "ping":
            self.send("pong")
            return
        try:
            for plot, data in dict(json.loads(event.data)).items():
                if isinstance(model := self._model_of(plot), Animation):
                    self.follow(plot)
                    model.resume(read_bookmark(data))
        except (KeyError, TypeError, ValueError) as error:  # As from another version of the page.
            logging.getLogger("swarm_lab").info("A run could not be resumed: %s", error)
