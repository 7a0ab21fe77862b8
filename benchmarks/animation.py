"""What plays: the lattice and the meadow on the page, and Space in a notebook."""

import json
import re
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

from . import rig
from .page import after, repaints, rest, visit
from .table import Row, rounded, within

SECONDS = 5
_SPACES = [{"speed": 5000, "field": field} for field in ("deterministic", "noisy")]
_FRAMES = """async (seconds) => {
  let frames = 0
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; frames++) {
    await new Promise(requestAnimationFrame)
  }
  return frames / seconds
}"""


def _button(page: Any, name: str) -> Any:
    return page.get_by_role("button", name=name, exact=True)


def _lattice(page: Any, side: int, target: int) -> Row:
    rest(page)
    display = page.evaluate(_FRAMES, 1)
    paints = after(page, _button(page, "Play").click, lambda _: time.sleep(SECONDS + 1))
    painted = [paint for paint in paints if paint["plot"] == "lattice"]
    rate = sum(1 <= paint["time"] < SECONDS + 1 for paint in painted) / SECONDS
    return Row(
        f"Lattice, {side}×{side}: painted frames", f"{rounded(rate)} a second",
        f"The idle browser: {display:.0f}", f"{rate / display:.0%} of those", str(target),
        rate >= target,
    )  # fmt: skip


def _while_it_plays(page: Any) -> Iterator[Row]:
    _, moved = repaints(page, page.get_by_role("slider", name="μ"), lambda _: time.sleep(0.8))
    yield within("While it plays: slider to all the theory", moved, 0.3)
    stops = []
    for _ in range(5):
        paints = after(page, _button(page, "Pause").click)
        stops.append(max([0, *(paint["time"] for paint in paints)]))
        after(page, _button(page, "Play").click, lambda _: time.sleep(0.5))
    yield within("Pause to the last frame", median(stops), 0.3)


def _steps_a_second(page: Any) -> float:
    def now() -> tuple[int, float]:
        text = page.locator('[data-key="time"]:visible').inner_text()
        return int(re.sub(r"\D", "", text)), time.perf_counter()

    _button(page, "Play").click(timeout=120_000)
    page.locator('[data-key="time"]:visible', has_text=re.compile("[1-9]")).wait_for(
        timeout=120_000
    )
    time.sleep(1)
    steps, began = now()
    time.sleep(SECONDS)
    more, ended = now()
    return (more - steps) / (ended - began)


def _in_a_notebook(browser: Any, folder: Path, settings: dict[str, Any]) -> float:
    code = f"import swarm_lab\nswarm_lab.extension()\nswarm_lab.Space(**{settings})"
    cell = {"cell_type": "code", "source": code, "metadata": {}, "outputs": [], "id": "space"}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [cell | {"execution_count": None}]
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}
    folder.mkdir()
    (file := folder / "space.ipynb").write_text(json.dumps(notebook))
    with (
        rig.jupyterlab(folder, folder, f"lab/tree/{file.name}") as server,
        browser.new_context(viewport={"width": 1366, "height": 768}) as context,
    ):
        page = context.new_page()
        page.goto(server.url)
        page.get_by_text("| Idle").wait_for(timeout=120_000)
        page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
        rig.wait_until_idle(server)
        return _steps_a_second(page)


def _on_the_page(browser: Any, server: rig.Server, settings: dict[str, Any]) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto(f"{server.url}?view=space&{urlencode(settings)}")
        page.locator(".bk-Figure:visible").first.wait_for()
        rig.wait_until_idle(server)
        return _steps_a_second(page)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder, rig.chromium() as browser:
        with rig.panel_serve(Path(folder, "log")) as server:
            for side, target in ((200, 55), (500, 30)):
                with visit(browser, f"{server.url}?side={side}&start=random&lam=0.99") as page:
                    rig.wait_until_idle(server)
                    yield _lattice(page, side, target)
                    if side == 200:
                        yield from _while_it_plays(page)
            on_the_page = [_on_the_page(browser, server, settings) for settings in _SPACES]
        for settings, served in zip(_SPACES, on_the_page, strict=True):
            inline = _in_a_notebook(browser, Path(folder, str(settings["field"])), settings)
            yield Row(
                f"Space with a {settings['field']} field, in a notebook",
                f"{rounded(inline)} steps a second", f"The page: {rounded(served)}",
                f"{rounded(served / inline)}× its time", "at most 1.5×", served <= 1.5 * inline,
            )  # fmt: skip
