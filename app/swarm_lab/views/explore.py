"""`explore`: a view from a plain function."""

import inspect
import math
import textwrap
from collections.abc import Callable, Sequence
from numbers import Integral, Real
from types import ModuleType
from typing import Any, ClassVar

import numpy as np
import param

import swarm_core as sc

from ..runtime.screen import Item
from ..state.declared import CONTROLS
from ..state.settings import DEFAULTS, KEYS, SHARED, Settings, checked
from ..ui import controls as items
from ..ui import exports
from .custom import CustomView


class Explored(CustomView):
    """Each call of `explore` makes a subclass, which has the function's own parameters."""

    _explored: ClassVar[tuple[Callable[..., Any]]]  # In a tuple, so that it is not made a method.
    #: What `explore` was told of the function's own arguments, and the settings that it named.
    _ranges: ClassVar[dict[str, Any]]
    _named: ClassVar[frozenset[str]]
    #: The ends that it was given for the sliders of some settings.
    _narrowed: ClassVar[dict[str, tuple[float, float]]]

    def _function(self) -> Callable[..., Any]:
        return self._explored[0]

    def _is_asked_for(self, setting: inspect.Parameter) -> bool:
        return setting.name in self._named or super()._is_asked_for(setting)

    def _control_items(self) -> list[Item | None]:
        found = super()._control_items()
        for item in filter(None, found):
            if item["kind"] == "slider" and item["key"] in self._narrowed:
                low, high = item["min"], item["max"] = self._narrowed[item["key"]]
                if "stops" in item:
                    item["stops"] = [low, *(at for at in item["stops"] if low < at < high), high]
        return found

    def _snippet(self, plot: str) -> str:
        name, definition = _definition(self._function())
        values = self._exported_settings()
        own = {key: values.pop(key) for key in self._own}
        ranges = {
            key: own[key] if isinstance(told, param.Parameter) else told
            for key, told in self._ranges.items()
        }
        code = exports.snippet("explore", plot, values | ranges, [(0, own)])
        made = f"{definition}\n\nview = swarm_lab.explore(\n    {name},"
        return code.replace("view = swarm_lab.explore(", made, 1)


def _definition(function: Callable[..., Any]) -> tuple[str, str]:
    """The function's name, and its source with the imports that it needs, where that can be had."""
    name = getattr(function, "__name__", "")
    try:
        source, used = (
            textwrap.dedent(inspect.getsource(function)),
            inspect.getclosurevars(function),
        )
    except (OSError, TypeError):
        source = ""
    if not source or not name.isidentifier():
        name = name if name.isidentifier() else "your_function"
        return name, f"# Define {name} first."
    lines = []
    for alias, value in (dict(used.globals) | dict(used.nonlocals)).items():
        if isinstance(value, ModuleType):
            lines.append(f"import {value.__name__}" + f" as {alias}" * (alias != value.__name__))
        elif alias != name:
            plain = type(value) in (int, float, str, bool)
            lines.append(f"{alias} = {value!r}" if plain else f"# It also needs your {alias}.")
    return name, "\n".join([*lines, "", source]).strip("\n") + "\n"


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _is_range(told: Any) -> bool:
    return isinstance(told, tuple) and len(told) in (2, 3) and all(map(_is_number, told))


