"""How many frames a second the meadow paints in Chromium."""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from . import rig
from .table import Row, require, rounded

SECONDS, TARGET = 5, 50
CASES = {
    "How it works, 200 bees": "view=how&part=3&n=200",
    "Live swarm, 200 bees": "view=live&n=200",
}
_COUNT = "element => [element.meadow.painted, performance.now() / 1000]"


def rows() -> Iterator[Row]:
    with (
        TemporaryDirectory() as logs,
        rig.chromium() as browser,
        rig.panel_serve(Path(logs, "log")) as server,
    ):
        for work, query in CASES.items():
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                context.set_default_timeout(120_000)
                page = context.new_page()
                page.goto(f"{server.url}?{query}&start=random")
                meadow = page.locator(".meadow:visible")
                meadow.wait_for()
                if "view=live" in query:  # How it works starts by itself.
                    page.get_by_role("button", name="Play").click()
                page.get_by_text("Step 0", exact=True).wait_for(state="hidden")
                time.sleep(1)
                before, began = meadow.evaluate(_COUNT)
                time.sleep(SECONDS)
                after, ended = meadow.evaluate(_COUNT)
                drawn = sum(meadow.evaluate("element => element.meadow.counts()"))
            require(drawn == 200, f"the meadow drew {drawn} bees")
            rate = (after - before) / (ended - began)
            result = f"{rounded(rate)} a second"
            yield Row(f"{work}: painted frames", result, "", "", str(TARGET), rate >= TARGET)
        require(not server.complaints(), server.log.read_text())
