"""A visitor without a browser, who sends over the websocket what the page's scripts send."""

import asyncio
import json
import random
import re
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import partial
from itertools import count
from typing import Any
from urllib.parse import urljoin

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE_SECONDS = 120
_FRAME_SECONDS, _MOST_AWAITED = 0.015, 2  # As in `displays.js`.
_SERVED = re.compile(r'"served\\":(\d+)')


def _map(**entries: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


class Student:
    def __init__(self, socket: Any, page: str, first_word: float) -> None:
        self._socket, self._ids = socket, count()
        #: The page that she was sent, and the seconds until it began to arrive.
        self.page, self.first_word = page, first_word
        self._expected: dict[str, asyncio.Future[str]] = {}
        self._model = ""
        self.frames = self._served = self._awaited = 0

    async def _listen(self) -> None:
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                if '"msgtype": "ERROR"' in message:
                    raise RuntimeError("the server answered with an error")
                if (found := _SERVED.search(message)) and (new := int(found[1]) - self._served):
                    self._served, self._awaited = int(found[1]), max(0, self._awaited - new)
                    self.frames += 1
                for sign in [sign for sign in self._expected if sign in message]:
                    if not (future := self._expected.pop(sign)).done():
                        future.set_result(message)
        raise ConnectionError("the server hung up")

    async def _ask(self, kind: str, content: dict[str, Any], sign: str) -> str:
        """Send a message, and return the first one after it that contains `sign`."""
        answer = self._expected[sign] = asyncio.get_running_loop().create_future()
        self._send(kind, content)
        return await asyncio.wait_for(answer, _PATIENCE_SECONDS)

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    @staticmethod
    def _event(name: str, **values: Any) -> dict[str, Any]:
        event = {"type": "event", "name": name, "values": _map(**values)}
        return {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}

    def _request(self, **data: Any) -> dict[str, Any]:
        return self._event("data_event", model={"id": self._model}, data=_map(**data))

    async def _enter(self) -> None:
        roots = json.loads(await self._ask("PULL-DOC-REQ", {}, '"roots"'))["doc"]["roots"]
        (root,) = (root for root in roots if root["name"].endswith("ESM"))
        self._model, has = root["id"], json.loads(root["attributes"]["data"]["attributes"]["news"])
        self._send("PATCH-DOC", self._event("document_ready"))
        await self._ask(
            "PATCH-DOC", self._request(id="hello", actions=[], has=has["count"]), "hello"
        )

    async def use(self, form: str, key: str, value: Any) -> float:
        """Work a control. Returns the seconds until the answer, which carries the new theory."""
        began, name = time.perf_counter(), f"request-{next(self._ids)}-"
        await self._ask("PATCH-DOC", self._request(id=name, actions=[[form, key, value]]), name)
        return time.perf_counter() - began

    async def play(self, seconds: float) -> None:
        """Press Play, and ask for each frame as soon as a browser would."""
        await self.use("player", "play", True)
        began = time.perf_counter()
        while time.perf_counter() < began + seconds:
            await asyncio.sleep(_FRAME_SECONDS)
            if self._awaited < _MOST_AWAITED:
                self._awaited += 1
                self._send("PATCH-DOC", self._request(tick="player"))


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