def _parameter(name: str, told: Any, default: Any) -> param.Parameter:
    """The parameter that `told` describes. It starts at the function's default, if it can."""
    common: dict[str, Any] = {"label": name, "allow_refs": True}
    if isinstance(told, param.Parameter) and told.owner is None:
        return told
    if isinstance(told, bool):
        return param.Boolean(told, **common)
    if _is_number(told):
        return (param.Integer if isinstance(told, Integral) else param.Number)(told, **common)
    if _is_range(told):
        whole = all(isinstance(each, Integral) for each in told)
        low, high, *step = map(int if whole else float, told)
        if not low < high or (step and step[0] <= 0):
            raise ValueError(f"{name} must be (low, high) or (low, high, step), not {told!r}")
        start = (low + high) // 2 if whole else (low + high) / 2
        if _is_number(default) and low <= default <= high:
            whole, start = whole and isinstance(default, Integral), default
        kind: Any = param.Integer if whole else param.Number
        return kind(start, bounds=(low, high), step=step[0] if step else None, **common)
    if isinstance(told, list | dict | range | np.ndarray) and len(told):
        objects = told if isinstance(told, dict) else list(getattr(told, "tolist", lambda: told)())
        listed = list(objects.values() if isinstance(objects, dict) else objects)
        return param.Selector(
            objects=objects, default=default if default in listed else listed[0], **common
        )
    raise TypeError(
        f"{name} must be a range such as (0.0, 1.0), a list of choices, a number, True or False, "
        f"not {told!r}"
    )


def explore(
    function: Callable[..., Any],
    settings: Settings | sc.Swarm | None = None,
    controls: Sequence[str] | None = None,
    **values: Any,
) -> CustomView:
    """A view of `function(swarm, …)`, which is called again, in a thread, whenever a control moves.

    The function returns a plot (HoloViews or Matplotlib), a run, a world, branches, a DataFrame,
    a number or text.

    Each of `values` is a setting, such as `lam=0.3`, or describes a control for one of its
    arguments: `(low, high)` or `(low, high, step)` for a slider, a list of choices, a number, or a
    Boolean. An argument that has no default and is named after a setting, such as `seed`, is given
    that, and one named `changes` is given the page's change.
    """
    if not callable(function):
        raise TypeError(f"function must be a function that takes a swarm, not {function!r}")
    takes = inspect.signature(function).parameters
    open_ended = any(each.kind is each.VAR_KEYWORD for each in takes.values())
    called = getattr(function, "__name__", "")
    called = called if called.isidentifier() else "the function"
    shown = [controls] if isinstance(controls, str) else controls
    named = frozenset({*values, *(shown or ())} & set(KEYS))
    shown = list(items.MAIN if shown is None else shown)
    own, ranges, narrowed = {}, {}, {}
    for key in [key for key in values if key not in ("name", "swarm")]:
        if key in SHARED:
            if key in CONTROLS and key not in items.PER_SITE and _is_range(values[key]):
                _check_setting_range(key, values[key])
                narrowed[key] = low, high = values.pop(key)[:2]
                present = getattr(settings, key, DEFAULTS[key])
                values[key] = low if present is None else min(max(present, low), high)
                shown.append(key)
        elif key not in list(takes)[1:] and not open_ended:
            raise TypeError(f"{key} is neither a setting nor an argument of {called}")
        elif hasattr(Explored, key):
            raise TypeError(f"every view has its own `{key}`: rename that argument of {called}")
        else:
            loose = isinstance(values[key], param.Parameter) and values[key].owner is None
            followed = not loose and bool(param.parameterized.resolve_ref(values[key]))
            told = param.Parameter(allow_refs=True) if followed else values.pop(key)
            ranges[key] = told
            own[key] = _parameter(key, told, takes[key].default if key in takes else None)
    title = values.get("name") or (items.spaced(called) if called.isidentifier() else "Your view")
    plain = inspect.isfunction(function) or inspect.ismethod(function)
    note = (inspect.getdoc(function) or "").split("\n\n")[0].replace("\n", " ") * plain
    members = {"title": title, "note": note, "_explored": (function,), "__module__": __name__}
    kind = type(
        "Explored",
        (Explored,),
        own | members | {"_narrowed": narrowed, "_ranges": ranges, "_named": named},
    )
    return kind(settings, controls=shown, **values)


def _check_setting_range(key: str, told: tuple) -> None:
    """A range for a setting must lie within the setting's own."""
    try:
        for end in told[:2]:
            checked(key, end)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{key} is one of the page's settings, and {error}; for a control of your own, "
            "give the argument another name"
        ) from None
