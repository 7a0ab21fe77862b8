"""The opening tab."""

import io

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

import swarm_core as sc
from swarm_lab.plots.style import COLOURS

PLOTS = ("trajectories", "stationary", "fluctuations")


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.thorough
def test_each_main_slider_moves_the_plots_from_the_keyboard(visit, model):
    guest = visit(f"model={model}&runs=3")
    for name in ("λ Copying", "μ Ignoring", "σ Misjudging", "N Number"):
        before = [guest.plotted(plot) for plot in PLOTS]
        guest.page.get_by_role("slider", name=name).press("PageUp")
        guest.settle()
        for plot, old in zip(PLOTS, before, strict=True):
            assert guest.plotted(plot) != old, (name, plot)


def test_every_other_control_has_an_effect_or_says_why_not(visit):
    guest = visit("runs=3&horizon=200")
    changes = {"start": "random", "runs": 1, "horizon": 100, "seed": 7, "update": "sequential"}
    for key, value in (changes | {"model": "les"}).items():
        before = guest.plotted("trajectories")
        guest.set(key, value)
        guest.settle()
        assert guest.plotted("trajectories") != before, key
    before = guest.plotted("trajectories")
    guest.button("New swarm").click()
    guest.settle()
    assert guest.plotted("trajectories")["simulation"] != before["simulation"]
    expect(guest.item("update").locator("select")).to_be_disabled()
    expect(guest.item("update")).to_contain_text("Not used")


def test_the_page_shows_the_librarys_numbers(visit):
    guest = visit("lam=0.6&mu=0.2")
    final = sc.fixed_point(sc.Swarm(lam=0.6, mu=0.2))
    ends = [line[-1] for line in guest.plotted("trajectories")["theory"]["ys"]]
    assert ends == pytest.approx(final, abs=1e-3)
    expect(guest.item("headline")).to_contain_text(f"Site 5, the best, wins with {final[5]:.0%}")


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_all_four_plots_fit_on_the_screen(visit, size):
    guest = visit("scenario=fig2&runs=2", width=size[0], height=size[1])
    boxes = [plot.bounding_box() for plot in guest.page.locator(".bk-Figure").all()]
    assert len(boxes) == 4
    for box in boxes:
        assert box["height"] > 200
        assert box["x"] + box["width"] <= size[0] and box["y"] + box["height"] <= size[1]
    assert guest.page.evaluate("document.documentElement.scrollHeight") <= size[1]


def test_the_lattice_plays_is_steered_pauses_steps_and_resets(visit):
    guest = visit("runs=1&side=30")
    expect(guest.page.get_by_text("30 × 30 = 900 bees, whatever N is")).to_be_visible()
    opening = guest.plotted("lattice")
    assert len(set(opening["cells"]["image"][0])) > 2 and guest.step() == 300
    guest.button("Play").click()
    reached = guest.until(lambda: (step := guest.step()) > 400 and step)
    guest.set("lam", 0.99)
    guest.button("Pause").click()
    guest.settle()
    paused, picture = guest.step(), guest.plotted("lattice")
    assert paused >= reached and picture != opening
    guest.page.wait_for_timeout(500)
    assert (guest.step(), guest.plotted("lattice")) == (paused, picture)
    guest.button("Step").click()
    guest.until(lambda: guest.step() == paused + 1)
    guest.button("Reset").click()
    guest.until(
        lambda: guest.step() == 0 and not any(guest.plotted("lattice")["cells"]["image"][0])
    )


def test_each_cell_is_painted_in_the_colour_of_its_bee(visit):
    guest = visit("runs=1&side=10&start=random")
    guest.button("Step").click()
    guest.until(lambda: guest.step() == 301)
    states = np.reshape(guest.plotted("lattice")["cells"]["image"][0], (10, 10))[::-1]
    wanted = np.array([ImageColor.getrgb(colour) for colour in COLOURS])[states]

    def painted():
        shot = Image.open(io.BytesIO(guest.page.locator(".square .bk-Figure").screenshot()))
        return np.array(shot.convert("RGB").resize((10, 10), Image.Resampling.NEAREST))

    assert len(np.unique(states)) > 3
    guest.until(lambda: np.array_equal(painted(), wanted))


def test_a_refused_value_is_explained_and_changes_nothing(visit):
    guest = visit("runs=2")
    before = [guest.plotted(plot) for plot in PLOTS]
    guest.page.get_by_text("Sites (5)").click()
    for key, typed, words in [
        ("qualities:1", "0", "Site 2's quality must be"),
        ("discovery:0", "0.9", "sum to at most 1"),
        ("q0", "5", "stop rate of site 1 must be at most 1"),
        ("lam", "<b>", "λ must be a number, not '<b>'"),
    ]:
        control = guest.page.locator(f'[data-key="{key}"]').locator("input[type=text]")
        control.fill(typed)
        control.press("Enter")
        expect(guest.page.locator(f'[data-key="{key}"] small')).to_contain_text(words)
    assert [guest.plotted(plot) for plot in PLOTS] == before


def test_sites_can_be_added_and_removed(visit):
    guest = visit("runs=1&qualities=3,5,7")
    guest.page.get_by_text("Sites (3)").click()
    guest.button("Remove site 3").click()
    expect(guest.item("headline")).to_contain_text("Site 2, the best")
    expect(guest.button("Remove site 1")).to_be_disabled()
    guest.button("Add a site").click()
    guest.settle()
    assert len(guest.plotted("fluctuations")["gaussian"]["xs"]) == 3


def test_a_zoom_survives_a_slider_but_not_a_change_of_axis(visit):
    guest = visit("runs=2")
    limits = "(r => [r.start, r.end])(figureNamed('stationary').x_range)"
    whole, plot = guest.page.evaluate(limits), guest.page.locator(".bk-Figure").nth(1)
    plot.hover()
    plot.locator(".bk-tool-icon-auto-box-zoom, .bk-tool-icon-box-zoom").click()
    box, mouse = plot.bounding_box(), guest.page.mouse
    mouse.move(box["x"] + 150, box["y"] + 60)
    mouse.down()
    mouse.move(box["x"] + 300, box["y"] + 160, steps=5)
    mouse.up()
    zoomed = guest.until(lambda: (now := guest.page.evaluate(limits)) != whole and now)
    guest.set("mu", 0.5)
    guest.settle()
    assert guest.page.evaluate(limits) == zoomed
    guest.set("sweep", "mu")
    guest.settle()
    assert guest.page.evaluate(limits) == whole


def test_visitors_share_nothing_and_later_visits_need_no_internet(visit):
    first, second = visit("runs=2"), visit("runs=2")
    before = second.plotted("trajectories")
    first.set("lam", 0.1)
    first.button("Play").click()
    first.until(lambda: first.step() > 300)
    for guest in (second, visit("runs=2")):
        assert (guest.value("lam"), guest.step()) == ("0.8", 300)
        assert guest.plotted("trajectories") == before


def test_a_scenario_begins_unzoomed_and_with_the_lattices_head_start(visit):
    guest = visit("runs=1&side=100")
    x_range = "figureNamed('stationary').x_range"
    whole = guest.page.evaluate(f"{x_range}.start")
    guest.page.evaluate(f"{x_range}.setv({{start: 0.5}})")
    guest.button("Play").click()
    guest.until(lambda: guest.step() > 300)
    guest.set("scenario", "fig7")
    guest.until(lambda: guest.step() == 300 and guest.page.evaluate(f"{x_range}.start") == whole)
    expect(guest.button("Play")).to_be_visible()
