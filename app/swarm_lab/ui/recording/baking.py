"""Computing every stop of a page, with an estimate first, progress, and all the cores."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import swarm_core as sc

from ...runtime.parts import Part
from ...runtime.screen import Form, Item, Screen, box
from ...runtime.workers import Crew, available_cores
from .. import controls
from ..stage import Stage
from . import packing, stops
from .recorder import Recorder, Take

#: What a visitor may ask of a server that others use.
MOST_SERVER_SECONDS = 90
_START_SECONDS = 5  # For a further process to load the libraries.

Place = tuple[str, int]


@dataclass(frozen=True)
class Page:
    title: str
    #: The slides without their views, and a recorder for each slide that has one, by its key.
    shell: Part
    recorders: dict[str, Recorder]
    #: The user's own functions, whose modules must travel to the other processes.
    hers: Sequence[Any] = ()


def own_code(stage: Stage) -> list[Any]:
    return [stage.settings.rule, type(stage.owner), *getattr(stage.owner, "_explored", ())]


def planned_view(
    stage: Stage,
    plot: str | None,
    sliders: stops.Asked,
    allowance: stops.Allowance,
    verdict: str | None = None,
) -> Page:
    """Refuses what cannot be baked, and computes nothing."""
    plots, recipe = list(stage.plots) if plot is None else [stage.named(plot)], stage.recipe()
    recorder = Recorder(recipe, plots, stops.chosen(recipe(), sliders, allowance), verdict=verdict)

    def layout() -> Item:
        slide = box("view", [turning.item()], "slide", "bare", "current")
        return box("deck", [slide], "deck", "page")

    screen = Screen(layout, lambda: stage.settings.theme, str)
    items = [controls.theme_button(stage.settings.theme), {"kind": "presenter", "key": "leave"}]
    turning = Form(screen, "turning", lambda: items, lambda key, value: None)
    title = stage.plots[plots[0]].title
    return Page(title, screen.describe(), {"view": recorder}, own_code(stage))


def view_page(
    stage: Stage, plot: str | None, sliders: stops.Asked, progress: bool | None = None
) -> bytes:
    return bake(planned_view(stage, plot, sliders, stops.OWN_MACHINE), progress)


def bake(page: Page, progress: bool | None = None) -> bytes:
    bar, cores = sc.Progress(_count(page), progress, "Baking"), available_cores()
    takes, seconds, size = _sampled(page)
    if progress is not False:
        shared = min(seconds, (seconds + _START_SECONDS * (cores - 1)) / cores)
        print(_estimate(page, shared, size), flush=True)
    with bar:
        return _finished(page, takes, cores, bar.reach)


def bake_gently(page: Page, say: Callable[[str], None]) -> bytes:
    """On one core of a server. `say` tells the visitor how it goes, and may raise to stop it."""
    takes, seconds, size = _sampled(page)
    if seconds > MOST_SERVER_SECONDS:
        raise ValueError(
            f"this page would take about {seconds:.0f} s, and the limit here is "
            f"{MOST_SERVER_SECONDS} s: choose fewer sliders, or fewer runs"
        )
    say(_estimate(page, seconds, size))
    said = time.monotonic()

    def report(done: float) -> None:
        nonlocal said
        if time.monotonic() - said > 2:
            said = time.monotonic()
            say(f"Baking: {done:.0f} of {_count(page)} stops.")

    return _finished(page, takes, 1, report)


def _count(page: Page) -> int:
    return sum(recorder.count for recorder in page.recorders.values())


def _estimate(page: Page, seconds: float, size: float) -> str:
    wait = f"{max(1, round(seconds))} s" if seconds < 90 else f"{seconds / 60:.0f} minutes"
    count = f"{_count(page):,} stop{'s' * (_count(page) != 1)}"
    return f"Baking {count} will take about {wait}, for a file of about {size / 1e6:.1f} MB."


def _sampled(page: Page) -> tuple[dict[Place, Take], float, float]:
    """A few stops of each slide, and from them the seconds and the bytes for all the rest.

    The first stop is not timed, since it pays for what the others share.
    """
    takes: dict[Place, Take] = {}
    seconds = size = 0.0
    for key, recorder in page.recorders.items():
        first = takes[key, recorder.start] = recorder.take(recorder.start)
        size += (alone := len(packing.packed({}, [first])))
        places = (0.4,) if len(first.steps) > 1 else (0.23, 0.52, 0.79)
        others = {int(place * recorder.count) for place in places} - {recorder.start}
        others = others or set(range(min(recorder.count, 2))) - {recorder.start}
        began = time.perf_counter()
        more = {(key, stop): recorder.take(stop) for stop in others}
        if more:
            seconds += (time.perf_counter() - began) * ((recorder.count - 1) / len(more) - 1)
            added = len(packing.packed({}, [first, *more.values()])) - alone
            size += added * (recorder.count - 1) / len(more)
        takes |= more
    size += len(packing.page(page.title, page.shell, {}, packing.scripts_for(takes.values())))
    return takes, seconds, size


def _take(recorders: dict[str, Recorder], place: Place) -> Take:
    return recorders[place[0]].take(place[1])


def _finished(
    page: Page, takes: dict[Place, Take], cores: int, report: Callable[[float], None]
) -> bytes:
    places = [(key, stop) for key, each in page.recorders.items() for stop in range(each.count)]
    left = [place for place in places if place not in takes]
    crew = Crew(partial(_take, page.recorders), left, cores, page.hers)
    crew.run(lambda done: report(len(takes) + done))
    takes = takes | {left[index]: take for index, take in crew.results.items()}
    recordings = {}
    for key, recorder in page.recorders.items():
        sliders = [
            {"key": s.key, "count": len(s.stops), "start": s.start}
            | ({} if s.labels else {"stops": s.stops})
            for s in recorder.sliders
        ]
        own = [takes[key, stop] for stop in range(recorder.count)]
        recordings[key] = packing.packed({"sliders": sliders}, own)
    return packing.page(page.title, page.shell, recordings, packing.scripts_for(takes.values()))
