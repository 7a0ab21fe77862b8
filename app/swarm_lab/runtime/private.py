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


@cache
def has(name: str) -> bool:
    check, loss = _CHECKS[name]
    try:
        found = not os.environ.get("SWARM_LAB_PUBLIC_API") and bool(check())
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


@part("sockets", "frames may lag, and a closed tab is freed later")
def _sockets() -> bool:
    from bokeh.server.connection import ServerConnection
    from bokeh.server.session import ServerSession
    from bokeh.server.tornado import BokehTornado

    return (
        sets(ServerSession, "_subscribed_connections")
        and sets(ServerConnection, "_socket")
        and sets(BokehTornado, "_cleanup_job")
    )


@part("panes", "a view can be shown in one place only")
def _panes() -> bool:
    from panel.pane.base import Pane

    return hasattr(Pane, "_get_model") and sets(Pane, "_models")


@part("forms", "controls open and answer more slowly")
def _forms() -> bool:
    from panel.custom import JSComponent

    hooks = (
        "_get_properties",
        "_process_bokeh_event",
        "_process_event",
        "_bundle_path",
        "_get_children",
    )
    return all(hook in dir(JSComponent) for hook in hooks) and sets(JSComponent, "_models")
