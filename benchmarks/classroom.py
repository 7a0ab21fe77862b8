"""A class, a lecture and a full hall under each of the two commands, over loopback."""

import asyncio
import random
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import numpy as np
import psutil

from . import rig
from .page import PLAIN, PLAIN_APP, visit
from .student import Student, random_move, student
from .table import Row, duration, require, rounded, within

CLASS, LECTURE, HALL = 30, 100, 300
PLAYERS, BROWSERS, EARLY_BIRDS = 5, 3, 10
SECONDS, SHORT_SECONDS, MOVE_EVERY = 60, 14, 2


async def _arrive(room: AsyncExitStack, url: str, count: int) -> tuple[list[Student], np.ndarray]:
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
        await _arrive(room, url, 1)
        return (await _arrive(room, url, CLASS))[1]


async def _alone(server: rig.Server) -> tuple[float, float]:
    """The teacher comes first. Returns her 95% of moves, and the server's seconds for a move."""
    async with student(server.url) as teacher:
        await teacher.until(teacher.is_finished)
        spent, rng = await asyncio.to_thread(_cpu_seconds, server), random.Random(0)
        waits = [await teacher.use("sliders", *random_move(rng)) for _ in range(300)]
        spent = _cpu_seconds(server, wait=False) - spent
    return float(np.quantile(waits, 0.95)), spent / len(waits)


async def _rests(visitor: Student) -> np.ndarray:
    """Again and again she moves μ, which every plot heeds, and looks. Returns for each time the
    seconds until all the plots had a simulation, and until they were finished.
    """
    rng, waits, end = random.Random(1), [], time.perf_counter() + SECONDS
    while time.perf_counter() < end:
        await asyncio.sleep(rng.uniform(1, 2))
        began = time.perf_counter()
        await visitor.use("sliders", "mu", round(rng.uniform(0, 0.5), 4))
        await visitor.until(visitor.has_simulations)
        first = time.perf_counter() - began
        await visitor.until(visitor.is_finished)
        waits.append((first, time.perf_counter() - began))
    return np.array(waits)


async def _room(
    url: str, count: int, plain_each: float, alone: float, most: Sequence[float]
) -> list[Row]:
    """`most` has the targets for all to be in, for a move, and for the two waits of a rest."""
    async with AsyncExitStack() as room:
        (rester, *others), entered = await _arrive(room, url, count)
        resting = asyncio.ensure_future(_rests(rester))
        waits = await _moves(others, resting)
        first, finished = np.median(rests := await resting, axis=0)
        rows = [
            _beside(
                f"{count} open the page at once: all are in", entered.max(), f"{PLAIN}, scaled",
                count * plain_each, most[0],
            ),
            _beside(
                f"95% of their {len(waits):,} moves, to the curves and a true headline",
                np.quantile(waits, 0.95), "One student", alone, most[1],
            ),
            within(f"One who rests, {len(rests)} times: simulations in every plot", first, most[2]),
            within("The same: finished", finished, most[3]),
        ]  # fmt: skip
        if count == CLASS:
            playing = asyncio.gather(*(each.play(SHORT_SECONDS) for each in others[:PLAYERS]))
            await _moves(others, playing)
            frames = sum(each.frames for each in others[:PLAYERS]) / PLAYERS / SHORT_SECONDS
            rows.append(Row(f"Frames for each of {PLAYERS} who play", f"{frames:.0f} a second"))
    return rows


def _megabytes(server: rig.Server) -> float:
    """Memory that its processes share is counted once, where the system can tell."""
    parent = psutil.Process(server.pid)
    each = [process.memory_full_info() for process in (parent, *parent.children())]
    return sum(getattr(memory, "pss", memory.rss) for memory in each) / 1e6


async def _hall(server: rig.Server, plain_each: float, alone: float) -> list[Row]:
    async with AsyncExitStack() as room:
        inside, _ = await _arrive(room, server.url, EARLY_BIRDS)
        arriving = asyncio.ensure_future(_arrive(room, server.url, HALL))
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
    """Whether the students stand for real browsers: in what they cost, and in what they meet."""
    seated, begin, end = Event(), Event(), Event()

    async def students() -> np.ndarray:
        async with AsyncExitStack() as room:
            visitors, _ = await _arrive(room, server.url, CLASS)
            seated.set()
            await asyncio.to_thread(begin.wait, 600)
            return await _moves(visitors, asyncio.ensure_future(asyncio.to_thread(end.wait, 600)))

    with ThreadPoolExecutor(1) as thread, ExitStack() as stack:
        stack.callback(end.set)
        stack.callback(begin.set)
        spent = [_cpu_seconds(server)]
        moving = thread.submit(asyncio.run, students())
        require(seated.wait(120), "the students did not get in")
        spent.append(_cpu_seconds(server))
        pages = [stack.enter_context(visit(browser, server.url)) for _ in range(BROWSERS)]
        spent.append(_cpu_seconds(server))
        for page, symbol in zip(pages, "λμσ", strict=True):  # So that no result is in the cache.
            page.get_by_role("slider", name=symbol).focus()
        begin.set()
        for _ in range(SHORT_SECONDS // MOVE_EVERY):
            for page in pages:
                page.keyboard.press("ArrowRight")
                time.sleep(MOVE_EVERY / BROWSERS)
        answers = [ms / 1000 for page in pages for ms in page.evaluate("stopwatch.answers")]
        end.set()
        waits = moving.result()
    require(
        len(answers) >= SHORT_SECONDS // MOVE_EVERY * BROWSERS, "a browser's move went unanswered"
    )
    costs = np.diff(spent) / (CLASS, BROWSERS)
    for work, real, stand_in in (
        ("The server's work for a real browser's visit", costs[1], costs[0]),
        (
            f"{BROWSERS} browsers among {CLASS} students: half of moves",
            median(answers),
            median(waits),
        ),
    ):
        row = _beside(work, real, "A student's", stand_in)
        yield row._replace(target="at most 2×", met=real <= 2 * stand_in)


def _crowds(title: str, server: rig.Server, plain: np.ndarray, move: float) -> Iterator[Row]:
    yield Row(f"**{title}**", "")
    (alone, work), each = rig.apart(_alone(server)), plain.max() / CLASS
    yield within("The server's work for a move, headline included", work, 0.008)
    for count, most in ((CLASS, (5, 0.3, 1, 5)), (LECTURE, (15, move, 3, 15))):
        rig.wait_until_idle(server)
        yield from rig.apart(_room(server.url, count, each, alone, most))
    rig.wait_until_idle(server)
    yield from rig.apart(_hall(server, each, alone))


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        with rig.panel_serve(Path(folder, "plain"), app=PLAIN_APP) as server:
            plain = rig.apart(_plain_class(server.url))
        with rig.swarm_lab(Path(folder, "log"), "--classroom", "--address", "127.0.0.1") as server:
            yield from _crowds(
                "`swarm-lab --classroom`: a process for each core", server, plain, 0.3
            )
        with rig.panel_serve(Path(folder, "log")) as server:
            yield from _crowds("`panel serve app`: one process", server, plain, 0.6)
            with rig.chromium() as browser:
                yield from _against_browsers(server, browser)
            require(not server.complaints(), server.log.read_text()[-4000:])
