"""Where the page is really shown: in a slide, and on a phone."""

import pytest
from playwright.sync_api import expect

from benchmarks import rig

SLIDE = """<iframe width=760 height=480 style="border: 0" src="{address}"></iframe>
<script>
  const heard = []
  document.addEventListener("keydown", (event) => heard.push([event.key, event.keyCode]))
</script>"""


def documented_line():
    manual = (rig.ROOT / "docs" / "dashboard.md").read_text(encoding="utf-8")
    return next(line for line in manual.splitlines() if line.startswith("<script>"))


@pytest.mark.parametrize("slides_host", ["localhost", "127.0.0.1"], ids=["same", "other origin"])
def test_a_slide_shows_the_whole_plot_and_keeps_its_clicker(server, visitor, slides_host):
    guest = visitor()
    guest.watch_texts()
    page = guest.page
    page.goto(
        server.url.replace("/app", "/static/js/bokeh-gl.min.js").replace("localhost", slides_host)
    )
    page.set_content(SLIDE.format(address=f"{server.url}?present=phase") + documented_line())
    slide = page.frame_locator("iframe")
    expect(slide.get_by_text("At the red dot")).to_contain_text("%")
    frame = page.frames[1]
    guest.until(lambda: frame.evaluate("audit()")["wordsInPlots"] > 16)
    assert frame.evaluate("audit()")["faults"] == []
    slider = slide.get_by_role("slider", name="λ")
    for part in (slide.locator(".bk-Figure"), slider):
        expect(part).to_be_in_viewport(ratio=1)
    assert slide.locator(".bk-Figure").bounding_box()["height"] > 280

    presses = [["PageDown", 34], ["PageUp", 33]]
    for count, (key, _) in enumerate(presses, 1):
        slider.click()
        clicked = slider.input_value()
        page.keyboard.press(key)
        guest.until(lambda count=count: page.evaluate("heard") == presses[:count])
        assert slider.input_value() == clicked
    slider.press("ArrowRight")
    assert float(slider.input_value()) == pytest.approx(float(clicked) + 0.01)
    assert page.evaluate("heard") == presses


def swipe(guest, start, end):
    touch = guest.context.new_cdp_session(guest.page)

    def send(kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    send("touchStart", start)
    for step in range(1, 9):
        send("touchMove", [a + (b - a) * step / 8 for a, b in zip(start, end, strict=True)])
        guest.page.wait_for_timeout(20)
    send("touchEnd")
    guest.settle()


def test_a_finger_scrolls_past_a_slider_or_moves_it(visit):
    guest = visit("runs=1", width=390, height=844, has_touch=True, is_mobile=True)
    slider = guest.page.get_by_role("slider", name="σ")

    def along(part):
        box = slider.bounding_box()
        return box["x"] + part * box["width"], box["y"] + box["height"] / 2

    x, y = along(0.5)
    swipe(guest, (x, y), (x + 6, y - 110))
    assert guest.page.evaluate("scrollY") > 50
    assert (guest.value("sigma"), slider.input_value()) == ("0", "0")
    top = float(slider.get_attribute("max"))
    swipe(guest, along(0.05), along(0.75))
    assert float(guest.value("sigma")) == pytest.approx(0.75 * top, abs=0.07 * top)
    guest.page.touchscreen.tap(*along(0.25))
    guest.settle()
    assert float(guest.value("sigma")) == pytest.approx(0.25 * top, abs=0.07 * top)
