"""What a student does in a lesson, and how long she waits for each thing."""

import asyncio
import random
import re
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_lab.state.scenarios import SCENARIOS, scenario_settings
from swarm_lab.state.settings import DEFAULTS
from swarm_lab.state.tabs import TABS

from .student import Item, Student

SIMULATED = ("decision", "wins", "signals", "quorum")
SQUARES, MEADOWS = ("decision", "space", "networks"), ("how", "live")
#: In seconds at the usual tempo: between the moves of a burst, and after its last.
MOVING, READING = (0.2, 1.0), (5.0, 20.0)
BURSTS_ON_A_TAB = 3, 8
#: The chance that a rest goes on until her plots are finished.
PATIENCE = 0.15
#: The runs that a plot of each title needs for its error bars; any other needs 20.
_ENOUGH = {"The long run": 3, "Fluctuations": 5, "Who leads in the long run": 5}
_PROVISIONAL = "if the swarm is infinite."


@dataclass
class Wait:
    """The seconds from one move until each thing was on her screen, as far as she stayed to see."""

    tab: str
    began: float
    lasted: float = 0.0
    seen: dict[str, float] = field(default_factory=dict)
    _words: str = ""
    _worded: float = 0.0

    def look(self, now: float, headline: Item, plots: Iterable[tuple[str, Item]]) -> None:
        """Note a screen that answers the move. `plots` has each one's title and progress."""
        waited, text = now - self.began, headline["text"]
        pending = [(title, bar["text"]) for title, bar in plots if bar["value"] is not None]
        runs = [(title, int(re.sub(r"\D", "", said) or 0)) for title, said in pending]
        states = {
            "curves": not headline["stale"],
            "bars": all(count >= _ENOUGH.get(title, 20) for title, count in runs),
            "finished": not pending and not headline["stale"],
        }
        self.seen = {name: waited for name, holds in states.items() if holds} | self.seen
        # A running swarm's headline never ends, and more runs may sharpen the digits of another.
        words = re.sub(r"(over |under )?[\d.,]*\d", "#", text) if self.tab in SIMULATED else "."
        if headline["stale"] or words != self._words:
            self._words, self._worded = "" if headline["stale"] else words, waited
        self.seen.pop("words", None)
        waiting = (pending and _PROVISIONAL in text) or text.endswith("…")
        if (
            self._words
            and not waiting
            and (states["bars"] or self.tab not in ("decision", "signals"))
        ):
            self.seen["words"] = self._worded


def quantile(waits: Iterable[Wait], name: str, share: float) -> float:
    """By Kaplan and Meier: one who moved on before she saw it counts for as long as she stayed."""
    spans = sorted((wait.seen.get(name, wait.lasted), name not in wait.seen) for wait in waits)
    still_waiting = 1.0
    for index, (seconds, left) in enumerate(spans):
        still_waiting *= 1 if left else 1 - 1 / (len(spans) - index)
        if still_waiting <= 1 - share + 1e-12:
            return seconds
    return float("inf")


def _positions(slider: Item) -> list[float]:
    if "stops" in slider:
        return slider["stops"]
    low, step = slider["min"], slider["step"]
    return [round(low + at * step, 10) for at in range(round((slider["max"] - low) / step) + 1)]


def _plots(visitor: Student) -> list[tuple[str, Item]]:
    heads = visitor.shown("head")
    titles = [item["items"][0]["text"] for item in heads if item["key"] == "titled"]
    return list(zip(titles, (item for item in heads if item["key"] == "progress"), strict=True))


class Pupil:
    """One of the class. A `player` keeps to the tabs that have an animation, and plays it."""

    def __init__(self, visitor: Student, seed: int, player: bool, tempo: float) -> None:
        self._visitor, self._rng = visitor, random.Random(seed)
        self._player, self._tempo = player, tempo
        self.waits: list[Wait] = []
        #: For each stay on a tab that she played: the tab, the seconds and the frames.
        self.plays: list[tuple[str, float, int]] = []

    async def work(self) -> None:
        """Until it is cancelled."""
        await asyncio.sleep(self._rng.uniform(0, READING[1] / 2) / self._tempo)
        while True:
            await self._stay(self._rng.choice([*SQUARES, *MEADOWS] if self._player else [*TABS]))

    async def _stay(self, tab: str) -> None:
        rng, visitor = self._rng, self._visitor
        scenarios = [name for name in SCENARIOS if scenario_settings(name)["view"] == tab]
        home, opening = DEFAULTS, list[list[Any]]([["bar", "view", tab]])
        if scenarios and rng.random() < 0.5:
            home = scenario_settings(name := rng.choice(scenarios))
            opening = [["more", "scenario", name]]
        elif tab == "data":
            opening.append(["sliders", "own_example", None])
        await self._move(tab, lambda: opening)
        if tab == "how" and self._player:
            await visitor.ask([visitor.player, "turn", 3], [visitor.player, "pace", "fast"])
        if self._player or tab == "how":  # Its page presses Play by itself.
            await visitor.ask([visitor.player, "play", True])
        began, frames = time.perf_counter(), visitor.clock.frames
        try:
            for _ in range(rng.randint(*BURSTS_ON_A_TAB)):
                await self._read()
                await self._burst(tab, home)
            await self._read()
        finally:
            if self._player:
                self.plays.append((tab, time.perf_counter() - began, visitor.clock.frames - frames))

    async def _burst(self, tab: str, home: dict[str, Any]) -> None:
        """Half are small moves near the teacher's settings, to which she first goes back."""
        rng, near = self._rng, self._rng.random() < 0.5

        def actions() -> list[list[Any]]:
            values = {s["key"]: home[s["key"].removeprefix("own_")] for s in sliders}
            slider = rng.choice(sliders)
            key, positions = slider["key"], _positions(slider)
            at = int(np.abs(np.subtract(positions, values[key])).argmin())
            nearby = positions[max(at - 2, 0) : at + 3]
            values = (values if near and not move else {}) | {
                key: rng.choice(nearby if near else positions)
            }
            return [["sliders", key, value] for key, value in values.items()]

        for move in range(rng.randint(1, 4)):
            if sliders := [s for s in self._visitor.shown("sliders") if s["kind"] == "slider"]:
                await asyncio.sleep(bool(move) * rng.uniform(*MOVING) / self._tempo)
                await self._move(tab, actions)

    async def _move(self, tab: str, actions: Callable[[], list[list[Any]]]) -> None:
        visitor = self._visitor
        self.stop()
        self.waits.append(wait := Wait(tab, time.perf_counter()))
        await visitor.ask(*actions())
        visitor.on_news = lambda: wait.look(time.perf_counter(), visitor.headline, _plots(visitor))
        visitor.on_news()

    async def _read(self) -> None:
        wait, patient = self.waits[-1], self._rng.random() < PATIENCE
        await asyncio.sleep(self._rng.uniform(*READING) / self._tempo)
        while patient and "finished" not in wait.seen:
            await asyncio.sleep(0.25)

    def stop(self) -> None:
        """She no longer waits for her last move."""
        self._visitor.on_news = lambda: None
        if self.waits:
            self.waits[-1].lasted = time.perf_counter() - self.waits[-1].began
