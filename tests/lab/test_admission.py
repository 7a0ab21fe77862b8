"""The way into `panel serve app`: the queue, the limit, redirects and bytes. All on loopback."""

import asyncio
import gzip
import re
import time
from contextlib import AsyncExitStack

import pytest
from tornado.httpclient import AsyncHTTPClient

from benchmarks import rig
from benchmarks.student import student
from swarm_lab.runtime.queue import Queue
from swarm_lab.serving.process import visitor_limit

LIMIT = 5


def get(url, **options):
    options = {"follow_redirects": False, "request_timeout": 120} | options

    async def fetch():
        return await AsyncHTTPClient().fetch(url, raise_error=False, **options)

    return rig.apart(fetch())


def test_the_queue_calls_in_order_and_passes_over_those_who_left():
    async def crowd():
        queue, order = Queue(), []
        tickets = [queue.join() for _ in range(5)]
        queue.leave(tickets.pop(2))
        assert [queue.place(ticket) for ticket in tickets] == [1, 2, 3, 4]

        async def visit(index):
            await tickets[index].called.wait()
            await asyncio.sleep(0.002)
            assert not any(later.called.is_set() for later in tickets[index + 1 :])
            order.append(index)
            queue.leave(tickets[index])

        await asyncio.gather(*map(visit, (3, 1, 0, 2)))
        return order, len(queue)

    assert rig.apart(crowd()) == ([0, 1, 2, 3], 0)


@pytest.mark.parametrize("text", ["0", "-3", "many", "", "1e3"])
def test_a_bad_limit_is_explained(text, monkeypatch):
    monkeypatch.setenv("SWARM_LAB_MAX_VISITORS", text)
    with pytest.raises(ValueError, match="SWARM_LAB_MAX_VISITORS must be a whole number"):
        visitor_limit()


async def fill_the_room(url):
    """Returns the pages that the visitors were sent."""
    async with AsyncExitStack() as room:
        inside = await asyncio.gather(
            *(room.enter_async_context(student(url, "view=phase")) for _ in range(LIMIT))
        )
        refused = await AsyncHTTPClient().fetch(url, raise_error=False)
        assert refused.code == 503 and refused.headers["Retry-After"] == "10"
        assert b"The room is full" in refused.body and b"takes 5 visitors" in refused.body
        for visitor in inside:
            await visitor.use("sliders", "sigma", 0.5)
    return [visitor.page for visitor in inside]


def test_a_password_comes_before_the_queue(tmp_path):
    options = "--basic-auth", "bees", "--cookie-secret", "s" * 40
    with rig.panel_serve(tmp_path / "log", *options) as server:
        assert "login" in get(server.url).headers["Location"]
    assert not server.complaints()


@pytest.mark.thorough
def test_a_server_behind_a_prefix(tmp_path):
    env = {"SWARM_LAB_MAX_VISITORS": str(LIMIT)}
    with rig.panel_serve(tmp_path / "log", "--prefix", "bees", env=env) as server:
        base = server.url.removesuffix("app") + "bees/"
        assert get(f"{base}app/?lam=0.3").headers["Location"] == "../app?lam=0.3"
        assert get(f"{base}?lam=0.3").headers["Location"] == "./app?lam=0.3"

        pages = rig.apart(fill_the_room(f"{base}app"))
        places = [re.findall(r"<script>showPlace\((\d+)", page) for page in pages]
        assert any(places) and all(p == sorted(p, reverse=True) for p in places)
        assert all(("letIn()<" in page) == bool(p) for page, p in zip(pages, places, strict=True))

        deadline = time.monotonic() + 10  # Bokeh alone would keep their places for half a minute.
        while (page := get(f"{base}app")).code == 503 and time.monotonic() < deadline:
            time.sleep(0.2)
        assert page.code == 200
        said = server.log.read_text()
        assert said.count("The room is full, at 5") == 1 and "503 GET" not in said

        scripts, sent = re.findall(r'<script[^>]* src="([^"]+)"', page.body.decode()), 0
        assert len(scripts) >= 3 and not any("bokeh-gl" in script for script in scripts)
        for script in scripts:
            plain = get(base + script, decompress_response=False)
            asking = {"Accept-Encoding": "gzip"}
            small = get(base + script, decompress_response=False, headers=asking)
            assert gzip.decompress(small.body) == plain.body
            assert ("max-age" in small.headers["Cache-Control"]) == ("?v=" in script)
            assert get(base + script, headers={"If-None-Match": small.headers["Etag"]}).code == 304
            sent += len(small.body)
        assert sent < 800_000
        assert get(f"{base}static/js/bokeh-none.min.js").code == 404
        assert not [line for line in server.complaints() if "WARNING" not in line]
