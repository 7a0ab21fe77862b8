"""A screen: boxes that hold forms, and forms that hold items, all described by plain data.

The browser draws it with its own controls (`web/screen.js`). It knows nothing of how it gets
there, which may be by a server, by a notebook's kernel or in a file.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ..charts.theme import THEMES
from .parts import Part

#: It has a `kind`, which names its code in the browser, and a `key` that its siblings do not have.
Item = dict[str, Any]
#: Changes an item, or leaves it out.
Sift = Callable[[Item], Item | None]
_THEMES = Part({name: theme._asdict() for name, theme in THEMES.items()})
_FAULT = Part({
    "kind": "text", "key": "fault", "live": True,
    "text": "This could not be drawn for the present settings. Python's log says why.",
})  # fmt: skip


class Form:
    """Shows `items()`, and passes what the visitor does to `act(key, value)`."""

    def __init__(
        self,
        screen: "Screen",
        role: str,
        items: Callable[[], Iterable[Item | None]],
        act: Callable[[str, Any], None],
    ) -> None:
        self._screen, self._role, self._items, self.act = screen, role, items, act
        name, self._sift = screen.prefix + role, screen.sift
        self.key = f"{name}{len(screen.forms)}" if name in screen.forms else name
        screen.forms[self.key] = self
        self._errors: dict[str, str] = {}
        self._last_good: list[Item] = []
        self._content, self._fresh = Part({"items": [], "errors": {}}), False

    def refresh(self, *events: Any) -> None:
        """Its items may have changed."""
        self._fresh = False
        self._screen.refresh()

    def refuse(self, key: str, message: str) -> None:
        self._errors = {key: message}
        self.refresh()

    def clear_errors(self, *events: Any) -> None:
        self._errors = {}
        self.refresh()

    def tell(self, **message: Any) -> None:
        """Have the browser show a note, save a file or copy text; see `web/takeaway.js`."""
        self._screen.told.append(message | {"form": self.key})
        self._screen.refresh()

    def item(self, *classes: str) -> Item:
        """The form as an item of a box."""
        if not self._fresh:
            self._fresh = True
            try:
                items = _sifted(self._items(), self._sift)
                parts, self._last_good = list(map(Part, items)), items
            except Exception:
                if self._screen.strict:
                    raise
                logging.getLogger("swarm_lab").exception("Could not update the page")
                parts = [*(Part(item | {"stale": True}) for item in self._last_good), _FAULT]
            self._content = Part({"items": parts, "errors": self._errors})
        classes = (self._role, *filter(None, classes))
        return {"kind": "form", "key": self.key, "classes": classes, "content": self._content}


def _sifted(items: Iterable[Item | None], sift: Sift | None) -> list[Item]:
    if not sift:
        return [item for item in items if item]
    kept = [item for item in map(sift, filter(None, items)) if item]
    for index, item in enumerate(kept):
        if item["kind"] == "group":
            kept[index] = item | {"items": _sifted(item["items"], sift)}
    return [item for item in kept if item["kind"] != "group" or item["items"]]


def box(key: str, items: Iterable[Item | Part | None], look: str, *classes: str) -> Item:
    """Items that are laid out by the style sheet that `look` names."""
    classes, kept = (look, *filter(None, classes)), [item for item in items if item]
    return {"kind": "box", "key": key, "classes": classes, "items": kept}


class Screen:
    """`layout()` gives its outermost box, and `theme()` the name of its theme.

    A ValueError from a form's `act` becomes `phrase(error)`, beside the control that caused it.
    """

    def __init__(
        self, layout: Callable[[], Item], theme: Callable[[], str], phrase: Callable[[str], str]
    ) -> None:
        self._layout, self._theme, self._phrase = layout, theme, phrase
        self.forms: dict[str, Form] = {}
        self.told: list[dict[str, Any]] = []
        #: Hears that `describe` has something new to say.
        self.on_change: Callable[[], None] = lambda: None
        #: Whether a fault in one form is raised. On a live page it must not freeze the others.
        self.strict = True
        self.prefix = ""
        self.sift: Sift | None = None

    @contextmanager
    def section(self, prefix: str, sift: Sift | None = None) -> Iterator[None]:
        """The forms that are made meanwhile have keys with this prefix, and their items sifted."""
        self.prefix, self.sift = prefix, sift
        try:
            yield
        finally:
            self.prefix, self.sift = "", None

    def refresh(self, *events: Any) -> None:
        self.on_change()

    def close(self, words: str) -> None:
        """Show only these words from now on, and heed no control."""
        self.forms.clear()
        self._layout = lambda: {"kind": "text", "key": "closed", "text": words}
        self.refresh()

    def describe(self) -> Part:
        return Part({"box": Part(self._layout()), "theme": self._theme(), "themes": _THEMES})

    def act(self, form_key: str, key: str, value: Any) -> None:
        if not (form := self.forms.get(form_key)):
            return
        if key not in ("tick", "seen"):
            form.clear_errors()
        try:
            form.act(key, value)
        except ValueError as error:
            form.refuse(key, self._phrase(str(error)))
