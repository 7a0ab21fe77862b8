"""The models live on the server's event loop, but from Bokeh 3.10 callbacks arrive in threads."""

import asyncio
from collections.abc import Callable
from functools import wraps
from typing import Any

import panel as pn

from .jobs import running_loop


def _server_loop() -> asyncio.AbstractEventLoop | None:
    session = getattr(pn.state.curdoc, "session_context", None)
    application = getattr(getattr(session, "server_context", None), "application_context", None)
    return getattr(getattr(application, "io_loop", None), "asyncio_loop", None)


def on_loop(function: Callable[..., None]) -> Callable[..., Any]:
    """Run `function` on the event loop, while the calling thread waits with the document's lock."""
    known = _server_loop()  # A session that is ending can no longer say.

    async def call(*arguments: Any) -> None:
        function(*arguments)

    @wraps(function)
    def wrapper(*arguments: Any) -> None:
        loop = None if running_loop() else known or _server_loop()
        if loop and loop.is_running():
            asyncio.run_coroutine_threadsafe(call(*arguments), loop).result()
        else:
            function(*arguments)

    return wrapper
