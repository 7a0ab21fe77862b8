"""A strip of the browser's own controls, described by plain data.

One form stands for many widgets, which makes a visit quick to open. It sends a control's newest
value only when the last has been answered, so a dragged slider never builds up a queue.
"""

import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any
from zlib import crc32

import panel as pn
import param
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from ..models.settings import SYMBOLS
from . import outbox
from .loop import on_loop

Item = dict[str, Any]
_MAX_ACTIONS = 20


def web(*names: str) -> str:
    folder = Path(__file__).parent / "web"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


_PARTS = {file.name for file in (Path(__file__).parent / "web").glob("*.js")}
_SCRIPT = web("dom.js", *sorted(_PARTS - {"dom.js", "browser.js"}))
_SCRIPT_NAME = f"swarm-lab-{crc32(_SCRIPT.encode())}"


def layout_css(name: str) -> list[str]:
    """The style sheets of a Column that is laid out as a CSS grid."""
    return [web("column.css", name)]


class Form(JSComponent):
    """Shows `items()`, and passes what the visitor does to `act(key, value)`.

    A ValueError from `act` becomes a message beside the control that caused it.
    """

    state = param.String("{}", doc="The items, errors and last answered request, as JSON.")

    _esm = _SCRIPT
    _bundle_path = None  # Panel would search the disk for one, for each form of each visit.
    _linked_properties = ()  # The state only ever goes to the browser.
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
        self.refresh()

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        # Called a bundle, the script skips a TypeScript compiler that would run for each form.
        return super()._get_properties(doc) | {"bundle": _SCRIPT_NAME}

    def refresh(self, *events: Any) -> None:
        documents = [model.document for model, _ in self._models.values()]
        if served := list(filter(outbox.is_served, documents)):
            for document in served:
                outbox.post(document, self._describe)
        elif not self._acting:
            self._describe()

    def _describe(self) -> None:
        items = [item for item in self._items() if item]
        state = json.dumps({"items": items, "errors": self._errors, "ack": self._answered})
        models = [model for model, _ in self._models.values()]
        if all(
            model.document is pn.state.curdoc and outbox.is_served(model.document)
            for model in models
        ):
            # Panel's own route looks for style files on disk at every change.
            with param.discard_events(self):
                self.state = state
            for model in models:
                model.data.state = state
        else:
            self.state = state

    def clear_errors(self, *events: Any) -> None:
        self._errors = {}
        self.refresh()

    def tell(self, **message: Any) -> None:
        """Have the browser show a note, save a file or copy text; see `web/takeaway.js`."""
        self._send_msg(message)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        with set_curdoc(doc):  # Without Panel's count of busy visitors, which is slow and unused.
            self._process_event(event)

    @on_loop
    def _handle_msg(self, data: Any) -> None:
        if "tick" in data:
            self._act("tick", None)
            return
        with outbox.answering(pn.state.curdoc):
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
                    self._errors = {key: sentence(str(error))}
        finally:
            self._acting, self._answered = False, str(data["id"])
            self.refresh()


def sentence(message: str) -> str:
    """A refusal in the page's words, which has symbols where the library has argument names."""
    message = re.sub(r" \(discovery=.*", "", message)
    message = re.sub(r"(?<!')\b(lam|mu|sigma|q0)\b", lambda name: SYMBOLS[name[0]], message)
    first = message[0].upper() if message[0].isascii() else message[0]
    return first + message[1:].rstrip(".") + "."
