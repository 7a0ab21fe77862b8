"""Each page's outputs: those of its last run if nothing has changed, and otherwise new ones."""

import asyncio
import json
import math
import os
import re
import sys
import time
from base64 import b64encode
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tqdm import tqdm

import swarm_core as sc

from ..runtime.jobs import running_loop
from ..runtime.workers import available_cores
from ..text.verdict import wait_in_words
from . import running
from .folder import Folder, digest
from .notebooks import MOST_BYTES
from .pages import Page
from .running import MESSAGE, Plan

#: Each takes up to a gigabyte.
_MOST_KERNELS = 4
#: Rough seconds, for a page that was never built here: to start, and for a cell.
_START_SECONDS, _CELL_SECONDS = 4, 0.3
#: For a cell that names one of these: how many stops it has unless it says, and what each takes.
_VIEWS = {
    "record_talk": (1, 50),
    r"\.Space\(": (3, 12),
    r"\.HowItWorks\(": (3, 1.5),
    r"\.(Lattice|Networks|Live|Stationary|Fluct|WhoWins|Stop|YourData)": (6, 0.6),
    r"swarm_lab\.([A-Z]|explore)": (20, 0.1),
}


def bring_up_to_date(pages: Sequence[Page], folder: Folder) -> None:
    due = [page for page in pages if not _recall(page, folder)]
    if hers := [page for page in due if page.notebook and page.home and page.has_code]:
        print(f"This runs the code in {', '.join(page.name for page in hers)}, as Run All would.")
    if not due:
        return
    kernels = min(available_cores(), _MOST_KERNELS, len(due))
    clock = _Clock(due, folder, kernels)
    unsure = ", or more if your cells are slow" * any(p.address not in folder.runs for p in hers)
    counted = f"{len(due)} of {len(pages)} pages" if len(pages) > 1 else "its page"
    print(f"Building {counted} should take about {clock.left()}{unsure}.", flush=True)
    waiting = sorted(due, key=lambda page: clock.seconds[page.address])

    async def work(spare: Path) -> None:
        while waiting:
            page, began = waiting.pop(), time.monotonic()
            run = await running.run(page.plans, page.home or spare, partial(clock.reach, page))
            _keep(page, run, time.monotonic() - began, folder)
            clock.reach(page, len(page.plans), 0)

    async def work_and_show(spare: Path) -> None:
        showing = asyncio.create_task(clock.show())
        await asyncio.gather(*(work(spare) for _ in range(kernels)))
        showing.cancel()

    def run_all() -> None:
        """The usual loop of Windows cannot watch a kernel's sockets."""
        with (
            TemporaryDirectory(ignore_cleanup_errors=True) as spare,
            asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
        ):
            runner.run(work_and_show(Path(spare)))

    with ThreadPoolExecutor(1) as aside:
        aside.submit(run_all).result() if running_loop() else run_all()


def _seconds(plan: Plan) -> float:
    for sign, (usual, each) in _VIEWS.items():
        if re.search(sign, plan.code):
            given = plan.sliders.values() if isinstance(plan.sliders, dict) else ()
            counts = [len(stops) if isinstance(stops, list) else 2 for stops in given]
            return (math.prod(counts) if counts else usual) * (each + 0.15 * len(plan.beside))
    return _CELL_SECONDS * bool(plan.code)


class _Clock:
    """What each page took last time, or a guess, and how much of that is done."""

    def __init__(self, pages: Sequence[Page], folder: Folder, kernels: int) -> None:
        self._cells = {p.address: [_START_SECONDS, *map(_seconds, p.plans)] for p in pages}
        self.seconds = {
            name: folder.runs.get(name, {}).get("seconds") or sum(cells)
            for name, cells in self._cells.items()
        }
        self._done = dict.fromkeys(self.seconds, 0.0)
        self._kernels, self._began = kernels, time.monotonic()

    def reach(self, page: Page, cell: int, share: float) -> None:
        name, cells = page.address, self._cells[page.address]
        part = (sum(cells[: cell + 1]) + share * sum(cells[cell + 1 : cell + 2])) / sum(cells)
        self._done[name] = max(self._done[name], part * self.seconds[name])

    def left(self) -> str:
        """The pace so far soon counts for more than the forecast."""
        rest = [self.seconds[name] - done for name, done in self._done.items()]
        spent, trust = (time.monotonic() - self._began) * self._kernels, 20 * self._kernels
        pace = (spent + trust) / (sum(self._done.values()) + trust)
        return wait_in_words(pace * max(sum(rest) / self._kernels, *rest))

    async def show(self) -> None:
        pause = 1 if sys.stderr.isatty() else 15  # A log keeps every line.
        await asyncio.sleep(pause)
        layout = "{percentage:3.0f}%|{bar}| {elapsed} gone, about {desc} to go"
        total = sum(self.seconds.values())
        # It is not drawn until its clock has been put back.
        with tqdm(total=total, leave=False, miniters=0, delay=1e-9, bar_format=layout) as bar:
            bar.start_t -= pause
            while True:
                bar.n = min(sum(self._done.values()), total)
                bar.set_description_str(self.left(), refresh=False)
                bar.update(0)
                await asyncio.sleep(pause)


