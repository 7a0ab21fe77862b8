"""A lecturer names a site, spoils it, and reads what follows."""

from playwright.sync_api import expect

_PIXEL = """([x, y]) => {
  const plot = Bokeh.index.find_one(figureNamed("trajectories"))
  const {left, top} = plot.canvas_view.el.getBoundingClientRect()
  return [left + plot.frame.x_scale.compute(x), top + plot.frame.y_scale.compute(y)]
}"""
NAME = "<b>Elm</b> {x}"


def test_a_name_and_a_change_are_typed_shown_and_kept_in_the_link(visit):
    guest = visit("runs=1&side=10&n=60&horizon=500")
    page, headline = guest.page, guest.item("headline")
    expect(guest.item("names:4")).to_have_count(0)
    guest.item("sites").locator("summary").first.click()
    expect(guest.item("change_at")).to_have_count(0)
    page.get_by_label("Site 5 name").fill(NAME)
    guest.item("change").locator("summary").click()
    spoil = page.get_by_label("Elm</b>").nth(3)
    expect(spoil).to_have_attribute("placeholder", "10")
    spoil.fill("1")
    spoil.press("Enter")
    expect(headline).to_contain_text(f"step 200, an infinite swarm switches from {NAME} to site 4")

    guest.set("change_at", "-3")
    expect(guest.item("change_at")).to_contain_text("whole number from 0 to 25,000, not -3")
    guest.settle()
    theory = guest.plotted("trajectories")["theory"]
    page.mouse.move(*page.evaluate(_PIXEL, [theory["xs"][-1][2], theory["ys"][-1][2]]))
    expect(page.get_by_role("tooltip")).to_contain_text(NAME)
    expect(page.get_by_role("tooltip")).to_contain_text("Time in steps: 202")

    guest.until(lambda: "change_at=200" in page.url)
    guest.open(page.url)
    expect(headline).to_contain_text(f"switches from {NAME}")
