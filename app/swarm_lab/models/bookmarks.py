"""Where a run has got to, in a form that a browser can keep while its server is away.

A run follows from its first settings and the steps at which they changed, so that is all it holds.
"""

from dataclasses import dataclass
from typing import Any

MAX_LOGGED_CHANGES = 2000
MAX_STEPS = 10**9

Values = dict[str, Any]


@dataclass(frozen=True)
class Bookmark:
    first: Values
    log: list[tuple[int, Values]]
    time: int
    playing: bool


def is_plain(value: Any) -> bool:
    """Whether JSON can carry it, as it cannot a user's own rule or graph."""
    if isinstance(value, tuple | list):
        return all(map(is_plain, value))
    return isinstance(value, str | int | float | None)


def read_bookmark(data: Any) -> Bookmark:
    """From what a browser has sent. The values themselves are checked when they are used."""
    try:
        log = [(step, dict(changes)) for step, changes in data["log"]]
        mark = Bookmark(dict(data["first"]), log, data["time"], data["playing"] is True)
    except (KeyError, TypeError, ValueError):
        raise ValueError("a bookmark must have first, log, time and playing") from None
    steps = [0, *(step for step, _ in log), mark.time, MAX_STEPS]
    if len(log) > MAX_LOGGED_CHANGES:
        raise ValueError(f"a bookmark holds at most {MAX_LOGGED_CHANGES:,} changes")
    if any(type(step) is not int for step in steps) or steps != sorted(steps):
        raise ValueError(f"a bookmark's steps must be whole numbers in order, up to {MAX_STEPS:,}")
    return mark
