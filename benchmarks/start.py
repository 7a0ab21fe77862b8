"""From typing a command to its answer, and the very first start, with nothing compiled."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from . import rig
from .page import PLAIN, PLAIN_APP, tour, visit
from .table import Row, costs, duration, require

STARTS, COMMANDS = 3, 7
_SIMULATED = """stopwatch.paints.some(({plot}) => plot === "lattice") &&
  ["trajectories", "stationary", "fluctuations"].every((plot) => figureNamed(plot)?.renderers
    .find((layer) => layer.name === "simulation").data_source.length)"""


def _seconds(*command: str | Path) -> float:
    def once() -> float:
        began = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - began

    return median(once() for _ in range(COMMANDS))


def _commands() -> Iterator[Row]:
    bare = f"Python alone: {duration(_seconds(sys.executable, '-c', ''))}"
    for option in ("--version", "--help"):
        took = _seconds(rig.COMMAND, option)
        yield Row(f"`swarm-lab {option}`", duration(took), bare, "", "at most 300 ms", took <= 0.3)
    codes = "import swarm_core; swarm_core.Swarm()", "import numpy"
    ours, numpy = (_seconds(sys.executable, "-c", code) for code in codes)
    yield costs("`import swarm_core`, and a first `Swarm`", ours, "`import numpy`", numpy, 2)


def _until_theory(browser: Any, serve: Callable[[], Any]) -> float:
    began = time.perf_counter()
    with serve() as server, visit(browser, server.url):
        return time.perf_counter() - began


def _compiled(folder: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*.nb?")}


def _starts(browser: Any, folder: Path) -> Iterator[Row]:
    log, env = folder / "log", {"NUMBA_CACHE_DIR": str(folder)}
    ours = partial(rig.panel_serve, log, env=env)
    began = time.perf_counter()
    with ours() as server, visit(browser, server.url) as page:
        first = time.perf_counter() - began
        page.wait_for_function(_SIMULATED, polling=100, timeout=120_000)
        simulated = time.perf_counter() - began
        rig.wait_until_idle(server)
    cache = _compiled(folder)
    with ours() as server, visit(browser, server.url) as page:
        tour(page)
    written = len(_compiled(folder).items() - cache.items())
    require(not server.complaints(), log.read_text())

    ways = {
        "`panel serve app`": ours,
        "`swarm-lab`": partial(rig.swarm_lab, log, env=env),
        PLAIN: partial(rig.panel_serve, log, app=PLAIN_APP, env=env),
    }
    rounds = [[_until_theory(browser, serve) for serve in ways.values()] for _ in range(STARTS)]
    *own, plain = map(median, zip(*rounds, strict=True))
    for name, seconds in zip(ways, own, strict=False):
        yield costs(f"From {name} to the theory on screen", seconds, PLAIN, plain, 1.25)
    yield costs("The same on the very first start", first, "Later starts", own[0], 1.5)
    yield costs(
        "The very first start: to simulations in all four plots",
        simulated,
        "To its theory",
        first,
        1.6,
    )
    yield Row(
        "Second start and a tour of every tab: compiled files written", str(written),
        f"First start: {len(cache)}", "", "none", bool(cache) and not written,
    )  # fmt: skip


def rows() -> Iterator[Row]:
    yield from _commands()
    with TemporaryDirectory() as folder, rig.chromium() as browser:
        yield from _starts(browser, Path(folder))
