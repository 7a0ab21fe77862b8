"""A visitor without a browser, who sends over the websocket what the page's scripts send."""

import asyncio
import json
import re
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import count
from typing import Any

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

_PATIENCE_SECONDS = 120
_FRAME_SECONDS, _MOST_AWAITED = 0.025, 2  # As in `displays.js`.
_SERVED = re.compile(r'"served\\": (\d+)')


def _map(**entries: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


class Student:
    def __init__(self, socket: Any, page: str) -> None:
        self._socket, self.page, self._ids = socket, page, count()
        self._expected: dict[str, asyncio.Future[str]] = {}
        self._forms: dict[str, str] = {}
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

    def _from_form(self, form: str, **data: Any) -> dict[str, Any]:
        return self._event("data_event", model={"id": self._forms[form]}, data=_map(**data))

    async def _enter(self) -> None:
        def note_forms(model: dict[str, Any]) -> dict[str, Any]:
            if model.get("attributes", {}).get("class_name") == "Form":
                self._forms[model["attributes"]["css_classes"][0]] = model["id"]
            return model

        json.loads(await self._ask("PULL-DOC-REQ", {}, '"roots"'), object_hook=note_forms)
        self._send("PATCH-DOC", self._event("document_ready"))

    async def use(self, form: str, key: str, value: Any) -> float:
        """Work a control. Returns the seconds until the answer, which carries the new theory."""
        began, name = time.perf_counter(), f"request-{next(self._ids)}-"
        await self._ask("PATCH-DOC", self._from_form(form, id=name, actions=[[key, value]]), name)
        return time.perf_counter() - began

    async def play(self, seconds: float) -> None:
        """Press Play, and ask for each frame as soon as a browser would."""
        await self.use("player", "play", "Play")
        began = time.perf_counter()
        while time.perf_counter() < began + seconds:
            await asyncio.sleep(_FRAME_SECONDS)
            if self._awaited < _MOST_AWAITED:
                self._awaited += 1
                self._send("PATCH-DOC", self._from_form("player", tick=True))


@asynccontextmanager
async def student(url: str, query: str = "") -> AsyncIterator[Student]:
    page = await AsyncHTTPClient().fetch(f"{url}?{query}", request_timeout=_PATIENCE_SECONDS)
    (token,) = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())
    socket: Any = await websocket_connect(
        f"ws{url[4:]}/ws", subprotocols=["bokeh", token], compression_options={}
    )
    socket.protocol.set_nodelay(True)  # As a browser does.
    await socket.read_message()  # The server speaks first, once the session is ready.
    visitor = Student(socket, page.body.decode())
    try:
        async with asyncio.TaskGroup() as group:
            listening = group.create_task(visitor._listen())
            await visitor._enter()
            yield visitor
            listening.cancel()
    finally:
        socket.close()
