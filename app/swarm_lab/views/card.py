"""A plot with its title, legend, options and exports."""

import asyncio
import base64
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from ..models.settings import KEYS
from ..runtime import jobs, outbox
from ..runtime.canvas import ENLARGED, Canvas
from ..runtime.showcase import Showcase
from ..text.refusals import sentence
from . import controls, exports, saving
from .form import Form, Item, layout_css
from .stage import Stage

_CSS = layout_css("card.css")


def box(*objects: Any, role: str) -> pn.Column:
    return pn.Column(*objects, css_classes=[role], stylesheets=_CSS, margin=0)


def panel_form(stage: Stage) -> Form:
    """A view's own controls."""
    assert stage.panel
    form = Form("player", stage.panel.items, stage.panel.act)
    stage.listen(form.refresh)
    stage.settings.param.watch(form.clear_errors, list(KEYS))
    return form


class Card:
    """`address` is the value of `present` that makes it fill the screen, where it can."""

    def __init__(
        self,
        stage: Stage,
        name: str,
        address: str | None = None,
        leave: Callable[[], None] = lambda: None,
    ) -> None:
        self._leave = leave
        self._stage, self._name, self._address = stage, name, address
        self._settings, plot = stage.settings, stage.plots[name]
        self._plot = plot
        self._export: asyncio.Task | None = None
        self._unfolded = False
        self._canvas: Canvas | None = None
        self._display: Form | None = None
        self._showcase = Showcase(name, plot.element) if plot.element else None
        if plot.display:
            self._display = Form("display", plot.display, plot.on_act or self._act)
            drawing: Any = self._display
        else:
            self._canvas = Canvas(name, plot.chart, plot.picture, plot.on_tap)
            pane = self._canvas.pane
            drawing = box(pane, role="square") if plot.chart.bare else pane
        self.head = Form("head", self._items, self._act, self._greet)
        beside = [panel_form(stage)] if stage.panel and len(stage.plots) == 1 else []
        self.layout = box(self.head, drawing, *beside, role="card")
        if beside:
            self.layout.css_classes = ["card", "playable", *["guided"] * bool(plot.display)]
        stage.listen(self.refresh)
        self._settings.param.watch(self._begin_scenario, "scenario")
        self.refresh()

    def refresh(self) -> None:
        theme, scale = self._settings.theme, ENLARGED if self._presented else 1.0
        if self._canvas:
            self._canvas.theme, self._canvas.scale = theme, scale
            self._canvas.draw()
        if self._showcase:
            self._showcase.draw(theme, scale, self._swap)
        if self._display:
            self._display.refresh()
        self.head.refresh()

    def _swap(self, pane: Any) -> None:
        """A user's function may give a plot at one moment, and words at the next."""
        drawing = self._display if pane is None else pane
        if self.layout[1] is not drawing:
            self.layout[1] = drawing

    @property
    def _presented(self) -> bool:
        return self._settings.present == self._address

    def _begin_scenario(self, event: Any) -> None:
        if event.new and self._canvas:
            self._canvas.unzoom()
            self._stage.refresh()

    def _greet(self) -> None:
        # A notebook drops what is sent before its output is on screen.
        if self._canvas and not outbox.is_served(pn.state.curdoc):
            self._canvas.draw(everything=True)

    def _items(self) -> list[Item | None]:
        settings, plot = self._settings, self._plot
        # The browser photographs a canvas, zoom and all. Anything else is painted here.
        saves = [["csv", "Data as CSV"], ["painted" if self._showcase else "png", "Picture as PNG"]]
        saves += [["gif", "Run as GIF"]] * bool(plot.film) + [["python", "Copy as Python"]]
        label = "Leave presenter mode" if self._presented else f"Present: {plot.title}"
        sites = controls.site_legend(settings)["entries"] if plot.sites else []
        title = [
            controls.words("title", plot.title, tag="h2", level=1 if self._presented else None),
            *(controls.control(settings, key, bare=True) for key in plot.options),
            {"kind": "menu", "key": "save", "label": f"Take away: {plot.title}", "entries": saves}
            | {"file": f"swarm-lab-{self._name}", "sites": sites},
            controls.button("presenting", label, icon="close" if self._presented else "expand")
            if self._address
            else None,
        ]
        progress, status = self._stage.status()
        note = status or plot.note()
        caption = [controls.legend("key", plot.key()), controls.words("note", note)]
        return [
            controls.group("titled", title),
            controls.group("caption", caption),
            self._foldout(),
            {"kind": "alt", "key": "alt", "text": plot.alt()},
            {"kind": "progress", "key": "progress", "value": progress},
        ]

    def _foldout(self) -> Item | None:
        if not self._plot.about:
            return None
        items = []
        if self._unfolded:
            about = self._plot.about()
            items = [controls.words("shows", about.shows)]
            if about.equation:
                items.append({"kind": "math", "key": "equation", "markup": about.equation})
            items.append(controls.words("experiment", about.attempt))
        return {
            "kind": "foldout", "key": "about", "items": items, "summary": "About",
            "label": f"About: {self._plot.title}",
            "help": "What it shows, its equation, and what to try",
        }  # fmt: skip

    def _act(self, key: str, value: Any) -> None:
        if key == "presenting" and self._presented:
            self._leave()
        elif key == "presenting":
            self._settings.present = self._address
        elif key == "about":
            self._unfolded = value is True
        elif key != "save":
            controls.apply(self._settings, key, value)
        elif self._export is None or self._export.done():
            self._export = jobs.spawn(self._save(str(value)))

    async def _save(self, kind: str) -> None:
        stage, name = self._stage, self._name
        await stage.model.finished()
        make: Callable[[], bytes]
        try:
            if kind == "python":
                self.head.tell(copy=stage.snippet(name), what="Python", show=True)
                return
            if kind == "gif" and self._plot.film:
                make = partial(exports.gif_file, self._plot.film())
            elif kind == "painted":
                kind, make = "png", partial(saving.painted, [saving.shot(stage, name)], "png")
            else:
                kind, make = "csv", partial(exports.csv_file, self._plot.table(), stage.exported())
            content = await asyncio.wrap_future(jobs.SIMULATORS.submit(make))
        except ValueError as error:
            self.head.tell(note=sentence(str(error)))
            return
        self.head.tell(file=f"swarm-lab-{name}.{kind}", content=base64.b64encode(content).decode())
