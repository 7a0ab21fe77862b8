"""Bokeh's and Panel's scripts, compressed once and sent at a quarter of their size."""

import asyncio
import gzip
from functools import cache
from pathlib import Path
from typing import Any

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.web import HTTPError, RequestHandler

ROUTE = (
    r"/static/(js/bokeh[a-z-]*\.min\.js|extensions/panel/panel\.min\.js"
    r"|extensions/panel/bundled/reactiveesm/[^/]+/dist/es-module-shims\.min\.js)"
)


@cache
def _files() -> dict[str, Path]:
    """Only what is listed here is served, so that no address can name another file."""
    shims = DIST_DIR.glob("bundled/reactiveesm/*/dist/es-module-shims.min.js")
    files = {f"js/{file.name}": file for file in Path(settings.bokehjs_path()).glob("js/*.min.js")}
    for file in (DIST_DIR / "panel.min.js", *shims):
        files[f"extensions/panel/{file.relative_to(DIST_DIR).as_posix()}"] = file
    return files


@cache
def _compressed(file: Path, loop: asyncio.AbstractEventLoop) -> asyncio.Future[bytes]:
    return loop.run_in_executor(None, lambda: gzip.compress(file.read_bytes(), 6, mtime=0))


class Bundle(RequestHandler):
    def initialize(self, **unused: Any) -> None:
        """Bokeh hands its application to each of that application's routes."""

    def compute_etag(self) -> str:
        status = self._file.stat()
        return f'W/"{status.st_mtime_ns:x}-{status.st_size:x}"'

    def head(self, name: str) -> None:
        if name not in _files():
            raise HTTPError(404)
        self._file = _files()[name]
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Access-Control-Allow-Origin", "*")  # For a page that embeds this one.
        lasting = "v" in self.request.arguments  # Then the address changes with the content.
        self.set_header("Cache-Control", "max-age=31536000, immutable" if lasting else "no-cache")

    async def get(self, name: str) -> None:
        self.head(name)
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(await _compressed(self._file, asyncio.get_running_loop()))
        else:
            self.write(self._file.read_bytes())
