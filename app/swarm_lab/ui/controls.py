"""Form items for the settings, made from their declarations, and what using them does."""

import re
import secrets
import zlib
from collections.abc import Iterable
from typing import Any

import param

from swarm_core.model.names import MAX_NAME

from ..charts.chart import Key
from ..charts.theme import FAINT, INK
from ..plots.style import COLOURS, legend_name
from ..runtime.screen import Item
from ..state import site_edits
from ..state import typed as text
from ..state.declared import CHANGE_KEYS, THEN, round_stops
from ..state.scenarios import SCENARIOS, current_scenario, scenario_settings
from ..state.settings import MAX_SITES, MIN_SITES, LogInteger, Settings
from ..text.names import called

MAIN = ("lam", "mu", "sigma", "n")
#: These are out of sight while they have their defaults, until the visitor unfolds them.
FOLDED = ("start", "runs", "horizon", "seed", "update")
MORE = ("criterion", "model", "sites", *FOLDED)
#: The settings that only the sites' editor can show.
PER_SITE = ("qualities", "discovery", "names", "then_qualities", "then_discovery")
_HOPS = [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]
_CSS_COLOURS = {INK: "var(--ink)", FAINT: "var(--faint)"}


def _does_not_apply(settings: Settings, key: str) -> str:
    if settings.model == "les" and key in ("q0", "update"):
        return "Not used: the original model times its dances in whole steps."
    if key == "bees_per_cell" and settings.field != "noisy":
        return "Only for the noisy field."
    return ""


def control(settings: Settings, key: str, **extra: Any) -> Item:
    """The control for a setting."""
    if key in ("sites", *PER_SITE):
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
    if key == "hop":
        return {"kind": "slider", "stops": _HOPS} | item
    if key == "change_at":
        unset = {"value": high, "text": ""} if value is None else {"text": f"{value:,}"}
        return {"kind": "slider", "stops": [0, *round_stops(1, high)]} | item | unset
    if value is None:  # It stays as it is before the change.
        item["value"] = getattr(settings, THEN[key])
    if isinstance(declared, LogInteger):
        return {"kind": "slider", "stops": round_stops(low, high), "text": f"{value:,}"} | item
    return {"kind": "slider", "min": low, "max": high, "step": declared.step or 1} | item


def spaced(name: str) -> str:
    """A heading from the name of a function or a class."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_+", " ", name).strip().capitalize()


def button(key: str, label: str, **extra: Any) -> Item:
    return {"kind": "button", "key": key, "label": label} | extra


def select(key: str, label: str, options: list[list[str]], value: str, **extra: Any) -> Item:
    """A menu keeps its options, so its key is followed by a mark of them."""
    key = f"{key}:{zlib.crc32(ascii(options).encode()):x}"
    return {
        "kind": "select",
        "key": key,
        "label": label,
        "options": options,
        "value": value,
    } | extra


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
    timeline, entries = settings.timeline, []
    for site, both in enumerate(
        zip(timeline.first.qualities, timeline.final.qualities, strict=True), 1
    ):
        quality = " → ".join(f"{each:,.10g}" for each in dict.fromkeys(both))
        entries.append(["chip", legend_name(timeline, site), COLOURS[site], f"quality {quality}"])
    passive = ["chip", legend_name(timeline, 0), COLOURS[0]]
    return {"kind": "legend", "key": "colours", "entries": [*entries, passive]}


def quality_sliders(settings: Settings, time: int) -> list[Item]:
    """Those of the qualities that hold at `time`."""
    swarm = settings.timeline.at(time)
    changed = settings.then_qualities is not None and any(
        step <= time for step in settings.timeline.steps
    )
    key, top = "then_" * changed + "qualities", max(15, int(max(swarm.qualities) + 0.999))
    return [
        {"kind": "slider", "key": f"{key}:{site - 1}", "value": value, "colour": COLOURS[site]}
        | {
            "label": f"{called(swarm, site, 'Site', 12)} quality",
            "min": 0.5,
            "max": top,
            "step": 0.5,
        }
        for site, value in enumerate(swarm.qualities, 1)
    ]


def _label(key: str) -> str:
    return str(Settings.param[key].label)


def _entry(key: str, label: str, value: Any, otherwise: Any = "", **extra: Any) -> Item:
    """A box that may be empty, and then shows faintly what holds `otherwise`."""
    item = {"kind": "entry", "key": key, "label": label, "placeholder": text.write(otherwise)}
    return item | {"value": "" if value is None else text.write(value)} | extra


def _heads(*keys: str) -> Item:
    heads = [words(key, _label(THEN.get(key, key)), help=Settings.param[key].doc) for key in keys]
    return group("heads", heads, layout="site")


def _change(settings: Settings) -> Item:
    swarm, boxes = settings.swarm, site_edits.columns(settings)
    items = [_entry("change_at", _label("change_at"), settings.change_at, "none")]
    items.append(_heads("names", "then_qualities", "then_discovery"))
    for i in range(swarm.k):
        name = called(swarm, i + 1, "Site")
        row = [legend("name", [Key("chip", name, COLOURS[i + 1])])]
        for key in ("then_qualities", "then_discovery"):
            label = f"{name} {_label(key).lower()}"
            row.append(_entry(f"{key}:{i}", label, boxes[key][i], boxes[THEN[key]][i], bare=True))
        items.append(group(f"then{i}", row, layout="site"))
    for key in ("then_lam", "then_mu"):
        items.append(_entry(key, _label(key), getattr(settings, key), getattr(swarm, THEN[key])))
    return group("change", items, summary="A change")


def _sites(settings: Settings) -> Item:
    swarm, boxes = settings.swarm, site_edits.columns(settings)
    rows = [_heads("names", "qualities", "discovery")]
    limit = f"There must be at least {MIN_SITES} sites." * (swarm.k == MIN_SITES)
    for i in range(swarm.k):
        site, look = f"Site {i + 1}", {"letters": MAX_NAME, "colour": COLOURS[i + 1], "bare": True}
        row = [_entry(f"names:{i}", f"{site} name", boxes["names"][i], site, **look)]
        for key in ("qualities", "discovery"):
            label = f"{called(swarm, i + 1, 'Site')} {_label(key).lower()}"
            row.append(_entry(f"{key}:{i}", label, boxes[key][i], bare=True))
        remove = button(
            f"remove:{i}", f"Remove {called(swarm, i + 1)}", icon="close", disabled=limit
        )
        rows.append(group(f"site{i}", [*row, remove], layout="site"))
    add = button(
        "add", "Add a site", disabled=f"At most {MAX_SITES} sites." * (swarm.k == MAX_SITES)
    )
    steps = settings.timeline.steps
    about = f"a change at step {steps[0]:,}" if steps else "quality and discovery"
    items = [*rows, add, control(settings, "q0"), _change(settings)]
    return group("sites", items, summary=f"Sites ({swarm.k}): {about}")


def apply(settings: Settings, action: str, value: Any) -> None:
    """Do what the visitor asked of a control. Raises ValueError if that is refused."""
    key, _, site = action.partition(":")
    if key == "reseed":
        settings.seed = secrets.randbelow(10**6)
    elif key == "scenario" and value:
        settings.open_swarm(**scenario_settings(str(value)))
    elif key in ("add", "remove") or site:
        site_edits.edit_site(settings, key, int(site or 0), str(value))
    elif key in CHANGE_KEYS:
        site_edits.edit_change(settings, key, str(value))
    else:
        also = settings.shared_state.extra.get(key, ())
        settings.change(**{key: text.read(key, str(value), also)})
