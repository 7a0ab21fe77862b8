"""A card's menu of exports. Each holds the settings of the moment at which it was asked for."""

import asyncio
import base64
from collections.abc import Callable
from functools import partial
from typing import Any

from ..models.animation import Animation
from ..runtime import jobs
from ..runtime.screen import Form, Item
from ..text.refusals import sentence
from . import controls, exports, saving
from .slide_dialog import SlideDialog
from .stage import Stage

_MOST_WAITING = 4
_PICTURES = ("png", "svg", "pdf")


class ExportMenu:
    """`address` is the plot's name in a link, where the page has links."""

    def __init__(self, stage: Stage, name: str, address: str | None = None) -> None:
        self._stage, self._name = stage, name
        self._waiting: set[asyncio.Task] = set()
        self._dialog = SlideDialog(stage, name, address)

    def attach(self, head: Form, display: Form) -> None:
        self._tell = self._dialog.tell = display.tell
        self._dialog.refresh = head.refresh

    def items(self) -> list[Item | None]:
        plot = self._stage.plots[self._name]
        entries = [["csv", "Data as CSV"], *([k, f"Picture as {k.upper()}"] for k in _PICTURES)]
        entries += [["gif", "Run as GIF"]] * bool(plot.film) + [["python", "Copy as Python"]]
        entries.append(["slide", "Slide, or page with sliders…"])
        label = f"Take away: {plot.title}"
        menu = {"kind": "menu", "key": "save", "label": label, "entries": entries}
        return [menu, self._dialog.item()]

    def act(self, key: str, value: Any) -> None:
        if key != "save":
            self._dialog.act(key, value)
        elif value == "slide":
            self._dialog.open()
        else:
            self._export(str(value))

    def _export(self, kind: str) -> None:
        stage, plot = self._stage, self._stage.plots[self._name]
        try:
            if kind == "python":
                self._tell(copy=stage.snippet(self._name), what="Python", show=True)
            elif len(self._waiting) >= _MOST_WAITING:
                raise ValueError(f"{_MOST_WAITING} files are on their way: ask again after those")
            elif kind == "png" and not plot.element and stage.model.progress is None:
                self._photograph()
            else:
                self._waiting.add(task := jobs.spawn(self._send(kind, *self._source(kind))))
                task.add_done_callback(self._waiting.discard)
        except ValueError as error:
            self._tell(note=sentence(str(error)))

    def _photograph(self) -> None:
        """The browser does it, so that the picture has the visitor's zoom."""
        stage, plot = self._stage, self._stage.plots[self._name]
        legend = controls.legend("key", plot.key())["entries"]
        legend += controls.site_legend(stage.settings)["entries"] * plot.sites
        notes = list(filter(None, [plot.note(), stage.footnote()]))
        self._tell(photo=f"swarm-lab-{self._name}", title=plot.title, legend=legend, notes=notes)

    def _on_screen(self, twin: Stage) -> bool:
        """Whether the browser has the twin's picture. If she has moved on, it is painted here."""
        stage, model = self._stage, self._stage.model
        shown = model.active and model.progress is None and not stage.plots[self._name].element
        return shown and stage.footnote() == twin.footnote()

    def _source(self, kind: str) -> tuple[Stage, Callable[[], bytes] | None]:
        """The view with what makes its file, or a twin that must first finish the computing."""
        stage = self._stage
        if stage.model.progress is None:
            return stage, self._maker(stage, kind)
        self._tell(note="The file will come as soon as it is computed.")
        twin = stage.recipe()()
        if isinstance(twin.model, Animation) and isinstance(stage.model, Animation):
            twin.model.take_up(stage.model)
        return twin, None

    def _maker(self, stage: Stage, kind: str) -> Callable[[], bytes]:
        plot = stage.plots[self._name]
        if kind == "gif" and plot.film:
            return partial(saving.square_gif, saving.shot(stage, self._name), plot.film())
        if kind in _PICTURES:
            return partial(saving.picture_file, saving.shot(stage, self._name, footnote=True), kind)
        return partial(exports.csv_file, plot.table(), stage.exported())

    async def _send(self, kind: str, stage: Stage, make: Callable[[], bytes] | None) -> None:
        try:
            if make is None:
                stage.show(self)
                try:
                    await stage.model.finished()
                    if kind == "png" and self._on_screen(stage):
                        return self._photograph()
                    make = self._maker(stage, kind)
                finally:
                    stage.model.close()
            content = await asyncio.wrap_future(jobs.SIMULATORS.submit(make))
        except ValueError as error:
            self._tell(note=sentence(str(error)))
            return
        name = f"swarm-lab-{self._name}.{kind if kind in ('gif', *_PICTURES) else 'csv'}"
        self._tell(file=name, content=base64.b64encode(content).decode())
