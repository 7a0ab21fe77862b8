"""A visitor without a browser, who sends over the websocket what the page's scripts send."""

import asyncio
import json
import random
import re
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from functools import partial
from itertools import count
from typing import Any
from urllib.parse import urljoin

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from .clock import Clock
from .table import require

_PATIENCE_SECONDS = 120
_OURS = "swarm-lab:"

Item = dict[str, Any]


def _map(**entries: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


def _without_numbers(value: Item) -> Any:
    """She draws nothing, so of an array she keeps only whether it is empty."""
    return bool(value["$floats"]) if "$floats" in value else True if "$bytes" in value else value


class Student:
    def __init__(self, socket: Any, page: str, first_word: float) -> None:
        self._socket, self._ids = socket, count()
        #: The page that she was sent, and the seconds until it began to arrive.
        self.page, self.first_word = page, first_word
        self._model, self._news = "", dict[str, Any]()
        self._parts: dict[str, Any] = {}
        self._heard, self._has_document = asyncio.Event(), False
        #: Called after each message.
        self.on_news: Callable[[], None] = lambda: None
        self.clock = Clock(self._tick)
        self._forms: dict[str, list[Item]] | None = None
        self._keys: dict[str, str] = {}
        self._direct = False

    async def _listen(self) -> None:
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, bytes):  # The plain page's arrays.
                continue
            if '"msgtype": "ERROR"' in message:
                raise RuntimeError("the server answered with an error")
            if message.startswith(_OURS):
                self._direct = True
                self._read(message.removeprefix(_OURS))
            elif '"news"' in message or message.startswith('{"doc"'):
                self._has_document = True
                json.loads(message, object_hook=self._note)
            self._heard.set()
        raise ConnectionError("the server hung up")

    def _note(self, value: Item) -> Item:
        if str(value.get("name")).endswith("ESM"):
            self._model = value["id"]
        if text := value["new"] if value.get("attr") == "news" else value.get("news"):
            self._read(text)
        return value

    def _read(self, text: str) -> None:
        self._news, self._forms = json.loads(text, object_hook=_without_numbers), None
        self._parts |= self._news.pop("parts")
        player = {item["key"]: item for item in self.shown("player")}
        step = re.search(r"'Step ([\d,]+)", str(player.get("transport", player.get("guide"))))
        self.clock.hear(player.get("clock", {}), int(step[1].replace(",", "")) if step else 0)
        self.on_news()

    def _whole(self, value: Any) -> Any:
        return self._parts[value["$"]] if isinstance(value, dict) and "$" in value else value

    def shown(self, role: str) -> list[Item]:
        """The items of each form that has this role, and is not hidden."""

        def gather(item: Item, forms: dict[str, list[Item]]) -> None:
            if "$" in item:  # A hidden card.
                return
            for each in item["items"] if item["kind"] == "box" else ():
                gather(each, forms)
            if item["kind"] == "form":
                items = self._whole(item["content"])["items"]
                self._keys[item["classes"][0]] = item["key"]
                forms.setdefault(item["classes"][0], []).extend(map(self._whole, items))

        if self._forms is None:
            self._forms = {}
            gather(self._whole(self._parts[self._news["root"]]["box"]), self._forms)
        return self._forms.get(role, [])

    @property
    def player(self) -> str:
        """The key of the form that has the Play button."""
        self.shown("player")
        return self._keys["player"]

    @property
    def headline(self) -> Item:
        return next(item for item in self.shown("story") if item["key"] == "headline")

    def has_headline(self) -> bool:
        """Whether it belongs to the present settings, by its own word and by its number of bees."""
        if (headline := self.headline)["stale"]:
            return False
        said = re.search(r"[Ww]ith ([\d,]+) bees", headline["text"])
        bees = [item["text"] for item in self.shown("sliders") if item["key"] == "n"]
        require(not (said and bees) or [said[1]] == bees, f"{headline['text']} But N is {bees}")
        return True

    def is_finished(self) -> bool:
        return all(
            item["value"] is None for item in self.shown("head") if item["key"] == "progress"
        )

    async def until(self, holds: Callable[[], Any]) -> None:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not holds():
                self._heard.clear()
                await self._heard.wait()

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _tell(self, name: str, **values: Any) -> None:
        event = {"type": "event", "name": name, "values": _map(**values)}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._send("PATCH-DOC", {"events": [sent]})

    async def ask(self, *actions: list[Any], **more: Any) -> None:
        """Send one request, and wait for its answer."""
        name = f"request-{next(self._ids)}"
        if actions and self.shown("player"):
            more["seen"] = [[self.player, self.clock.hold(True)]] * self.clock.playing
        self._request(id=name, actions=list(actions), **more)
        await self.until(lambda: self._news.get("ack") == name)
        self.clock.hold(False)

    async def _enter(self) -> None:
        self._send("PULL-DOC-REQ", {})
        await self.until(lambda: self._has_document)
        self._tell("document_ready")
        if self._model:  # The plain page has no screen of ours.
            await self.ask(has=self._news["count"], direct=True)

    async def use(self, form: str, key: str, value: Any) -> float:
        """Work a control. Returns the seconds until the new theory and its headline are here."""
        began = time.perf_counter()
        await self.ask([form, key, value])
        await self.until(self.has_headline)
        return time.perf_counter() - began

    async def play(self, seconds: float) -> None:
        """Press Play, and watch."""
        await self.use(self.player, "play", True)
        await asyncio.sleep(seconds)

    def _tick(self, seen: list[int]) -> None:
        self._request(tick=self.player, seen=seen)

    def _request(self, **data: Any) -> None:
        if self._direct:
            self._socket.write_message(_OURS + json.dumps(data))
        else:
            self._tell("data_event", model={"id": self._model}, data=_map(**data))


