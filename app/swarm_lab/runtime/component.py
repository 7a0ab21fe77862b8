"""A Panel `JSComponent` that is cheap to open and to change on a served page.

Panel works out each component's properties afresh, and sends its whole script and styles with it.
Here like components share that work, a page gets each style once, and a script is a file to cache.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar
from zlib import crc32

import panel as pn
import param
from bokeh.models import InlineStyleSheet
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from . import batches, bundles, outbox, private

_MOST_KINDS = 256


@dataclass(frozen=True)
class _Likeness:
    """What the Bokeh models of like components have in common."""

    properties: dict[str, Any]
    css: str
    data_type: Any
    data: dict[str, Any]


_likenesses: dict[tuple, _Likeness] = {}


@cache
def _bundle_name(kind: type["Component"]) -> str:
    return f"swarm-lab-{crc32(str(kind._esm).encode())}"


@cache
def _own_parameters(kind: type["Component"]) -> tuple[str, ...]:
    return tuple(name for name in kind.param if name not in JSComponent.param)


def _shared_sheet(document: Any, css: str) -> InlineStyleSheet:
    sheets = vars(document).setdefault("swarm_lab_sheets", {})
    if css not in sheets:
        sheets[css] = InlineStyleSheet(css=css)
    return sheets[css]


class Component(JSComponent):
    """A subclass's own parameters hold plain values, and only ever go to the browser."""

    _bundle_path = None  # Panel would search the disk for one, for each component of each visit.
    _linked_properties = ()
    _address: ClassVar[str]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Now, for with `--num-procs` any process may be asked for it.
        cls._address = bundles.publish(str(cls._esm))

    def _get_children(self, *arguments: Any) -> Any:
        """It has none, and to find that out Panel would copy each of its parameters."""
        return ({}, []) if private.has("forms") else super()._get_children(*arguments)

    def _register_events(self, *names: str, **where: Any) -> None:
        super()._register_events(*(name for name in names if name != "dom_event"), **where)

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        if not private.has("forms"):
            return super()._get_properties(doc)
        # Called a bundle, the script skips a TypeScript compiler that would run for each form.
        named = {"bundle": _bundle_name(type(self))}
        if not outbox.is_served(doc) or pn.config.css_files:
            return super()._get_properties(doc) | named
        values = self.param.values()
        own = {name: values.pop(name) for name in _own_parameters(type(self))}
        key = type(self), pn.state.rel_path, repr(values | {"name": ""}), *pn.config.raw_css
        if key not in _likenesses:
            if len(_likenesses) >= _MOST_KINDS:
                _likenesses.clear()
            _likenesses[key] = self._likeness(super()._get_properties(doc) | named)
        like = _likenesses[key]
        sheets, data = [_shared_sheet(doc, like.css)], like.data_type(**like.data | own)
        return like.properties | {"stylesheets": sheets, "data": data}

    def _likeness(self, properties: dict[str, Any]) -> _Likeness:
        data, sheets = properties.pop("data"), properties.pop("stylesheets")
        if bundles.is_routed():
            properties |= {"bundle": "url", "esm": f"{pn.state.rel_path or '.'}/{self._address}"}
        css = "\n".join(sheet for sheet in sheets if isinstance(sheet, str))
        values = data.properties_with_values(include_defaults=False)
        plain = {name: dict(v) if isinstance(v, dict) else v for name, v in values.items()}
        return _Likeness(properties | {"_defs": []}, css, type(data), plain)

    def put(self, name: str, value: str) -> None:
        """Set one of its own parameters."""
        if getattr(self, name) == value:
            return
        models = [model for model, _ in self._models.values()] if private.has("forms") else []
        served = [model.document for model in models if outbox.is_served(model.document)]
        if not private.has("forms") or any(page is not pn.state.curdoc for page in served):
            setattr(self, name, value)
            return
        with param.discard_events(self):  # Panel would look for style files on disk.
            setattr(self, name, value)
        for model in models:
            setattr(model.data, name, value)
        if len(models) > len(served):
            batches.at_end(lambda: pn.io.push_notebook(self))

    def send(self, message: Any) -> None:
        """Its script hears this as "msg:custom"."""
        self._send_msg(message)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        if not private.has("forms"):
            return super()._process_bokeh_event(doc, event)
        with set_curdoc(doc):  # Without Panel's count of busy visitors, which is slow and unused.
            self._process_event(event)
