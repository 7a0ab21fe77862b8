"""The page in Chromium, beside a plain HoloViews page."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from . import rig
from .table import Row, costs, faster, require, within

PLAIN, PLAIN_APP = "Plain page", "benchmarks/peers/plain_page.py"
MOVES, VISITS = 15, 5
#: The layers of the opening tab that hold theory. The plain page's are numbered.
_THEORY = {"theory", "gaussian", "exact"}
#: The tabs on other rules: a link, the slider, and the plots and layers that follow it at once.
_RULE_TABS = {
    "Stop signals: β to the fixed points and the flow": (
        "view=signals", "β", {("pitchfork", "stable"), ("portrait", "flow")},
    ),
    "Quorum: its slider to both markers": (
        "view=quorum", "Quorum", {("quorum", "marker"), ("choices", "marker")},
    ),
}  # fmt: skip
_STOPWATCH = Path(__file__).with_name("stopwatch.js")

Paint = dict[str, Any]


def open_page(context: Any, url: str) -> Any:
    page = context.new_page()
    page.add_init_script(path=_STOPWATCH)
    page.add_init_script(rig.FIGURE_NAMED)
    page.goto(url, wait_until="commit", timeout=120_000)
    page.wait_for_function("window.stopwatch?.firstPlot", polling=50, timeout=120_000)
    return page


@contextmanager
def visit(browser: Any, url: str) -> Iterator[Any]:
    """A new visitor, with an empty cache, once the first plot is on screen."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield open_page(context, url)


def first_plot(page: Any) -> float:
    return page.evaluate("stopwatch.firstPlot") / 1000


def rest(page: Any) -> None:
    """Wait until nothing is being computed and nothing has been painted for a while."""
    for _ in range(400):
        painted = page.evaluate("stopwatch.paints.length")
        time.sleep(0.8)
        busy = page.locator("progress:visible").count()
        if not busy and page.evaluate("stopwatch.paints.length") == painted:
            return
    raise TimeoutError("the page never came to rest")


def tour(page: Any) -> None:
    """Open every tab under both models, and play what can be played."""
    for model in ("les", "simplified"):
        _show(page, "decision")
        page.get_by_label("Model", exact=True).select_option(model)
        for tab in page.locator("[role=tab]").evaluate_all("tabs => tabs.map((tab) => tab.value)"):
            _show(page, tab)
            page.locator("progress:visible").first.wait_for(state="hidden", timeout=120_000)
            for name in ("Play", "Pause"):
                buttons = page.get_by_role("button", name=name, exact=True)
                if buttons.evaluate_all("all => all.map((button) => button.click()).length"):
                    time.sleep(1)


def _show(page: Any, tab: str) -> None:
    """The bar may have folded its button away."""
    page.locator(f'[role=tab][value="{tab}"]').dispatch_event("click")
    page.locator(f'[role=tab][value="{tab}"][aria-selected=true]').wait_for(state="attached")
    time.sleep(0.5)


def after(page: Any, act: Callable[[], None], wait: Callable[[Any], None] = rest) -> list[Paint]:
    """The paints that `act` causes, with times in seconds from its last key or mouse release."""
    page.evaluate("stopwatch.paints = []")
    act()
    wait(page)
    paints, acted = page.evaluate("[stopwatch.paints, stopwatch.acted]")
    return [paint | {"time": (paint["time"] - acted) / 1000} for paint in paints]


def _theory(paints: list[Paint]) -> dict[tuple[str, Any], list[float]]:
    """The times at which each layer of theory was painted."""
    times: dict[tuple[str, Any], list[float]] = {}
    for paint in paints:
        for layer in paint["layers"]:
            if layer in _THEORY or isinstance(layer, int):
                times.setdefault((paint["plot"], layer), []).append(paint["time"])
    return times


def moves(page: Any, slider: Any, wait: Callable[[Any], None] = rest) -> Iterator[list[Paint]]:
    """What is painted after each of several key presses."""
    slider.focus()
    wait(page)
    for _ in range(MOVES):
        yield after(page, lambda: page.keyboard.press("ArrowRight"), wait)


def repaints(page: Any, slider: Any, wait: Callable[[Any], None] = rest) -> tuple[float, float]:
    """The median time from a key press to the first repaint, and to that of all the theory."""
    firsts = []
    for move in map(_theory, moves(page, slider, wait)):
        require(len({plot for plot, _ in move}) == 3, "a move did not repaint all three plots")
        firsts.append([times[0] for times in move.values()])
    return median(map(min, firsts)), median(map(max, firsts))


def until_painted(page: Any, slider: Any, layers: set[tuple[str, str]]) -> float:
    """The median time from a key press until each of these layers has been repainted."""
    waits = []
    for paints in moves(page, slider):
        first = {(p["plot"], layer): p["time"] for p in reversed(paints) for layer in p["layers"]}
        require(layers <= first.keys(), f"a move did not repaint {layers - first.keys()}")
        waits.append(max(first[layer] for layer in layers))
    return median(waits)


def _drag(page: Any) -> Iterator[Row]:
    box, mouse = page.get_by_role("slider", name="μ").bounding_box(), page.mouse

    def drag() -> None:
        mouse.move(box["x"] + 8, box["y"] + box["height"] / 2)
        mouse.down()
        began = time.perf_counter()
        while (done := (time.perf_counter() - began) / 3) < 1:
            mouse.move(box["x"] + 8 + 0.9 * box["width"] * done, box["y"] + box["height"] / 2)
        mouse.up()

    gaps, finals = [], []
    for _ in range(5):
        paints = after(page, drag)
        times = _theory(paints)["fluctuations", "gaussian"]  # Simulations never redraw this layer.
        gaps.append(max(later - sooner for sooner, later in pairwise([-3, *times])))
        finals.append(max(p["time"] for p in paints if p["time"] < times[-1] + 0.05))
    yield within("A 3 s drag: the longest wait between repaints", median(gaps), 0.3)
    yield within("A 3 s drag: from release to the final theory", max(median(finals), 0), 0.3)


def rows() -> Iterator[Row]:
    with (
        TemporaryDirectory() as logs,
        rig.chromium() as browser,
        rig.panel_serve(Path(logs, "ours")) as ours,
        rig.panel_serve(Path(logs, "plain"), app=PLAIN_APP) as plain,
    ):
        with visit(browser, ours.url) as page:
            rig.wait_until_idle(ours)
            first, whole = repaints(page, page.get_by_role("slider", name="μ"))
            dragged = list(_drag(page))
        with visit(browser, plain.url) as page:
            plain_first, plain_whole = repaints(page, page.get_by_role("slider"))
        yield faster("Slider to the first repaint", first, PLAIN, plain_first, 2)
        yield faster("Slider to all the visible theory", whole, PLAIN, plain_whole, 5)
        yield from dragged
        for work, (query, name, layers) in _RULE_TABS.items():
            with visit(browser, f"{ours.url}?{query}") as page:
                rig.wait_until_idle(ours)
                wait = until_painted(page, page.get_by_role("slider", name=name), layers)
            yield costs(work, wait, "The opening tab", whole, 1.1)
        visits: dict[rig.Server, list[float]] = {ours: [], plain: []}
        for server in [ours, plain] * VISITS:
            with visit(browser, server.url) as page:
                visits[server].append(first_plot(page))
            time.sleep(1)
        own, peer = map(median, visits.values())
        yield costs("A new visit, until the first plot", own, PLAIN, peer, 1.5)
        require(not ours.complaints(), ours.log.read_text())
