"""Bokeh's, Panel's and our own scripts, compressed once and sent at a quarter of their size."""

import asyncio
import gzip
import threading
from concurrent.futures import Future
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.web import HTTPError, RequestHandler

from .jobs import PROMPT

_ROUTE = (
    r"/static/(js/bokeh[a-z-]*\.min\.js|extensions/panel/panel\.min\.js"
    r"|extensions/panel/bundled/reactiveesm/[^/]+/dist/es-module-shims\.min\.js"
    r"|swarm-lab/[0-9a-f]+\.js)"
)
_routed = threading.Event()
_published: dict[str, bytes] = {}


@cache
def _files() -> dict[str, Path]:
    """Only what is listed here is served, so that no address can name another file."""
    shims = DIST_DIR.glob("bundled/reactiveesm/*/dist/es-module-shims.min.js")
    files = {f"js/{file.name}": file for file in Path(settings.bokehjs_path()).glob("js/*.min.js")}
    for file in (DIST_DIR / "panel.min.js", *shims):
        files[f"extensions/panel/{file.relative_to(DIST_DIR).as_posix()}"] = file
    return files


@cache
def _compressed(name: str) -> Future[bytes]:
    return PROMPT.submit(lambda: gzip.compress(_content(name), 6, mtime=0))


def _content(name: str) -> bytes:
    return _published.get(name) or _files()[name].read_bytes()


def route() -> tuple[str, type[RequestHandler]]:
    """For the routes of every server that this process will make."""
    _routed.set()
    return _ROUTE, _Bundle


def publish(script: str) -> str:
    """Offer a script of our own, and return its address relative to the server's."""
    name = f"swarm-lab/{sha256(script.encode()).hexdigest()[:16]}.js"
    _published[name] = script.encode()
    return f"static/{name}"


def is_routed() -> bool:
    return _routed.is_set()


class _Bundle(RequestHandler):
    def initialize(self, **unused: Any) -> None:
        """Bokeh hands its application to each of that application's routes."""

    def compute_etag(self) -> str | None:
        if self._name in _published:
            return None
        status = _files()[self._name].stat()
        return f'W/"{status.st_mtime_ns:x}-{status.st_size:x}"'

    def head(self, name: str) -> None:
        if name not in _files() and name not in _published:
            raise HTTPError(404)
        self._name = name
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Access-Control-Allow-Origin", "*")  # For a page that embeds this one.
        lasting = "v" in self.request.arguments or name in _published  # Named for its content.
        self.set_header("Cache-Control", "max-age=31536000, immutable" if lasting else "no-cache")

    async def get(self, name: str) -> None:
        self.head(name)
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(await asyncio.shield(asyncio.wrap_future(_compressed(name))))
        else:
            self.write(_content(name))
