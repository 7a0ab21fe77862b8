"""The Stop signals and Quorum tabs answer their sliders and clicks."""

import pytest
from playwright.sync_api import expect

_PLACE = """([name, x, y]) => {
  const view = [...Bokeh.index.all_views()].findLast(
    ({model}) => model.type === "Figure" && model.name === name)
  const {left, top} = view.el.getBoundingClientRect()
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""


def click(visitor, plot, x, y):
    visitor.page.mouse.click(*visitor.page.evaluate(_PLACE, [plot, x, y]))


def test_the_sliders_and_clicks_of_both_tabs(visit):
    lecturer = visit("view=signals&runs=2&horizon=200&n=100")
    headline = lecturer.item("headline")
    expect(headline).to_contain_text("Deadlock")
    lecturer.item("own_stop").locator("input[type=range]").press("End")
    expect(headline).to_contain_text("The deadlock breaks")
    lecturer.settle()
    assert len(lecturer.plotted("pitchfork")["stable"]["x"]) == 2
    click(lecturer, "portrait", 0.2, 0.6)
    begun = pytest.approx([0.6], abs=0.02)
    lecturer.until(lambda: lecturer.plotted("portrait")["ends"]["y"][:1] == begun)

    lecturer.show("quorum")
    expect(headline).to_contain_text("median")
    lecturer.settle()
    lecturer.set("own_quorum", 0.25)
    expect(headline).to_contain_text("quorum of 25 bees (25%)")
    expect(lecturer.item("own_quorum")).to_contain_text("25 of the 100 bees")
    click(lecturer, "choices", 0.4, 0.5)
    expect(headline).to_contain_text("quorum of 40 bees")
