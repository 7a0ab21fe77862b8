"""Phones, keyboards, lost connections, a first start, and a visitor who tries everything."""

import itertools
import random
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks import rig
from swarm_lab.state.settings import TABS


def test_a_phone_gets_whole_plots_without_scrolling_sideways(visit):
    """`test_layout.py` has every tab at this width; here the browser also acts as a phone."""
    guest = visit("runs=1&n=50", width=390, height=800, has_touch=True, is_mobile=True)
    for tab in ("decision", "networks", "quorum"):
        guest.show(tab)
        figures = guest.page.locator(".bk-Figure:visible")
        guest.settle()
        expect(figures).to_have_count(len(TABS[tab]))
        for box in [figure.bounding_box() for figure in figures.all()]:
            assert min(box["width"], box["height"]) > 200 and box["x"] + box["width"] <= 390
        assert guest.page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_keyboard_alone_reaches_tabs_sliders_and_play(visit):
    guest = visit("runs=1")
    keyboard = guest.page.keyboard

    def tab_to(target):
        for _ in range(60):
            keyboard.press("Tab")
            if target.evaluate("e => e.matches(':focus')"):
                return
        raise AssertionError(f"Tab never reaches {target}")

    tab_to(guest.page.get_by_role("tab", name="Decision"))
    keyboard.press("Home")
    keyboard.press("ArrowRight")
    tab_to(guest.page.get_by_role("slider", name="λ Copying"))
    for _ in range(3):
        keyboard.press("ArrowLeft")
    guest.settle()
    assert guest.value("lam") == "0.77"
    expect(guest.page.get_by_role("heading", name="A running swarm")).to_be_visible()
    tab_to(guest.button("Play"))
    keyboard.press("Space")
    guest.until(guest.step)


@pytest.mark.thorough
def test_the_page_comes_back_with_its_settings(visitor, tmp_path):
    guest, port = visitor(), rig.free_port()
    with rig.panel_serve(tmp_path / "log", port=port) as server:
        guest.open(f"{server.url}?runs=2")
        guest.set("lam", 0.42)
        guest.button("New swarm").click()
        guest.settle()
        before = guest.plotted("trajectories")
    expect(guest.page.get_by_text("The connection was lost")).to_be_visible()
    with rig.panel_serve(tmp_path / "log", port=port):
        expect(guest.page.get_by_text("The connection was lost")).to_have_count(0)
        expect(guest.item("headline")).to_be_visible()
        guest.settle()
        assert guest.value("lam") == "0.42" and guest.plotted("trajectories") == before
        guest.set("lam", 0.9)
        guest.until(lambda: guest.plotted("trajectories") != before)
        guest.page.close()
    # The browser reports each attempt to reach the stopped server.
    guest.faults = [fault for fault in guest.faults if "ERR_CONNECTION" not in fault]


@pytest.mark.thorough
def test_theory_does_not_wait_for_the_compiler(visitor, tmp_path):
    guest = visitor()
    with rig.panel_serve(tmp_path / "log", env={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        guest.page.goto(f"{server.url}?model=les")
        expect(guest.page.get_by_text("The simulations are warming up").first).to_be_visible()
        shown = guest.plotted("trajectories")
        assert len(shown["theory"]["ys"]) == 6 and not shown["simulation"]["y"]
        guest.page.close()


def test_after_a_sleep_a_live_connection_is_kept_and_a_dead_one_replaced(server, visitor):
    guest = visitor()
    guest.page.clock.install()
    guest.open(f"{server.url}?view=phase&lam=0.3")
    guest.page.evaluate("window.firstPage = true")

    def sleep_and_wake():
        guest.page.clock.fast_forward("30:00")
        guest.page.wait_for_timeout(1500)
        guest.page.clock.fast_forward(10_000)

    sleep_and_wake()
    expect(guest.page.get_by_text("The connection was lost")).to_have_count(0)
    assert guest.page.evaluate("window.firstPage")
    guest.page.evaluate("WebSocket.prototype.send = () => {}")
    with guest.page.expect_event("load"):
        sleep_and_wake()
    guest.until(lambda: guest.value("lam") == "0.3")
    assert not guest.page.evaluate("window.firstPage")


@pytest.mark.thorough
def test_a_random_walk_ends_with_the_picture_of_a_fresh_page(visit):
    guest, rng = visit("runs=2", width=1000, height=600), random.Random(5)
    walk = Path(__file__).with_name("walk.js").read_text()
    seen = set()
    tabs = {tab: plots for tab, plots in TABS.items() if tab != "data"}  # No link carries data.
    for model, tab in zip(itertools.cycle(("les", "simplified")), tabs):
        guest.show(tab)
        guest.set("model", model)
        guest.until(lambda: not guest.page.locator("[aria-busy=true]").count())
        seen |= set(guest.page.evaluate(walk, [[rng.random(), rng.random()] for _ in range(8)]))
    assert {place.split()[0] for place in seen} == set(tabs)
    assert {place.split()[1] for place in seen} == {"les", "simplified"}
    guest.settle()
    guest.page.wait_for_timeout(400)  # The address bar follows a moment later.
    fresh = visit(guest.page.url.partition("?")[2], width=1000, height=600)
    for tab, plots in tabs.items():
        for each in (guest, fresh):
            each.show(tab)
            each.settle()
            for pause in each.button("Pause").all():
                pause.click()
            for reset in each.button("Reset").all():
                reset.click()
                each.until(lambda each=each: each.step() == 0)
            each.settle()
        assert guest.item("headline").inner_text() == fresh.item("headline").inner_text()
        for plot in plots:
            assert guest.plotted(plot) == fresh.plotted(plot), plot


@pytest.mark.thorough
def test_the_classroom_shows_its_address_and_lets_students_in(visitor, tmp_path):
    guest, port = visitor(), rig.free_port()
    command = [Path(sys.executable).with_name("swarm-lab"), "--no-show", "--port", str(port)]
    command += ["--classroom", "--address", "127.0.0.1"]
    with rig.running(command, port, tmp_path / "log", cwd=tmp_path) as server:
        guest.page.goto(f"{server.url}join")
        address = guest.page.locator("p").inner_text()
        assert address == f"http://127.0.0.1:{port}/" and address in server.log.read_text()
        assert "takes up to 400 visitors" in server.log.read_text()
        expect(guest.page.locator("svg")).to_be_visible()
        guest.open(f"{address}?runs=1").set("lam", 0)
        expect(guest.item("headline")).to_contain_text("of the time")
        guest.page.close()
        assert not server.complaints()
