"""A plot with its title, legend, options and exports."""

from collections.abc import Callable
from typing import Any, Protocol

from ..models.animation import Animation
from ..models.run import Frame
from ..runtime.figures import Canvas
from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen, box
from ..text.changes import joined
from . import controls
from .plot import Plot
from .stage import Stage


def player_form(screen: Screen, stage: Stage) -> Form:
    """A view's own controls."""
    assert stage.player
    form = Form(screen, "player", stage.player.items, stage.player.act)
    stage.listen(form.refresh)
    stage.settings.follow(form.clear_errors)
    return form


def about_items(plot: Plot) -> list[Item]:
    if not plot.about:
        return []
    about = plot.about()
    equation = [{"kind": "math", "key": "equation", "markup": about.equation}] * bool(
        about.equation
    )
    attempt = controls.words("experiment", about.attempt)
    return [controls.words("shows", about.shows), *equation, attempt]


class Drawing:
    """A plot and nothing round it. `large()` says whether its lines must be seen across a hall."""

    def __init__(
        self, screen: Screen, stage: Stage, name: str, large: Callable[[], bool], projected: bool
    ) -> None:
        self._stage, self._name, self._plot, self._large = stage, name, stage.plots[name], large
        self._canvas = Canvas(self._plot.chart, clickable=bool(self._plot.on_tap))
        self._manner = {"projected": True, "ends": self._plot.ends} if projected else {}
        self._ahead: dict[Frame, Part] = {}
        self.form = Form(screen, "display", self._items, self._plot.on_act or self._act)

    def _items(self) -> list[Item | None]:
        plot = self._plot
        if plot.element and (exhibit := plot.element()):
            drawn = exhibit.item()
        elif plot.display:
            state = {"stale": self._stage.model.stale} | self._reel()
            return [item and item | state for item in plot.display()]
        else:
            drawn = self._canvas.item(plot.picture()) | self._manner
        told = {"name": self._name, "alt": plot.alt() or plot.title, "taps": plot.taps}
        state = {"unzoomed": self._stage.openings, "stale": self._stage.model.stale}
        return [drawn | told | state | self._reel() | {"large": self._large()}]

    def _reel(self) -> Item:
        """The frames that the browser is to play. Each is drawn once."""
        model, moving = self._stage.model, self._plot.moving
        if not (moving and isinstance(model, Animation)):
            return {}
        self._ahead = {f: self._ahead.get(f) or Part([f.time, moving(f)]) for f in model.ahead}
        return {"reel": model.frames.reel, "ahead": [*self._ahead.values()]} if model.ahead else {}

    def _act(self, key: str, value: Any) -> None:
        if key == "tap" and self._plot.on_tap:
            self._plot.on_tap(*map(float, value[:2]))


class Menu(Protocol):
    """What a card offers to take away."""

    def attach(self, head: Form, display: Form) -> None: ...

    def items(self) -> list[Item | None]: ...

    def act(self, key: str, value: Any) -> None: ...


class Card:
    """`present` makes it fill the screen or stop doing so, and `address` is its name for that."""

    def __init__(
        self,
        screen: Screen,
        stage: Stage,
        name: str,
        menu: Menu | None = None,
        address: str | None = None,
        present: Callable[[str], None] | None = None,
    ) -> None:
        self._stage, self._name, self._address, self._present = stage, name, address, present
        self._settings, self._plot = stage.settings, stage.plots[name]
        self._unfolded_at: int | None = None
        self._head = Form(screen, "head", self._heading, self._act)
        self._display = Drawing(screen, stage, name, lambda: self._presented, projected=False).form
        self._menu = menu
        if menu:
            menu.attach(self._head, self._display)
        alone = stage.player and len(stage.plots) == 1
        self._player = player_form(screen, stage) if alone else None
        stage.listen(self._refresh)

    def item(self, *classes: str) -> Item:
        forms = [form.item() for form in (self._head, self._display, self._player) if form]
        guided = "guided" if self._player and self._plot.display else ""
        return box(self._head.key, forms, "card", guided, "large" * self._presented, *classes)

    def _refresh(self) -> None:
        self._head.refresh()
        self._display.refresh()

    @property
    def _presented(self) -> bool:
        return self._settings.present == self._address

    @property
    def _unfolded(self) -> bool:
        return self._unfolded_at == self._stage.openings

    def _heading(self) -> list[Item | None]:
        plot = self._plot
        label = "Leave presenter mode" if self._presented else f"Present: {plot.title}"
        title = [
            controls.words("title", plot.title, tag="h2", level=1 if self._presented else None),
            *(controls.control(self._settings, key, bare=True) for key in plot.options),
            *(self._menu.items() if self._menu else ()),
            controls.button("presenting", label, icon="close" if self._presented else "expand")
            if self._present
            else None,
        ]
        progress, status = self._stage.status()
        runs = self._stage.model.counted
        so_far = f"{runs:,} run{'s' * (runs != 1)} so far" * bool(runs)
        caption = [
            controls.legend("key", plot.key()),
            controls.words("note", status or joined(plot.note(), plot.aside())),
        ]
        return [
            controls.group("titled", title),
            controls.group("caption", caption),
            self._foldout(),
            {"kind": "progress", "key": "progress", "value": progress, "text": so_far},
        ]

    def _foldout(self) -> Item | None:
        if not self._plot.about:
            return None
        wanted = self._unfolded or self._stage.recorded is not None
        items = about_items(self._plot) if wanted else []
        return {
            "kind": "foldout", "key": "about", "items": list(map(Part, items)), "summary": "About",
            "open": self._unfolded, "label": f"About: {self._plot.title}",
            "help": "What it shows, its equation, and what to try",
        }  # fmt: skip

    def _act(self, key: str, value: Any) -> None:
        if key == "presenting" and self._present and self._address:
            self._present("" if self._presented else self._address)
        elif key == "about":
            self._unfolded_at = self._stage.openings if value is True else None
        elif key.startswith("save") and self._menu:
            self._menu.act(key, value)
        else:
            controls.apply(self._settings, key, value)
