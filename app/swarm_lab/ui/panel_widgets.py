"""The settings in Panel's own widgets. Panel finds them here once this file is imported."""

from html import escape
from typing import Any

import numpy as np
import panel as pn
import param
from bokeh.models import CustomJSTickFormatter

from ..state.declared import SYMBOLS, Declared, LogInteger, TypedInteger, TypedNumber, round_stops
from ..state.settings import SHARED, Settings
from ..text.refusals import sentence
from .controls import MAIN

_NUMBER_AT_PLACE = """
const below = Math.max(0, Math.min(Math.floor(tick), stops.length - 2))
const number = stops[below] + (tick - below) * (stops[below + 1] - stops[below])
return Math.round(number).toLocaleString("en")
"""


class LogSlider(pn.widgets.IntSlider):
    """A hand moves it from one round number to the next, and Python may put it between two.

    The browser's slider holds the place among those stops, and not the number.
    """

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        changed = super()._process_param_change(params)
        stops = round_stops(self.start, self.end)
        if changed.keys() & {"start", "end", "step", "format"}:
            shown = CustomJSTickFormatter(args={"stops": stops}, code=_NUMBER_AT_PLACE)
            changed |= {"start": 0, "end": len(stops) - 1, "step": 1, "format": shown}
        if changed.keys() & {"start", "value"}:
            changed["value"] = float(np.interp(self.value or 0, stops, range(len(stops))))
        return changed

    def _process_property_change(self, props: dict[str, Any]) -> dict[str, Any]:
        stops = round_stops(self.start, self.end)
        numbers = {
            key: round(np.interp(props[key], range(len(stops)), stops))
            for key in props.keys() & {"value", "value_throttled"}
        }
        return super()._process_property_change(props | numbers)


pn.Param.mapping[LogInteger] = LogSlider
pn.Param.mapping[TypedInteger] = pn.widgets.IntInput
pn.Param.mapping[TypedNumber] = pn.widgets.FloatInput


class SettingsPane(pn.Param):
    """What `pn.panel(settings)` gives: the four sliders, and those that a subclass has added.

    The four move a draft, so that a refusal can be said on the page and the slider put back.
    """

    priority = 0.9  # Above `pn.Param`'s own.

    def __init__(self, object: Settings, **params: Any) -> None:
        self._draft = Declared(**{key: getattr(object, key) for key in MAIN})
        self._refusal = pn.pane.HTML(
            visible=False, width=300, styles={"color": "var(--danger-text-color, #b42318)"}
        )
        own = [key for key in object.param if key not in (*SHARED, "name")]
        plain = {key: {"tooltips": False} for key in MAIN}  # A tooltip would cover the label.
        usual = {"parameters": [*MAIN, *own], "widgets": plain, "show_name": False}
        super().__init__(object, **usual | params)
        self.layout.append(self._refusal)
        self._draft.param.watch(self._propose, list(MAIN))
        object.follow(self._follow)

    @classmethod
    def applies(cls, object: Any) -> bool:
        return isinstance(object, Settings)

    def widget(self, p_name: str, parameterized: Any = None, widget_spec: Any = None) -> Any:
        return super().widget(p_name, self._draft if p_name in MAIN else parameterized, widget_spec)

    def _follow(self, *events: Any) -> None:
        self._refusal.visible = False
        self._draft.param.update({key: getattr(self.object, key) for key in MAIN})

    def _propose(self, *events: param.parameterized.Event) -> None:
        moved = {e.name: e.new for e in events if e.new != getattr(self.object, e.name)}
        if not moved:
            return
        before = self.object.snapshot()
        try:
            self.object.change(**moved)
        except ValueError as error:
            if self.object.snapshot() is not before:
                raise  # It was taken, and one of her watchers has failed.
            self._follow()
            kept = ", ".join(f"{SYMBOLS[key]} stays at {getattr(before, key):,g}" for key in moved)
            said = escape(sentence(f"{kept}: {error}"))
            self._refusal.param.update(object=f'<span role="alert">{said}</span>', visible=True)
