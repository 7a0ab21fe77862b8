"""A talk, served and as one file, and a view as one file."""

import io
import shutil

import pytest
from PIL import Image
from playwright.sync_api import expect

import swarm_core as sc
import swarm_lab
from benchmarks import firefox, rig
from browser.test_opening import NO_ADOPTED_STYLES

TALK = """# Bees <b>decide</b>
With $x^2$, and ![a bee](bee.png)

## Guess
Will it $\\lambda$?

http://localhost:5006/app?present=phase&lam=0.5&controls=lam&verdict=hidden

## Patches
http://localhost:5006/app?present=lattice&side=20&horizon=60&controls=lam

## The meadow
http://localhost:5006/app?present=sites&horizon=20&controls=none
"""
SANDBOX = '<iframe sandbox="allow-scripts" width=760 height=480 style="border: 0" src="talk.html">'


@pytest.fixture(scope="module")
def folder(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("talk")
    Image.new("RGB", (40, 30), "orange").save(folder / "bee.png")
    (folder / "talk.md").write_text(TALK, "utf-8")
    (folder / "framed.html").write_text(SANDBOX)

    async def bake():
        swarm_lab.Talk(folder / "talk.md").save(folder / "talk.html", progress=False)

    rig.apart(bake())
    return folder


def play_through(guest):
    page = guest.page
    expect(page.get_by_role("heading", name="Bees <b>decide</b>")).to_be_visible()
    expect(page.locator("math:visible msup")).to_have_count(1)
    assert page.get_by_role("img", name="a bee").evaluate("e => e.naturalWidth") == 40
    for _ in range(2):  # The second time, it must have forgotten the first.
        page.keyboard.press("PageDown")
        expect(guest.item("reveal")).to_be_visible()
        assert guest.value("lam") == "0.5"
        slider = page.get_by_role("slider", name="λ")
        slider.press("End")
        guest.set("lam", 0.9)
        guest.settle()
        assert guest.plotted("phase")["marker"]["x"] == pytest.approx([0.9])
        expect(guest.item("headline")).to_have_count(0)
        slider.press("PageDown")
        expect(guest.item("headline")).to_contain_text("92%")
        assert guest.value("lam") == "0.9" and not guest.layout_faults()
        slider.press("PageUp")
        expect(guest.item("place")).to_have_text("1 / 4")
    for _ in range(2):
        guest.button("Next slide").click()
        guest.settle()
    guest.button("Step").click()
    guest.until(lambda: guest.step() == 1)
    guest.button("Play").click()
    guest.until(lambda: guest.step() >= 30)
    page.keyboard.press("PageDown")  # It has been played, so the clicker goes on.
    expect(guest.item("place")).to_have_text("4 / 4")
    guest.settle()
    page.keyboard.press("PageDown")
    guest.until(lambda: guest.step() > 0)
    page.keyboard.press("PageUp")
    guest.until(lambda: page.url.endswith("3"))
    page.reload()
    expect(page.get_by_role("heading", name="Patches")).to_be_visible()
    guest.settle()
    assert guest.step() == 0


@pytest.mark.thorough
def test_a_served_talk_follows_its_file(folder, visitor, tmp_path):
    file = shutil.copytree(folder, tmp_path / "copy") / "talk.md"
    with rig.swarm_lab(tmp_path / "log", "talk", str(file)) as server:
        guest = visitor(width=1280, height=620)
        guest.watch_texts()
        guest.page.goto(server.url)
        play_through(guest)
        file.write_text(TALK.replace("Patches", "Borders").replace("side=20", "side=7"), "utf-8")
        expect(guest.page.get_by_role("heading", name="Borders")).to_be_visible()
        expect(guest.item("problems")).to_contain_text("Line 10: the link's side was not used")
        assert guest.page.request.get(f"{server.url}bee.png").status == 404
        guest.open(f"{server.url}app?view=phase")
        assert not server.complaints()


def test_a_saved_talk_works_from_disk_in_a_sandbox_and_on_a_phone(folder, visitor):
    guest, asked = visitor(width=1280, height=620), []
    guest.watch_texts()
    page = guest.page
    page.on("request", lambda request: request.url.startswith("data:") or asked.append(request.url))
    page.goto(address := (folder / "talk.html").as_uri())
    play_through(guest)
    assert {url.partition("#")[0] for url in asked} == {address}

    for _ in range(7):
        guest.button("Step").click()
    guest.set("lam", 0.99)
    guest.settle()
    world = sc.Lattice(sc.Swarm(lam=0.99), 20, seed=1)
    world.advance(7)
    assert guest.plotted("lattice")["cells"]["image"][0] == world.states.ravel().tolist()
    guest.item("about").locator("summary").click()
    expect(guest.item("fixed")).to_contain_text("recordings")

    guest.button("Previous slide").click()
    guest.settle()
    frame = page.locator(".bk-CartesianFrame:visible").bounding_box()
    page.mouse.click(frame["x"] + 0.26 * frame["width"], frame["y"] + 4)
    guest.until(lambda: guest.value("lam") == "0.25")
    page.mouse.move(frame["x"] + 100, frame["y"] + 100)
    expect(page.get_by_role("tooltip")).to_contain_text("Lead Δ")
    guest.item("about").locator("summary").click()
    expect(guest.item("equation")).to_contain_text("0.25")
    guest.button("Switch to the dark theme").click()
    expect(guest.button("Switch to the light theme")).to_be_visible()
    assert Image.open(io.BytesIO(page.screenshot())).convert("L").getpixel((5, 300)) < 40

    page.goto((folder / "framed.html").as_uri())
    inner = page.frame_locator("iframe")
    for _ in range(3):
        inner.get_by_role("button", name="Next slide").click()
    inner.get_by_role("button", name="Play").click()
    expect(inner.locator("[data-key=time]:visible")).to_have_text("Step 20")
    expect(inner.locator(".meadow")).to_be_in_viewport(ratio=1)

    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(address)
    expect(guest.item("place")).to_have_text("1 / 4")
    for slide in range(4):  # Whatever is in sight belongs to one slide.
        guest.settle()
        assert page.locator(".slide:visible").count() == 1 and not guest.layout_faults()
        assert page.get_by_role("slider").count() == (slide in (1, 2))
        page.keyboard.type(f"{slide + 2}\n")
    expect(page.locator(".meadow")).to_be_in_viewport(ratio=1)


def test_a_saved_page_says_why_it_cannot_open(folder, browser, tmp_path):
    policy = """<meta http-equiv="Content-Security-Policy" content="style-src 'self'">"""
    saved = (folder / "talk.html").read_text("utf-8")
    (tmp_path / "strict.html").write_text(saved.replace("<title>", f"{policy}<title>", 1), "utf-8")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((tmp_path / "strict.html").as_uri())
        expect(page.get_by_role("status")).to_contain_text("Policy blocks its styles")
        page.add_init_script(NO_ADOPTED_STYLES)
        page.goto((folder / "talk.html").as_uri())
        expect(page.get_by_role("status")).to_contain_text("needs Safari or iOS 16.4")


def test_the_menu_makes_a_slides_link_and_a_page(visit, visitor, tmp_path):
    guest = visit("runs=1&horizon=100&n=50")
    guest.page.evaluate(
        "addEventListener('copy', (e) => { window.copied = e.clipboardData.getData('text/plain') })"
    )
    guest.button("Take away: The race over time").click()
    guest.button("Slide, or page with sliders…").click()
    guest.page.get_by_role("checkbox", name="μ").uncheck()
    guest.page.get_by_role("checkbox", name="Hide it").check()
    guest.button("Copy the slide's link").click()
    link = guest.until(lambda: guest.page.evaluate("window.copied"))
    assert all(key in link for key in ("controls=lam&", "verdict=hidden", "present=trajectories"))
    with guest.page.expect_download() as download:
        guest.button("Save as one page").click()
    download.value.save_as(tmp_path / "race.html")
    expect(guest.item("headline")).to_be_visible()
    expect(guest.item("sigma")).to_be_visible()
    guest.set("lam", 0.3)
    guest.settle()
    live = guest.plotted("trajectories")

    guest.page.goto((tmp_path / "race.html").as_uri())
    guest.set("lam", "0,31")
    guest.settle()
    assert guest.plotted("trajectories") == live
    guest.item("reveal").locator("button").click()
    expect(guest.item("headline")).to_contain_text("50 bees")
    guest.page.get_by_text("Plots by Bokeh").click()
    expect(guest.page.get_by_text("Anaconda, Inc., and Bokeh Contributors")).to_be_visible()


_IN_FIREFOX = """
    for (const wanted of [".prose", ".bk-Figure", "[data-key=reveal]", "[data-key=headline]"]) {
      await until(() => seen(wanted))
      if (wanted !== ".bk-Figure") dispatchEvent(new KeyboardEvent("keydown", {key: "PageDown"}))
    }
    await until(() => seen("[data-key=play] button") && seen(".square .bk-Figure"))
    seen("[data-key=play] button").click()
    await until(() => seen("[data-key=time]").textContent === "Step 60")
"""


@pytest.mark.parametrize("name", ["talk.html", "framed.html"])
@pytest.mark.thorough
@pytest.mark.skipif(not firefox.PATH, reason="Firefox is not installed")
def test_firefox_plays_it_too(folder, tmp_path, name):
    def address_with(script):
        saved = (folder / "talk.html").read_text("utf-8").replace("<body>", f"<body>{script}", 1)
        (tmp_path / "talk.html").write_text(saved, "utf-8")
        (tmp_path / "framed.html").write_text(SANDBOX)
        return (tmp_path / name).as_uri()

    assert firefox.report(_IN_FIREFOX, address_with) == {"faults": [], "requests": []}
