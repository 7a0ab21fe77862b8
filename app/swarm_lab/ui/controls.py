"""Form items for the settings, made from their declarations, and what using them does."""

import re
import secrets
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import param

from ..charts.chart import Key
from ..charts.theme import FAINT, INK
from ..plots.style import COLOURS, site_name
from ..runtime.screen import Item
from ..state import typed as text
from ..state.scenarios import SCENARIOS, current_scenario, scenario_settings
from ..state.settings import MAX_SITES, MIN_SITES, LogInteger, Settings

MAIN = ("lam", "mu", "sigma", "n")
MORE = ("criterion", "model", "start", "runs", "horizon", "seed", "sites", "update")
#: The settings that only the sites' editor can show.
PER_SITE = ("qualities", "discovery", "names", "then_qualities", "then_discovery")
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_CSS_COLOURS = {INK: "var(--ink)", FAINT: "var(--faint)"}


@cache
def _stops(low: int, high: int) -> list[int]:
    """The round numbers at which a logarithmic slider stops."""
    values = {int(first * 10**power + 0.01) for power in range(7) for first in _ROUND_NUMBERS}
    return sorted(value for value in values if low <= value <= high)


def _does_not_apply(settings: Settings, key: str) -> str:
    if settings.model == "les" and key in ("q0", "update"):
        return "Not used: the original model times its dances in whole steps."
    if key == "bees_per_cell" and settings.field != "noisy":
        return "Only for the noisy field."
    return ""


def control(settings: Settings, key: str, **extra: Any) -> Item:
    """The control for a setting."""
    if key == "sites":
        return _sites(settings)
    if key == "scenario":
        options = [["", "Scenarios…"], *([name, s.title] for name, s in SCENARIOS.items())]
        return {
            "kind": "select",
            "key": key,
            "label": "Scenario",
            "options": options,
            "value": current_scenario(settings),
        } | extra
    declared, value = Settings.param[key], getattr(settings, key)
    item = {"key": key, "label": declared.label, "help": declared.doc, "value": value}
    item |= {"disabled": _does_not_apply(settings, key)} | extra
    if isinstance(declared, param.Selector):
        options = [[option, words] for words, option in declared.names.items()]
        return {"kind": "select", "options": options} | item
    if key == "seed":
        return group(
            "seeding", [{"kind": "entry"} | item, button("reseed", "New swarm", repeats=True)]
        )
    if key == "q0":
        return {"kind": "entry"} | item
    low, high = declared.bounds
    if isinstance(declared, LogInteger):
        return {"kind": "slider", "stops": _stops(low, high), "text": f"{value:,}"} | item
    return {"kind": "slider", "min": low, "max": high, "step": declared.step or 1} | item


def spaced(name: str) -> str:
    """A heading from the name of a function or a class."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_+", " ", name).strip().capitalize()


def button(key: str, label: str, **extra: Any) -> Item:
    return {"kind": "button", "key": key, "label": label} | extra


def theme_button(theme: str) -> Item:
    other = "dark" if theme == "light" else "light"
    return button("theme", f"Switch to the {other} theme", icon="theme", value=other)


def words(key: str, content: str, **extra: Any) -> Item:
    return {"kind": "text", "key": key, "text": content} | extra


def group(key: str, items: Iterable[Item | None], **extra: Any) -> Item:
    return {"kind": "group", "key": key, "items": [item for item in items if item]} | extra


def legend(key: str, entries: Iterable[Key]) -> Item:
    listed = [
        [mark, label, _CSS_COLOURS.get(colour, colour) if isinstance(colour, str) else colour]
        for mark, label, colour in entries
    ]
    return {"kind": "legend", "key": key, "entries": listed}


def site_legend(settings: Settings) -> Item:
    swarm = settings.swarm
    entries = [
        ["chip", site_name(swarm, site), COLOURS[site], f"quality {quality:,.10g}"]
        for site, quality in enumerate(swarm.qualities, 1)
    ]
    passive = ["chip", site_name(swarm, 0), COLOURS[0]]
    return {"kind": "legend", "key": "colours", "entries": [*entries, passive]}


def quality_sliders(settings: Settings) -> list[Item]:
    top = max(15, int(max(settings.qualities) + 0.999))
    return [
        {
            "kind": "slider",
            "key": f"qualities:{i}",
            "label": f"Site {i + 1} quality",
            "value": value,
        }
        | {"min": 0.5, "max": top, "step": 0.5, "colour": COLOURS[i + 1]}
        for i, value in enumerate(settings.qualities)
    ]


def _label(key: str) -> str:
    return str(Settings.param[key].label)


def _per_site(settings: Settings, key: str) -> list[float]:
    return np.broadcast_to(getattr(settings, key), len(settings.qualities)).tolist()


def _sites(settings: Settings) -> Item:
    swarm, keys = settings.swarm, ("qualities", "discovery")
    heads = [words(key, _label(key), help=Settings.param[key].doc) for key in keys]
    rows = [group("heads", [words("blank", ""), *heads], layout="site")]
    for i in range(swarm.k):
        entries = [
            {
                "kind": "entry",
                "key": f"{key}:{i}",
                "value": _per_site(settings, key)[i],
                "bare": True,
            }
            | {"label": f"Site {i + 1} {_label(key).lower()}"}
            for key in keys
        ]
        name = legend("name", [Key("chip", site_name(swarm, i + 1), COLOURS[i + 1])])
        limit = f"There must be at least {MIN_SITES} sites." * (swarm.k == MIN_SITES)
        remove = button(f"remove:{i}", f"Remove site {i + 1}", icon="close", disabled=limit)
        rows.append(group(f"site{i}", [name, *entries, remove], layout="site"))
    add = button(
        "add", "Add a site", disabled=f"At most {MAX_SITES} sites." * (swarm.k == MAX_SITES)
    )
    items = [*rows, add, control(settings, "q0")]
    return group("sites", items, summary=f"Sites ({swarm.k}): quality and discovery")


def apply(settings: Settings, action: str, value: Any) -> None:
    """Do what the visitor asked of a control. Raises ValueError if that is refused."""
    key, _, site = action.partition(":")
    if key == "reseed":
        settings.seed = secrets.randbelow(10**6)
    elif key == "scenario":
        wanted = scenario_settings(str(value))
        settings.scenario = ""  # So that the same one can begin again.
        settings.change(**wanted)
    elif key in ("add", "remove") or site:
        _edit_sites(settings, key, int(site or 0), str(value))
    else:
        settings.change(**{key: text.read(key, str(value), settings.circle.extra.get(key, ()))})


def _edit_sites(settings: Settings, key: str, site: int, typed: str) -> None:
    sites = {name: _per_site(settings, name) for name in ("qualities", "discovery")}
    if site >= len(settings.qualities):
        return  # It was removed while the request was on its way.
    if key == "add":
        room = max(0.0, round(1 - sum(sites["discovery"]), 9))
        if not room:
            raise ValueError(
                "no search could find another site, since the sites' discovery already sums to 1: "
                "lower one of them first"
            )
        usual = float(np.median(sites["discovery"])) or Settings.param["discovery"].default
        sites["qualities"].append(float(np.median(settings.qualities)))
        sites["discovery"].append(min(usual, room))
    elif key == "remove":
        for values in sites.values():
            del values[site]
    else:
        sites[key][site] = text.read_number(_label(key).lower(), typed)
    shared = len(set(sites["discovery"])) == 1
    discovery = sites["discovery"][0] if shared else sites["discovery"]
    settings.change(qualities=sites["qualities"], discovery=discovery)
