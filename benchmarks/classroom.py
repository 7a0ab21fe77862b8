"""A class on one server process, over loopback."""

import asyncio
import random
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from . import rig
from .student import Student, student
from .table import Row, duration, require, rounded, within

STUDENTS, PLAYERS, SECONDS, MOVE_EVERY = 30, 5, 40, 2
FIRST_VISITS, VISITS, AT_ONCE = 20, 200, 5
_EXPIRY_SECONDS = 20  # For the last sessions to be freed.


def _move(rng: random.Random) -> tuple[str, float]:
    """Any of the four main sliders to any of its positions, so that the cache seldom helps."""
    positions = {
        "lam": rng.randrange(101) / 100,
        "mu": rng.randrange(101) / 100,
        "sigma": rng.randrange(41) / 20,
        "n": rng.choice((1, 2, 5)) * 10 ** rng.randrange(1, 6),
    }
    return rng.choice(list(positions.items()))


async def _moving(visitor: Student, seed: int) -> list[float]:
    rng, waits = random.Random(seed), []
    await asyncio.sleep(rng.uniform(0, MOVE_EVERY))
    for _ in range(SECONDS // MOVE_EVERY):
        waits.append(await visitor.use("sliders", *_move(rng)))
        await asyncio.sleep(MOVE_EVERY - waits[-1])
    return waits


async def _lesson(url: str) -> list[Row]:
    async with AsyncExitStack() as room:
        began = time.perf_counter()
        arrivals = [room.enter_async_context(student(url)) for _ in range(STUDENTS)]
        visitors = await asyncio.gather(*arrivals)
        opened = time.perf_counter() - began
        playing = asyncio.gather(*(visitor.play(SECONDS) for visitor in visitors[:PLAYERS]))
        waits = await asyncio.gather(*map(_moving, visitors, range(STUDENTS)))
        await playing
    half, most = np.quantile(waits, [0.5, 0.95])
    frames = sum(visitor.frames for visitor in visitors[:PLAYERS]) / PLAYERS / SECONDS
    return [
        Row(f"{STUDENTS} open the page at once: the last is in", duration(opened)),
        Row(f"Each moves a slider every {MOVE_EVERY} s: half are answered in", duration(half)),
        within(f"95% of the {np.size(waits)} moves are answered in", most, 0.5),
        Row(f"Frames for each of {PLAYERS} who play the lattice", f"{frames:.0f} a second"),
    ]


async def _come_and_go(url: str, seeds: range) -> None:
    async def visit_in_turn(own: range) -> None:
        for seed in own:
            async with student(url) as visitor:
                await visitor.use("sliders", *_move(random.Random(seed)))
                await visitor.play(1)  # The tab closes while it plays.

    await asyncio.gather(*(visit_in_turn(seeds[i::AT_ONCE]) for i in range(AT_ONCE)))
    await asyncio.sleep(_EXPIRY_SECONDS)


def _afterwards(server: rig.Server) -> Iterator[Row]:
    process, memory = psutil.Process(server.pid), []
    for seeds in (range(FIRST_VISITS), range(FIRST_VISITS, VISITS)):
        asyncio.run(_come_and_go(server.url, seeds))
        memory.append(process.memory_info().rss / 1e6)
    early, late = memory
    yield Row(
        f"Memory after {VISITS} visits", f"{late:.0f} MB", f"After {FIRST_VISITS}: {early:.0f} MB",
        f"{late / early - 1:+z.1%}", "within 20%", late <= 1.2 * early,
    )  # fmt: skip
    busy = process.cpu_percent(interval=10)
    yield Row("Then the server uses", f"{rounded(busy)}% of a core", "", "", "under 2%", busy < 2)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with rig.panel_serve(log) as server:
            asyncio.run(_warmed(server.url))
            yield from asyncio.run(_lesson(server.url))
        with rig.panel_serve(log) as server:
            yield from _afterwards(server)
        require(not server.complaints(), log.read_text()[-4000:])


async def _warmed(url: str) -> None:
    """The teacher opens the page before the class does."""
    async with student(url) as teacher:
        await teacher.play(5)
