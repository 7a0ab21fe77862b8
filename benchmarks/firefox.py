"""Firefox cannot be driven from here, so a page gets a script, and reports on itself."""

import json
import shutil
import subprocess
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any

PATH = shutil.which("firefox-esr") or shutil.which("firefox")
#: Whatever Firefox asks of the internet by itself goes to our own listener.
_STAY_HOME = """user_pref("network.proxy.type", 1);
user_pref("network.proxy.http", "127.0.0.1");
user_pref("network.proxy.http_port", %(port)d);
user_pref("network.proxy.ssl", "127.0.0.1");
user_pref("network.proxy.ssl_port", %(port)d);
user_pref("network.proxy.failover_direct", false);
user_pref("network.proxy.allow_bypass", false);
user_pref("network.trr.mode", 5);
user_pref("network.dns.disablePrefetch", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
"""
_REPORT = """<script>{
  const faults = []
  const all = (root) =>
    [...root.querySelectorAll("*")].flatMap((e) => [e, ...e.shadowRoot ? all(e.shadowRoot) : []])
  const seen = (selector) => all(document).find((e) => e.matches(selector) && e.checkVisibility())
  const until = async (test) => {
    while (!test()) await new Promise((wake) => setTimeout(wake, 50))
  }
  for (const type of ["error", "unhandledrejection"]) {
    addEventListener(type, (e) => faults.push(e.message ?? String(e.reason ?? e.target.src)), true)
  }
  addEventListener("load", async () => {
    %s
    const requests = performance.getEntriesByType("resource").map(({name}) => name)
    fetch("%s", {method: "POST", mode: "no-cors", body: JSON.stringify({faults, requests})})
  })
}</script>"""


def report(steps: str, address_with: Callable[[str], str]) -> dict[str, list[str]]:
    """A page's `faults` and `requests`, once it has taken these steps.

    `address_with` is given a script, and returns the address of a page that holds it.
    """
    reports = Queue[Any]()

    class Listener(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            if self.path == "/":
                reports.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_error(410)

        def log_message(self, *unused: Any) -> None:
            pass

    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Listener) as listener,
        TemporaryDirectory(ignore_cleanup_errors=True) as profile,
    ):
        Thread(target=listener.serve_forever, daemon=True).start()
        address = address_with(_REPORT % (steps, f"http://127.0.0.1:{listener.server_port}/"))
        Path(profile, "user.js").write_text(_STAY_HOME % {"port": listener.server_port})
        command = [str(PATH), "--headless", "--no-remote", "--profile", profile, address]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                return reports.get(timeout=90)
            finally:
                process.terminate()
                listener.shutdown()
