"""Checks that the server which the README's first line started shows a live page."""

import sys
from pathlib import Path

from playwright.sync_api import expect

COMPILING_MS = 300_000
ROOT = Path(__file__).parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "tests")]

from benchmarks import rig  # noqa: E402
from browser.visitor import Visitor  # noqa: E402

with rig.chromium() as browser:
    guest = Visitor(browser)
    guest.page.goto("http://localhost:5006/")
    guest.item("headline").wait_for()
    expect(guest.page.locator("progress:visible")).to_have_count(0, timeout=COMPILING_MS)
    before = guest.item("headline").inner_text()
    guest.set("lam", 0)
    guest.until(lambda: guest.item("headline").inner_text() != before)
    guest.until(lambda: guest.plotted("trajectories")["simulation"]["y"])
    assert not guest.faults, guest.faults
    print(f"The page is live: {before}")
