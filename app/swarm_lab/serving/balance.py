"""Handing each visitor to the process with the fewest, and her websocket to the same one.

The system gives a new connection to whichever process wakes first. That one peeks at the request,
and passes the connection itself on if it belongs elsewhere.
"""

import asyncio
import mmap
import re
import socket
import struct
import zlib
from collections import deque
from contextlib import suppress
from typing import Any

import numpy as np
import panel as pn
from bokeh.util.token import get_session_id
from panel.io.server import Server
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.iostream import IOStream
from tornado.process import task_id

from ..runtime import admission
from ..runtime.jobs import spawn
from ..runtime.sockets import IDLE_SECONDS, LimitedServer

_PAGE = re.compile(rb"GET /[ ?]")
_TOKEN = re.compile(rb"\r\nsec-websocket-protocol: *bokeh, *([\w.=-]+)\r\n", re.I)
#: What goes with a passed connection: whether it is a new visitor's, and who sends it.
_LABEL = struct.Struct("?H")
_PEEK_BYTES = 32_768
_REPORT_SECONDS = 0.1
#: Two sessions that share a slot cost no more than a page that is built twice.
_SLOTS = 65_536


def _shared(*shape: int) -> np.ndarray:
    """Zeros that forked processes have in common."""
    return np.ndarray(shape, np.int64, mmap.mmap(-1, 8 * int(np.prod(shape))))


def _slot(session: str) -> int:
    return zlib.crc32(session.encode()) % _SLOTS


class Balance:
    """Make it before the fork. Each count has one writer, so none needs a lock."""

    http: "_Server"

    def __init__(self, processes: int) -> None:
        #: Visitors sent from each process to each; how many of them each has counted; its crowd.
        self._sent, self._counted = _shared(processes, processes), _shared(processes)
        self._crowds = _shared(processes)
        #: The process that built a session's page, from 1.
        self._builders = _shared(_SLOTS)
        #: Connections passed from each process to each, and those of them that have been received.
        self._passed, self._received = (_shared(processes, processes) for _ in range(2))
        #: macOS may lose a connection that is closed on its way, so each is kept open until then.
        self._on_the_way = [deque[IOStream]() for _ in range(processes)]
        self._chutes = [socket.socketpair(type=socket.SOCK_DGRAM) for _ in range(processes)]
        for ends in self._chutes:
            for end in ends:
                end.setblocking(False)
        self._me = self._arrived = self._arriving = 0
        HTTPServer.configure(_Server, balance=self)

    def start(self, server: Server) -> None:
        """Call this in each process, after the fork."""
        self._me, self._server = task_id() or 0, server
        self._arrived = int(self._counted[self._me])  # Tornado replaces a process that has died.
        pn.state.on_session_created(self._claim)
        server.io_loop.add_handler(self._chutes[self._me][0], self._receive, IOLoop.READ)
        PeriodicCallback(self._report, 1000 * _REPORT_SECONDS).start()

    def _claim(self, session: Any) -> None:
        self._builders[_slot(session.id)] = self._me + 1

    def _report(self) -> None:
        waiting = self._passed[self._me] - self._received[self._me]
        for streams, count in zip(self._on_the_way, waiting, strict=True):
            while len(streams) > max(count, 0):
                streams.popleft().close()
        if self._arriving:  # She may be in the crowd already, and would count twice.
            return
        self._crowds[self._me] = admission.crowd(self._server.get_sessions())
        self._counted[self._me] = self._arrived

    def _place(self, request: bytes) -> int:
        if _PAGE.match(request):
            return int(np.argmin(self._crowds + self._sent.sum(axis=0) - self._counted))
        if token := _TOKEN.search(request):
            with suppress(ValueError, KeyError, TypeError, AttributeError):  # Bokeh will refuse it.
                if builder := self._builders[_slot(get_session_id(token[1].decode()))]:
                    return int(builder) - 1
        return self._me

    async def route(self, stream: IOStream, address: tuple) -> None:
        try:
            request = await asyncio.wait_for(_peek(stream.socket), IDLE_SECONDS)
        except OSError:  # It has timed out, or been reset.
            return stream.close()
        place, visitor = self._place(request), bool(_PAGE.match(request))
        if place != self._me:
            with suppress(OSError):  # If that process is too far behind, she is served here.
                label = _LABEL.pack(visitor, self._me)
                socket.send_fds(self._chutes[place][1], [label], [stream.socket.fileno()])
                self._sent[self._me, place] += visitor
                self._passed[self._me, place] += 1
                return self._on_the_way[place].append(stream)
        self._sent[self._me, self._me] += visitor
        self._expect(visitor)
        self.http.serve_here(stream, address)

    def _receive(self, chute: socket.socket, events: int) -> None:
        with suppress(BlockingIOError):
            while True:
                label, descriptors, *_ = socket.recv_fds(chute, _LABEL.size, 1)
                visitor, sender = _LABEL.unpack(label)
                self._received[sender, self._me] += 1
                self._expect(visitor)
                for connection in (socket.socket(fileno=each) for each in descriptors):
                    try:
                        self.http.serve_here(IOStream(connection), connection.getpeername())
                    except OSError:  # She has gone already.
                        connection.close()

    def _expect(self, visitors: int) -> None:
        """By the time that she counts as arrived, her request has reached the queue."""

        def arrive() -> None:
            self._arrived += visitors
            self._arriving -= visitors

        self._arriving += visitors
        IOLoop.current().call_later(_REPORT_SECONDS / 2, arrive)


async def _peek(connection: socket.socket) -> bytes:
    """What has come of the first request, which is left to be read."""
    loop, readable = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(connection, readable.set)
    try:
        await readable.wait()
    finally:
        loop.remove_reader(connection)
    return connection.recv(_PEEK_BYTES, socket.MSG_PEEK)


class _Server(LimitedServer):
    def initialize(self, *args: Any, **options: Any) -> None:
        self._balance: Balance = options.pop("balance")
        self._balance.http = self
        super().initialize(*args, **options)

    def handle_stream(self, stream: IOStream, address: tuple) -> None:
        spawn(self._balance.route(stream, address))

    def serve_here(self, stream: IOStream, address: tuple) -> None:
        super().handle_stream(stream, address)
