"""What typing in the sites' editor does. An empty box means no name, or no change."""

from typing import Any

import numpy as np

from . import typed
from .declared import CHANGE_KEYS, DEFAULTS, THEN
from .pins import surviving_states
from .settings import Settings

_NUMBERS = {"qualities": "quality", "discovery": "discovery"}


def columns(settings: Settings) -> dict[str, list[Any]]:
    """The editor's boxes, with an entry for each site. None stands for an empty one."""
    k = len(settings.qualities)
    names = enumerate(settings.names or [None] * k, 1)
    found = {"names": [None if name == f"Site {site}" else name for site, name in names]}
    for key in _NUMBERS:
        found[key] = np.broadcast_to(getattr(settings, key), k).tolist()
        later = np.broadcast_to(getattr(settings, f"then_{key}"), k).tolist()
        # Where all agree, a slider may only be passing through the later value, which must stay.
        found[f"then_{key}"] = [
            None if then == now and later != found[key] else then
            for now, then in zip(found[key], later, strict=True)
        ]
    return found


def edit_site(settings: Settings, key: str, site: int, text: str) -> None:
    """`key` is "add", "remove" or a column, and `site` counts from 0."""
    boxes = columns(settings)
    if site >= len(settings.qualities):
        return  # It was removed while the request was on its way.
    pinned = _pinned_sites(settings)
    if key == "add":
        pinned.append(0)
        new = {"qualities": float(np.median(settings.qualities)), "discovery": _room(boxes)}
        for name, column in boxes.items():
            column.append(new.get(name))
    elif key == "remove":
        for column in (*boxes.values(), pinned):
            del column[site]
    elif key not in boxes:
        raise ValueError(f"the sites have no {key!r}")
    elif key == "names" or (key in THEN and not text.strip()):
        boxes[key][site] = text.strip() or None
    else:
        boxes[key][site] = typed.read_number(_NUMBERS[key.removeprefix("then_")], text)
    values = _settings(boxes)
    if pin := settings.pin:
        values["pin"] = pin | {"sites": pinned}
    settings.change(**values | (_step(settings) if key in THEN and values[key] is not None else {}))


def _pinned_sites(settings: Settings) -> list[int]:
    """For each site, the pinned one that it is, or 0."""
    pin, now = settings.pin or {}, settings.swarm
    left = surviving_states(settings.snapshot(**pin).swarm, now, pin.get("sites", ()))
    was = {new: old for old, new in left.items()}
    return [was.get(site, 0) for site in range(1, now.k + 1)]


def edit_change(settings: Settings, key: str, text: str) -> None:
    """Set the step, or λ or μ after it. A change without a step is no change."""
    if (value := typed.read(key, text)) is not None:
        settings.change(**_step(settings) | {key: value})
    else:
        settings.change(**dict.fromkeys(CHANGE_KEYS if key == "change_at" else [key]))


def _step(settings: Settings) -> dict[str, int]:
    """The first value that is typed gets a step that is in sight."""
    return {"change_at": 2 * settings.horizon // 5} if settings.change_at is None else {}


def _room(boxes: dict[str, list[Any]]) -> float:
    """The discovery of a new site."""
    later = _filled(boxes["then_discovery"], boxes["discovery"])
    room = max(0.0, round(1 - max(sum(boxes["discovery"]), sum(later)), 9))
    if not room:
        raise ValueError(
            "no search could find another site, since the sites' discovery already sums to 1: "
            "lower one of them first"
        )
    return min(float(np.median(boxes["discovery"])) or DEFAULTS["discovery"], room)


def _filled(column: list[Any], usual: list[Any]) -> list[Any]:
    return [other if own is None else own for own, other in zip(column, usual, strict=True)]


def _settings(boxes: dict[str, list[Any]]) -> dict[str, Any]:
    usual = {f"then_{key}": boxes[key] for key in _NUMBERS}
    usual["names"] = [f"Site {site + 1}" for site in range(len(boxes["names"]))]
    values: dict[str, Any] = {}
    for key, column in boxes.items():
        whole = _filled(column, usual.get(key, column))
        shared = key.endswith("discovery") and len(set(whole)) == 1
        values[key] = None if set(column) == {None} else whole[0] if shared else whole
    return values
