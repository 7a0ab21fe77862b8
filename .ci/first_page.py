"""Checks that the server which the README's first line started shows a live page."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "tests")]

from benchmarks import rig  # noqa: E402
from browser.visitor import Visitor  # noqa: E402

with rig.chromium() as browser:
    guest = Visitor(browser).open("http://localhost:5006/")
    before = guest.item("headline").inner_text()
    guest.set("lam", 0)
    guest.until(lambda: guest.item("headline").inner_text() != before)
    guest.until(lambda: guest.plotted("trajectories")["simulation"]["y"])
    assert not guest.faults, guest.faults
    print(f"The page is live: {before}")
