"""A talk as a web page, and `swarm-lab talk`."""

import os
import secrets
from pathlib import Path
from typing import Any

import panel as pn

from ..files import write_whole
from ..runtime.live_screen import is_served
from ..runtime.loop import Home
from ..runtime.screen import Form, Item, Screen, box
from ..talk import talk
from ..talk.script import BUILT_IN
from ..ui.screen import Display
from .page import fill_page

#: It is made before a server forks, so all its processes know it.
_KEY = secrets.token_hex(12)
NOTES = f"?notes={_KEY}"


class Talk(talk.Talk):
    __doc__ = talk.Talk.__doc__

    _announced = False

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
        asked = {key: values[-1] for key, values in pn.state.session_args.items()}
        if "notes" in asked:
            return self._become_notes(asked["notes"], title or self._title)
        numbers = (asked.get(key, b"")[:4] for key in ("slide", "step"))
        slide, step = (int(number) - 1 if number.isdigit() else 0 for number in numbers)
        deck = self._deck(page=True, first=(slide, step))
        display = Display(deck.screen, deck.stages, self.name)
        fill_page(display, title or self._title, deck.close, own_views=bool(self._views.hers))
        if any(source.text.notes for source in self._sources) and not self._announced:
            Talk._announced = True
            print(f"For your notes, add {NOTES} to the talk's address", flush=True)
        return display

    def _become_notes(self, key: bytes, title: str) -> Display:
        """The only page that holds them. It follows the talk within the speaker's own browser."""
        hers = self._alone or secrets.compare_digest(key, _KEY.encode())
        address = {"kind": "address", "key": "address", "bookmarks": {}}

        def items() -> list[Item]:
            self._follow_file()
            slides = [
                source.listed() | {"notes": source.text.notes, "problems": source.problems}
                for source in self._sources * hers
            ]
            query = NOTES if hers else "?notes"
            return [{"kind": "notes", "key": "notes", "slides": slides}, address | {"query": query}]

        screen = Screen(lambda: box("deck", [form.item()], "deck", "page"), lambda: "light", str)
        form = Form(screen, "notes", items, lambda key, value: None)  # Any request reads the file.
        display = Display(screen, list, self.name)
        fill_page(display, f"Notes: {title}", lambda: None, own_views=False)
        return display


def to_be_served(path: Path | None, classroom: bool) -> Talk:
    """For `swarm-lab talk`, which prints the notes' address itself."""
    talk = Talk(path)
    talk._alone, Talk._announced = not classroom, True
    return talk


def new_talk(path: Path) -> None:
    """Copy the built-in talk, unless there is a file of that name."""
    if os.path.lexists(path):
        raise ValueError(f"{path} is there already, and is kept: choose another name")
    write_whole(path, BUILT_IN.read_bytes())
