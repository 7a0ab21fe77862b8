"""Scenarios, and the tabs beyond the first."""

import pytest
from playwright.sync_api import expect

from swarm_lab import SCENARIOS
from swarm_lab.models.law import NO_SEARCH
from swarm_lab.state.settings import TABS


def charts(tab):
    """Its plots but the meadow, which has tests of its own."""
    return [plot for plot in TABS[tab] if plot not in ("meadow", "sites")]


def has_marks(layers):
    return any(len(next(iter(columns.values()))) for columns in layers.values())


def play_until(guest, step):
    guest.button("Play").click()
    guest.until(lambda: guest.step() >= step)
    guest.button("Pause").click()
    guest.settle()


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.thorough
def test_every_scenario_gives_advice_and_draws_its_tab(visit, model):
    guest = visit("runs=1")
    # The original model gets one scenario of each tab.
    by_tab = {each.settings.get("view"): name for name, each in SCENARIOS.items()}
    for name in by_tab.values() if model == "les" else SCENARIOS:
        scenario = SCENARIOS[name]
        guest.set("scenario", name)
        expect(guest.item("advice")).to_contain_text(scenario.notice)
        guest.set("model", model)
        expect(guest.page.locator("[aria-busy=true], .stale:visible")).to_have_count(0)
        assert guest.value("lam") == f"{scenario.settings.get('lam', 0.8):g}"
        for plot in charts(scenario.settings.get("view", "decision")):
            guest.until(lambda plot=plot: has_marks(guest.plotted(plot)))


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.thorough
def test_every_tab_follows_the_sliders(visit, model):
    guest = visit(f"model={model}&view=phase&n=100&space_side=20&nodes=30&speed=50&start=random")
    for number, tab in enumerate(("phase", "wins", "space", "networks", "live")):
        guest.show(tab)
        guest.settle()
        before = {plot: guest.plotted(plot) for plot in charts(tab)}
        guest.set("lam", 0.2 + number / 8)
        guest.settle()
        if tab in ("space", "networks", "live"):
            play_until(guest, 10)
        for plot, old in before.items():
            assert guest.plotted(plot) != old, plot


def test_a_click_on_the_phase_diagram_moves_the_sliders(visit):
    guest = visit("view=phase")
    frame = guest.page.locator(".bk-CartesianFrame").bounding_box()
    guest.page.mouse.click(frame["x"] + frame["width"] * 0.3, frame["y"] + frame["height"] * 0.4)
    guest.until(lambda: guest.value("lam") != "0.8")
    clicked = [float(guest.value(key)) for key in ("lam", "mu")]
    assert clicked == pytest.approx([0.29, 0.6], abs=0.02)
    marker = guest.plotted("phase")["marker"]
    assert marker["x"] + marker["y"] == pytest.approx(clicked)
    for colour, label in (("best", "50%"), ("relaxation", "1,000")):
        guest.set("colour", colour)
        guest.settle()
        assert label in guest.plotted("phase")["levels"]["text"]


def test_the_limits_of_the_theory_are_said_on_screen(visit):
    guest = visit("view=wins&n=20000")
    expect(guest.page.get_by_text("exact law stops at 10,000 bees").first).to_be_visible()
    guest.set("model", "les")
    expect(guest.page.get_by_text("Gaussian (approx.)").first).to_be_visible()
    guest.set("lam", 1)
    expect(guest.page.get_by_text(NO_SEARCH.rstrip(".")).first).to_be_visible()


def test_each_network_is_drawn_and_has_its_own_knobs(visit):
    guest, seen = visit("view=networks&nodes=40"), []
    knobs = {"small_world": "rewiring", "ring": "reach", "random": "degree"}
    for graph, knob in (knobs | {"scale_free": "attachments"}).items():
        guest.set("graph", graph)
        for value in (None, 1 if knob == "rewiring" else 3):
            if value:
                guest.set(knob, value)
            seen.append(guest.until(lambda: (n := guest.plotted("network")) not in seen and n))
            assert len(seen[-1]["bees"]["x"]) == 40


def test_spoiling_the_best_site_in_mid_run_changes_the_swarms_mind(visit):
    guest = visit("view=live&start=fixed_point&speed=1000")
    guest.button("Play").click()
    before = guest.until(guest.step)
    guest.set("qualities:4", 2)
    guest.until(lambda: guest.plotted("live")["shares"]["ys"][4][-1] > 0.7)
    shown = guest.plotted("live")
    assert guest.step() > before and shown["shares"]["ys"][5][0] > 0.7
    labels = shown["labels"]["text"] + shown["early_labels"]["text"]
    assert [label.strip() for label in labels] == ["site 5 quality → 2"]


def test_a_pin_stays_as_a_faint_trace(visit):
    guest = visit("runs=2")
    pinned = guest.plotted("trajectories")["theory"]["ys"]
    guest.button("Pin").click()
    guest.set("lam", 0.3)
    guest.settle()
    lines = guest.plotted("trajectories")["theory"]
    assert lines["ys"][:6] == pinned and lines["ys"][-6:] != pinned
    assert max(lines["alpha"][:6]) < 0.5 and min(lines["alpha"][-6:]) == 1
    expect(guest.item("pinned")).to_contain_text("λ = 0.8")
    guest.button("Unpin").click()
    guest.settle()
    assert len(guest.plotted("trajectories")["theory"]["ys"]) == 6


def test_presenter_mode_and_the_dark_theme(visit):
    guest = visit("runs=2")
    axis = "figureNamed('stationary').below[0].axis_label_text_"
    size, ink = (guest.page.evaluate(axis + name) for name in ("font_size", "color"))
    guest.button("Switch to the dark theme").click()
    guest.button("Present: The long run").click()
    expect(guest.page.locator(".bk-Figure:visible")).to_have_count(1)
    expect(guest.page.get_by_role("slider")).to_have_count(4)
    guest.until(lambda: int(guest.page.evaluate(axis + "font_size")[:-2]) > 1.3 * int(size[:-2]))
    assert guest.page.locator(".bk-Figure:visible").bounding_box()["width"] > 1300
    assert int(guest.page.evaluate(axis + "color")[1:3], 16) > 200 > int(ink[1:3], 16)
    guest.page.keyboard.press("Escape")
    expect(guest.page.locator(".bk-Figure:visible")).to_have_count(4)
