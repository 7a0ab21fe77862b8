"""The sliders of a lesson's view. They stop at every value that its text names."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..models.animation import Animation
from ..text.latex import FORMULAS
from ..ui.recording import stops
from ..ui.recording.stops import Slider
from ..ui.stage import Stage

_ALLOWANCE = replace(
    stops.OWN_MACHINE, counts=(((11,), (11, 5), (6, 3, 3), (5, 3, 2, 2)), ((3,), (2, 2)))
)
#: How many swarms New swarm goes through, in a still view and in an animation.
_SEEDS = (8, 3)
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?%?"
_LIST = rf"{_NUMBER}(?:(?:,? (?:and|or|to|then|on|at|back|up|down))+ {_NUMBER}|, {_NUMBER})*"
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])0,(?=\d+(?![.,]?\d))")


class _Cases(Slider):
    """A menu, each of whose stops is a dict of settings."""

    def values(self, stop: int) -> dict[str, Any]:
        return self.stops[stop]


def named_values(text: str, key: str, label: str) -> list[float]:
    """Those that follow the setting's symbol or name, as in "drag λ down to 0.1, and on to 0"."""
    for letter, formula in FORMULAS.items():
        text = text.replace(formula, letter)
    first = label.partition(" ")[0]
    symbol = re.escape(first) if len(first) == 1 else f"(?i:{re.escape(label or key)})"
    words = rf"(?<!\w)(?:{symbol}|{re.escape(key)})s?(?!\w)[^\d.?!\n]{{0,30}}?({_LIST})"
    text = _DECIMAL_COMMA.sub("0.", re.sub(r"[$*`]", "", text).replace("{,}", ","))
    numbers = re.findall(_NUMBER, " ".join(re.findall(words, text)))
    return [float(re.sub("[,%]", "", each)) / (100 if "%" in each else 1) for each in numbers]


def is_too_many(stage: Stage, sliders: list[Slider]) -> bool:
    most = _ALLOWANCE.most[isinstance(stage.model, Animation)]
    return math.prod(len(slider.stops) for slider in sliders) > most


def sliders_for(stage: Stage, given: Mapping[str, Any], near: str, far: str) -> list[Slider]:
    """Its own controls, and those that are `given`, as for `save`. One that is given as a dict
    is a menu of cases, each with its name and its settings.

    Each stop of an animation is a whole run, so that heeds only the text that is `near` it.
    """
    animated, offered = isinstance(stage.model, Animation), stops.candidates(stage)
    tapped = [key for plot in stage.plots.values() for key in plot.taps]
    own = [*stage.own_keys, *stage.usual_controls, *tapped]
    asked: dict[str, Any] = {key: None for key in own if key in offered}
    if "seed" in own and "seed" in stage.uses():
        asked["seed"] = [(stage.settings.seed + step) % 2**32 for step in range(_SEEDS[animated])]
    cases = {label: each for label, each in dict(given).items() if each and isinstance(each, dict)}
    asked |= {key: each for key, each in dict(given).items() if key not in cases}
    found = [_menu(stage, label, each) for label, each in cases.items()]
    for slider in stops.chosen(stage, asked, _ALLOWANCE):
        now = getattr(stage.owner, slider.key)
        if not slider.labels and slider.key != "seed" and len(slider.stops) > 1:
            label = str(stage.owner.param[slider.key].label)
            named = named_values(near if animated else far, slider.key, label)
            whole = isinstance(now, int) and all(isinstance(each, int) for each in slider.stops)
            named = [int(each) if whole else each for each in named if not (whole and each % 1)]
            taken = [each for each in named if not stops.refusal(stage, slider.key, each)]
            slider = slider.including([now, *taken])
            slider = replace(slider, start=slider.stops.index(now))
        found.append(slider)
    if is_too_many(stage, found):
        raise ValueError("with the values that the text names, its sliders have too many stops")
    return found


def _menu(stage: Stage, label: str, cases: dict[str, dict[str, Any]]) -> Slider:
    """A notebook stores them in alphabetical order, so one that changes nothing is put first."""

    def changes(name: str) -> bool:
        with stage.owner.param.update(cases[name]):
            values = [getattr(stage.owner, key) for key in cases[name]]
        return values != [getattr(stage.owner, key) for key in cases[name]]

    names = tuple(sorted(cases, key=changes))
    return _Cases(f"{label}:", tuple(cases[name] for name in names), 0, names)
