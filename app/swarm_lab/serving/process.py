"""What a server's process needs once, before its first visitor."""

import gc
import logging

from tornado.websocket import WebSocketClosedError

from ..runtime.warmup import warm_up


def _is_news(record: logging.LogRecord) -> bool:
    """A tab that closes while a frame is on its way is no fault, but Panel logs it as one."""
    if record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError):
        return False
    return record.msg != "Failed sending message as connection was closed"


def prepare() -> None:
    for name in ("asyncio", "panel.io.document", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_is_news)
    gc.freeze()  # Each full collection halts every visitor, and need not search the libraries.
    warm_up()
