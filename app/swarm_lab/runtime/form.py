"""A strip of the browser's own controls, described by plain data.

One form stands for many widgets, which makes a visit quick to open. It sends a control's newest
value only when the last has been answered, so a dragged slider never builds up a queue.
"""

import json
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
import param

from . import batches, outbox, private
from .component import Component
from .loop import on_loop

Item = dict[str, Any]
_MAX_ACTIONS = 20
_WEB = Path(__file__).parent / "web"
#: The scripts in `web/` that are the page's own, and no part of a form.
_NOT_PARTS = ("browser.js",)


@cache
def web(*names: str | Path) -> str:
    return "\n".join((_WEB / name).read_text(encoding="utf-8") for name in names)


def script(*more: Path) -> str:
    """A form's browser side, with further scripts, which may add to its `KINDS` of item."""
    parts = {file.name for file in _WEB.glob("*.js")} - {"dom.js", *_NOT_PARTS}
    return web("dom.js", *sorted(parts), *more)


def layout_css(name: str) -> list[str]:
    """The style sheets of a Column that is laid out as a CSS grid."""
    return [web("column.css", name)]


class Form(Component):
    """Shows `items()`, and passes what the visitor does to `act(key, value)`.

    A ValueError from `act` becomes a message beside the control that caused it.
    """

    state = param.String("{}", doc="The items, errors and last answered request, as JSON.")

    _esm = script()
    _stylesheets = [web("form.css")]  # noqa: RUF012

    def __init__(
        self,
        role: str,
        items: Callable[[], Iterable[Item | None]],
        act: Callable[[str, Any], None],
        greet: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(css_classes=[role], margin=0)
        self._items, self._act, self._greet = items, act, greet
        self._errors: dict[str, str] = {}
        self._answered, self._acting = "", False
        self._made_in = pn.state.curdoc
        self.refresh()

    def phrase(self, message: str) -> str:
        """A refusal as the visitor reads it."""
        return message

    def _pages(self) -> list[Any]:
        """The pages on which it is shown; by the public API, the one on which it was made."""
        if private.has("forms"):
            return [model.document for model, _ in self._models.values()]
        return [self._made_in] if self.state != "{}" else []

    def refresh(self, *events: Any) -> None:
        if served := list(filter(outbox.is_served, self._pages())):
            for document in served:
                outbox.post(document, self._describe)
        elif not self._acting:
            self._describe()

    def _describe(self) -> None:
        items = [item for item in self._items() if item]
        state = json.dumps({"items": items, "errors": self._errors, "ack": self._answered})
        self.put("state", state)

    def clear_errors(self, *events: Any) -> None:
        self._errors = {}
        self.refresh()

    def tell(self, **message: Any) -> None:
        """Have the browser show a note, save a file or copy text; see `web/takeaway.js`."""
        self.send(message)

    @on_loop
    def _handle_msg(self, data: Any) -> None:
        if "tick" in data:
            self._act("tick", None)
            return
        with outbox.answering(pn.state.curdoc), batches.together():
            self._answer(data)

    def _answer(self, data: Any) -> None:
        if data.get("hello") and self._greet:
            self._greet()
        self._acting = True
        try:
            for key, value in data["actions"][:_MAX_ACTIONS]:
                self._errors = {}
                try:
                    self._act(key, value)
                except ValueError as error:
                    self._errors = {key: self.phrase(str(error))}
        finally:
            self._acting, self._answered = False, str(data["id"])
            self.refresh()
