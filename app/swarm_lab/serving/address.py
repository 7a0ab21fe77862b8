"""The page's link with the browser around it; see `runtime/web/address.js`.

The browser is kept told of the settings and of where each animation is. After a lost connection it
opens a fresh page with the first, and hands back the second.
"""

import json
import logging
from collections.abc import Callable
from typing import Any

from ..models.animation import Animation
from ..models.base import Model
from ..models.bookmarks import read_bookmark
from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen


class Address(Form):
    def __init__(
        self, screen: Screen, link: Callable[[], str], model_of: Callable[[str], Model]
    ) -> None:
        super().__init__(screen, "address", self._describe, self._resume)
        self._link, self._model_of = link, model_of
        self._animations: dict[Animation, str] = {}

    def follow(self, plot: str) -> None:
        """Keep a bookmark for the plot, if it is animated."""
        model = self._model_of(plot)
        if isinstance(model, Animation) and model not in self._animations:
            self._animations[model] = plot
            model.param.watch(self.refresh, "changed")

    def _describe(self) -> list[Item]:
        marks = {
            plot: vars(mark) | {"first": Part(mark.first), "log": Part(mark.log)}
            for model, plot in self._animations.items()
            if (mark := model.bookmark())
        }
        query = Part(self._link())
        return [{"kind": "address", "key": "address", "query": query, "bookmarks": marks}]

    def _resume(self, key: str, value: Any) -> None:
        try:
            for plot, data in dict(json.loads(value)).items():
                if isinstance(model := self._model_of(plot), Animation):
                    self.follow(plot)
                    model.resume(read_bookmark(data))
        except (KeyError, TypeError, ValueError) as error:  # As from another version of the page.
            logging.getLogger("swarm_lab").info("A run could not be resumed: %s", error)
