"""The meadow in the browser."""

import numpy as np
from playwright.sync_api import expect

import swarm_core as sc
from swarm_lab.plots.style import COLOURS

_PLACES = "e => e.meadow.bees.map(({x, y}) => [x, y])"
#: How many pixels of the meadow have each colour.
_PIXELS = """({meadow: {canvas, pen}}, colours) => {
  const {data} = pen.getImageData(0, 0, canvas.width, canvas.height), found = new Map()
  for (let at = 0; at < data.length; at += 4) {
    const colour = data[at] << 16 | data[at + 1] << 8 | data[at + 2]
    found.set(colour, (found.get(colour) ?? 0) + 1)
  }
  return colours.map((colour) => found.get(parseInt(colour.slice(1), 16)) ?? 0)
}"""


def test_the_tour_draws_the_models_bees_and_leads_to_the_dashboard(visit):
    guest = visit("view=how&n=200&seed=3", reduced_motion="reduce")
    meadow = guest.page.locator(".meadow")

    def counts():
        return meadow.evaluate("e => e.meadow.counts()")

    assert counts() == [1, 0, 0, 0, 0, 0]
    for part in (2, 3):
        guest.button("Next").click()
        expect(guest.item("place")).to_have_text(f"Part {part} of 5")
    guest.settle()
    assert guest.step() == 0 and guest.value("lam") == "0.8"  # It did not start by itself.
    guest.button("Fastest").click()
    guest.button("Play").click()
    guest.until(lambda: guest.step() > 600)
    guest.button("Pause").click()
    guest.settle()

    def agrees():
        world = sc.WellMixed(sc.Swarm(n=200), seed=3)
        world.advance(guest.step())
        return counts() == np.bincount(world.states, minlength=6).tolist()

    guest.until(agrees)
    drawn = counts()
    assert f"site 5, quality 10: {drawn[5]}." in meadow.locator("canvas").get_attribute(
        "aria-label"
    )
    places = meadow.evaluate(_PLACES)
    assert len({tuple(place) for place in places}) == 200
    painted = meadow.evaluate(_PIXELS, list(COLOURS[1:6]))
    assert np.argmax(painted) == np.argmax(drawn[1:])

    meadow.click(position=dict(zip("xy", places[42], strict=True)))
    guest.until(lambda: meadow.evaluate("e => e.meadow.scene.focus") == 42)
    expect(guest.item("rule").locator("[aria-current]")).to_have_count(1)
    for label in ("Next", "Next", "Open the dashboard"):
        guest.button(label).click()
        guest.settle()
    expect(guest.page.get_by_role("tab", name="Decision")).to_have_attribute(
        "aria-selected", "true"
    )


def test_the_lone_scout_sets_off_by_herself_and_a_paused_meadow_stops_painting(visit):
    guest = visit("view=how&discovery=0.2")
    meadow = guest.page.locator(".meadow")
    guest.until(lambda: meadow.evaluate("e => e.meadow.counts()[0]") == 0)
    guest.button("Pause").click()

    def rests():
        before = meadow.evaluate("e => e.meadow.painted")
        guest.page.wait_for_timeout(400)
        return meadow.evaluate("e => e.meadow.painted") == before

    guest.until(rests)
    assert meadow.evaluate("({meadow: {bees: [bee], plan}}) => plan.places.includes(bee.goal)")
