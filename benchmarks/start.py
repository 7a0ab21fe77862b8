"""The very first start, with nothing compiled, and the second."""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from . import rig
from .page import tour, visit
from .table import Row, costs, duration, require

_SIMULATED = """Bokeh.documents[0].get_model_by_name("trajectories").renderers
  .find((layer) => layer.name === "simulation").data_source.length"""


class Start(NamedTuple):
    #: Seconds from typing the command.
    theory: float
    simulation: float
    said_warming: bool
    #: When each file of Numba's cache was written.
    cache: dict[Path, int]


def _start(browser: Any, folder: Path) -> Start:
    began = time.perf_counter()
    with (
        rig.panel_serve(folder / "log", env={"NUMBA_CACHE_DIR": str(folder)}) as server,
        visit(browser, server.url) as page,
    ):
        theory = time.perf_counter() - began
        warming = page.get_by_text("warming up").first.is_visible()
        page.wait_for_function(_SIMULATED, polling=100, timeout=120_000)
        simulation = time.perf_counter() - began
        tour(page)
        require(not server.complaints(), server.log.read_text())
    cache = {file: file.stat().st_mtime_ns for file in folder.rglob("*.nb?")}
    return Start(theory, simulation, warming, cache)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder, rig.chromium() as browser:
        first, second = _start(browser, Path(folder)), _start(browser, Path(folder))
    require(first.said_warming, "the first page did not say that the simulations are warming up")
    work = "First start: from the command to"
    yield costs(f"{work} the theory on screen", first.theory, "Second start", second.theory, 1.5)
    later = f"Second start: {duration(second.simulation)}"
    yield Row(f"{work} the first simulation", duration(first.simulation), later)
    written = len(second.cache.items() - first.cache.items())
    yield Row(
        "Second start and a tour of every tab: compiled files written", str(written),
        f"First start: {len(first.cache)}", "", "none", bool(first.cache) and not written,
    )  # fmt: skip
