"""A real server on loopback and a real browser, for the benchmarks and the browser tests."""

import asyncio
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Coroutine, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
COMMAND = Path(sys.executable).with_name("swarm-lab")
#: Gives a page the function that finds a plot's Bokeh model.
FIGURE_NAMED = """window.figureNamed = (name) =>
  Bokeh.documents.flatMap((each) => each.roots()).findLast((model) => model.name === name)"""
NO_BROWSER = (
    "no Chromium found: install it (apt install chromium, brew install chromium) "
    "or set SWARM_LAB_CHROMIUM to the path of Chromium or Chrome"
)
_BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
_START_SECONDS = 120
_JUPYTER_FILES = {
    "settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings": {
        "fetchNews": "false",
        "checkForUpdates": False,
    },
    # It logs an error whenever a kernel restarts.
    "config/labconfig/page_config.json": {
        "disabledExtensions": {"@jupyterlab/debugger-extension": True}
    },
}
_JUPYTER_HOMES = {
    "JUPYTER_CONFIG_DIR": "config",
    "JUPYTER_DATA_DIR": "data",
    "JUPYTER_RUNTIME_DIR": "runtime",
    "JUPYTERLAB_SETTINGS_DIR": "settings",
    "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    "IPYTHONDIR": "ipython",
}


def chromium_path() -> str | None:
    named = os.environ.get("SWARM_LAB_CHROMIUM")
    return next(filter(None, map(shutil.which, [named] if named else _BROWSERS)), None)


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    if not (path := chromium_path()):
        raise RuntimeError(NO_BROWSER)
    with sync_playwright() as playwright:
        arguments = ["--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=path, args=arguments)
        yield browser
        browser.close()


def apart(work: Coroutine[Any, Any, Any]) -> Any:
    """Run `work` on a loop of its own, for Playwright keeps one running in this thread."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server(NamedTuple):
    url: str
    pid: int
    log: Path

    def complaints(self) -> list[str]:
        """The lines of the log that report a fault."""
        signs = ("Traceback", "ERROR", "Error", "WARNING", "Warning")
        lines = self.log.read_text(errors="replace").splitlines()
        return [line for line in lines if any(sign in line for sign in signs)]


@contextmanager
def running(
    command: Sequence[str | Path], port: int, log: Path, route: str = "/",
    cwd: Path = ROOT, env: Mapping[str, str] | None = None,
) -> Iterator[Server]:  # fmt: skip
    """Run a command until the block ends. The block begins once it listens on `port`."""
    with log.open("ab") as output:
        variables = os.environ | dict(env or {})
        process = subprocess.Popen(command, cwd=cwd, env=variables, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield Server(f"http://localhost:{port}{route}", process.pid, log)
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()
        process.wait()


def panel_serve(
    log: Path, *options: str, app: str = "app", port: int = 0, env: Mapping[str, str] | None = None
) -> Any:
    """`panel serve app`, as a context manager that gives a `Server`."""
    port = port or free_port()
    command = [sys.executable, "-m", "panel", "serve", app, "--address", "127.0.0.1"]
    return running(
        [*command, "--port", str(port), *options], port, log, f"/{Path(app).stem}", env=env
    )


def swarm_lab(log: Path, *options: str, env: Mapping[str, str] | None = None) -> Any:
    """The same for `swarm-lab`."""
    port = free_port()
    return running([COMMAND, "--no-show", "--port", str(port), *options], port, log, env=env)


def jupyterlab(folder: Path, home: Path, page: str = "lab") -> Any:
    """The same for a JupyterLab that asks nothing of the internet, with its own files in `home`."""
    for name, content in _JUPYTER_FILES.items():
        (home / name).parent.mkdir(parents=True)
        (home / name).write_text(json.dumps(content))
    port, token = free_port(), secrets.token_hex()
    command = [
        sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
        f"--port={port}", "--ServerApp.port_retries=0", f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True", "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]  # fmt: skip
    env = {variable: str(home / name) for variable, name in _JUPYTER_HOMES.items()}
    return running(command, port, home / "jupyter.log", f"/{page}?token={token}", folder, env)


def wait_until_idle(server: Server) -> None:
    """Until the server and the processes that it has started are doing next to nothing."""

    def spent() -> float:
        process = psutil.Process(server.pid)
        with suppress(psutil.NoSuchProcess):  # One has just ended.
            return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children(True)))
        return float("nan")

    for _ in range(2 * _START_SECONDS):
        before = spent()
        time.sleep(1)
        if spent() - before < 0.05:
            return
    raise TimeoutError("the server never came to rest")
