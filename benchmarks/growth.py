"""Each job at its usual size and at ten times that, and the server at its largest settings."""

import threading
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

import swarm_core as sc

from . import rig
from .page import tour, visit
from .table import Row, duration, rounded

#: Ten, and a tenth more for the noise of the clock.
MOST_GROWTH = 11
MOST_MEGABYTES = 500
_LARGEST = (
    "n=1000000&sigma=1&runs=250&horizon=20000&qualities=3,4,5,6,7,8,9,10&side=500&space_side=150"
    "&nodes=600&speed=5000&deadline=5000"
)


def _runs(steps: int = 2000, runs: int = 20, update: str = "parallel", **swarm: Any) -> None:
    sc.simulate(sc.Swarm(**swarm), steps, runs, 1, update=update, threads=1, progress=False)


def _sites(k: int) -> dict[str, Any]:
    return {"qualities": np.linspace(3, 10, k), "discovery": 0.25 / k}


def _square(kind: Any, cells: int, steps: int, **swarm: Any) -> None:
    kind(sc.Swarm(**swarm), round(cells**0.5), seed=1).advance(steps, progress=False)


#: Each takes the factor by which it is enlarged.
JOBS: dict[str, Callable[[int], Any]] = {
    "Bees: simplified model, from 400": lambda x: _runs(n=400 * x),
    "Bees: LES, from 200": lambda x: _runs(300, n=200 * x, sigma=0.2, model="les"),
    "Bees: Gillespie, from 400": lambda x: _runs(update="sequential", n=400 * x),
    "Bees: exact win chances, from 1,000": lambda x: sc.win_probabilities(sc.Swarm(n=1000 * x)),
    "Cells: lattice, from 10⁴": lambda x: _square(sc.Lattice, 10**4 * x, 2000),
    "Cells: field, from 10⁴": lambda x: _square(sc.Field, 10**4 * x, 20),
    "Steps: simplified model, from 2,000": lambda x: _runs(2000 * x),
    "Steps: lattice, from 10⁴": lambda x: _square(sc.Lattice, 10**4, 10**4 * x),
    "Hop: lattice, from 0.1": lambda x: sc.Lattice(sc.Swarm(), seed=1, hop=x / 10).advance(500),
    "Runs: simplified model, from 20": lambda x: _runs(runs=20 * x),
    "Sites: simplified model, from 5": lambda x: _runs(**_sites(5 * x)),
    "Sites: LES, from 5": lambda x: _runs(300, sigma=0.2, model="les", **_sites(5 * x)),
    "Sites: lattice, from 5": lambda x: _square(sc.Lattice, 10**4, 2000, **_sites(5 * x)),
}


def _cost(job: Callable[[int], Any], factor: int) -> tuple[float, int]:
    """The least seconds of seven calls, and the most bytes that a call allocates."""
    seconds = []
    for _ in range(7):
        began = time.perf_counter()
        job(factor)
        seconds.append(time.perf_counter() - began)
    tracemalloc.start()
    job(factor)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return min(seconds), peak


def _server_megabytes(browser: Any, query: str) -> float:
    """The server's highest resident memory while one visitor plays on every tab."""
    with TemporaryDirectory() as folder, rig.panel_serve(Path(folder, "log")) as server:
        process, done, seen = psutil.Process(server.pid), threading.Event(), [0]

        def watch() -> None:
            while not done.wait(0.02):
                seen.append(process.memory_info().rss)

        threading.Thread(target=watch, daemon=True).start()
        with visit(browser, f"{server.url}?{query}") as page:
            tour(page)
        done.set()
    return max(seen) / 1e6


def rows() -> Iterator[Row]:
    for work, job in JOBS.items():
        (short, small), (long, large) = _cost(job, 1), _cost(job, 10)
        result = f"{rounded(long / short, 2)}× the time, {rounded(large / small, 2)}× the memory"
        met = max(long / short, large / small) <= MOST_GROWTH
        yield Row(work, duration(long), duration(short), result, f"at most {MOST_GROWTH}×", met)
    with rig.chromium() as browser:
        for settings, query in (("default", ""), ("largest", _LARGEST)):
            peak = _server_megabytes(browser, query)
            yield Row(
                f"Server with one visitor, {settings} settings", f"{peak:.0f} MB", "", "",
                f"under {MOST_MEGABYTES} MB", peak < MOST_MEGABYTES,
            )  # fmt: skip
