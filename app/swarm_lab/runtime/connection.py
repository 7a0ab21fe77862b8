"""Settings of a visitor's websocket, which can be made only once it is open."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bokeh.server.connection import ServerConnection
from bokeh.server.session import ServerSession
from bokeh.server.tornado import BokehTornado
from panel.io.state import set_curdoc
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from . import private

_SWEEP_MILLISECONDS = 1000
#: How our own messages begin, on Bokeh's socket; see `web/page.html`.
_OURS = "swarm-lab:"


@private.part("sockets", "each message costs more, frames may lag, and a closed tab is freed later")
def _fits() -> bool:
    return (
        private.sets(ServerSession, "_subscribed_connections")
        and private.sets(ServerConnection, "_socket")
        and private.sets(BokehTornado, "_cleanup_job")
    )


def _sockets(document: Any) -> list[Any]:
    if not private.has("sockets"):
        return []
    session = getattr(document.session_context, "session", None)
    sockets = (each._socket for each in getattr(session, "_subscribed_connections", ()))
    return [each for each in sockets if isinstance(each, WebSocketHandler) and each.ws_connection]


def send_at_once(document: Any) -> None:
    """A message is several small writes. By default the system holds back the second until the
    first is acknowledged, which costs every frame of an animation 40 ms.
    """
    for socket in _sockets(document):
        socket.set_nodelay(True)


def direct_line(document: Any, hear: Callable[[Any], None]) -> Callable[[str], None] | None:
    """A way to write to the page, and to `hear` from it, past Bokeh's document and Panel.

    Their handling of a message costs as much as making it. Ours are single frames, which each end
    takes out before Bokeh reads, so they may come between the frames of one of its own.
    """
    if len(sockets := _sockets(document)) != 1:
        return None
    socket, usual = sockets[0], sockets[0].on_message

    def on_message(message: str | bytes) -> Any:
        if isinstance(message, str) and message.startswith(_OURS):
            try:
                with set_curdoc(document):  # A teacher's own watchers may ask for it.
                    return hear(json.loads(message.removeprefix(_OURS)))
            except Exception:  # Tornado would hang up.
                return logging.getLogger("swarm_lab").exception("Could not answer the page")
        return usual(message)

    def write(text: str) -> None:
        with suppress(WebSocketClosedError):  # And if it closes on the way, that is no fault.
            sending = WebSocketHandler.write_message(socket, _OURS + text)
            sending.add_done_callback(lambda sent: sent.cancelled() or sent.exception())

    socket.on_message = on_message
    return write


def end_with_tab(document: Any) -> None:
    """Free the session a second after its tab closes. Bokeh would keep it for half a minute, in
    case the tab came back, but our page comes back by its link.
    """
    for socket in _sockets(document):
        document.session_context.session.request_expiration()
        sweep = socket.application._cleanup_job
        sweep.callback_time = min(sweep.callback_time, _SWEEP_MILLISECONDS)
