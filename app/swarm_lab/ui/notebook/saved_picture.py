"""A view in a notebook, with a picture of it that is kept up to date.

Jupyter saves a live view as it first appeared, and shows nothing of it in an untrusted notebook.
So each view is followed by two plain outputs, a picture and a caption, which are replaced through
their display ids. `web/output.js` hides the picture while the view is alive.
"""

import asyncio
import html
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

from ...runtime.jobs import running_loop
from ...state.links import VERSION, flattened, own_parts
from ...state.tabs import tab_with
from ...text import latex
from .. import saving
from ..stage import Stage
from .extension import LOCAL_DASHBOARD, dashboard_address
from .outputs import kernel_shell, picture

#: A picture is taken once the view has been still for a moment, and now and then if it never is.
STILL_SECONDS, RESTLESS_SECONDS = 0.4, 8.0

_painter = ThreadPoolExecutor(1, "saved")


class _Cells:
    """The pictures of each cell, and whether a cell is running."""

    def __init__(self, shell: Any) -> None:
        self._pictures: dict[str | None, list[SavedPicture]] = {}
        self._cell: str | None = None
        #: Painting changes Matplotlib's global style for a moment, so no cell may run meanwhile.
        self.idle = threading.Condition()
        self.running = True
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    def add(self, saved: "SavedPicture") -> None:
        self._pictures.setdefault(self._cell, []).append(saved)

    def _begin(self, info: Any) -> None:
        with self.idle:
            self.running, self._cell = True, info.cell_id
        if self._cell:  # Running a cell again clears its outputs.
            for saved in self._pictures.pop(self._cell, ()):
                saved.close()

    def _end(self, result: Any) -> None:
        """What a cell has changed is pictured before it ends: `nbconvert` will not wait longer."""
        try:
            for pictures in self._pictures.values():
                for saved in pictures:
                    saved.settle()
        finally:
            with self.idle:
                self.running = False
                self.idle.notify_all()


@cache
def _cells() -> _Cells:
    return _Cells(kernel_shell())


def finish(stages: Sequence[Stage]) -> None:
    for stage in stages:
        try:
            stage.model.finish()
        except Exception:
            if not stage.model.refusal:  # Otherwise the card and the picture say what went wrong.
                raise


class SavedPicture:
    """The picture and the caption under one output."""

    def __init__(self, stages: Callable[[], Sequence[Stage]]) -> None:
        self._stages, self._cells = stages, _cells()
        self._id, self._heard = uuid4().hex, set[Stage]()
        self._timer: asyncio.TimerHandle | None = None
        self._stale_since: float | None = None
        self._taken, self._closed, self._changed_by_cell = 0, False, False
        self._watchers = [stage.settings.param.watch(self._notice, "view") for stage in stages()]
        self._cells.add(self)
        self._take(update=False)()

    def close(self) -> None:
        self._closed = True
        for watcher in self._watchers:
            watcher.inst.param.unwatch(watcher)

    def settle(self) -> None:
        if self._changed_by_cell and not self._closed:
            finish(self._stages())
            self._take()()

    def _notice(self, *events: Any) -> None:
        if self._closed:
            return
        now, loop = time.monotonic(), running_loop()
        self._stale_since = self._stale_since or now
        playing = any(getattr(stage.model, "playing", False) for stage in self._stages())
        self._changed_by_cell |= self._cells.running and not playing
        if self._timer:
            self._timer.cancel()
        if loop:
            # A gap between two frames is no rest: painting then would widen the next gap.
            latest = self._stale_since + RESTLESS_SECONDS - now
            wait = latest if playing else min(STILL_SECONDS, latest)
            self._timer = loop.call_later(wait, self._retake)

    def _retake(self) -> None:
        def between_cells(publish: Callable[[], None]) -> None:
            with self._cells.idle:
                self._cells.idle.wait_for(lambda: not self._cells.running)
                publish()

        if self._stale_since and not self._closed:
            _painter.submit(between_cells, self._take())

    def _take(self, update: bool = True) -> Callable[[], None]:
        """Note what is shown now. Returns the slow part, which any thread may call."""
        stages = self._stages()
        for stage in set(stages) - self._heard:
            self._heard.add(stage)
            stage.listen(self._notice)
        self._stale_since, self._changed_by_cell = None, False
        self._taken = taken = self._taken + 1
        shots = [saving.shot(stage, name) for stage in stages for name in stage.plots]
        alike: dict[int, list[Stage]] = {}  # A user's layout may hold views of several swarms.
        for stage in stages:
            alike.setdefault(id(stage.settings), []).append(stage)
        said = "; ".join(map(_described, alike.values()))
        link = _link(stages) if len(alike) == 1 else None

        def publish() -> None:
            if taken == self._taken and not self._closed:
                outputs = {"picture": picture(shots), "caption": (_caption(said, link), {})}
                for name, bundle in outputs.items():
                    place = {"display_id": f"{self._id}-{name}"}
                    kernel_shell().display_pub.publish(*bundle, transient=place, update=update)

        return publish


def _described(stages: Sequence[Stage]) -> str:
    return ", ".join(dict.fromkeys(part for stage in stages for part in stage.described()))


def _link(stages: Sequence[Stage]) -> str | None:
    """The dashboard in this state, unless that has code in it, which no link can carry."""
    settings, address = stages[0].settings, dashboard_address()
    plots, values = [name for stage in stages for name in stage.plots], settings.values()
    tab = tab_with(plots[0], settings.view) if plots else ""
    if not (tab and address) or own_parts(values | {"rule": settings.rule}):
        return None
    query = flattened(values | {"view": tab}) | {"v": str(VERSION)}
    return f"{address}?{urlencode(query, safe=',')}"


def _caption(said: str, link: str | None) -> dict[str, str]:
    words = f'<span class="swarm-lab-settings">Settings: {html.escape(said)}. </span>'
    if link:
        about = "The command swarm-lab must be running on this computer"
        local = f' class="swarm-lab-local" title="{about}"' * link.startswith(LOCAL_DASHBOARD)
        words += f'<a href="{html.escape(link)}" target="_blank"{local}>Open in the dashboard</a>'
    plain = f"Settings: {said}"
    return {
        "text/html": f'<div class="swarm-lab-caption" style="font-size: smaller">{words}</div>',
        "text/latex": latex.paragraph(plain),
        "text/plain": plain,
    }
