"""Serving with several of Panel's processes: how many, and how they end together."""

import os
import sys
from collections.abc import Callable

from panel.io.server import Server
from tornado.process import task_id

from ..runtime.workers import available_cores
from .balance import Balance
from .defaults import CLASSROOM_PROCESSES


def process_count(asked: int | None, classroom: bool, max_visitors: int | None) -> int:
    """A class gets several unasked only on Linux, for macOS's libraries may not survive a fork.

    Each process counts its own visitors, so a limit that is asked for keeps them in one.
    """
    if asked is None:
        limited = max_visitors or "SWARM_LAB_MAX_VISITORS" in os.environ
        several = classroom and sys.platform == "linux" and not limited
        return min(available_cores(), CLASSROOM_PROCESSES) if several else 1
    if asked > 1 and sys.platform == "win32":
        raise ValueError("Panel cannot serve with several processes on Windows: drop --processes")
    return asked


def forked(make: Callable[[], Server], processes: int) -> Server:
    """`make` forks, and returns only in the children. They stop as soon as the parent has gone."""
    (lifeline, held), balance = os.pipe(), Balance(processes)
    try:
        server = make()
    except KeyboardInterrupt:
        raise SystemExit from None
    os.close(held)
    balance.start(server)
    server.io_loop.add_handler(lifeline, lambda *_: os._exit(0), server.io_loop.READ)
    return server


def is_first() -> bool:
    """Whether this is the process that speaks for them all."""
    return not task_id()
