"""A lecture hall of phones in the game, over loopback."""

import asyncio
import json
import random
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClientConnection, websocket_connect

from . import rig
from .table import Row, duration, require, within

PHONES, ROUNDS, THINKING_SECONDS = 300, 20, 1.0
_COMMAND = "import sys; from swarm_lab.serving.cli import main; sys.exit(main())"


@contextmanager
def game_server(folder: Path, port: int = 0) -> Iterator[rig.Server]:
    """`swarm-lab game` with its games and log in `folder`. The `url` is the projector's."""
    port, log = port or rig.free_port(), folder / "log"
    log.write_bytes(b"")
    options = ["--no-show", "--port", str(port), "--folder", str(folder / "games")]
    with rig.running([sys.executable, "-c", _COMMAND, "game", *options], port, log) as server:
        deadline = time.monotonic() + 60
        while not (url := re.search(rb"(http\S+/hive\?key=\w+)\s", log.read_bytes())):
            require(time.monotonic() < deadline, log.read_text())
            time.sleep(0.05)
        yield server._replace(url=url[1].decode())


async def _until(socket: WebSocketClientConnection, **wanted: Any) -> dict[str, Any]:
    while True:
        screen = json.loads(await socket.read_message() or "null")
        require(screen, "a socket was closed")
        if wanted.items() <= screen.items():
            return screen


async def _join(host: str, number: int) -> WebSocketClientConnection:
    """As a phone does it: the page, then the socket, then the first screen."""
    await AsyncHTTPClient().fetch(f"http://{host}/bee")
    socket = await websocket_connect(f"ws://{host}/bee/socket?token={number:032x}")
    await _until(socket, phase="lobby")
    return socket


async def _play(socket: WebSocketClientConnection, seed: int) -> list[float]:
    """Choose in each round, and note when each round's result arrives."""
    rng, arrivals = random.Random(seed), []
    screen = await _until(socket, round=1)
    for number in range(1, ROUNDS + 1):
        await asyncio.sleep(rng.uniform(0, THINKING_SECONDS))
        choice = rng.choice(screen["options"])
        await socket.write_message(json.dumps({"game": 1, "round": number, "choice": choice}))
        screen = await _until(socket, round=number + 1)
        arrivals.append(time.perf_counter())
        require(screen["last"] == {"choice": choice, "own": True}, "a choice was lost")
    return arrivals


async def _lecture(url: str) -> list[Row]:
    host = url.split("/")[2]
    AsyncHTTPClient.configure(None, max_clients=PHONES)
    page = await AsyncHTTPClient().fetch(f"http://{host}/bee")
    projector = await websocket_connect(url.replace("http", "ws").replace("?", "/socket?"))
    began = time.perf_counter()
    phones = await asyncio.gather(*(_join(host, number) for number in range(PHONES)))
    joined = time.perf_counter() - began

    for wish in ("start", "pause"):
        await projector.write_message(json.dumps({"do": wish}))
    playing, closings = asyncio.gather(*map(_play, phones, range(PHONES))), []
    for number in range(1, ROUNDS + 1):
        await _until(projector, round=number, answered=PHONES)
        closings.append(time.perf_counter())
        await projector.write_message(json.dumps({"do": "next", "round": number}))
    waits = np.array(await playing) - closings
    for socket in (projector, *phones):
        socket.close()
    size, worst = len(page.body), np.quantile(waits, 0.95, axis=0).max()
    return [
        Row("The phone's page", f"{size / 1000:.0f} kB", "", "", "under 100 kB", size < 100_000),
        within(f"{PHONES} phones join at once: the last is in", joined, 5),
        Row("Half see a round's result within", duration(float(np.median(waits)))),
        within(f"95% see it, in the slowest of {ROUNDS} rounds, within", worst, 0.3),
    ]


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder, game_server(Path(folder)) as server:
        yield from asyncio.run(asyncio.wait_for(_lecture(server.url), 300))
        require(not server.complaints(), server.log.read_text()[-4000:])
