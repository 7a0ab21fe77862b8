"""Computing every stop of a page, with an estimate first, progress, and all the cores."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import swarm_core as sc

from ...runtime.parts import Part
from ...runtime.screen import Form, Item, Screen, box
from ...runtime.workers import Workers, available_cores
from ...text.verdict import wait_in_words
from .. import controls
from ..stage import Stage
from . import packing, stops
from .forecast import forecast
from .recorder import RecordedStop, Recorder

_START_SECONDS = 5  # For a further process to load the libraries.
#: A page that was forecast to fit is given up once it is this many times the limit.
_MISJUDGED = 1.5
#: The settings that make a recording large, and those that make it slow.
_LARGE = ("side", "space_side", "nodes")
_SLOW = (*_LARGE, "runs", "horizon")

Place = tuple[str, int]


@dataclass(frozen=True)
class Page:
    title: str
    #: The slides without their views, and a recorder for each slide that has one, by its key.
    shell: Part
    recorders: dict[str, Recorder]
    #: The user's own functions, whose modules must travel to the other processes.
    hers: Sequence[Any] = ()
    allowance: stops.Allowance = stops.OWN_MACHINE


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
    chosen = stops.chosen(recipe(), sliders, allowance)
    recorder = Recorder([recipe], plots, chosen, verdict=verdict)

    def layout() -> Item:
        slide = box("view", [turning.item()], "slide", "current")
        return box("deck", [slide], "deck", "page")

    screen = Screen(layout, lambda: stage.settings.theme, str)
    items = [controls.theme_button(stage.settings.theme), {"kind": "presenter", "key": "leave"}]
    turning = Form(screen, "turning", lambda: items, lambda key, value: None)
    title = stage.plots[plots[0]].title
    return Page(title, screen.describe(), {"view": recorder}, own_code(stage), allowance)


def view_page(
    stage: Stage, plot: str | None, sliders: stops.Asked, progress: bool | None = None
) -> bytes:
    return bake(planned_view(stage, plot, sliders, stops.OWN_MACHINE), progress)


def bake(page: Page, progress: bool | None = None) -> bytes:
    bar, cores = sc.Progress(1, progress, "Baking"), available_cores()
    baking = _Baking(page)
    if progress is not False:
        alone = baking.seconds - baking.packing
        wait = wait_in_words(
            min(alone, (alone + _START_SECONDS * (cores - 1)) / cores) + baking.packing
        )
        count = f"{len(baking.places):,} stop{'' if len(baking.places) == 1 else 's'}"
        print(f"Baking {count} will take about {wait}, for {baking.file}.", flush=True)
    with bar:
        return packing.page(page.title, baking.finish(cores, bar.reach))


def bake_gently(page: Page, say: Callable[[float, str], None]) -> bytes:
    """On one core of a server. `say` hears the share that is done, and may raise to stop it."""
    baking, began = _Baking(page), time.monotonic()

    def report(share: float) -> None:
        # The pace so far soon counts for more than the forecast.
        pace = (time.monotonic() - began + 1) / (share * baking.seconds + 1)
        say(
            share,
            f"About {wait_in_words((1 - share) * baking.seconds * pace)} to go, for {baking.file}.",
        )

    report(0)
    return packing.page(page.title, baking.finish(1, report))


def contents(page: Page, report: Callable[[float], None]) -> dict[str, Any]:
    """On one core, for a website to store."""
    return _Baking(page).finish(1, report)


def _record(recorders: dict[str, Recorder], place: Place) -> RecordedStop:
    return recorders[place[0]].record(place[1])


class _Baking:
    """Making one forecasts the page, and refuses it if it is more than is allowed."""

    def __init__(self, page: Page) -> None:
        self._page, tried = page, {key: forecast(each) for key, each in page.recorders.items()}
        self._costs = {key: cost for key, (cost, _) in tried.items()}
        costs = self._costs.values()
        self.places = [(key, at) for key in tried for at in range(page.recorders[key].count)]
        self.packing = sum(cost.packing for cost in costs)
        self.seconds = self.packing + sum(cost.drawing + cost.stepping for cost in costs) + 1e-3
        if (memory := sum(cost.memory for cost in costs)) > page.allowance.memory:
            raise self._too_large(memory)
        if self.seconds > page.allowance.seconds:
            raise ValueError(
                f"this page would take about {wait_in_words(self.seconds)}, and the limit here is "
                f"{wait_in_words(page.allowance.seconds)}: {self._advice(_SLOW)}"
            )
        scripts = packing.scripts_for(first for _, first in tried.values())
        empty = packing.page(page.title, packing.contents(page.shell, {}, scripts))
        size = len(empty) + sum(cost.size for cost in costs)
        self.file = f"a file of about {size / 1e6:.1f} MB"

    def _too_large(self, memory: float) -> ValueError:
        return ValueError(
            f"this page would need about {memory / 1e6:,.0f} MB of memory to open, and the limit "
            f"is {self._page.allowance.memory / 1e6:,.0f} MB: {self._advice(_LARGE)}"
        )

    def _advice(self, keys: Sequence[str]) -> str:
        """For the largest slide. A visitor knows the labels, and cannot choose the stops."""
        recorder = self._page.recorders[max(self._costs, key=lambda key: self._costs[key].memory)]
        stage, served = recorder.recipes[0](), self._page.allowance is stops.SHARED_SERVER
        fixed = set(stage.uses()) - {slider.key for slider in recorder.sliders}
        names = [str(stage.owner.param[k].label) if served else k for k in keys if k in fixed]
        lower = f"lower {' or '.join(names)}, or " if names else ""
        return f"{lower}choose fewer {'sliders' if served else 'stops'}"

    def finish(self, cores: int, report: Callable[[float], None]) -> dict[str, Any]:
        """`report` hears, many times a second, what share of the forecast time is done."""
        page, done = self._page, 0.0
        workers = Workers(partial(_record, page.recorders), self.places, cores, page.hers)

        def seconds(key: str, frames: float = 1, steps: float = 1) -> float:
            cost = self._costs[key]
            return (frames * cost.drawing + steps * cost.stepping) / page.recorders[key].count

        def count(_: int) -> None:
            nonlocal done
            results = workers.results.copy()
            memory = sum(each.size for each in results.values())
            if memory > _MISJUDGED * page.allowance.memory:
                raise self._too_large(memory * len(self.places) / len(results))
            done = sum(seconds(self.places[index][0]) for index in results)
            report(done / self.seconds)

        def walk(key: str, steps: list[int]) -> Iterator[int]:
            between = max(steps[-1] + 1 - len(steps), 1)
            for frame, step in enumerate(steps):
                within = seconds(key, frame / len(steps), (step - frame) / between)
                report((done + within) / self.seconds)
                yield step

        def pack(key: str, share: float) -> None:
            report((done + share * self._costs[key].packing) / self.seconds)

        workers.run(count, lambda at: page.recorders[at[0]].record(at[1], partial(walk, at[0])))
        recordings, printed = {}, {}
        for key, recorder in page.recorders.items():
            own = [workers.results[i] for i, place in enumerate(self.places) if place[0] == key]
            recordings[key] = packing.packed(recorder.heading(), own, partial(pack, key))
            printed[key] = next((stop.printed for stop in own if stop.printed), None)
            done += self._costs[key].packing
        scripts = packing.scripts_for(workers.results.values())
        return packing.contents(Part([page.shell, printed]), recordings, scripts)
