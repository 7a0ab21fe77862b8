"""Whether a value is within a setting's limits, with a message that says why not."""

import math
import re
import reprlib
import sys
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
import param

import swarm_core as sc
from swarm_core.model.changes import Timeline
from swarm_core.model.names import by_name, checked_names, labelled

from .declared import CONTROLS, DEFAULTS, KEYS, OPTIONAL_KEYS, PIN_KEYS, SWARM_KEYS, THEN, Declared

MIN_SITES, MAX_SITES = 2, 8
MIN_QUALITY, MAX_QUALITY = 0.01, 1000
MAX_OWN_NODES = 2000

_plain_swarm = lru_cache(maxsize=256)(sc.Swarm)  # Each plot and control asks at every change.


def swarm_of(values: Mapping[str, Any]) -> sc.Swarm:
    """The swarm before any change."""
    chosen = {key: values[key] for key in SWARM_KEYS}
    if (rule := values.get("rule")) is not None:
        return sc.Swarm(**chosen, rule=rule)
    return _plain_swarm(**{k: tuple(v) if isinstance(v, list) else v for k, v in chosen.items()})


def timeline_of(values: Mapping[str, Any]) -> Timeline:
    """The swarm with its change, which needs both a step and something to change."""
    swarm, step = swarm_of(values), values["change_at"]
    then = {key: values[later] for later, key in THEN.items() if values[later] is not None}
    if step is None or not then:
        return Timeline(swarm)
    for key, value in then.items():
        if isinstance(value, tuple | list) and len(value) != swarm.k:
            raise ValueError(
                f"then_{key} must list a number for each of the {swarm.k} sites, not {len(value)}: "
                "a change cannot add or remove a site"
            )
    try:
        return Timeline(swarm, {step: then})
    except ValueError as error:
        raise ValueError(re.sub("^in changes, .*?: ", "after the change, ", str(error))) from None


def unlabelled(values: Mapping[str, Any], present: Mapping[str, Any]) -> dict[str, Any]:
    """The values with each dict or Series in the sites' order. That of the qualities names them.

    After the change, the sites that a dict leaves out stay as they were.
    """
    found = dict(values)
    if (labels := labelled(values.get("qualities"))[0]) and values.get("names") is None:
        found["names"] = labels
    for key in ("qualities", "discovery", "then_qualities", "then_discovery"):
        if labelled(found.get(key))[0]:
            now = {**present, **found}
            usual = np.resize(now[THEN[key]], len(now["qualities"])) if key in THEN else None
            found[key] = by_name(key, found[key], checked("names", now["names"]), usual)
    return found


def unknown(key: str, known: Collection[str] = KEYS) -> TypeError:
    if close := get_close_matches(key.lower(), known, 1):
        return TypeError(f"there is no setting {key!r}; did you mean {close[0]!r}?")
    return TypeError(f"there is no setting {key!r}; the settings are {', '.join(known)}")


