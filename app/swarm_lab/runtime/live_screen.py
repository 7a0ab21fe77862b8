"""A screen as one Panel component, on a served page or in a notebook.

All that one change causes leaves as one message, with only the parts that the browser lacks. The
browser sends its next request only when the last is answered, so a drag builds no queue.
"""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar
from zlib import crc32

import panel as pn
import param
from panel.custom import JSComponent

from . import batches, bundles, private
from .connection import direct_line, send_at_once
from .loop import Home
from .parts import Part
from .screen import Screen

_MOST_ACTIONS = 20


def is_served(document: Any) -> bool:
    """False in a notebook, and for what has not been shown yet."""
    return document is not None and document.session_context is not None


@private.part("the component", "each visitor compiles our script, and a cleared view computes on")
def _has_hooks() -> bool:
    hooks = {"_get_properties", "_cleanup", "_bundle_path", "_linked_properties"}
    return hooks <= set(dir(JSComponent)) and private.sets(JSComponent, "_models")


class LiveScreen(JSComponent):
    """A subclass gives the `_esm`, whose `render` is the `connect` of `web/live.js`.

    `show(False)` is called once its last page or output has gone, and `show(True)` if it returns.
    """

    news = param.String(doc="The latest message to the browser.")

    _address: ClassVar[str]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Now, for with `--num-procs` any process may be asked for it.
        cls._address = bundles.publish(str(cls._esm))
        if private.has("the component"):
            cls._bundle_path = None  # type: ignore[assignment]  # Or each visit searches the disk.
            cls._linked_properties = ()  # type: ignore[assignment]

    def __init__(self, screen: Screen, show: Callable[[bool], None], **options: Any) -> None:
        self.screen, self._home, self._show, self._hidden = screen, Home(), show, False
        self._count, self._answered = 0, ""
        #: The ids of the parts in the latest message, and whether a browser is known to have them.
        self._sent: set[str] = set()
        self._greeted = self._due = False
        #: The served pages that listen. Until one does, a page that is served is sent nothing.
        self._pages: list[Any] = []
        #: Writes to the page, if the screen is all of one and they have a direct line.
        self._write: Callable[[str], None] | None = None
        self._served = is_served(pn.state.curdoc)
        screen.strict, screen.on_change = False, self._schedule
        super().__init__(news=self._message(screen.describe()), **options)

    def _cleanup(self, root: Any = None) -> None:
        super()._cleanup(root)
        if root is not None and private.has("the component") and not self._models:
            self._home.call(self._hide, True)

    def _hide(self, hidden: bool) -> None:
        self._hidden = hidden
        self._show(not hidden)
        self._schedule()

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        if self._hidden:
            self._home.call(self._hide, False)
        properties = super()._get_properties(doc)
        if not private.has("the component"):
            return properties
        if self._greeted:  # A new display, or a saved one, needs all the parts.
            properties["data"].news = self._home.call(self._whole)
        if is_served(doc) and bundles.is_routed():
            address = f"{pn.state.rel_path or '.'}/{self._address}"
            return properties | {"bundle": "url", "esm": address}
        # Called a bundle, the script skips a TypeScript compiler in the browser.
        return properties | {"bundle": f"swarm-lab-{crc32(str(self._esm).encode())}"}

    def _whole(self) -> str:
        return _written({"count": self._count}, root := self.screen.describe(), root.all())

    def _message(self, root: Part) -> str:
        parts, self._count = root.all(), self._count + 1
        new = {id: p for id, p in parts.items() if not (self._greeted and id in self._sent)}
        self._sent, told, self.screen.told = set(parts), self.screen.told, []
        return _written({"count": self._count, "ack": self._answered, "told": told}, root, new)

    def _schedule(self) -> None:
        if self._due or self._hidden:
            return
        self._due = True
        if self._write:
            self._home.call(lambda: asyncio.get_running_loop().call_soon(self._send))
        elif self._pages:
            self._pages[-1].add_next_tick_callback(lambda: self._home.call(self._send))
        elif not self._served:
            batches.at_end(self._send)

    def _send(self) -> None:
        if self._due:
            self._due = False
            message = self._message(self.screen.describe())
            if self._write:
                self._write(message)
            else:
                self.news = message

    def _handle_msg(self, data: Any) -> None:
        document = pn.state.curdoc
        if is_served(document) and document not in self._pages:
            # Panel drops what is sent to a page that has not been drawn yet.
            pn.state.onload(lambda: self._home.call(self._welcome, document, data))
        else:
            self._home.call(self._answer, data)

    def _welcome(self, document: Any, data: Any) -> None:
        if document not in self._pages:
            self._served = True
            self._pages.append(document)
            document.on_session_destroyed(lambda context: self._home.call(self._leave, document))
            send_at_once(document)
            alone = data.get("direct") and len(self._pages) == 1
            self._write = direct_line(document, self._answer) if alone else None
        self._answer(data)

    def _leave(self, document: Any) -> None:
        with suppress(ValueError):
            self._pages.remove(document)
        self._due, self._write = False, None  # Its callback may have gone with it.

    def _answer(self, data: Any) -> None:
        if "tick" in data:
            return self.screen.act(str(data["tick"]), "tick", data.get("seen"))
        if data.get("has", self._count) != self._count:  # It has missed a message.
            self._sent = set()
        self._greeted = self._due = True
        try:
            for form, seen in data.get("seen", [])[:_MOST_ACTIONS]:
                self.screen.act(str(form), "seen", seen)
            for form, key, value in data["actions"][:_MOST_ACTIONS]:
                self.screen.act(str(form), str(key), value)
        finally:
            self._answered, self._due = str(data["id"]), True
            self._send()


def _written(heading: dict[str, Any], root: Part, parts: dict[str, Part]) -> str:
    listed = ",".join(f'"{id}":{part.text}' for id, part in parts.items())
    return f'{json.dumps(heading | {"root": root.id})[:-1]},"parts":{{{listed}}}}}'
