"""The models live on the server's event loop, but a callback may arrive in any thread."""

import asyncio
import sys
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import wraps
from typing import Any, TypeVar

T = TypeVar("T")
_PATIENCE_SECONDS = 30


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


def _server_loop() -> asyncio.AbstractEventLoop | None:
    """The loop of the session that is being served, if any is."""
    state = getattr(sys.modules.get("panel"), "state", None)  # No Panel, no server.
    session = getattr(getattr(state, "curdoc", None), "session_context", None)
    application = getattr(getattr(session, "server_context", None), "application_context", None)
    return getattr(getattr(application, "io_loop", None), "asyncio_loop", None)


class Home:
    """The server's event loop on which some objects live. In a script or notebook there is none."""

    def __init__(self) -> None:
        self._loop = _server_loop()  # A session that is ending can no longer say.

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Run `function` there while this thread waits, and keeps any lock that it holds."""
        loop = self._loop = self._loop or _server_loop()
        if loop is None or running_loop() is loop or not loop.is_running():
            return function(*arguments)
        answer: Future[T] = Future()

        def run() -> None:
            if answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(function(*arguments))
                except BaseException as error:
                    answer.set_exception(error)

        loop.call_soon_threadsafe(run)
        # A loop that never gets to it is most likely waiting for this very thread.
        if not wait([answer], _PATIENCE_SECONDS).done and answer.cancel():
            return function(*arguments)
        return answer.result()


def on_loop(function: Callable[..., None]) -> Callable[..., Any]:
    """`function`, run on the loop of the session that makes this wrapper, or else that calls it."""
    known = Home() if _server_loop() else None

    @wraps(function)
    def wrapper(*arguments: Any) -> None:
        (known or Home()).call(function, *arguments)

    return wrapper
