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

from .table import require

_PATIENCE_SECONDS = 120
_FRAME_SECONDS, _MOST_AWAITED = 0.015, 2  # As in `displays.js`.
_PLOTS = ("trajectories", "stationary", "fluctuations", "lattice")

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
        self.frames = self._served = self._awaited = 0

    async def _listen(self) -> None:
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, bytes):  # The plain page's arrays.
                continue
            if '"msgtype": "ERROR"' in message:
                raise RuntimeError("the server answered with an error")
            if '"news"' in message or message.startswith('{"doc"'):
                self._has_document = True
                json.loads(message, object_hook=self._note)
                self._heard.set()
        raise ConnectionError("the server hung up")

    def _note(self, value: Item) -> Item:
        if str(value.get("name")).endswith("ESM"):
            self._model = value["id"]
        if text := value["new"] if value.get("attr") == "news" else value.get("news"):
            self._news = json.loads(text, object_hook=_without_numbers)
            self._parts |= (parts := self._news.pop("parts"))
            for part in parts.values():
                if isinstance(part, dict) and part.get("served", 0) > self._served:
                    self._awaited = max(0, self._awaited - (part["served"] - self._served))
                    self._served, self.frames = part["served"], self.frames + 1
        return value

    def _whole(self, value: Any) -> Any:
        return self._parts[value["$"]] if isinstance(value, dict) and "$" in value else value

    def shown(self, role: str) -> list[Item]:
        """The items of each form that has this role."""

        def within(item: Item) -> list[Item]:
            if item["kind"] == "box":
                return [found for each in item["items"] for found in within(each)]
            wanted = item["classes"][0] == role
            return list(map(self._whole, self._whole(item["content"])["items"] * wanted))

        return within(self._whole(self._parts[self._news["root"]]["box"]))

    def has_headline(self) -> bool:
        """Whether it belongs to the present settings, by its own word and by its number of bees."""
        (headline,) = (item for item in self.shown("story") if item["key"] == "headline")
        if headline["stale"] or headline["text"].endswith("…"):
            return False
        said = re.search(r"[Ww]ith ([\d,]+) bees", headline["text"])
        bees = [item["text"] for item in self.shown("sliders") if item["key"] == "n"]
        require(not (said and bees) or [said[1]] == bees, f"{headline['text']} But N is {bees}")
        return True

    def has_simulations(self) -> bool:
        """In every plot of the opening tab."""

        def simulated(chart: Item) -> bool:
            if chart["name"] == "lattice":
                return not chart["stale"]
            columns = self._whole(chart["layers"]["simulation"])
            return bool(self._whole(columns.get("y", columns.get("ys"))))

        return sum(map(simulated, self.shown("display"))) == len(_PLOTS)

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

    async def _ask(self, *actions: list[Any], **more: Any) -> None:
        name = f"request-{next(self._ids)}"
        data = _map(id=name, actions=list(actions), **more)
        self._tell("data_event", model={"id": self._model}, data=data)
        await self.until(lambda: self._news.get("ack") == name)

    async def _enter(self) -> None:
        self._send("PULL-DOC-REQ", {})
        await self.until(lambda: self._has_document)
        self._tell("document_ready")
        if self._model:  # The plain page has no screen of ours.
            await self._ask(has=self._news["count"])

    async def use(self, form: str, key: str, value: Any) -> float:
        """Work a control. Returns the seconds until the new theory and its headline are here."""
        began = time.perf_counter()
        await self._ask([form, key, value])
        await self.until(self.has_headline)
        return time.perf_counter() - began

    async def play(self, seconds: float) -> None:
        """Press Play, and ask for each frame as soon as a browser would."""
        await self.use("player", "play", True)
        began = time.perf_counter()
        while time.perf_counter() < began + seconds:
            await asyncio.sleep(_FRAME_SECONDS)
            if self._awaited < _MOST_AWAITED:
                self._awaited += 1
                self._tell("data_event", model={"id": self._model}, data=_map(tick="player"))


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
        socket.close()
