"""The values at which each slider of a recording stops."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import param

from ...models.animation import Animation
from ...runtime.screen import Item
from ...state.checks import unknown
from ..stage import Stage

Asked = Iterable[str] | Mapping[str, Iterable[Any] | None]
#: With few stops, λ gets those at which a swarm behaves most differently.
_TELLING_LAMS = (0.0, 0.99, 0.5, 0.9, 0.2, 0.8)


@dataclass(frozen=True)
class Allowance:
    """For still views and for animations: the most stops, and how many each slider gets unasked."""

    most: tuple[int, int]
    counts: tuple[tuple[tuple[int, ...], ...], tuple[tuple[int, ...], ...]]
    #: The most bytes of a page's recordings, unpacked, and the most seconds for baking it.
    memory: float
    seconds: float = math.inf


OWN_MACHINE = Allowance(
    (2000, 60), (((21,), (21, 11), (11, 5, 5), (6, 4, 3, 3)), ((5,), (3, 3), (2, 2, 2))), 500e6
)
#: For a talk's slide whose link picks no sliders, which nobody may ever move.
UNASKED = replace(OWN_MACHINE, counts=(((11,), (5, 5), (3, 3, 3)), ((3,),)))
SHARED_SERVER = Allowance((80, 12), (((11,), (6, 6), (3, 3, 3)), ((3,), (2, 2))), 100e6, 90)


@dataclass(frozen=True)
class Slider:
    key: str
    stops: tuple[Any, ...]
    #: The index of the present value, or of the stop that is nearest to it.
    start: int
    #: What a menu calls each stop. A slider between numbers has none.
    labels: tuple[str, ...] | None = None

    def including(self, values: Sequence[Any]) -> "Slider":
        """With a stop at each of these as well. A menu has them all."""
        if self.labels:
            return self
        stops = tuple(sorted({*self.stops, *values}))
        return Slider(self.key, stops, stops.index(self.stops[self.start]))

    def values(self, stop: int) -> dict[str, Any]:
        """What a stop sets."""
        return {self.key: self.stops[stop]}

    def item(self, live: Item, stop: int) -> Item:
        """The live page's control, with these stops and no others."""
        if self.labels is None:
            value = self.stops[stop]
            return live | {"kind": "slider", "stops": self.stops, "value": value, "disabled": ""}
        kind = "choices" if live["kind"] == "choices" else "select"
        options = [[str(index), label] for index, label in enumerate(self.labels)]
        plain = {"key": live["key"], "label": self.key} | {
            name: live[name] for name in ("label", "help", "bare") if name in live
        }
        return plain | {"kind": kind, "options": options, "value": str(stop)}


def candidates(stage: Stage) -> dict[str, str]:
    """The keys whose stops can be chosen unasked, with their labels."""
    unfit = ("speed", "pace", "part", "horizon" * isinstance(stage.model, Animation))
    found = {
        key: stage.control(key) for key in (*stage.own_keys, *stage.uses()) if key not in unfit
    }
    return {
        key: item["label"]
        for key, item in found.items()
        if item and item["kind"] in ("slider", "select") and not item.get("disabled")
    }


def usual(stage: Stage) -> list[str]:
    """The sliders of a recording for which none were named."""
    offered = candidates(stage)
    keys = dict.fromkeys(key for key in (*stage.own_keys, *stage.usual_controls) if key in offered)
    return list(keys)[: 1 if isinstance(stage.model, Animation) else 2]


def chosen(stage: Stage, asked: Asked, allowance: Allowance) -> list[Slider]:
    """`stage` is tried at each stop, and left as it was."""
    if not isinstance(asked := [asked] if isinstance(asked, str) else asked, Iterable):
        raise TypeError(f"sliders must list keys, or map each to its stops, not {asked!r}")
    given = dict(asked) if isinstance(asked, Mapping) else dict.fromkeys(asked)
    known = [key for key in dict.fromkeys((*stage.own_keys, *stage.uses())) if key != "pin"]
    for key in given:
        if key not in known:
            if key not in stage.owner.param:
                raise ValueError(f"sliders: {unknown(str(key), known)}")
            others = f"these have: {', '.join(known)}" if known else "no setting has"
            raise ValueError(f"sliders: {key} has no effect here; {others}")
    animated = isinstance(stage.model, Animation)
    most, table = allowance.most[animated], allowance.counts[animated]
    counts = next((row for row in table if len(row) == len(given)), (2,) * len(given))
    sliders = [
        _slider(stage, key, stops, count, most)
        for (key, stops), count in zip(given.items(), counts, strict=True)
    ]
    if "pace" in known and "pace" not in given:
        sliders.append(_slider(stage, "pace", None, 3, most))
    _check_count(sliders, most, " for an animation" * animated, given)
    for slider in sliders:
        if given.get(slider.key) is not None:
            _check_stops(stage, slider)
    return sliders


