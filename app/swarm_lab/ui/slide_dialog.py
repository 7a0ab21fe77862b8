"""Choosing a slide's sliders on the page, and taking it away as a link or as one file."""

import asyncio
import base64
import threading
from collections.abc import Callable, Sequence
from typing import Any

from ..runtime import jobs
from ..runtime.faults import described
from ..runtime.screen import Item
from ..runtime.warmup import warm_up
from ..state.links import write_link
from ..text.refusals import sentence
from . import controls
from .recording import baking, stops
from .stage import Stage

#: A process bakes one page at a time, so that the others keep their share of it.
_baking = threading.Lock()


class SlideDialog:
    """What is ticked here is for the slide alone. Until then, the boxes follow the settings."""

    tell: Callable[..., None]

    def __init__(self, stage: Stage, name: str, address: str | None) -> None:
        self._stage, self._name, self._address, self._open = stage, name, address, False
        self._sliders: Sequence[str] | None = None
        self._hidden: bool | None = None
        self._task: asyncio.Task | None = None

    def open(self) -> None:
        self._open = True

    def _chosen(self) -> list[str]:
        chosen = self._stage.settings.chosen_controls if self._sliders is None else self._sliders
        offered = stops.candidates(self._stage)
        return stops.usual(self._stage) if chosen is None else [k for k in chosen if k in offered]

    def _verdict(self) -> str:
        if self._hidden is None:
            return self._stage.settings.verdict
        return "hidden" if self._hidden else "shown"

    def item(self) -> Item | None:
        if not self._open:
            return None
        chosen, verdict = self._chosen(), self._verdict()
        offered = [
            [key, label, key in chosen] for key, label in stops.candidates(self._stage).items()
        ]
        hidden = [["hidden", "Hide it until it is revealed", verdict == "hidden"]]
        keys = ",".join(chosen) or "none"
        link = write_link(
            self._stage.settings, present=self._address, controls=keys, verdict=verdict
        )
        buttons = [
            controls.button("save_link", "Copy the slide's link", link=f"?{link}")
            if self._address
            else None,
            controls.button("save_page", "Save as one page", primary=True),
            controls.button("save_close", "Close"),
        ]
        items = [
            controls.words("title", "A slide, or a page with sliders", tag="h2"),
            {"kind": "checks", "key": "save_sliders", "label": "Sliders", "options": offered},
            {"kind": "checks", "key": "save_verdict", "label": "Headline", "options": hidden},
            controls.words("note", _USES if self._address else _USES.partition(". ")[2]),
            controls.group("choices", buttons),
        ]
        return {"kind": "dialog", "key": "save_close", "items": items}

    def act(self, key: str, value: Any) -> None:
        if key == "save_sliders":
            self._sliders = list(map(str, value))
        elif key == "save_verdict":
            self._hidden = bool(value)
        elif key == "save_page":
            self._begin()
        else:
            self._open = False

    def _begin(self) -> None:
        page = baking.planned_view(
            self._stage, self._name, self._chosen(), stops.SHARED_SERVER, self._verdict()
        )
        if not _baking.acquire(blocking=False):
            raise ValueError("this server is busy with another page: try again in a minute")
        self._open, self._task = False, jobs.spawn(self._bake(page))

    async def _bake(self, page: baking.Page) -> None:
        loop = asyncio.get_running_loop()

        def say(note: str) -> None:
            if self._stage.model.closed:
                raise ValueError("the visitor has gone")
            loop.call_soon_threadsafe(lambda: self.tell(note=note))

        try:
            await asyncio.wrap_future(warm_up())
            content = await asyncio.wrap_future(jobs.GUESTS.submit(baking.bake_gently, page, say))
            self.tell(
                file=f"swarm-lab-{self._name}.html", content=base64.b64encode(content).decode()
            )
        except Exception as error:
            self.tell(note=sentence(described(error)))
        finally:
            _baking.release()


_USES = (
    "Paste the link under a heading in a talk. "
    "The page is one file that needs no Python, for a course's site or to take home."
)