def random_move(rng: random.Random) -> tuple[str, float]:
    """Any of the four main sliders to any of its positions, so that the cache seldom helps."""
    positions = {
        "lam": rng.randrange(101) / 100,
        "mu": rng.randrange(101) / 100,
        "sigma": rng.randrange(41) / 20,
        "n": rng.choice((1, 2, 5)) * 10 ** rng.randrange(1, 6),
    }
    return rng.choice(list(positions.items()))


async def _download(url: str) -> tuple[str, float]:
    """Fetch a page and its scripts. Returns the page, and the seconds until it began to arrive."""
    began, pieces = time.perf_counter(), []
    client = AsyncHTTPClient(force_instance=True)  # A shared one would fetch ten at a time.
    fetch = partial(client.fetch, request_timeout=_PATIENCE_SECONDS, connect_timeout=0)
    with closing(client):
        await fetch(url, streaming_callback=lambda data: pieces.append((time.perf_counter(), data)))
        page = b"".join(data for _, data in pieces).decode()
        options: Any = {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False}
        scripts = re.findall(r'<script[^>]* src="(static/[^"]+)"', page)
        await asyncio.gather(*(fetch(urljoin(url, script), **options) for script in scripts))
    return page, pieces[0][0] - began


@asynccontextmanager
async def student(url: str, query: str = "") -> AsyncIterator[Student]:
    page, first_word = await _download(f"{url}?{query}")
    (token,) = re.findall(r'"token":\s*"([^"]+)"', page)
    request = HTTPRequest(f"ws{url[4:].rstrip('/')}/ws", request_timeout=_PATIENCE_SECONDS)
    socket: Any = await websocket_connect(
        request, subprotocols=["bokeh", token], compression_options={}
    )
    socket.protocol.set_nodelay(True)  # As a browser does.
    await socket.read_message()  # The server speaks first, once the session is ready.
    visitor = Student(socket, page, first_word)
    listening = asyncio.create_task(visitor._listen())
    try:
        await visitor._enter()
        yield visitor
        if listening.done():
            listening.result()
    finally:
        listening.cancel()
        visitor.clock.hear({}, 0)
        socket.close()
