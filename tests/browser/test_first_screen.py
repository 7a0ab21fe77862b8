"""What a newcomer meets: a question, its answer and few controls, on a screen of any size."""

import pytest
from playwright.sync_api import expect

from swarm_lab.ui.controls import FOLDED

LIGHT_WORK = "runs=3&side=40"


def test_the_first_screen_asks_answers_and_keeps_rare_controls_folded(visit):
    guest = visit("horizon=4000")
    expect(guest.item("question")).to_contain_text("choose the best nest site")
    lead, detail = guest.item("headline").locator("span").all()
    expect(lead).to_have_text("Site 5, the best, wins with 84% of the bees.")
    expect(detail).to_have_css("font-weight", "400")
    expect(guest.page.get_by_text("slowly: at step 300, site 5 is still short")).to_be_visible()

    def in_sight():
        return [key for key in FOLDED if guest.item(key).count()]

    assert in_sight() == ["horizon"]
    guest.item("horizon").locator("[type=range]").press("ArrowRight")  # To its default.
    guest.settle()
    expect(guest.item("horizon").locator("[type=text]")).to_have_value("5,000")
    guest.item("question").click()
    assert in_sight() == []
    guest.button("New swarm").click()
    expect(guest.item("seed")).to_be_visible()
    guest.item("rare").locator("summary").click()
    assert in_sight() == [*FOLDED]


def test_who_wins_offers_a_contest_only_while_there_is_none(visit):
    guest = visit("view=wins")
    offer = guest.page.get_by_role("button", name="No contest?")
    offer.dblclick()
    expect(guest.item("headline")).to_contain_text("leads 66% of the time")
    expect(offer).to_have_count(0)


def test_on_a_small_phone_the_sliders_take_under_a_fifth_of_the_screen(visit):
    guest = visit(LIGHT_WORK, width=320, height=568, has_touch=True, is_mobile=True)
    assert guest.page.locator(".sliders").bounding_box()["height"] < 568 / 5
    assert guest.page.evaluate("document.documentElement.scrollWidth") == 320


@pytest.mark.parametrize(
    ("query", "width", "height", "least"),
    [("view=how", 568, 320, 220), ("", 640, 300, 200), ("present=trajectories", 640, 300, 140)],
)
def test_on_a_low_screen_a_whole_plot_stands_beside_the_sliders(visit, query, width, height, least):
    page = visit(f"{LIGHT_WORK}&{query}", width=width, height=height).page
    picture = page.get_by_role("main").get_by_role("img").first
    if "present" not in query:
        picture.scroll_into_view_if_needed()
    plot, sliders = picture.bounding_box(), page.locator(".sliders").bounding_box()
    assert plot["height"] >= least and -1 <= plot["y"] <= height - plot["height"] + 1
    assert sliders["x"] + sliders["width"] <= plot["x"]
    for slider in page.locator(".sliders [type=range]").all():
        expect(slider).to_be_in_viewport(ratio=1)
