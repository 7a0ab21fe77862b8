"""A plot with its title, legend, options and exports."""

import asyncio
import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd
import panel as pn

from ..charts.chart import Chart, Key, Picture
from ..runtime import jobs, outbox
from ..runtime.canvas import ENLARGED, Canvas
from ..runtime.form import Form, Item, layout_css, sentence
from . import controls, exports

if TYPE_CHECKING:
    from .view import View

_CSS = layout_css("card.css")


@dataclass(frozen=True)
class Plot:
    """What a view says of one of its plots."""

    title: str
    chart: Chart
    picture: Callable[[], Picture | None]
    table: Callable[[], pd.DataFrame]
    key: Callable[[], Sequence[Key]] = tuple
    note: Callable[[], str] = str
    #: Settings whose controls belong in the plot's own heading.
    options: tuple[str, ...] = ()
    #: Whether it uses the sites' colours, and so needs their legend.
    sites: bool = True
    film: Callable[[], Sequence[Any]] | None = None
    on_tap: Callable[[float, float], None] | None = None


def box(*objects: Any, role: str) -> pn.Column:
    return pn.Column(*objects, css_classes=[role], stylesheets=_CSS, margin=0)


class Card:
    def __init__(self, view: "View", name: str, plot: Plot, beside: Form | None = None) -> None:
        self._view, self._name, self._plot = view, name, plot
        self._export: asyncio.Task | None = None
        self.canvas = Canvas(name, plot.chart, plot.picture, plot.on_tap)
        self.head = Form("head", self._items, self._act, self._greet)
        drawing = box(self.canvas.pane, role="square") if plot.chart.bare else self.canvas.pane
        self.layout = box(self.head, drawing, *([beside] if beside else []), role="card")
        if beside:
            self.layout.css_classes = ["card", "playable"]
        self.refresh()

    def refresh(self) -> None:
        settings = self._view.settings
        self.canvas.theme = settings.theme
        self.canvas.scale = ENLARGED if self._presented else 1.0
        self.canvas.draw()
        self.head.refresh()

    @property
    def _presented(self) -> bool:
        return self._view.settings.present == self._name

    def _greet(self) -> None:
        # A notebook drops what is sent before its output is on screen.
        if not outbox.is_served(pn.state.curdoc):
            self.canvas.draw(everything=True)

    def _items(self) -> list[Item | None]:
        view, plot = self._view, self._plot
        saves = [["csv", "Data as CSV"], ["png", "Picture as PNG"]]
        saves += [["gif", "Run as GIF"]] * bool(plot.film) + [["python", "Copy as Python"]]
        label = "Leave presenter mode" if self._presented else f"Present: {plot.title}"
        sites = controls.site_legend(view.settings)["entries"] if plot.sites else []
        title = [
            controls.words("title", plot.title, tag="h2"),
            *(controls.control(view.settings, key, bare=True) for key in plot.options),
            {"kind": "menu", "key": "save", "label": f"Take away: {plot.title}", "entries": saves}
            | {"file": f"swarm-lab-{self._name}", "sites": sites},
            controls.button("presenting", label, icon="close" if self._presented else "expand")
            if view._presentable
            else None,
        ]
        progress, status = view._status()
        note = status or plot.note()
        caption = [controls.legend("key", plot.key()), controls.words("note", note, help=note)]
        return [
            controls.group("titled", title),
            controls.group("caption", caption),
            {"kind": "progress", "key": "progress", "value": progress},
        ]

    def _act(self, key: str, value: Any) -> None:
        if key == "presenting":
            self._view.settings.present = "" if self._presented else self._name
        elif key != "save":
            controls.apply(self._view.settings, key, value)
        elif self._export is None or self._export.done():
            self._export = jobs.spawn(self._save(str(value)))

    async def _save(self, kind: str) -> None:
        view, name = self._view, self._name
        await view._model.finished()
        try:
            if kind == "python":
                self.head.tell(copy=view.python(name), what="Python", show=True)
                return
            if kind == "gif" and self._plot.film:
                making = jobs.SIMULATORS.submit(exports.gif_file, self._plot.film())
            else:
                kind, table = "csv", self._plot.table()
                making = jobs.SIMULATORS.submit(exports.csv_file, table, view._exported_settings())
        except ValueError as error:
            self.head.tell(note=sentence(str(error)))
            return
        content = base64.b64encode(await asyncio.wrap_future(making)).decode()
        self.head.tell(file=f"swarm-lab-{name}.{kind}", content=content)