def _check_count(sliders: list[Slider], most: int, kind: str, given: Mapping[str, Any]) -> None:
    sizes = {slider.key: len(slider.stops) for slider in sliders}
    if (total := math.prod(sizes.values())) <= most:
        return
    droppable = [key for key in reversed(sizes) if total / sizes[key] <= most and len(sizes) > 1]
    advice = [f"drop {droppable[0] if droppable else 'sliders'}"] * (len(sizes) > 1)
    if hers := [key for key in sizes if given.get(key) is not None or len(sizes) == 1]:
        advice.append(f"give {max(hers, key=sizes.__getitem__)} fewer stops")
    product = " × ".join(f"{size:,} of {key}" for key, size in sizes.items())
    raise ValueError(
        f"these sliders have {total:,} stops ({product}), and the limit{kind} is {most:,}: "
        + ", or ".join(advice)
    )


def refusal(stage: Stage, key: str, value: Any) -> Exception | None:
    try:
        with stage.owner.param.update({key: value}):
            return None
    except (TypeError, ValueError) as error:
        return error


def _check_stops(stage: Stage, slider: Slider) -> None:
    for value in slider.stops:
        if error := refusal(stage, slider.key, value):
            raise type(error)(f"sliders: {error}")


def _slider(stage: Stage, key: str, stops: Any, count: int, most: int) -> Slider:
    declared, now = stage.owner.param[key], getattr(stage.owner, key)
    menu = _menu(declared)
    if stops is None and menu is None:
        item = stage.control(key) or {}
        if item.get("kind") != "slider":
            raise ValueError(f"sliders: {key} has no range, so give its stops: {{{key!r}: […]}}")
        stops = [v for v in _spread(key, item, count, now) if not refusal(stage, key, v)]
    elif stops is None:
        stops = list((menu or {}).values())
        stops += [now] * (now not in stops)
    if isinstance(stops, str) or not np.iterable(stops):
        raise TypeError(f"sliders: the stops of {key} must be a list, not {reprlib.repr(stops)}")
    listed = [_plain(value) for value in islice(stops, 100 * most)]
    if not listed:
        raise ValueError(f"sliders: {key} must have at least one stop")
    if menu is None and all(isinstance(value, int | float) for value in (*listed, now)):
        ordered = tuple(sorted(set(listed)))
        return Slider(key, ordered, int(np.abs(np.subtract(ordered, now)).argmin()))
    labels = [_label(value, menu or {}) for value in listed]
    return Slider(key, tuple(listed), listed.index(now) if now in listed else 0, tuple(labels))


def _plain(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    return tuple(value) if isinstance(value, list) else value


def _menu(declared: Any) -> dict[str, Any] | None:
    if isinstance(declared, param.Boolean):
        return {"No": False, "Yes": True}
    return dict(declared.get_range()) if isinstance(declared, param.Selector) else None


def _label(value: Any, menu: dict[str, Any]) -> str:
    written = ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
    return next((str(label) for label, each in menu.items() if each == value), written)


def _spread(key: str, item: Item, count: int, now: float) -> list[float]:
    """About `count` round values over the live slider's range, and the present one."""
    if "stops" in item:
        places = np.linspace(0, len(item["stops"]) - 1, count).round().astype(int)
        return [*(item["stops"][place] for place in places), now]
    low, high, step = item["min"], item["max"], item["step"]
    if (key, low, high) == ("lam", 0, 1) and count < len(_TELLING_LAMS):
        return list(dict.fromkeys([now, *_TELLING_LAMS]))[:count]
    least = max((high - low) / (count - 1), step) * (1 - 1e-9)
    power = 10.0 ** math.floor(math.log10(least))
    whole = isinstance(now, int)
    gaps = (power * first for first in (1, 2, 2.5, 5, 10))
    gap = next(gap for gap in gaps if gap >= least and not (whole and gap % 1))
    inner = np.arange(math.ceil(low / gap), math.floor(high / gap) + 1) * gap
    return [(int if whole else float)(float(f"{value:.10g}")) for value in (low, *inner, high)] + [
        now
    ]
