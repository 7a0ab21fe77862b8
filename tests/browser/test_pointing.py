"""Pointing at a mark, or tapping it, names it and gives its value."""

import pytest
from playwright.sync_api import expect

import swarm_core as sc

_PIXEL = """([name, x, y]) => {
  const plot = Bokeh.index.find_one(figureNamed(name))
  plot.el.scrollIntoView({block: "center"})
  const {left, top} = plot.canvas_view.el.getBoundingClientRect()
  return [left + plot.frame.x_scale.compute(x), top + plot.frame.y_scale.compute(y)]
}"""

#: As in iOS 16.
NO_POPOVERS = """
for (const name of ["popover", "showPopover", "hidePopover", "togglePopover"]) {
  delete HTMLElement.prototype[name]
}
delete HTMLButtonElement.prototype.popoverTargetElement
"""


def percent(share):
    return f"{round(100 * share, 1):g}%"


@pytest.mark.parametrize("finger", [False, True], ids=["mouse", "finger on an old phone"])
def test_a_line_a_cell_and_a_bar_say_what_they_are(server, visitor, finger):
    phone = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True} if finger else {}
    guest = visitor(**phone)
    guest.context.add_init_script(NO_POPOVERS if finger else "")
    page = guest.open(f"{server.url}?runs=1&side=10&start=random&n=20&lam=0.5").page
    tip = page.get_by_role("tooltip")

    def point(plot, x, y):
        page.evaluate(_PIXEL, [plot, x, y])
        page.wait_for_timeout(100)  # A scroll puts the tip away.
        (page.touchscreen.tap if finger else page.mouse.move)(*page.evaluate(_PIXEL, [plot, x, y]))
        return " ".join(tip.all_inner_texts())

    def assert_reads(plot, x, y, name, *values):
        """It points again and again, because a new tab's plot may still be finding its size."""
        for _ in range(40):
            if name in (said := point(plot, x, y)):
                break
        assert all(part in said for part in (name, *values)), (plot, said)

    share = percent(height := sc.fixed_point(sc.Swarm(lam=0.65))[5])
    assert_reads("stationary", 0.65, height, "Site 5 ★, theory", f"bees: {share}", "λ: 0.65")
    point("stationary", 0.1, 0.9)
    expect(tip).to_have_count(0)

    states = guest.plotted("lattice")["cells"]["image"][0]
    for row, column in ((1, 7), (8, 2), (5, 5)):
        state = states[10 * row + column]
        name, share = f"Site {state}" if state else "Passive", f"{states.count(state)}% of the bees"
        assert_reads("lattice", (column + 0.5) / 10, (row + 0.5) / 10, name, share)
    if finger:
        entry = guest.button("Run as GIF")
        expect(entry).to_have_count(0)
        guest.button("Take away: Bees on a lattice").tap()
        with page.expect_download():
            entry.tap()
        expect(entry).to_have_count(0)
        return

    guest.show("wins")
    guest.settle()
    chance = sc.win_probabilities(sc.Swarm(lam=0.5, n=20), "exact")[3]
    assert_reads("wins", 4.28, chance / 2, "Site 4, exact", f"{chance:.1%}")

    guest.show("phase")
    guest.settle()
    *_, second, best = sorted(sc.fixed_point(sc.Swarm(lam=0.7, mu=0.3))[1:])
    assert_reads("phase", 0.7, 0.3, "λ: 0.7", "μ: 0.3", percent(best - second))
