"""Settings of a visitor's websocket, which can be made only once it is open."""

from typing import Any

from bokeh.server.connection import ServerConnection
from bokeh.server.session import ServerSession
from bokeh.server.tornado import BokehTornado
from tornado.websocket import WebSocketHandler

from . import private

_SWEEP_MILLISECONDS = 1000


@private.part("sockets", "frames may lag, and a closed tab is freed later")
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


def end_with_tab(document: Any) -> None:
    """Free the session a second after its tab closes. Bokeh would keep it for half a minute, in
    case the tab came back, but our page comes back by its link.
    """
    for socket in _sockets(document):
        document.session_context.session.request_expiration()
        sweep = socket.application._cleanup_job
        sweep.callback_time = min(sweep.callback_time, _SWEEP_MILLISECONDS)
