"""Links: the settings as a query string. This is a stored format; see `docs/links.md`."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from . import typed as text
from .checks import checked, timeline_of
from .declared import THEN
from .scenarios import scenario_settings
from .settings import KEYS, PIN_KEYS, PLOTS, TABS, Settings
from .tabs import tab_with

VERSION = 1
_LEFT_OUT = "not_in_this_link"
_CLASHING = ("names", *THEN, "discovery", "qualities", "q0", "sigma")
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def storable(values: dict[str, Any]) -> dict[str, Any]:
    """The values without those that no text can hold: a rule, or a graph of one's own."""
    own = {"rule"} | ({"graph"} if not isinstance(values.get("graph", ""), str) else set())
    return {key: value for key, value in values.items() if key not in own}


def own_parts(values: dict[str, Any]) -> list[str]:
    """Which of a rule and a graph of one's own are among the values."""
    return sorted(key for key in values.keys() - storable(values) if values[key] is not None)


def flattened(values: dict[str, Any]) -> dict[str, str]:
    """Settings as text, with a pin spread over keys of its own."""
    pin = {f"pin_{key}": value for key, value in (values.get("pin") or {}).items()}
    plain = {key: value for key, value in storable(values).items() if key != "pin" and value != ""}
    return {key: text.write(value) for key, value in (plain | pin).items()}


@lru_cache(maxsize=1024)  # A moved slider changes one of some fifty.
def _encoded(pair: tuple[str, object]) -> str:
    return urlencode([pair], safe=",")


def write_link(settings: Settings, **other: Any) -> str:
    """A query string with every setting, so that it never depends on a default."""
    values = settings.values() | {"rule": settings.rule} | other
    left_out = {f"own_{key}": _LEFT_OUT for key in own_parts(values)}
    return "&".join(map(_encoded, (flattened(values) | left_out | {"v": VERSION}).items()))


def read_link(
    pairs: Iterable[tuple[str, str]], settings: Settings | None = None
) -> tuple[Settings, list[str]]:
    """The settings that a query asks for, and a notice for each value that was not used.

    Keys that are not ours, such as a mail program's, are passed over in silence. Given `settings`,
    the link acts on top of those, and may name the extra tabs that they offer.
    """
    asked = {text.key_meant(key): value.strip() for key, value in pairs}
    notices: list[str] = []

    def refuse(key: str, error: Exception) -> None:
        notices.append(f"The link's {key} was not used: {error}" + "." * (str(error)[-1:] != "?"))

    if asked.get("v", str(VERSION)) != str(VERSION):
        notices.append("The link is from another version of Swarm Lab, so some of it may be lost.")
    settings = settings or Settings()
    base, extra = settings.values() | {"rule": settings.rule}, settings.shared_state.extra
    for part in ("rule", "graph"):
        if asked.get(f"own_{part}") == _LEFT_OUT and part not in own_parts(base):
            notices.append(
                f"The link was made with a {part} of someone's own, which a link cannot hold. "
                "You see the usual one."
            )
    own = {key: asked.pop(key) for key in extra if asked.get(key) in extra[key]}
    with suppress(KeyError, ValueError):  # It may name a view's own controls.
        own["controls"] = text.read("controls", asked["controls"], extra["controls"])
        del asked["controls"]
    try:
        base |= scenario_settings(text.read("scenario", asked.pop("scenario", "")))
    except ValueError as error:
        refuse("scenario", error)
    first_plot = _spell_out_view(asked)
    values = _apply(
        base, {key: asked[key] for key in KEYS if key in asked and key != "pin"}, refuse
    )
    values |= own
    for key in THEN:
        if values[key] is not None and values["change_at"] is None and "change_at" not in asked:
            refuse(key, ValueError("it needs a step, as in change_at=2000"))
    if first_plot:
        plots = TABS.get(values["view"]) or [
            p for p in extra["present"] if p.startswith(values["view"])
        ]
        values["present"] = plots[0]
    if pinned := {key: asked[f"pin_{key}"] for key in PIN_KEYS if f"pin_{key}" in asked}:
        base = values | ({"names": None} if "qualities" in pinned else {})  # They may not fit.
        pin = _apply(base, pinned, lambda key, error: refuse(f"pin_{key}", error))
        values["pin"] = {key: pin[key] for key in PIN_KEYS}
        try:
            if sites := asked.get("pin_sites"):
                numbers = text.read_numbers("pin_sites", sites)
                values["pin"] = checked("pin", values["pin"] | {"sites": numbers})
        except ValueError as error:
            refuse("pin_sites", error)
    settings.change(**{k: value for k, value in values.items() if value != getattr(settings, k)})
    return settings, notices


def _spell_out_view(asked: dict[str, str]) -> bool:
    """Allow `view` to name a plot and `present` to say yes or no. True: present the first plot."""
    view, present = asked.get("view", "").lower(), asked.get("present", "").lower()
    if present in _YES + _NO:
        del asked["present"]
    if view in PLOTS:
        asked["view"] = view if view in TABS else tab_with(view)
        if present in _YES:
            asked["present"] = view
    return present in _YES and view not in PLOTS


def _apply(
    base: dict[str, Any], asked: dict[str, str], refuse: Callable[[str, Exception], None]
) -> dict[str, Any]:
    """`base` with as many of the asked values as make a valid swarm together."""
    waiting = {}
    for key, typed in asked.items():
        try:
            waiting[key] = text.read(key, typed)
        except ValueError as error:
            refuse(key, error)
    with suppress(ValueError):
        timeline_of(base | waiting)
        return base | waiting
    # Values can clash, as a low quality does with a high σ. Leave out one if that is enough,
    # and otherwise take them in turn.
    for culprit in [key for key in _CLASHING if key in waiting]:
        others = base | {key: value for key, value in waiting.items() if key != culprit}
        with suppress(ValueError):
            timeline_of(others)
            base, waiting = others, {culprit: waiting[culprit]}
            break
    for key, value in waiting.items():
        try:
            timeline_of(base | {key: value})
            base = base | {key: value}
        except ValueError as error:
            refuse(key, error)
    return base
