"""A talk as a web page, and `swarm-lab talk`."""

import os
from pathlib import Path
from typing import Any

import panel as pn

from ..files import write_whole
from ..runtime.live_screen import is_served
from ..runtime.loop import Home
from ..talk import talk
from ..talk.script import BUILT_IN
from ..ui.screen import Display
from .page import fill_page


class Talk(talk.Talk):
    __doc__ = talk.Talk.__doc__

    def servable(
        self,
        title: str | None = None,
        location: Any = True,
        area: str = "main",
        target: str | None = None,
    ) -> Any:
        """Under `panel serve`, fill the page. Each visitor goes through it by herself."""
        if pn.config.template or target or not is_served(pn.state.curdoc):
            return super().servable(title, location, area, target)
        return Home().call(self._become_page, title)

    def _become_page(self, title: str | None) -> Display:
        asked = pn.state.session_args.get("slide", [b""])[-1][:4]
        deck = self._deck(page=True, first=int(asked) - 1 if asked.isdigit() else 0)
        display = Display(deck.screen, deck.stages, self.name)
        fill_page(display, title or self._title, deck.close, own_views=bool(self._views.hers))
        return display


def new_talk(path: Path) -> None:
    """Copy the built-in talk, unless there is a file of that name."""
    if os.path.lexists(path):
        raise ValueError(f"{path} is there already, and is kept: choose another name")
    write_whole(path, BUILT_IN.read_bytes())