def checked(key: str, value: Any, also: Collection[str] = ()) -> Any:
    """`value` in the form in which the setting keeps it, if it is within the setting's limits.

    `also` lists choices beyond the declared ones.
    """
    if key == "rule":
        return value  # The swarm checks it.
    if key not in KEYS:
        raise unknown(key)
    if value is None and key in OPTIONAL_KEYS:
        return None
    declared: Any = Declared.param[key]
    if isinstance(declared, param.Number):
        low, high = Declared.param[key].bounds  # type: ignore[attr-defined]
        return _number(key, value, low, high, whole=isinstance(declared, param.Integer))
    if key == "controls":
        return _controls(value, also)
    if key == "graph" and _is_graph(value):
        return _own_graph(value)
    if key == "model" and isinstance(value, str) and value == "original":
        return "les"
    if isinstance(declared, param.Selector):
        if not (isinstance(value, str) and (value in declared.objects or value in also)):
            allowed = ", ".join(filter(None, [*declared.objects, *also]))
            raise ValueError(f"{key} must be one of {allowed}, not {reprlib.repr(value)}")
    elif key == "names":
        listed = np.iterable(value) and not isinstance(value, str | set | frozenset)
        if not listed:
            raise TypeError(f"names must list a name for each site, not {reprlib.repr(value)}")
        return checked_names(names := list(value), max(len(names), 1))
    elif key in ("qualities", "then_qualities"):
        return _per_site(key, value, MIN_QUALITY, MAX_QUALITY)
    elif key in ("discovery", "then_discovery"):
        return _number(key, value, 0, 1) if np.isscalar(value) else _per_site(key, value, 0, 1)
    elif key == "pin" and value is not None:
        if not isinstance(value, dict) or set(value) - {*PIN_KEYS, "sites"}:
            raise ValueError(f"pin must map some of {', '.join(PIN_KEYS)} to values, not {value!r}")
        sites = value.get("sites", ())
        value = {name: checked(name, value.get(name, DEFAULTS[name])) for name in PIN_KEYS}
        k = timeline_of(value).first.k
        if sites:
            value["sites"] = tuple(_number("a pinned site", site, 0, k, True) for site in sites)
    elif key == "scenario" and not isinstance(value, str):
        raise TypeError(f"scenario must be the name of a scenario, not {reprlib.repr(value)}")
    return value


def _controls(value: Any, also: Collection[str]) -> str:
    keys = value.split(",") if isinstance(value, str) else value
    if not (isinstance(keys, list | tuple) and all(isinstance(key, str) for key in keys)):
        raise TypeError(f"controls must list keys, not {reprlib.repr(value)}")
    keys = list(dict.fromkeys(filter(None, map(str.strip, keys))))
    for key in keys:
        if key not in (*CONTROLS, *also) and keys != ["none"]:
            raise ValueError(f"controls must list settings, and {unknown(key, (*CONTROLS, *also))}")
    return ",".join(keys) if keys or isinstance(value, str) else "none"


def _is_graph(value: Any) -> bool:
    networkx = sys.modules.get("networkx")  # Whoever has a graph has imported it.
    return networkx is not None and isinstance(value, networkx.Graph)


def _own_graph(graph: Any) -> Any:
    """A frozen copy, which a thread can read while its owner goes on editing hers."""
    import networkx as nx

    if not 1 <= len(graph) <= MAX_OWN_NODES:
        raise ValueError(
            f"graph must have 1 to {MAX_OWN_NODES:,} nodes to be drawn, not {len(graph):,}; "
            "swarm_core.Network takes larger ones"
        )
    sc.Network(sc.Swarm(), graph, 0)  # It refuses bad weights.
    return graph if nx.is_frozen(graph) else nx.freeze(graph.copy())


def _number(key: str, value: Any, low: float, high: float, whole: bool = False) -> float:
    wanted = f"{key} must be a {'whole ' * whole}number from {low:,} to {high:,}"
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{wanted}, not {reprlib.repr(value)}")
    number: Any = value
    if not low <= number <= high or (whole and number != math.floor(number)):
        raise ValueError(f"{wanted}, not {str(value).removesuffix('.0')}")
    return int(number) if whole else float(number) + 0.0


def _per_site(key: str, values: Any, low: float, high: float) -> tuple[float, ...]:
    wanted = f"{key} must list {MIN_SITES} to {MAX_SITES} numbers"
    if isinstance(values, str) or not np.iterable(values):
        raise TypeError(f"{wanted}, not {reprlib.repr(values)}")
    listed = list(values)
    if not MIN_SITES <= len(listed) <= MAX_SITES:
        raise ValueError(f"{wanted}, not {len(listed)}")
    name = key.removeprefix("then_").replace("ies", "y") + " after the change" * (key in THEN)
    return tuple(_number(f"site {i}'s {name}", v, low, high) for i, v in enumerate(listed, 1))
