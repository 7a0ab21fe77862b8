"""The moments before the page is there: the queue, and each way in which opening can fail."""

import re
import socket
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from benchmarks import rig

SOON = {"timeout": 10_000}
#: As in iOS before 16.4.
NO_ADOPTED_STYLES = "for (const k of [Document, ShadowRoot]) delete k.prototype.adoptedStyleSheets"


@pytest.fixture
def page(browser):
    """Unlike a `visitor`, it may meet errors."""
    with browser.new_context() as context:
        yield context.new_page()


def test_a_visitor_sees_her_place_in_the_queue_and_then_the_page(server, visitor):
    guest, address = visitor(), urlsplit(server.url)
    with ExitStack() as crowd:
        for _ in range(12):
            ahead = crowd.enter_context(socket.create_connection(("127.0.0.1", address.port)))
            ahead.sendall(
                f"GET /app?view=phase HTTP/1.1\r\nHost: {address.netloc}\r\n\r\n".encode()
            )
        guest.page.add_init_script(
            """new MutationObserver(() => {
              const words = document.querySelector("main.notice")?.innerText
              window.seen ||= words?.match(/[^]*Number \\d+/)?.[0]
            }).observe(document, {childList: true, subtree: true})"""
        )
        guest.open(f"{server.url}?view=phase&lam=0.3")
    assert re.fullmatch(r"You are in the queue\s+Number \d+", guest.page.evaluate("window.seen"))
    assert guest.page.title() == "Swarm Lab" and guest.value("lam") == "0.3"
    # Nothing is left for a screen reader to read out.
    assert not re.search("queue|Opening", guest.page.locator("body").aria_snapshot())


def test_a_script_that_is_missing_or_unreadable_is_explained(server, page):
    page.route("**/bokeh.min.js*", lambda route: route.fulfill(status=404))
    page.goto(f"{server.url}?view=phase")
    expect(page.get_by_role("alert")).to_contain_text("static/js/bokeh.min.js. Reload", **SOON)
    page.route("**/bokeh.min.js*", lambda route: route.fulfill(body="syntax from ?? the future"))
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("This browser is too old", **SOON)
    page.unroute("**/bokeh.min.js*")
    page.add_init_script(NO_ADOPTED_STYLES)
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("needs Safari or iOS 16.4", **SOON)


@contextmanager
def proxy(server, websockets):
    """Serves the dashboard under /bees, and either refuses or ignores websockets."""
    ended = Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if "Upgrade" in self.headers:
                return self.send_error(400) if websockets == "refused" else ended.wait()
            try:
                answer = urlopen(server.url.removesuffix("/app") + self.path.removeprefix("/bees"))
            except HTTPError as error:
                return self.send_error(error.code)
            self.send_response(200)
            self.send_header("Content-Type", answer.headers["Content-Type"])
            self.end_headers()
            self.wfile.write(answer.read())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as front:
        Thread(target=front.serve_forever).start()
        try:
            yield f"localhost:{front.server_port}"
        finally:
            ended.set()
            front.shutdown()


def test_a_websocket_that_is_refused_is_explained(server, page):
    with proxy(server, "refused") as host:
        page.goto(f"http://{host}/bees/app?view=phase")
        expect(page.get_by_role("alert")).to_contain_text(f"websocket-origin {host}", **SOON)


def test_a_websocket_that_is_never_answered_is_explained(server, page):
    page.clock.install()
    with proxy(server, "ignored") as host:
        page.goto(f"http://{host}/bees/app?view=phase")
        page.clock.fast_forward(9_000)
        expect(page.get_by_role("status")).to_contain_text("does not pass websockets", **SOON)


def test_with_panels_own_handlers_the_page_itself_drops_a_trailing_slash(page, tmp_path):
    env = {"SWARM_LAB_PUBLIC_API": "1"}
    with rig.panel_serve(tmp_path / "log", "--prefix", "bees", env=env) as server:
        address = server.url.replace("/app", "/bees/app")
        page.goto(f"{address}/?view=phase", wait_until="commit", timeout=120_000)
        expect(page.locator("[data-key=headline]")).to_be_visible()
        assert page.url == f"{address}?view=phase"
