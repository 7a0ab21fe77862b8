"""A room behind real sockets on loopback, with phones and a teacher to talk to it."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application
from tornado.websocket import websocket_connect

from swarm_lab.game.room import Room
from swarm_lab.game.routes import Hive
from swarm_lab.game.store import Store


class Client:
    def __init__(self, socket):
        self.socket, self.screen = socket, None

    async def say(self, *messages):
        """Send these, and return all that the server has said by the time it has read them."""
        for message in (*messages, "ping"):
            text = json.dumps(message) if isinstance(message, dict) else message
            await self.socket.write_message(text, binary=isinstance(text, bytes))
        heard = []
        while (text := await self.socket.read_message()) != '"pong"':
            assert text is not None, "the socket was closed"
            heard.append(json.loads(text))
        self.screen = heard[-1] if heard else self.screen
        return heard

    async def closing(self):
        while await self.socket.read_message() is not None:
            pass
        return self.socket.close_reason


class Hall:
    def __init__(self, room, port):
        self.room, self.host, self.sockets = room, f"127.0.0.1:{port}", []

    async def connect(self, path, **headers):
        request = HTTPRequest(f"ws://{self.host}{path}", headers=headers)
        self.sockets.append(await websocket_connect(request))
        return Client(self.sockets[-1])

    async def phone(self, name):
        await (phone := await self.connect(f"/bee/socket?token={name:032x}")).say()
        return phone

    async def teacher(self, *wishes):
        teacher = await self.connect(f"/hive/socket?key={self.room.store.key}")
        await teacher.say(*({"do": wish} for wish in wishes))
        return teacher

    async def get(self, path, **headers):
        url = f"http://{self.host}{path}"
        return await AsyncHTTPClient().fetch(url, headers=headers, raise_error=False)


@asynccontextmanager
async def serving(folder):
    room, sockets = Room(Store(folder), np.random.default_rng(1)), bind_sockets(0, "127.0.0.1")
    server = HTTPServer(Application(Hive(room).routes()))
    server.add_sockets(sockets)
    yield (hall := Hall(room, sockets[0].getsockname()[1]))
    server.stop()
    for socket in hall.sockets:
        socket.close()
        # It cannot close with messages unread, and would be collected during some later test.
        while not socket.stream.closed():
            await socket.read_message()
    await server.close_all_connections()


def finish(work):
    """In a thread, since Playwright keeps a loop running in this one after a browser test."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, asyncio.wait_for(work, 60)).result()


def in_hall(test):
    """Run an async test with a hall, and fail it if the server logs an error."""

    def run(tmp_path, caplog):
        async def main():
            async with serving(tmp_path) as hall:
                await test(hall)

        finish(main())
        assert not [record for record in caplog.records if record.levelname == "ERROR"]

    return run


def tap(choice, round=1, game=1):
    return {"game": game, "round": round, "choice": choice}
