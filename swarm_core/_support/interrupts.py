"""Ctrl-C, held back from code that it would leave broken."""

import _signal as signal  # `signal` wraps this in enums, at more than the cost of a short kernel.
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def uninterrupted(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function that takes only a moment. A Ctrl-C meanwhile acts once it has returned."""
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        return function(*arguments)
    held: list[tuple] = []
    signal.signal(signal.SIGINT, lambda *interrupt: held.append(interrupt))
    try:
        return function(*arguments)
    finally:
        signal.signal(signal.SIGINT, usual)
        if held:
            usual(*held[0])
