"""The way into a server: a queue that shows one's place, a limit, and a compressed connection.

Bokeh's own handlers build every waiting page before they answer any websocket, so that each
visitor of a crowd waits for the last. These take their places in Bokeh's tables of routes.

A visitor who must wait is sent the top of a page, which shows her place and fetches the scripts.
The rest follows in the same response, so a client that is no browser needs to know nothing of it.
"""

import asyncio
import html
import logging
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from string import Template
from typing import Any

import bokeh.server.tornado
import panel as pn
from bokeh.server.urls import per_app_patterns, toplevel_patterns
from panel.io import server
from tornado.web import Finish

from . import bundles, private
from .queue import Queue, Ticket

RETRY_SECONDS = 10
_TELL_SECONDS = 1
_NOTICE = Template((Path(__file__).parent / "web" / "notice.html").read_text(encoding="utf-8"))
_SCRIPTS = re.compile(r'<script[^>]* src="(static/[^"]+)"')


@dataclass
class _Room:
    limit: int = 0
    #: Whether the latest newcomer was turned away.
    full: bool = False
    queue: Queue = field(default_factory=Queue)
    #: The scripts that the latest page needed.
    scripts: list[str] = field(default_factory=list)


_room = _Room()


def notice(heading: str, words: str, head: str = "") -> str:
    """A short page that needs nothing else from the server."""
    return _NOTICE.substitute(heading=html.escape(heading), words=html.escape(words), head=head)


def full_page(limit: int) -> str:
    return notice(
        "The room is full",
        f"This server takes {limit:,} visitor{'s' * (limit != 1)} at a time. Look on with a "
        f"neighbour meanwhile: this page tries again every {RETRY_SECONDS} seconds.",
        f'<meta http-equiv="refresh" content="{RETRY_SECONDS}">',
    )


def crowd(sessions: Any) -> int:
    """How many of the sessions are in use, or soon will be, and how many wait in the queue."""
    inside = sum(bool(each.connection_count) or not each.expiration_requested for each in sessions)
    return inside + len(_room.queue)


def _turns_away(sessions: Any) -> bool:
    """The teacher is told when the room fills, and not again at each visitor's every try."""
    was_full, _room.full = _room.full, crowd(sessions) >= _room.limit
    if _room.full and not was_full:
        logging.getLogger("swarm_lab").warning(
            "The room is full, at %d. --max-visitors or SWARM_LAB_MAX_VISITORS sets the limit.",
            _room.limit,
        )
    return _room.full


def _admitting(handler: Any) -> Any:
    class Admitting(handler):
        _ticket: Ticket | None = None
        _told = False

        async def get(self, *args: Any, **kwargs: Any) -> None:
            path, query = self.request.path, self.request.query
            if path.endswith("/") and self.application_context.url != "/":
                # The scripts' addresses are relative, and so is this one, for a proxy's sake.
                self.redirect(f"../{path.split('/')[-2]}" + f"?{query}" * bool(query))
                return
            try:
                if answering := super().get(*args, **kwargs):  # None: she is sent to log in.
                    await answering
            finally:
                self.on_connection_close()

        def on_connection_close(self) -> None:
            if self._ticket:
                _room.queue.leave(self._ticket)

        async def get_session(self) -> Any:
            if _turns_away(self.application_context.sessions):
                self.set_status(503)
                self.set_header("Retry-After", RETRY_SECONDS)
                raise Finish(full_page(_room.limit))
            ticket = self._ticket = _room.queue.join()
            while not ticket.called.is_set():
                # A check of who may enter comes later, and needs the headers unsent.
                if (place := _room.queue.place(ticket)) > 1 and not pn.config.authorize_callback:
                    self._tell(place)
                with suppress(TimeoutError):
                    await asyncio.wait_for(ticket.called.wait(), _TELL_SECONDS)
            if ticket.finished.is_set():  # She has closed her tab.
                raise Finish
            if self._told:
                super().write("<script>letIn()</script>")
            return await super().get_session()

        def _tell(self, place: int) -> None:
            if not self._told:
                self._told = True
                self.set_header("X-Accel-Buffering", "no")  # Or nginx would hold it back.
                links = (f'<link rel="preload" as="script" href="{at}">' for at in _room.scripts)
                words = (
                    "Many people are opening this page at once, and those who came first are "
                    "served first. It will open by itself when your turn comes. Please do "
                    "not reload it meanwhile, for that would take you to the back of the queue."
                )  # Safari paints a page that is still loading only once it has 200 letters.
                super().write(notice("You are in the queue", words, "".join(links)))
            super().write(f"<script>showPlace({place})</script>")
            self.flush()

        def write(self, chunk: Any) -> None:
            if isinstance(chunk, str) and (scripts := _SCRIPTS.findall(chunk)):
                _room.scripts = scripts
            super().write(chunk)

    return Admitting


def _compressing(handler: Any) -> Any:
    class Compressing(handler):
        def get_compression_options(self) -> dict[str, Any]:
            return super().get_compression_options() or {"compression_level": 1}

    return Compressing


def _keeping_the_query(handler: Any) -> Any:
    class Root(handler):
        def redirect(self, url: str, *args: Any, **kwargs: Any) -> None:
            query = "" if "?" in url else self.request.query
            super().redirect(url + f"?{query}" * bool(query), *args, **kwargs)

    return Root


@private.part("admitting visitors", "there is no queue, and scripts are sent uncompressed")
def _fits() -> bool:
    """Whether the handlers are the ones that this file was written against."""
    routes = {pattern[0]: pattern[1] for pattern in per_app_patterns}
    return (
        routes.get("/?") is server.DocHandler
        and routes.get("/ws") is server.WSHandler
        and toplevel_patterns[0][1] is server.RootHandler is bokeh.server.tornado.RootHandler
        and hasattr(server.DocHandler, "get_session")
    )


def install(limit: int) -> None:
    """Affects the servers that are made from now on."""
    installed, _room.limit = bool(_room.limit), limit
    if installed or not private.has("admitting visitors"):
        return
    changes = {"/?": _admitting, "/ws": _compressing}
    for index, (route, handler, *rest) in enumerate(per_app_patterns):
        if route in changes:
            per_app_patterns[index] = (route, changes[route](handler), *rest)  # type: ignore
    root = _keeping_the_query(server.RootHandler)
    bokeh.server.tornado.RootHandler = root  # type: ignore[misc]
    toplevel_patterns[:1] = [(toplevel_patterns[0][0], root), bundles.route()]
    # An application at the root has a route of its own to the static files, which comes first.
    per_app_patterns.append(bundles.route())
