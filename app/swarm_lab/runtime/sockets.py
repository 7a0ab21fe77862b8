"""How many connections a server watches at once, and for how long it keeps an idle one.

On Windows, Tornado watches its sockets with `select`, which fails for good beyond 512. A browser
opens up to six for a page's scripts, and Tornado would keep them for an hour.
"""

import sys
from collections import deque
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream, SSLIOStream

_WINDOWS = sys.platform == "win32"
#: The rest of the 512 are left to the listening sockets and the event loop's own.
MOST_WATCHED = 500 if _WINDOWS else None
#: Visitors or players, who keep one each. The others are for fetching pages.
MOST_STAYING = 400 if _WINDOWS else sys.maxsize
IDLE_SECONDS = 3 if _WINDOWS else 30
_MOST_WAITING = 4000
_LOOK_SECONDS = 0.05


class LimitedServer(HTTPServer):
    """A connection beyond the limit waits unread, and so unwatched, until another has closed."""

    def initialize(self, *args: Any, **options: Any) -> None:
        options.setdefault("idle_connection_timeout", IDLE_SECONDS)
        super().initialize(*args, **options)
        self._watched: list[IOStream] = []
        self._waiting: deque[tuple[IOStream, tuple]] = deque()

    def handle_stream(self, stream: IOStream, address: tuple) -> None:
        if not self._waiting and self._has_room():
            self._serve(stream, address)
        elif isinstance(stream, SSLIOStream) or len(self._waiting) >= _MOST_WAITING:
            stream.close()  # An encrypted one cannot wait, for its handshake is watched at once.
        else:
            if not self._waiting:
                IOLoop.current().call_later(_LOOK_SECONDS, self._serve_waiting)
            self._waiting.append((stream, address))

    def _has_room(self) -> bool:
        self._watched = [stream for stream in self._watched if not stream.closed()]
        return MOST_WATCHED is None or len(self._watched) < MOST_WATCHED

    def _serve(self, stream: IOStream, address: tuple) -> None:
        if MOST_WATCHED:
            self._watched.append(stream)
        super().handle_stream(stream, address)

    def _serve_waiting(self) -> None:
        while self._waiting and self._has_room():
            self._serve(*self._waiting.popleft())
        if self._waiting:
            IOLoop.current().call_later(_LOOK_SECONDS, self._serve_waiting)


def install() -> None:
    """Affects the servers that are made from now on."""
    HTTPServer.configure(LimitedServer)
