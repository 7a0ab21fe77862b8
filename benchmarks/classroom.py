"""A class, a lecture and a full hall open the page at once, under each of the two commands."""

import asyncio
import random
import time
from collections.abc import Iterator, Sequence
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from . import rig
from .page import PLAIN, PLAIN_APP, visit
from .student import Student, random_move, student
from .table import Row, duration, require, rounded, within

CLASS, LECTURE, HALL = 30, 100, 300
BROWSERS, EARLY_BIRDS, MOVE_EVERY = 3, 10, 2


async def arrive(room: AsyncExitStack, url: str, count: int) -> tuple[list[Student], np.ndarray]:
    """All open the page at once. Returns them, and the seconds until each was in."""
    began = time.perf_counter()

    async def enter() -> tuple[Student, float]:
        return await room.enter_async_context(student(url)), time.perf_counter() - began

    visitors, waits = zip(*await asyncio.gather(*(enter() for _ in range(count))), strict=True)
    return list(visitors), np.array(waits)


async def _moves(visitors: Sequence[Student], until: asyncio.Future) -> np.ndarray:
    """Each moves a slider every few seconds. Returns the seconds that each answer took."""
    waits = []

    async def keep_moving(visitor: Student, rng: random.Random) -> None:
        await asyncio.sleep(rng.uniform(0, MOVE_EVERY))
        while not until.done():
            waits.append(wait := await visitor.use("sliders", *random_move(rng)))
            await asyncio.sleep(MOVE_EVERY - wait)

    seeds = (random.Random(f"{len(visitors)} {index}") for index in range(len(visitors)))
    await asyncio.gather(*map(keep_moving, visitors, seeds))
    return np.array(waits)


def _beside(work: str, ours: float, peer: str, theirs: float, most: float | None = None) -> Row:
    return Row(
        work, duration(ours), f"{peer}: {duration(theirs)}", f"{rounded(ours / theirs)}× its time",
        f"at most {duration(most)}" if most else "", ours <= most if most else None,
    )  # fmt: skip


async def _plain_class(url: str) -> np.ndarray:
    async with AsyncExitStack() as room:
        await arrive(room, url, 1)
        return (await arrive(room, url, CLASS))[1]


async def _alone(server: rig.Server) -> tuple[float, float]:
    """The teacher comes first. Returns her 95% of moves, and the server's seconds for a move."""
    async with student(server.url) as teacher:
        await teacher.until(teacher.is_finished)
        spent, rng = await asyncio.to_thread(_cpu_seconds, server), random.Random(0)
        waits = [await teacher.use("sliders", *random_move(rng)) for _ in range(300)]
        spent = _cpu_seconds(server, wait=False) - spent
    return float(np.quantile(waits, 0.95)), spent / len(waits)


async def _room(url: str, count: int, plain_each: float, most: float) -> Row:
    async with AsyncExitStack() as room:
        _, entered = await arrive(room, url, count)
    work = f"{count} open the page at once: all are in"
    return _beside(work, entered.max(), f"{PLAIN}, scaled", count * plain_each, most)


def _megabytes(server: rig.Server) -> float:
    """Memory that its processes share is counted once, where the system can tell."""
    parent = psutil.Process(server.pid)
    each = [process.memory_full_info() for process in (parent, *parent.children())]
    return sum(getattr(memory, "pss", memory.rss) for memory in each) / 1e6


async def _hall(server: rig.Server, plain_each: float, alone: float) -> list[Row]:
    async with AsyncExitStack() as room:
        inside, _ = await arrive(room, server.url, EARLY_BIRDS)
        arriving = asyncio.ensure_future(arrive(room, server.url, HALL))
        waits = await _moves(inside, arriving)
        visitors, entered = await arriving
        memory = _megabytes(server)
    silence = max(visitor.first_word for visitor in visitors)
    return [
        _beside(
            f"{HALL} open the page at once: all are in", entered.max(), f"{PLAIN}, scaled",
            HALL * plain_each, 40,
        ),
        Row("Each has the page or her place in the queue", duration(silence)),
        _beside(
            f"Meanwhile {EARLY_BIRDS} inside move sliders: 95% of {len(waits)} moves",
            np.quantile(waits, 0.95), "One student", alone, 0.5,
        ),
        Row(f"The server's memory with all {HALL + EARLY_BIRDS}", f"{memory:,.0f} MB"),
    ]  # fmt: skip


def _cpu_seconds(server: rig.Server, wait: bool = True) -> float:
    if wait:
        rig.wait_until_idle(server)
    parent = psutil.Process(server.pid)
    return sum(sum(each.cpu_times()[:2]) for each in (parent, *parent.children()))


def _against_browsers(server: rig.Server, browser: Any) -> Iterator[Row]:
    """Whether the students cost what real browsers do. The first browser pays for them all."""

    async def students() -> float:
        async with AsyncExitStack() as room:
            before = await asyncio.to_thread(_cpu_seconds, server)
            await arrive(room, server.url, CLASS)
            return (await asyncio.to_thread(_cpu_seconds, server) - before) / CLASS

    stand_in, spent = rig.apart(students()), [_cpu_seconds(server)]
    with ExitStack() as stack:
        for _ in range(1 + BROWSERS):
            stack.enter_context(visit(browser, server.url))
            spent.append(_cpu_seconds(server))
    first, *later = np.diff(spent)
    yield Row("The server's work for the first real browser's visit", duration(first))
    row = _beside("The same for a later one", median(later), "A student's", stand_in)
    yield row._replace(target="at most 2×", met=median(later) <= 2 * stand_in)


def _crowds(title: str, server: rig.Server, plain: np.ndarray) -> Iterator[Row]:
    yield Row(f"**{title}**", "")
    (alone, work), each = rig.apart(_alone(server)), plain.max() / CLASS
    yield within("The server's work for a move, headline included", work, 0.008)
    for count, most in ((CLASS, 5), (LECTURE, 15)):
        rig.wait_until_idle(server)
        yield rig.apart(_room(server.url, count, each, most))
    rig.wait_until_idle(server)
    yield from rig.apart(_hall(server, each, alone))


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        with rig.panel_serve(Path(folder, "plain"), app=PLAIN_APP) as server:
            plain = rig.apart(_plain_class(server.url))
        with rig.swarm_lab(Path(folder, "log"), "--classroom", "--address", "127.0.0.1") as server:
            yield from _crowds("`swarm-lab --classroom`: a process for each core", server, plain)
        with rig.panel_serve(Path(folder, "log")) as server:
            yield from _crowds("`panel serve app`: one process", server, plain)
            with rig.chromium() as browser:
                yield from _against_browsers(server, browser)
            require(not server.complaints(), server.log.read_text()[-4000:])
