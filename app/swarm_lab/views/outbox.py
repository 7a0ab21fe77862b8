"""All that changes on a served page within one tick leaves as one message, and is painted once."""

import logging
from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from .connection import send_at_once
from .loop import on_loop


class _Outbox:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._updates: dict[Callable[[], None], None] = {}
        # Panel drops what is sent after the browser has fetched the page but before it is drawn.
        self._waiting = True
        with set_curdoc(document):
            pn.state.onload(self._begin)

    def add(self, update: Callable[[], None]) -> None:
        self._updates[update] = None
        if not self._waiting:
            self._schedule()

    @on_loop
    def _begin(self) -> None:
        send_at_once(self._document)
        self._schedule()

    def _schedule(self) -> None:
        self._waiting = True
        self._document.add_next_tick_callback(self._send)  # It runs under the document's lock.

    @on_loop
    def _send(self) -> None:
        updates, self._updates, self._waiting = self._updates, {}, False
        with pn.io.hold(self._document):
            for update in updates:
                try:
                    update()
                except Exception:  # One faulty plot must not freeze the others.
                    logging.getLogger("swarm_lab").exception("Could not update the page")


def is_served(document: Document | None) -> bool:
    """False in a notebook, and for what has not been shown yet."""
    return document is not None and document.session_context is not None


def post(document: Any, update: Callable[[], None]) -> None:
    """Have `update` run soon, and only once however often it is posted until then."""
    if not hasattr(document, "_outbox"):
        document._outbox = _Outbox(document)  # So that it lives and dies with the document.
    document._outbox.add(update)
