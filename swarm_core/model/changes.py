"""A world that changes: which swarm holds when.

A change at step t acts on the bees as they are at t, so the counts at t are the last that the old
swarm made. Each change acts on top of those before it.
"""

import reprlib
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support import checks as check
from .names import by_name
from .rates import by_site
from .rules import discovery_chances
from .swarm import Swarm, checked_swarm

MAX_CHANGES = 1000
_LAST_STEP = 10**12

Changes = Mapping[int, Mapping[str, Any]]


class Span(NamedTuple):
    """`swarm` makes the counts after `begin`, up to and including `end`."""

    begin: int
    end: float
    swarm: Swarm


class Timeline:
    """A swarm and its checked `changes`, in order. Equal timelines can be one key of a cache."""

    def __init__(self, swarm: Swarm, changes: Changes | None = None) -> None:
        self.changes = _in_order(changes)
        self.steps = tuple(self.changes)
        swarms = [checked_swarm(swarm)]
        for step, change in self.changes.items():
            swarms.append(changed(swarms[-1], step, change))
        #: The one before any change, and then the one after each.
        self.swarms = tuple(swarms)
        self.first, self.final = swarms[0], swarms[-1]

    def __eq__(self, other: Any) -> bool:
        alike = isinstance(other, Timeline)
        return alike and (self.steps, self.swarms) == (other.steps, other.swarms)

    def __hash__(self) -> int:
        return hash((self.steps, self.swarms))

    def at(self, time: float) -> Swarm:
        """The swarm that holds from `time` on."""
        return self.swarms[bisect_right(self.steps, time)]

    def before(self, time: float) -> Swarm:
        """The swarm that made the counts at `time`."""
        return self.swarms[bisect_left(self.steps, time)]

    def after(self, time: float) -> dict[int, dict[str, Any]]:
        """The changes that are still to come at `time`."""
        return {step: change for step, change in self.changes.items() if step > time}

    def spans(self, until: float) -> list[Span]:
        """The stretches between changes, from 0 to `until`. There is always one."""
        begins = [0, *(step for step in self.steps if 0 < step < until)]
        ends = [*begins[1:], until]
        return [Span(begin, end, self.at(begin)) for begin, end in zip(begins, ends, strict=True)]


def _in_order(changes: Any) -> dict[int, dict[str, Any]]:
    wanted = "changes must be a dict from a step to what changes then, as in {2000: {'lam': 0.5}}"
    if changes is None:
        return {}
    parts = changes.values() if isinstance(changes, Mapping) else [None]
    if not all(isinstance(change, Mapping) for change in parts):
        raise TypeError(f"{wanted}, not {reprlib.repr(changes)}")
    check.size("the number of changes", len(changes), MAX_CHANGES, "use fewer")
    steps = sorted(check.whole("each step in changes", step, 0, _LAST_STEP) for step in changes)
    return {
        step: {key: value if key == "rule" else copy(value) for key, value in changes[step].items()}
        for step in steps
    }


def changed(swarm: Swarm, step: int, change: Mapping[str, Any]) -> Swarm:
    """The swarm after a change, in which named sites may be given alone, as in {"Oak": 1}."""
    try:
        values = dict(change)
        for key in values.keys() & {"qualities", "discovery"}:
            usual = swarm.qualities if key == "qualities" else discovery_chances(swarm)
            values[key] = by_name(key, values[key], swarm.names, usual)
        if (k := np.size(values.get("qualities", swarm.qualities))) != swarm.k:
            raise ValueError(f"qualities must keep the number of sites at {swarm.k}, not {k}")
        new = swarm.replace(**values)
        if new.n != swarm.n:
            raise ValueError(f"n must keep the number of bees at {swarm.n:,}, not {new.n:,}")
        if new.names != swarm.names:
            raise ValueError(f"names must stay {swarm.names}, not become {new.names}")
    except (TypeError, ValueError) as error:
        raise type(error)(f"in changes, at step {step}: {error}") from None
    return new


def impressions(swarm: Swarm) -> float:
    """What the copies of its sites stand for: σ, or 0 if it has none. They last while this does."""
    return swarm.sigma * (swarm.copies > 1)


def carried_over(dancers: NDArray, old: Swarm, new: Swarm, rng: Generator | None = None) -> NDArray:
    """The dancers of each copy of each site, once `new` has taken the place of `old`."""
    if impressions(old) == impressions(new):
        return dancers
    return divided(by_site(dancers, new.k), new.copies, rng).ravel()


def divided(dancers: NDArray, copies: int, rng: Generator | None) -> NDArray:
    """Dancers divide evenly along a new last axis: shares exactly, and whole bees by lot."""
    even = np.full(copies, 1 / copies)
    return dancers[..., None] * even if rng is None else rng.multinomial(dancers.astype(int), even)
