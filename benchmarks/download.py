"""The bytes of a first and a second visit, counted on a slow line between browser and server."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from socketserver import BaseRequestHandler, ThreadingTCPServer
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from . import rig
from .page import PLAIN, PLAIN_APP, first_plot, open_page, rest, visit
from .table import Row, duration, rounded

BITS_A_SECOND = 2e6
MOST_BYTES, MOST_SECONDS = 1e6, 6


class SlowLine(ThreadingTCPServer):
    """Relays to a port on loopback. All that comes back shares one line, and is counted."""

    daemon_threads = True

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Relay)
        self.host = f"localhost:{self.server_address[1]}"
        self.target = self.bytes = 0
        self._lock, self._free_at = threading.Lock(), 0.0

    def carry(self, count: int) -> None:
        with self._lock:
            self.bytes += count
            begins = max(self._free_at, time.monotonic() - 0.005)  # A sleep always overruns.
            due = self._free_at = begins + 8 * count / BITS_A_SECOND
        time.sleep(max(0, due - time.monotonic()))


class _Relay(BaseRequestHandler):
    server: SlowLine

    def handle(self) -> None:
        with socket.create_connection(("127.0.0.1", self.server.target)) as far:
            threading.Thread(target=self._pass, args=(self.request, far), daemon=True).start()
            self._pass(far, self.request)

    def _pass(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(8192):
                if sink is self.request:
                    self.server.carry(len(data))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


def _two_visits(browser: Any, log: Path, app: str) -> list[tuple[int, float]]:
    """For each, the bytes until the page is at rest and the seconds until its first picture."""
    visits = []
    with (
        SlowLine() as line,
        rig.panel_serve(log, "--allow-websocket-origin", line.host, app=app) as server,
        browser.new_context(viewport={"width": 1366, "height": 768}) as context,
    ):
        address = urlsplit(server.url)
        line.target = address.port
        threading.Thread(target=line.serve_forever, daemon=True).start()
        with visit(browser, server.url):  # The teacher has opened it before.
            rig.wait_until_idle(server)
        for _ in range(2):
            line.bytes = 0
            page = open_page(context, f"http://{line.host}{address.path}")
            rest(page)
            visits.append((line.bytes, first_plot(page)))
            page.close()
        line.shutdown()
    return visits


def _size(count: float) -> str:
    return f"{rounded(count / 1000)} kB"


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder, rig.chromium() as browser:
        ours, plain = (_two_visits(browser, Path(folder, "log"), app) for app in ("app", PLAIN_APP))
    for name, share, own, peer in zip(("first", "second"), (1, 1 / 3), ours, plain, strict=True):
        for index, work, show, most in (
            (0, "bytes in all", _size, MOST_BYTES * share),
            (1, "until the first picture, at 2 Mbit/s", duration, MOST_SECONDS * share),
        ):
            yield Row(
                f"A {name} visit: {work}", show(own[index]), f"{PLAIN}: {show(peer[index])}",
                f"{rounded(own[index] / peer[index])}× as much", f"at most {show(most)}",
                own[index] <= most,
            )  # fmt: skip
