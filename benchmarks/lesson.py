"""A class that reads, rests and presses Play, with a real browser among it, over loopback."""

import asyncio
import gc
import random
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import numpy as np

from . import rig
from .classroom import CLASS, LECTURE, arrive
from .habits import MEADOWS, MOVING, READING, SIMULATED, Pupil, Wait, quantile
from .page import visit
from .table import duration, require

HEADING = (
    "| The room | Curves | Final headline | Error bars | Finished | Frames a second "
    "| Space's frames |\n|---|---|---|---|---|---|---|"
)
SECONDS = 120
#: The most seconds for each of the four waits, and the fewest frames a second.
TARGETS = {CLASS: (0.1, 1, 1.5, 8, 30), LECTURE: (0.3, 3, 4, 30, 20)}
_SHARES = {"curves": 0.95, "words": 0.95, "bars": 0.95, "finished": 0.5}
_SHORTEST_PLAY_SECONDS = 5
_CLASSROOM = "--classroom", "--address", "127.0.0.1"
#: Each main slider's opening position and its last, and the value of one position.
_SLIDERS = {"lam": (80, 100, 0.01), "mu": (0, 100, 0.01), "sigma": (0, 40, 0.05), "n": (16, 50, 1)}

Play = tuple[str, float, int]


def _in_a_browser(page: Any, tempo: float) -> tuple[list[Wait], list[Play]]:
    """A student on the opening tab, who plays its lattice for the last third of the time."""
    rng, waits, end = random.Random(0), list[Wait](), time.perf_counter() + SECONDS
    page.locator(".screen").evaluate("(screen) => stopwatch.watch(screen)")

    def move(near: bool) -> None:
        key, (home, last, unit) = rng.choice([*_SLIDERS.items()])
        slider = page.locator(f"#input-{key}")
        places = range(max(home - 2, 0), home + 3) if near else range(last + 1)
        present = round(float(slider.input_value()) / unit)
        slider.fill(f"{unit * rng.choice([at for at in places if at != present]):g}")

    def work(until: float) -> None:
        while time.perf_counter() < until:
            near = rng.random() < 0.5
            for left in reversed(range(rng.randint(1, 4))):
                move(near)
                time.sleep(lasted := rng.uniform(*MOVING if left else READING) / tempo)
                waits.append(wait := Wait("decision", 0, lasted))
                for look in page.evaluate("stopwatch.looks"):
                    wait.look(*look)

    work(end - SECONDS / 3)
    page.get_by_role("button", name="Play", exact=True).click()
    began = page.evaluate("stopwatch.paints = []; performance.now()")
    work(end)
    paints, now = page.evaluate("[stopwatch.paints, performance.now()]")
    frames = sum(paint["plot"] == "lattice" for paint in paints)
    return waits, [("decision", (now - began) / 1000, frames)]


async def _students(url: str, count: int, tempo: float, seated: Event, over: Event) -> list[Pupil]:
    async with AsyncExitStack() as room:
        visitors, _ = await arrive(room, url, count)
        pupils = [Pupil(each, seed, seed % 3 == 0, tempo) for seed, each in enumerate(visitors)]
        seated.set()
        async with asyncio.TaskGroup() as group:
            working = [group.create_task(pupil.work()) for pupil in pupils]
            await asyncio.to_thread(over.wait, 5 * SECONDS)
            for task, pupil in zip(working, pupils, strict=True):
                task.cancel()
                pupil.stop()
    return pupils


def _row(name: str, waits: Sequence[Wait], plays: Sequence[Play], targets: Sequence[float]) -> str:
    """A miss is in bold."""
    cells = []
    for (measure, share), most in zip(_SHARES.items(), targets, strict=False):
        among = [w for w in waits if w.tab in SIMULATED or measure in ("curves", "words")]
        seconds = quantile(among, measure, share)
        longest = duration(max((w.lasted for w in among if measure not in w.seen), default=0))
        cells.append(
            (duration(seconds) if seconds < np.inf else f"over {longest}", seconds <= most)
        )
    for tabs in ("decision", "networks"), ("space",):
        rates = [n / s for tab, s, n in plays if tab in tabs and s > _SHORTEST_PLAY_SECONDS]
        rate = np.quantile(rates, 0.05, method="lower") if rates else np.nan
        cells.append((f"{rate:.0f}" if rates else "", not rate < targets[-1]))
    return f"| {' | '.join([name, *(said if met else f'**{said}**' for said, met in cells)])} |"


def _room(server: rig.Server, browser: Any, count: int, most: int, tempo: float) -> Iterator[str]:
    seated, over = Event(), Event()
    rig.wait_until_idle(server)
    gc.collect()
    gc.disable()  # A collection would halt all the students at once.
    with ThreadPoolExecutor(1) as thread, visit(browser, server.url) as page:
        try:
            work = thread.submit(asyncio.run, _students(server.url, count - 1, tempo, seated, over))
            require(seated.wait(120), "the students did not get in")
            own = _in_a_browser(page, tempo)
        finally:
            over.set()
            gc.enable()
        pupils = work.result()
    require(not server.complaints(), server.log.read_text()[-4000:])
    waits = [wait for pupil in pupils for wait in pupil.waits]
    plays = [play for pupil in pupils for play in pupil.plays]
    pace = {0.5: ", twice as slow", 2: ", twice as fast"}.get(tempo, "")
    yield _row(f"{count}{pace}: {len(waits):,} moves", waits, plays, TARGETS[most])
    if tempo == 1:
        yield _row("Its real browser", *own, TARGETS[most])
        yield _row("Those on the same tab", *_on("decision", waits, plays), TARGETS[most])
        for tab in SIMULATED[1:]:
            yield _row(f"On the tab `{tab}`", *_on(tab, waits, plays), TARGETS[most])
        scenes = min(n / s for tab, s, n in plays if tab in MEADOWS and s > _SHORTEST_PLAY_SECONDS)
        yield f"| The slowest meadow's scenes, of 20 |  |  |  |  | {scenes:.0f} |  |"


def _on(tab: str, waits: list[Wait], plays: list[Play]) -> tuple[list[Wait], list[Play]]:
    return [wait for wait in waits if wait.tab == tab], [play for play in plays if play[0] == tab]


def _targets(title: str, size: int) -> str:
    *waits, frames = TARGETS[size]
    return (
        f"| *{title}* | {' | '.join(f'*{duration(w)}*' for w in waits)} | *{frames}* | *{frames}* |"
    )


def rows() -> Iterator[str]:
    with TemporaryDirectory() as folder, rig.chromium() as browser:
        for size in CLASS, LECTURE:
            yield _targets(f"Targets for {size}, with `--classroom`", size)
            for tempo in 1, 0.5, 2:  # Each on a new server, so that no result is remembered.
                with rig.swarm_lab(Path(folder, "log"), *_CLASSROOM) as server:
                    yield from _room(server, browser, size, size, tempo)
        yield _targets(f"Targets for {CLASS}, with `panel serve app`", LECTURE)
        with rig.panel_serve(Path(folder, "log")) as server:
            yield from _room(server, browser, CLASS, LECTURE, 1)
