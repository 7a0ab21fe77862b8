"""What a server's process needs once, before its first visitor."""

import logging
import os
import sys
from contextlib import suppress

import panel as pn
from tornado.websocket import WebSocketClosedError

from ..models import kernels
from ..runtime import admission, garbage, sockets, warmup
from .defaults import MAX_VISITORS

_OPEN_FILES = 10_240  # The most that macOS allows.
#: How long a simulation's thread may keep Python's lock from the event loop. The default is 5 ms.
#: Windows waits in whole milliseconds, and would make less into no wait at all.
_TURN_SECONDS = 0.001 if sys.platform == "win32" else 0.0005


def _is_news(record: logging.LogRecord) -> bool:
    """A tab that closes while a frame is on its way is no fault, but Panel logs it as one."""
    if record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError):
        return False
    return record.msg != "Failed sending message as connection was closed"


def _is_no_refusal(record: logging.LogRecord) -> bool:
    """A full room is reported once, in words."""
    return not record.getMessage().startswith("503 GET")


def visitor_limit(asked: int | None = None) -> int:
    text = str(asked or os.environ.get("SWARM_LAB_MAX_VISITORS", MAX_VISITORS))
    if not (text.isdecimal() and len(text) < 7 and int(text) > 0):
        raise ValueError(
            f"SWARM_LAB_MAX_VISITORS must be a whole number from 1 to 999999, not {text!r}"
        )
    return min(int(text), sockets.MOST_STAYING)


def start_admitting(limit: int | None = None) -> None:
    """Call this before the server is made."""
    admission.install(visitor_limit(limit))
    sockets.install()


def _allow_many_sockets() -> None:
    """A browser opens up to seven, and macOS starts a program with room for 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < soft < _OPEN_FILES:
            wanted = min(_OPEN_FILES, hard) if hard > 0 else _OPEN_FILES
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def prepare() -> None:
    """It starts no thread, so the process may still be forked."""
    warmup.start_compilers()
    _allow_many_sockets()
    pn.config.apply_signatures = False  # They are for a person at a prompt, and slow each visit.
    for name in ("asyncio", "panel.io.document", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_is_news)
    logging.getLogger("tornado.access").addFilter(_is_no_refusal)
    garbage.install()
    sys.setswitchinterval(_TURN_SECONDS)
    with garbage.for_good():
        from . import page  # noqa: F401
    kernels.leave_to_warm_up()
    warmup.hold()
