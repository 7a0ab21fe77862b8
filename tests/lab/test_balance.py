"""Passing a connection from one process to another. `test_command.py` runs real processes."""

import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from itertools import chain
from unittest.mock import Mock

import pytest
from tornado.iostream import IOStream

from swarm_lab.serving import balance


@pytest.mark.skipif(not hasattr(socket, "send_fds"), reason="Windows has one process")
def test_a_passed_connection_stays_open_until_it_is_received(monkeypatch):
    monkeypatch.setattr(balance, "HTTPServer", Mock())
    monkeypatch.setattr(balance.admission, "crowd", lambda sessions: 9)
    busy = balance.Balance(2)
    idle = copy(busy)  # As after a fork, they share their counts and their sockets.
    busy._server, idle._me, idle.http = Mock(), 1, Mock()

    async def visit():
        browser, accepted = socket.socketpair()
        with browser:
            browser.send(b"GET / HTTP/1.1\r\n")
            busy._report()
            await busy.route(stream := IOStream(accepted), ())
            busy._report()
            assert not stream.closed()
            idle._receive(idle._chutes[1][0], 0)
            busy._report()
            assert stream.closed()
            with idle.http.serve_here.call_args[0][0].socket as received:
                assert received.recv(5) == b"GET /"

    with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop running in this one.
        thread.submit(asyncio.run, visit()).result()
    for end in chain(*busy._chutes):
        end.close()
