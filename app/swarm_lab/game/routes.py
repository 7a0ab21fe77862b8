"""The game's pages and sockets, as routes for the Tornado server that Panel runs."""

import asyncio
import ipaddress
import json
import re
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import segno
from tornado.web import HTTPError, RequestHandler
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from swarm_core.measures.intervals import LEVEL

from ..plots.style import COLOURS
from . import screens
from .debrief import BAND, debrief, phase_bands
from .players import MAX_MESSAGE_BYTES, MAX_PER_ADDRESS, Allowance, Refused
from .room import RANGES, Room
from .rules import QUALITIES
from .table import choices_csv

_WEB = Path(__file__).parent / "web"
_MEADOW = Path(__file__).parents[1] / "ui" / "web"
_TOKEN = re.compile(r"[0-9a-f]{32}")
#: A socket that is turned away is closed with this code, and a reason that its page explains.
_TURNED_AWAY = 4000
#: Hundreds of phones tap within a second, and the projector needs only the latest count.
_GATHER_SECONDS = 0.1
_NO_KEY = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>The teacher's page</title>
<link rel="icon" href="data:,"><meta name="viewport" content="width=device-width, initial-scale=1">
<body style="font: 1.3rem/1.5 system-ui, sans-serif; margin: 2rem">
<p>This page needs the teacher's key. Open the whole address that <code>swarm-lab game</code>
printed, with its <code>?key=…</code></p><p><a href="/bee">Join as a bee</a></p></html>"""


def _joined(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


@cache
def _page(name: str) -> str:
    styles = _joined(_WEB / "common.css", _WEB / f"{name}.css")
    return _joined(_WEB / f"{name}.html").replace("/*STYLE*/", styles)


@cache
def _scripts() -> dict[str, str]:
    """The game's modules, and the dashboard's meadow."""
    return {path.name: _joined(path) for path in (*_WEB.glob("*.js"), *_MEADOW.glob("meadow*.js"))}


class Hive:
    """A room, and the sockets that show it."""

    def __init__(self, room: Room) -> None:
        self.room, room.on_change = room, self.show_all
        #: Where phones can join, the likeliest first; none in a rehearsal.
        self.addresses: list[str] = []
        self.phones: dict[int, _Socket] = {}
        self.projectors: set[_Socket] = set()
        self._gathering: asyncio.TimerHandle | None = None

    def routes(self) -> list[Any]:
        handlers = {
            "/bee/?": _BeePage, "/bee/socket": _BeeSocket, "/hive/?": _HivePage,
            "/hive/socket": _HiveSocket, "/hive/debriefs": _Debriefs, r"/hive/choices\.csv": _Csv,
            r"/game/(\w+\.js)": _Script,
        }  # fmt: skip
        return [(path, handler, {"hive": self}) for path, handler in handlers.items()]

    def show_all(self) -> None:
        self._show_projectors()
        for player, socket in list(self.phones.items()):
            socket.send(screens.phone(self.room, player))

    def show_projectors_soon(self) -> None:
        if not self._gathering:
            loop = asyncio.get_running_loop()
            self._gathering = loop.call_later(_GATHER_SECONDS, self._show_projectors)

    def _show_projectors(self) -> None:
        if self._gathering:
            self._gathering.cancel()
        self._gathering = None
        for socket in list(self.projectors):
            socket.send(screens.projector(self.room))


class _Handler(RequestHandler):
    def initialize(self, hive: Hive) -> None:
        self.hive, self.room = hive, hive.room

    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "no-referrer")

    @property
    def cookie_name(self) -> str:
        """Browsers share cookies among a machine's ports."""
        return f"swarm-lab-hive-{self.room.store.port}"

    def has_key(self) -> bool:
        typed = self.request.query_arguments.get("key")
        given = typed[-1] if typed else (self.get_cookie(self.cookie_name) or "").encode()
        return secrets.compare_digest(given, self.room.store.key.encode())


class _BeePage(_Handler):
    def get(self) -> None:
        self.write(_page("bee"))


class _Script(_Handler):
    """Not a static route, which on Windows takes a script's type from the registry."""

    def get(self, name: str) -> None:
        if name not in _scripts():
            raise HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.write(_scripts()[name])


class _ForTeacher(_Handler):
    def prepare(self) -> None:
        if not self.has_key():
            self.set_status(403)
            self.finish(_NO_KEY)


class _HivePage(_ForTeacher):
    def get(self) -> None:
        # The page takes the key out of the address bar, where the class could read it.
        key = self.room.store.key
        self.set_cookie(self.cookie_name, key, path="/hive", httponly=True, samesite="Lax")
        urls = self.hive.addresses or [f"http://localhost:{self.room.store.port}/bee"]
        codes = [segno.make(url).svg_inline(omitsize=True, light="#fff", border=3) for url in urls]
        facts = {
            "urls": urls, "codes": codes, "rehearsal": not self.hive.addresses, "ranges": RANGES,
            "colours": COLOURS[1 : len(QUALITIES) + 1], "per_address": MAX_PER_ADDRESS,
            "band": BAND, "level": LEVEL,
        }  # fmt: skip
        self.write(_page("hive").replace("/*FACTS*/", json.dumps(facts).replace("<", "\\u003c")))


