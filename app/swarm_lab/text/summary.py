"""The settings in a few words, for under a picture."""

from collections.abc import Collection, Mapping
from typing import Any

from ..state.declared import CHANGE_KEYS, DEFAULTS, OPTIONAL_KEYS, SYMBOLS, Declared

_ALWAYS_TOLD = ("lam", "mu", "n", "deadline", "criterion")


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_written, value))})"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.10g}"
    return value if isinstance(value, str) else getattr(value, "__name__", str(value))


def _name(key: str) -> str:
    """A key such as `space_side` is no word, and gives way to its label."""
    wordless = "_" in key and key in DEFAULTS
    return str(Declared.param[key].label).lower() if wordless else SYMBOLS.get(key, key)


def summary(values: Mapping[str, Any], also: Collection[str] = ()) -> list[str]:
    """The main settings among the values, and any other that is not at its default."""
    return [
        f"{_name(key)} = {f'{value:,}' if key == 'n' else _written(value)}"
        for key, value in values.items()
        if key in (*_ALWAYS_TOLD, *also)
        or (key not in ("changes", "pin") and value != DEFAULTS.get(key))
    ]


def pin_key(values: Mapping[str, Any]) -> str:
    """What the faint traces are, if there are any."""
    if not (pin := values.get("pin")):
        return ""
    differing = [key for key, value in pin.items() if value != values.get(key, value)]
    named = [f"{SYMBOLS[key]} = {pin[key]:,.10g}" for key in differing if key in SYMBOLS]
    named += [f"other {key}" for key in differing if key not in (*SYMBOLS, *OPTIONAL_KEYS)]
    if set(differing) & set(CHANGE_KEYS):
        named.append("no change" if pin["change_at"] is None else "another change")
    return f"Faint: pinned with {', '.join(named) or 'these very settings'}"
