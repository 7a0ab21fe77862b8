import os
from pathlib import Path

import pytest

from benchmarks import rig
from browser.visitor import Visitor


@pytest.fixture(scope="session")
def browser():
    if not rig.chromium_path():
        (pytest.fail if os.environ.get("SWARM_LAB_NEED_BROWSER") else pytest.skip)(rig.NO_BROWSER)
    with rig.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    setup = "--setup", str(Path(__file__).with_name("fewer_runs.py"))
    with rig.panel_serve(tmp_path_factory.mktemp("server") / "log", *setup) as server:
        yield server


@pytest.fixture
def full_server(browser, tmp_path):
    """One that simulates as many runs as the library does."""
    with rig.panel_serve(tmp_path / "log") as server:
        yield server
    assert not server.complaints()


@pytest.fixture
def visitor(browser):
    """Makes visitors, and fails the test if one of them met an error."""
    made = []

    def make(**options):
        made.append(Visitor(browser, **options))
        return made[-1]

    yield make
    faults = [fault for each in made for fault in each.faults]
    for each in made:
        each.context.close()
    assert not faults


@pytest.fixture
def visit(server, visitor):
    """Opens the dashboard with a query, and fails the test if the server complained."""
    before = len(server.complaints())
    yield lambda query="", **options: visitor(**options).open(f"{server.url}?{query}")
    assert not server.complaints()[before:], server.log.read_text()[-4000:]
