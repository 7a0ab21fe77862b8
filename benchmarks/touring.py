"""Going through the pages of a website, for its benchmark and its tests."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from html import unescape
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any
from urllib.parse import unquote

from . import firefox

PHONE: dict[str, Any] = {"device_scale_factor": 3, "is_mobile": True, "has_touch": True}
DRAWN = ".screen[aria-busy=false] :is(canvas, [data-key=number])"
_IN_FIREFOX = """
    if (document.body.matches(".talk")) await until(() => seen(".prose"))
    const menu = document.querySelector("#choice")
    for (let choice = 0; choice < (menu?.length ?? 1); choice++) {
      if (menu) Object.assign(menu, {selectedIndex: choice}).dispatchEvent(new Event("change"))
      for (const view of document.querySelectorAll(":not([hidden]) > .view")) {
        view.scrollIntoView()
        await until(() => all(view).some((each) => each.matches("canvas") && each.width))
      }
    }
"""


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *unused: Any) -> None:
        pass


@contextmanager
def served(site: Path) -> Iterator[str]:
    """Gives its address on loopback, which has a sub-path."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=site.parent)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


def dead_links(site: Path) -> list[str]:
    """Every address must name a file of the site, and a place in it, unless that is a tab."""
    dead = []
    for page in site.glob("*.html"):
        text = unescape(page.read_text("utf-8"))
        for address in re.findall(r'(?:href="|src="|"(?=files/))(?!data:)([^"]*)', text):
            name, _, place = unquote(address).partition("#")
            file, named = site / (name or page.name), place and not name.startswith("dashboard-")
            if not file.is_file() or (named and f'id="{place}"' not in file.read_text("utf-8")):
                dead.append(f"{page.name}: {address}")
    return dead


def views(page: Any) -> Iterator[Any]:
    """Each view of each choice, once it is drawn."""
    for choice in range(max(page.locator("#choice option").count(), 1)):
        if choice:
            page.locator("#choice").select_option(index=choice, force=True)
        for view in page.locator(".view:visible").all():
            view.scroll_into_view_if_needed()
            view.locator(DRAWN).first.wait_for()
            yield view


def faults(page: Any, address: str) -> list[str]:
    """Errors, requests to elsewhere, sideways scrolling, and what axe finds to be serious."""
    from axe_playwright_python.sync_playwright import Axe

    found, home = list[str](), (address.rpartition("/")[0], "data:")
    page.on("pageerror", lambda error: found.append(str(error)))
    page.on("console", lambda said: found.extend([said.text] * (said.type == "error")))
    page.on("request", lambda asked: found.extend([asked.url] * (not asked.url.startswith(home))))
    page.goto(address)
    if page.locator("body.talk").count():
        page.locator(".prose:visible").first.wait_for()
    wide = f"document.documentElement.scrollWidth > {page.viewport_size['width']}"
    found += ["it scrolls sideways" for _ in views(page) if page.evaluate(wide)]
    page.evaluate("document.querySelectorAll('main details').forEach((e) => e.open = true)")
    found += ["it scrolls sideways"] * page.evaluate(wide)
    page.evaluate(Axe().axe_script)
    # To preload style sheets it would make requests of its own.
    audit = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")
    for each in audit["violations"]:
        if each["impact"] in ("serious", "critical"):
            found.append(f"{each['id']}: {each['nodes'][0]['html'][:150]}")
    return [f"{address}: {fault}" for fault in found]


def faults_in_firefox(page: Path, home: str) -> list[str]:
    """`home` is the address of its folder."""
    copy = page.with_name("reporting.html")

    def address_with(script: str) -> str:
        copy.write_text(page.read_text("utf-8").replace("<title>", f"{script}<title>", 1), "utf-8")
        return home + copy.name

    try:
        told = firefox.report(_IN_FIREFOX, address_with)
    finally:
        copy.unlink()
    outside = [each for each in told["requests"] if not each.startswith((home, "data:"))]
    return [f"{page.name}: {fault}" for fault in told["faults"] + outside]