@cache
def _software() -> str:
    """What a page's outputs depend on, beside its own cells and files."""
    folders = Path(__file__).parents[1], Path(sc.__file__).parent
    code = [file.read_bytes() for each in folders for file in sorted(each.rglob("*.py"))]
    return digest(b"".join(code) + " ".join(map(version, ("bokeh", "numpy"))).encode())


def _state(file: Path) -> Any:
    with suppress(OSError):
        if file.is_dir():
            return sorted(name for name in os.listdir(file) if not name.startswith((".", "__")))
        large = (status := file.stat()).st_size > MOST_BYTES or not file.is_file()
        return status.st_mtime_ns if large else digest(file.read_bytes())
    return None


def _fingerprint(page: Page, read: Sequence[str]) -> str:
    def numbers(text: str) -> list[str]:
        """Only the words before a number can add a stop, so mending others runs no cell."""
        return re.findall(r"[^\d.?!\n]{0,50}\d[\d.,%]*", text)

    plans = [asdict(p) | {"near": numbers(p.near), "far": numbers(p.far)} for p in page.plans]
    states = [_state(Path(page.home or "", name)) for name in read]
    return digest(json.dumps([_software(), plans, states]).encode())


def _recall(page: Page, folder: Folder) -> bool:
    """Removing a page from the folder has it run anew."""
    last = folder.runs.get(page.address)
    if not last or folder.was_removed(page.address):
        return False
    stored = set(re.findall(r'"(files/\w+\.\w+)"', json.dumps(last["outputs"])))
    same = last["fingerprint"] == _fingerprint(page, last["read"])
    if same := same and all(map(folder.is_whole, stored)):
        page.outputs, folder.used = last["outputs"], folder.used | stored
    return same


def _keep(page: Page, run: running.Run, seconds: float, folder: Folder) -> None:
    """A page with an error is run again next time."""
    for data in (data for cell in run.outputs for data in cell):
        _store(data, folder)
    page.outputs, page.errors, read = run.outputs, run.errors, set[str]()
    for file in [*run.read, *map(str, page.reads)] if page.home else ():
        with suppress(ValueError):  # On Windows, no relative path leads to another drive.
            read.add(os.path.relpath(os.path.realpath(file), os.path.realpath(page.home or "")))
    folder.runs[page.address] = {
        "fingerprint": "" if run.errors else _fingerprint(page, sorted(read)),
        "read": sorted(read), "outputs": run.outputs, "seconds": round(seconds, 1),
    }  # fmt: skip
    folder.note()


def _store(data: dict[str, Any], folder: Folder) -> None:
    """An output's recordings and pictures become files, and its scripts go."""
    said = data.get(MESSAGE, {})
    if shown := said.get("view") or said.get("talk"):
        shown["scripts"] = list(map(folder.store_text, shown["scripts"]))
        shown |= {
            k: folder.store_text(shown[k]) for k in ("whole", "preview", "shell") if shown.get(k)
        }
        for key, text in shown.get("recordings", {}).items():
            shown["recordings"][key] = folder.store_text(text)
    for kind in list(data):
        if kind.startswith("image/"):
            text = data.pop(kind)
            encoded = b64encode(text.encode()).decode() if "svg" in kind else text
            data["picture"] = folder.store_picture(f"data:{kind};base64,{encoded}")
        elif kind.startswith("application/") and kind != MESSAGE:
            data[kind] = ""
