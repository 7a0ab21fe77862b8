"""What changed in the middle of a run, in the words with which its plots mark that."""

from typing import NamedTuple

import numpy as np

import swarm_core as sc
from swarm_core.model.rules import discovery_chances

from ..state.settings import SWARM_KEYS, SYMBOLS


class Mark(NamedTuple):
    time: int
    what: str
    value: str
    #: The step at which the value was reached, if a drag took some steps to get there.
    until: int | None = None


def differences(old: sc.Swarm, new: sc.Swarm) -> list[tuple[str, str]]:
    """What differs, and what it has become."""
    keys = [key for key in (*SWARM_KEYS, "rule") if key not in ("n", "names")]
    differing = [key for key in keys if getattr(old, key) != getattr(new, key)]
    if np.array_equal(discovery_chances(old), discovery_chances(new)):  # One number, or a list.
        differing = [key for key in differing if key != "discovery"]
    return [_describe(key, old, new) for key in differing]


def _describe(key: str, earlier: sc.Swarm, swarm: sc.Swarm) -> tuple[str, str]:
    old, new = getattr(earlier, key), getattr(swarm, key)
    if key == "model":
        return "model", "LES" if new == "les" else new
    if key == "rule":
        return "rule", "the paper's" if new is None else "changed"
    if key in SYMBOLS:
        return SYMBOLS[key], f"{new:g}"
    before, after = np.broadcast_arrays(np.atleast_1d(old), np.atleast_1d(new))
    sites, name = np.flatnonzero(before != after), "quality" if key == "qualities" else key
    if len(sites) == 1 and len(after) > 1:
        return f"{swarm.label(int(sites[0]) + 1, 'site')} {name}", f"{after[sites[0]]:g}"
    return key, " ".join(f"{value:g}" for value in after)
