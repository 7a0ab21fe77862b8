"""`CustomView`: a whole view from a class with one method."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, ClassVar

import pandas as pd
import param

import swarm_core as sc

from ..charts.chart import Chart
from ..models.custom import CustomModel
from ..models.headline import HeadlineModel
from ..runtime.screen import Item
from ..state import typed
from ..state.declared import CONTROLS
from ..state.settings import KEYS, SHARED, WORLD_KEYS, Settings
from ..text.changes import joined
from ..ui import controls as items
from ..ui import exports
from ..ui.answers import Answer, answer
from ..ui.plot import Plot
from ..ui.stage import OWN, Controls
from ..ui.view import View

_NO_CHART = Chart({})
_OFFERED = (*KEYS, "changes")


class CustomView(View[CustomModel[Answer]]):
    """Subclass it, declare Param parameters of your own, and write `compute`.

    Each number, Boolean or selector that you declare gets a control. `compute` runs in a thread.
    It takes the swarm, and then by name any of your parameters and any setting, such as `seed`,
    or `changes`. It returns a HoloViews object, a Matplotlib figure, a run or a world, a DataFrame,
    a number or text.
    """

    #: The heading of the plot. By default it is made from the name of the class.
    title: ClassVar[str] = ""
    #: A sentence under the heading.
    note: ClassVar[str] = ""

    _default_controls = ("lam", "mu", "sigma", "n")

    def __init__(
        self,
        settings: Settings | sc.Swarm | None = None,
        *,
        controls: Sequence[str] | None = None,
        **values: Any,
    ) -> None:
        self._own = [key for key in type(self).param if key not in (*SHARED, "name")]
        self._arguments = self._wanted_arguments()
        if isinstance(controls, list | tuple):
            controls = [key for key in controls if key not in self._own]  # They have one anyway.
        super().__init__(settings, controls=controls, **values)

    def compute(self, swarm: sc.Swarm, *arguments: Any, **named: Any) -> Any:
        """What the view shows of this swarm."""
        raise NotImplementedError(f"{type(self).__name__} needs a method compute(self, swarm)")

    def _usual_name(self) -> str:
        return self.title or super()._usual_name()

    def _function(self) -> Callable[..., Any]:
        return self.compute

    def _is_asked_for(self, setting: inspect.Parameter) -> bool:
        """Her own default, as in `runs=200`, outweighs a setting that shares its name."""
        return setting.default is setting.empty or (setting.name, setting.default) == ("seed", None)

    def _wanted_arguments(self) -> list[str]:
        function = self._function()
        called = getattr(function, "__name__", "the function")
        if not (takes := list(inspect.signature(function).parameters.values())):
            raise TypeError(f"{called} must take the swarm as its first argument")
        wanted = []
        for each in takes[1:]:
            if each.kind is each.VAR_KEYWORD:
                wanted += self._own
            elif each.name in self._own or (each.name in _OFFERED and self._is_asked_for(each)):
                wanted.append(each.name)
            elif each.default is each.empty and each.kind is not each.VAR_POSITIONAL:
                raise TypeError(
                    f"{called} needs a value for {each.name}: give it a default, or a control, as "
                    f"in explore({called}, {each.name}=(0.0, 1.0))"
                )
        return list(dict.fromkeys(wanted))

    def _make_model(self) -> CustomModel[Answer]:
        inputs = dict.fromkeys([*WORLD_KEYS, *(key for key in self._arguments if key in KEYS)])
        model = CustomModel(self.settings, list(inputs), self._request)
        if self._own:
            self.param.watch(model.ask, self._own)
        return model

    def _request(self) -> Callable[[], Answer]:
        function, swarm = self._function(), self.swarm
        given = {} if "changes" in self._own else {"changes": self.settings.timeline.changes}
        arguments = {
            key: given[key] if key in given else getattr(self, key) for key in self._arguments
        }
        return lambda: answer(function(swarm, **arguments))

    def _declare(self) -> dict[str, Plot]:
        def of(field: str, otherwise: Any = None) -> Any:
            return getattr(self._model.result, field, otherwise)

        plot = Plot(
            self._usual_name(), _NO_CHART, lambda: None, self._table,
            note=lambda: joined(of("note") or self.note, self._unchanged()), sites=False,
            alt=lambda: of("text", ""),
            display=lambda: [of("item")], element=lambda: of("exhibit"),
        )  # fmt: skip
        return {"result": plot}

    def _unchanged(self) -> str:
        unused = self.settings.timeline.steps and not {"changes", "change_at"} & {*self._arguments}
        return "With the settings before the change." * bool(unused)

    def _table(self) -> pd.DataFrame:
        if self._model.refusal or self._model.result is None:
            raise ValueError(self._model.refusal or "there is no result yet")
        return self._model.result.table()

    def _headline(self, theory: HeadlineModel) -> str:
        return ""  # What her function does with the swarm is not for us to say.

    def _exported_settings(self) -> dict[str, Any]:
        return super()._exported_settings() | {key: getattr(self, key) for key in self._own}

    def _snippet(self, plot: str) -> str:
        name = type(self).__name__
        code = exports.snippet(name, plot, self._exported_settings())
        made = f"# It needs your class {name}.\nview = {name}("
        return code.replace(f"view = swarm_lab.{name}(", made, 1)

    def _sliders(self) -> Controls:
        return Controls(self._own_items, self._set_from_page)

    def _own_items(self) -> list[Item | None]:
        own = [_control(self.param[key], getattr(self, key)) for key in self._own]
        return [*own, *(items.control(self.settings, key) for key in self._strays())]

    def _strays(self) -> list[str]:
        """On a dashboard, the settings that it takes for which the sidebar has no control."""
        usual = (*items.MAIN, *items.MORE, *WORLD_KEYS)
        taken = self._arguments * self.stage.in_dashboard
        return [key for key in taken if key in CONTROLS and key not in usual]

    def _control_items(self) -> list[Item | None]:
        return list({item["key"]: item for item in super()._control_items() if item}.values())

    def _set_from_page(self, action: str, text: Any) -> None:
        if (key := action.removeprefix(OWN)) not in self._own:
            raise ValueError(f"there is no control {key!r}")
        declared: Any = self.param[key]
        if isinstance(declared, param.Number):
            whole = isinstance(declared, param.Integer)
            number = typed.read_number(str(declared.label), str(text), whole)
            low, high = declared.bounds or (None, None)
            if (low is not None and high is not None and not low <= number <= high) or (
                whole and not number.is_integer()
            ):
                within = f" from {low:,g} to {high:,g}" if None not in (low, high) else ""
                raise ValueError(
                    f"{declared.label} must be a {'whole ' * whole}number{within}, not {number:g}"
                )
            self.change(**{key: int(number) if whole else number})
        elif choices := list(_choices(declared).values()):
            with suppress(IndexError):
                self.change(**{key: choices[int(text)]})


def _choices(declared: Any) -> dict[str, Any]:
    if isinstance(declared, param.Boolean) and not isinstance(declared, param.Event):
        return {"No": False, "Yes": True}
    return dict(declared.get_range()) if isinstance(declared, param.Selector) else {}


def _control(declared: Any, value: Any) -> Item | None:
    """The control for a parameter of her own, if it is of a kind that has one."""
    item = {"key": OWN + declared.name, "label": declared.label, "help": declared.doc or ""}
    if (declared.precedence or 0) < 0 or declared.constant:
        return None
    if choices := _choices(declared):
        chosen = next((i for i, c in enumerate(choices.values()) if c is value or c == value), 0)
        options = [[str(i), str(words)] for i, words in enumerate(choices)]
        return {"kind": "select", "options": options, "value": str(chosen)} | item
    if not isinstance(declared, param.Number) or value is None:
        return None
    low, high = declared.get_soft_bounds()
    item |= {"value": float(value), "text": f"{value:.10g}"}
    if low is None or high is None:
        return {"kind": "entry"} | item
    step = declared.step or (1 if isinstance(declared, param.Integer) else (high - low) / 100)
    return {"kind": "slider", "min": low, "max": high, "step": float(f"{step:.10g}")} | item
