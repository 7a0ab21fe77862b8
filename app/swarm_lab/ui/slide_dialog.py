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
_REPORT_SECONDS = 0.4
_HAND_OVER_SECONDS = 2  # For a page that has just been cancelled to stop.


class SlideDialog:
    """What is ticked here is for the slide alone. Until then, the boxes follow the settings."""

    tell: Callable[..., None]
    refresh: Callable[[], None]

    def __init__(self, stage: Stage, name: str, address: str | None) -> None:
        self._stage, self._name, self._address, self._open = stage, name, address, False
        self._sliders: Sequence[str] | None = None
        self._hidden: bool | None = None
        self._task: asyncio.Task | None = None
        #: How much of the page is baked, if one is being baked, and words on that or on its fault.
        self._status: tuple[float | None, str] = (None, "")

    def open(self) -> None:
        self._open, self._status = True, (None, "")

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
        (share, said), busy = self._status, "This page is being baked." if self._task else ""
        buttons = [
            controls.button("save_link", "Copy the slide's link", link=f"?{link}")
            if self._address
            else None,
            controls.button("save_page", "Save as one page", primary=True, disabled=busy),
            controls.button("save_close", "Cancel" if busy else "Close"),
        ]
        items = [
            controls.words("title", "A slide, or a page with sliders", tag="h2"),
            {"kind": "checks", "key": "save_sliders", "label": "Sliders", "options": offered},
            {"kind": "checks", "key": "save_verdict", "label": "Headline", "options": hidden},
            controls.words("note", _USES if self._address else _USES.partition(". ")[2]),
            controls.group("choices", buttons),
            {"kind": "progress", "key": "save_progress", "value": share} if busy else None,
            controls.words("save_status", said, live=not busy),
        ]
        return {"kind": "dialog", "key": "save_close", "items": list(filter(None, items))}

    def act(self, key: str, value: Any) -> None:
        if key == "save_sliders":
            self._sliders = list(map(str, value))
        elif key == "save_verdict":
            self._hidden = bool(value)
        elif key != "save_page":
            self._open = False
            if self._task:
                self._task.cancel()
                self._task = None
        elif not self._task:
            page = baking.planned_view(
                self._stage, self._name, self._chosen(), stops.SHARED_SERVER, self._verdict()
            )
            self._status = 0, "Working out how long it will take…"
            self._task = jobs.spawn(self._deliver(page))

    async def _deliver(self, page: baking.Page) -> None:
        task = self._task

        def say(share: float, words: str) -> None:
            if self._task is not task or self._stage.model.closed:
                raise ValueError("nobody wants this page any more")
            self._status = share, words

        await asyncio.wrap_future(warm_up())
        baked = asyncio.wrap_future(jobs.GUESTS.submit(_bake_alone, page, say))
        try:
            while not (await asyncio.wait([baked], timeout=_REPORT_SECONDS))[0]:
                self.refresh()
            self.tell(file=f"swarm-lab-{self._name}.html", content=baked.result())
            self._open = False
        except Exception as error:
            self._status = None, sentence(described(error))
        finally:
            baked.cancel()
        self._task = None
        self.refresh()


def _bake_alone(page: baking.Page, say: Callable[[float, str], None]) -> str:
    if not _baking.acquire(timeout=_HAND_OVER_SECONDS):
        raise ValueError("this server is busy with another page: try again in a minute")
    try:
        return base64.b64encode(baking.bake_gently(page, say)).decode()
    finally:
        _baking.release()


_USES = (
    "Paste the link under a heading in a talk. "
    "The page is one file that needs no Python, for a course's site or to take home."
)
