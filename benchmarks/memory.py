"""Whether a server's memory and idle work grow with the visitors who have come and gone."""

import asyncio
import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from . import rig
from .student import random_move, student
from .table import Row, require, rounded

FIRST_VISITS, VISITS, AT_ONCE = 20, 200, 10
_EXPIRY_SECONDS = 8  # For the last sessions to be freed.


async def _come_and_go(url: str, seeds: range) -> None:
    async def visit_in_turn(own: range) -> None:
        for seed in own:
            async with student(url) as visitor:
                await visitor.use("sliders", *random_move(random.Random(seed)))
                await visitor.play(0.5)  # The tab closes while it plays.

    await asyncio.gather(*(visit_in_turn(seeds[i::AT_ONCE]) for i in range(AT_ONCE)))
    await asyncio.sleep(_EXPIRY_SECONDS)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder, rig.panel_serve(Path(folder, "log")) as server:
        process, memory = psutil.Process(server.pid), []
        for seeds in (range(FIRST_VISITS), range(FIRST_VISITS, VISITS)):
            asyncio.run(_come_and_go(server.url, seeds))
            memory.append(process.memory_info().rss / 1e6)
        early, late = memory
        yield Row(
            f"Memory after {VISITS} visits", f"{late:.0f} MB",
            f"After {FIRST_VISITS}: {early:.0f} MB", f"{late / early - 1:+z.1%}", "within 20%",
            late <= 1.2 * early,
        )  # fmt: skip
        busy = process.cpu_percent(interval=5)
        yield Row("Then it uses", f"{rounded(busy)}% of a core", "", "", "under 2%", busy < 2)
        require(not server.complaints(), server.log.read_text()[-4000:])
