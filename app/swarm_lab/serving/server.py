"""The server behind `swarm-lab`."""

import errno
import ipaddress
import socket
import sys
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import segno
from panel.io.server import Server, get_server
from tornado.web import RequestHandler

from ..runtime import garbage
from ..runtime.warmup import warm_up
from . import forks
from .classroom import checked_host, join_page, own_addresses
from .defaults import DEFAULT_PORT
from .process import prepare, start_admitting, visitor_limit

_LOOPBACK = ("localhost", "127.0.0.1")


class Listening(NamedTuple):
    server: Server
    port: int
    #: The address for this machine, and those for students, the likeliest first.
    own: str
    urls: list[str]
    #: Whether other machines can reach it.
    public: bool


class _Join(RequestHandler):
    def initialize(self, url: str) -> None:
        self._url = url

    def get(self) -> None:
        self.write(join_page(self._url))


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def listening_address(hosts: list[str]) -> str:
    """Every interface for a class, unless the address named for it is itself on loopback."""
    if hosts and not _is_loopback(hosts[0]):
        return "0.0.0.0"
    return hosts[0] if hosts and hosts[0] != "localhost" else "127.0.0.1"


def classroom_hosts(named: str | None) -> list[str]:
    """The names under which students may open the page, with the one to announce first."""
    if named is not None and _is_loopback(host := checked_host(named)):
        return [host]
    hosts = ([] if named is None else [checked_host(named)]) + own_addresses()
    if not hosts:
        raise ValueError(
            "this machine is on no network: join the class's network, or name its address "
            "with --address"
        )
    return list(dict.fromkeys(hosts))


def _try_port(address: str, port: int) -> int:
    with socket.socket() as probe:
        if sys.platform != "win32":  # There it would mean sharing the port.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((address, port))
        return probe.getsockname()[1]


def free_port(address: str, wanted: int | None) -> int:
    """The origins must name the port, so it is settled before the server is made.

    Windows and macOS let a server on loopback share a port with one on every interface, and give
    `localhost` to the first. So the port must be free on both.
    """
    for port in (DEFAULT_PORT, 0) if wanted is None else (wanted,):
        try:
            for each in dict.fromkeys([address, "127.0.0.1", "0.0.0.0"]):
                port = _try_port(each, port)
            return port
        except OSError as error:
            reason = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
    raise OSError(f"cannot serve on port {wanted or DEFAULT_PORT}: {reason}. Try another --port")


def listen(
    port: int | None, classroom: bool, address: str | None, routes: Sequence[Any] = (),
    max_visitors: int | None = None, processes: int = 1, talk: Callable[[], Any] | None = None,
) -> Listening:  # fmt: skip
    """Make a server with the dashboard at /, and Tornado's `routes` beside it.

    A `talk` takes the dashboard's place, which moves to /app.
    """
    hosts = classroom_hosts(address) if classroom else []
    listening = listening_address(hosts)
    port = free_port(listening, port)
    machine = socket.gethostname().lower().removesuffix(".local")
    names = [*hosts, *_LOOPBACK, *([machine, f"{machine}.local"] if classroom else [])]
    own = f"http://{'localhost' if listening in ('0.0.0.0', '127.0.0.1') else listening}:{port}/"
    urls = [f"http://{host}:{port}/" for host in hosts]
    joining = [("/join", _Join, {"url": urls[0]})] if classroom else []
    start_admitting(max_visitors)
    prepare()
    from .page import rehearse, serve_page  # By now it is loaded.

    if classroom and not routes:
        with garbage.for_good():
            rehearse()

    def serve_talk() -> None:
        assert talk
        talk()

    pages: Any = {"/app": serve_page, "/": serve_talk} if talk else {"/": serve_page}
    make = partial(
        get_server, pages, port=port, address=listening, num_procs=processes,
        websocket_origin=[f"{name}:{port}" for name in names], extra_patterns=[*routes, *joining],
    )  # fmt: skip
    server = forks.forked(make, processes) if processes > 1 else make()
    server.start()
    warm_up()
    return Listening(server, port, own, urls, not _is_loopback(listening))


def run(listening: Listening, page: str | None) -> None:
    """Open `page` in a browser, if one is given, and serve until interrupted."""
    if page:
        listening.server.io_loop.run_in_executor(None, webbrowser.open, page)
    with suppress(KeyboardInterrupt):
        listening.server.io_loop.start()


def _announce(listening: Listening, processes: int, limit: int) -> None:
    own, urls = listening.own, listening.urls
    if urls:
        with suppress(UnicodeError):  # A terminal without block characters still gets the address.
            segno.make(urls[0]).terminal(compact=True)
        print(f"Students open {urls[0]}" + "".join(f"\n  or {url}" for url in urls[1:]))
        print(f"For the projector: {own}join")
        if listening.public:
            print("There is no login: anyone on this network can open the page.")
        who = f"Each of {processes} processes" if processes > 1 else "One process"
        print(f"{who} takes up to {limit:,} visitor{'s' * (limit != 1)}.")
    print(f"Swarm Lab is at {own} (Ctrl+C stops it)", flush=True)


def serve(
    port: int | None, show: bool, classroom: bool, address: str | None,
    max_visitors: int | None = None, processes: int | None = None,
    talk: Callable[[], Any] | None = None,
) -> None:  # fmt: skip
    """Serve the dashboard, or a talk, at / until interrupted."""
    count = forks.process_count(processes, classroom, max_visitors)
    listening = listen(port, classroom, address, (), max_visitors, count, talk)
    if first := forks.is_first():
        if talk:
            from .talk import NOTES

            print(f"For links to paste, the dashboard is at {listening.own}app")
            print(f"Your notes, for your own screen only, are at {listening.own}{NOTES}")
        _announce(listening, count, visitor_limit(max_visitors))
    run(listening, listening.own + "join" * classroom if show and first else None)
