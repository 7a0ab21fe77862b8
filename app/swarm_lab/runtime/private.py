"""The private parts of Bokeh and Panel that make the page fast, and whether they are still there.

A fresh install takes the newest of both. Where a part has gone, its user takes a slower path
through the public API. `SWARM_LAB_PUBLIC_API=1` takes every such path.
"""

import logging
import os
from collections.abc import Callable
from functools import cache
from typing import Any

_CHECKS: dict[str, tuple[Callable[[], Any], str]] = {}


def part(name: str, loss: str) -> Callable[[Callable[[], Any]], None]:
    """Declares a check, which fails by raising or by returning something false."""

    def declare(check: Callable[[], Any]) -> None:
        _CHECKS[name] = check, loss

    return declare


def switched_off() -> bool:
    return bool(os.environ.get("SWARM_LAB_PUBLIC_API"))


@cache
def has(name: str) -> bool:
    check, loss = _CHECKS[name]
    try:
        found = not switched_off() and bool(check())
    except Exception:
        found = False
    if not found:
        logging.getLogger("swarm_lab").warning("Using only the public API for %s: %s", name, loss)
    return found


def check_all() -> None:
    for name in _CHECKS:
        has(name)


def sets(kind: type, *attributes: str) -> bool:
    """Whether the class's own methods name these attributes, which only its instances have."""
    functions = [f for base in kind.__mro__ for f in vars(base).values() if hasattr(f, "__code__")]
    return set(attributes) <= {name for each in functions for name in each.__code__.co_names}
