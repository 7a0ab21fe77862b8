"""All that changes on a served page within one tick leaves as one message, and is painted once."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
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
        self._waiting, self._begun = True, False
        with set_curdoc(document):
            pn.state.onload(self._begin)

    def add(self, update: Callable[[], None]) -> None:
        self._updates[update] = None
        if not self._waiting:
            self._schedule()

    @contextmanager
    def answering(self) -> Iterator[None]:
        self._waiting = True
        try:
            yield
        finally:
            if self._begun:
                self._send()

    @on_loop
    def _begin(self) -> None:
        self._begun = True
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


def _outbox(document: Any) -> _Outbox:
    if not hasattr(document, "swarm_lab_outbox"):
        document.swarm_lab_outbox = _Outbox(document)  # So that it lives and dies with it.
    return document.swarm_lab_outbox


def answering(document: Any) -> AbstractContextManager[None]:
    """For a callback that holds the document's lock: its changes leave as soon as it ends, and do
    not queue again behind other visitors.
    """
    return _outbox(document).answering() if is_served(document) else nullcontext()


def post(document: Any, update: Callable[[], None]) -> None:
    """Have `update` run soon, and only once however often it is posted until then."""
    _outbox(document).add(update)