class _Debriefs(_ForTeacher):
    async def get(self) -> None:
        games = self.room.finished
        self.write(
            await asyncio.to_thread(
                lambda: {"games": [debrief(game) for game in games], "phase": phase_bands()}
            )
        )


class _Csv(_ForTeacher):
    async def get(self) -> None:
        self.set_header("Content-Type", "text/csv; charset=utf-8")
        self.set_header("Content-Disposition", 'attachment; filename="swarm-game-choices.csv"')
        self.write(await asyncio.to_thread(choices_csv, self.room.finished))


class _Socket(_Handler, WebSocketHandler):
    """Takes JSON objects, answers "ping", and passes over all else."""

    max_message_size = MAX_MESSAGE_BYTES
    ping_interval = ping_timeout = 20  # To notice a phone that has left without a word.

    def prepare(self) -> None:
        self.allowance = Allowance()

    def send(self, message: Any) -> None:
        with suppress(WebSocketClosedError):
            sent = self.write_message(json.dumps(message, separators=(",", ":")))
            sent.add_done_callback(lambda done: done.cancelled() or done.exception())

    def check_rate(self) -> None:
        """An exception makes Tornado cut the line. `close` would go on reading the flood."""
        if not self.allowance.spend():
            raise Refused("hasty")

    def log_exception(self, typ: Any, value: Any, tb: Any) -> None:
        if not isinstance(value, Refused):
            super().log_exception(typ, value, tb)

    def on_ping(self, data: bytes) -> None:
        self.check_rate()

    on_pong = on_ping

    def on_message(self, message: str | bytes) -> None:
        self.check_rate()
        if message == "ping":
            return self.send("pong")
        try:
            asked = json.loads(message)
        except ValueError:
            return
        if isinstance(asked, dict):
            self.hear(asked)

    def hear(self, asked: dict[str, Any]) -> None:
        raise NotImplementedError


class _BeeSocket(_Socket):
    player: int | None = None

    def address(self) -> str | None:
        """None for this machine itself."""
        socket = self.request.connection.stream.socket  # type: ignore[union-attr]
        peer, own = self.request.remote_ip or "", socket.getsockname()[0]
        return None if peer == own or ipaddress.ip_address(peer).is_loopback else peer

    def prepare(self) -> None:
        super().prepare()
        self.peer = self.address()
        try:
            self.room.players.knock(self.peer)
        except Refused:
            self.set_status(429)
            self.finish()

    def open(self, *args: str, **kwargs: str) -> None:
        self.set_nodelay(True)
        token = self.request.query_arguments.get("token", [b""])[-1].decode(errors="replace")
        if not _TOKEN.fullmatch(token):
            return self.close(_TURNED_AWAY, "token")
        self.hive.show_projectors_soon()
        try:
            self.player = self.room.join(token, self.peer)
        except Refused as refusal:
            return self.close(_TURNED_AWAY, str(refusal))
        earlier, self.hive.phones[self.player] = self.hive.phones.get(self.player), self
        if earlier:
            earlier.close(_TURNED_AWAY, "elsewhere")
        self.send(screens.phone(self.room, self.player))

    def hear(self, asked: dict[str, Any]) -> None:
        if self.player is None or self.hive.phones.get(self.player) is not self:
            return
        if self.room.choose(self.player, *map(asked.get, ("game", "round", "choice"))):
            self.send(screens.phone(self.room, self.player))
            self.hive.show_projectors_soon()

    def on_close(self) -> None:
        if self.player is not None and self.hive.phones.get(self.player) is self:
            del self.hive.phones[self.player]
            self.room.leave(self.player)
            self.hive.show_projectors_soon()


class _HiveSocket(_Socket):
    def open(self, *args: str, **kwargs: str) -> None:
        if not self.has_key():
            return self.close(_TURNED_AWAY, "key")
        self.set_nodelay(True)
        self.hive.projectors.add(self)
        self.send(screens.projector(self.room) | {"addresses": self.hive.addresses})

    def check_rate(self) -> None:
        if self not in self.hive.projectors:
            super().check_rate()

    def hear(self, asked: dict[str, Any]) -> None:
        if self not in self.hive.projectors:
            return
        room = self.room
        match asked:
            case {"do": "set", "key": "variant" | "bees" | "rounds" | "seconds" | "hidden" as key}:
                try:
                    room.set(**{key: asked.get("value")})
                except ValueError as error:
                    self.send(screens.projector(room) | {"refused": f"{error}."})
            case {"do": "start"}:
                room.start()
            case {"do": "pause" | "resume" as wish}:
                room.pause(wish == "pause")
            # It names its round, so a click as the clock runs out does not skip the next one.
            case {"do": "next", "round": number} if room.game and number == room.game.round:
                room.next_round()
            case {"do": "flood"}:
                room.flood()
            case {"do": "end"}:
                room.end()
            case {"do": "new"}:
                room.new_game()
            case {"do": "share"}:
                room.share_addresses()

    def on_close(self) -> None:
        self.hive.projectors.discard(self)
