"""Slides in a hall: their type, the clicker, the speaker's notes and the handout."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

import swarm_lab
from benchmarks import rig

TALKS = Path(__file__).parents[1] / "lab" / "talks"
SIZES = [(1920, 1080), (1280, 720), (1024, 768), (760, 480)]
STEPS = (
    r"""
## Steps
$$\dot f_a = (1 - \lambda) \pi_a f_0 + \lambda f_a f_0 - r_a f_a - \beta f_a \sum_{b \ne a} f_b$$

?present=trajectories&lam=0&n=100000&runs=1&controls=none&verdict=hidden

?present=trajectories&lam=0.8&n=100000&runs=1&controls=none&verdict=hidden

## A tab of two plots
?view=live&horizon=30&controls=none

## The rule
?present=meadow&part=3&horizon=10&controls=none

## Too much
"""
    + "- A point\n" * 40
)


def walk(guest, height):
    """Holds the slide that is shown to the back row's needs."""
    page = guest.page
    guest.settle()
    assert not guest.layout_faults() and not page.evaluate("scrolling()")
    assert page.evaluate("smallest()")[0] >= height / 42, page.evaluate("smallest()")
    assert page.evaluate("smallest('.prose :is(h1, p, li)')")[0] >= height / 28
    assert page.locator(":is(h1, h2):visible").count() <= 1
    for sentence in guest.item("headline").all_inner_texts():
        assert not re.search(r"[.?] \w", sentence)


def at_each_size(guest):
    for width, height in SIZES:
        guest.page.set_viewport_size({"width": width, "height": height})
        walk(guest, height)


def pages_in(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


@pytest.mark.thorough
def test_the_built_in_talk_with_page_down_alone_at_four_sizes(visitor, tmp_path):
    ends = [
        "How a swarm decides", "How does a swarm", "site 5, the best, leads", "wins with 84%",
        "wins with 96%", "At step 4,000, site 4, the best", "each leads 20%",
        "At step 3,000, site 1, not the best", "wins with 91%", "on the lattice",
        "The deadlock breaks", "92% of the runs",
    ]  # fmt: skip
    with rig.swarm_lab(tmp_path / "log", "talk") as server:
        guest = visitor()
        guest.watch_texts()
        (page := guest.page).goto(server.url)
        for number, ((_, view), end) in enumerate(
            zip(swarm_lab.Talk()._sources, ends, strict=True)
        ):
            expect(guest.item("place")).to_have_text(f"{number + 1} / {len(ends)}")
            for _ in range(len(view.steps) - 1 + view.plays if view else 0):
                guest.settle()
                page.keyboard.press("PageDown")
            expect(guest.item("headline" if view else "heading").first).to_contain_text(end)
            if guest.button("Pause").count():  # A meadow's labels are judged at rest.
                guest.button("Pause").dispatch_event("click")
            at_each_size(guest)
            page.keyboard.press("PageDown")
        guest.until(lambda: not page.get_by_text("not drawn yet").count())
        assert pages_in(page.pdf(prefer_css_page_size=True)) == len(ends)
        assert not server.complaints()


@pytest.fixture(scope="module")
def brought(browser, tmp_path_factory):
    """Decks as people bring them, in one talk, which is saved too."""
    folder = shutil.copytree(TALKS, tmp_path_factory.mktemp("slides") / "talks")
    texts = [(folder / f"{n}.md").read_text("utf-8") for n in ("front-matter", "rules", "maths")]
    texts[0] = texts[0].replace("Hello.", r"Hello $\lambda_i$.")
    notes = (folder / "notes.md").read_text("utf-8")
    (folder / "all.md").write_text("\n\n---\n\n".join([*texts, notes, STEPS]), "utf-8")

    async def bake():
        swarm_lab.Talk(folder / "all.md").save(folder / "all.html", progress=False)

    rig.apart(bake())
    return folder


def give_steps(guest):
    page, place = guest.page, guest.item("place")
    expect(place).to_be_visible()
    page.keyboard.type("11\n")
    expect(guest.item("told")).to_have_text("λ = 0")
    page.keyboard.press("PageDown")
    expect(guest.item("told")).to_have_text("λ = 0.8")
    expect(guest.item("headline")).to_have_count(0)
    page.keyboard.press("PageDown")
    expect(guest.item("headline")).to_contain_text("84%")
    expect(page.locator(".ends li:visible").first).to_have_text("Site 5 ★")
    page.keyboard.press("PageUp")
    expect(guest.item("told")).to_have_text("λ = 0")
    for _ in range(4):  # Quicker than any answer: a step, the verdict, the next slide, and Play.
        page.keyboard.press("PageDown")
    expect(guest.item("time")).to_have_text("Step 30")
    expect(guest.button("Play")).to_be_visible()
    guest.set("plot", "sites")
    expect(page.locator(".meadow:visible")).to_have_count(1)
    page.keyboard.press("PageUp")
    expect(guest.item("told")).to_have_text("λ = 0.8")
    guest.until(lambda: page.url.endswith(("step=2", "#11.2")))
    page.reload()
    expect(guest.item("told")).to_have_text("λ = 0.8")
    page.keyboard.press("b")
    expect(page.locator(".blank")).to_be_in_viewport(ratio=1)
    page.keyboard.press("PageDown")  # It only brings the slide back.
    expect(guest.item("reveal")).to_be_visible()
    page.keyboard.press("End")
    expect(page.get_by_role("alert").filter(has_text="more than fits")).to_be_visible()
    page.keyboard.press("Home")
    expect(place).to_have_text("1 / 14")
    place.click()
    guest.button("aligned").click()
    expect(place).to_have_text("6 / 14")


def test_a_saved_talk_reads_from_the_back_row_and_prints(brought, visitor):
    guest = visitor()
    guest.watch_texts()
    (page := guest.page).goto((brought / "all.html").as_uri())
    give_steps(guest)
    top, bottom = (row.bounding_box()["y"] for row in page.locator("mtr:visible").all())
    assert bottom > top + 20
    for width, height in SIZES:
        page.set_viewport_size({"width": width, "height": height})
        for slide in range(1, 14):
            page.keyboard.type(f"{slide}\n")
            walk(guest, height)
    expect(page.locator(".rule:visible li")).to_have_count(3)
    assert not page.get_by_text(re.compile("barn|oak|exam")).count()

    assert pages_in(page.pdf(prefer_css_page_size=True)) == 14
    page.emulate_media(media="print")
    expect(page.locator("button:visible, input:visible")).to_have_count(0)
    expect(page.locator(".printed:visible").nth(1)).to_contain_text("84%")
    expect(page.locator(".printed img:visible")).to_have_count(4)
    for slide in page.locator(".slide:has(.printed img)").all():
        whole, picture = slide.bounding_box(), slide.locator(".printed img").bounding_box()
        room = whole["y"] + whole["height"] - picture["y"]
        assert whole["height"] / 2 < picture["height"] <= room


@pytest.mark.thorough
def test_only_the_speaker_gets_her_notes_in_a_classroom(brought, visitor, tmp_path):
    options = "--classroom", "--address", "127.0.0.1"
    with rig.swarm_lab(
        log := tmp_path / "log", "talk", str(brought / "all.md"), *options
    ) as server:
        student, speaker, heard = visitor(), visitor(), []
        student.page.on(
            "websocket", lambda socket: socket.on("framereceived", lambda f: heard.append(f))
        )
        student.page.goto(server.url)
        give_steps(student)
        student.page.evaluate("window.print = () => { window.printed = true }; 0")
        student.page.keyboard.press("Control+p")
        student.until(lambda: student.page.evaluate("window.printed"))
        expect(student.page.locator(".printed img")).to_have_count(4)
        student.page.goto(f"{server.url}?notes=guess")
        expect(student.page.get_by_text("These notes are the speaker's")).to_be_visible()
        assert "Guess first" in (sent := "".join(map(str, heard))) and "barn" not in sent

        speaker.page.goto(f"{server.url}?slide=10")
        notes = speaker.context.new_page()
        notes.goto(server.url + re.search(r"\?notes=\w+", log.read_text("utf-8"))[0])
        expect(notes.get_by_text("The answer is the barn")).to_be_visible()
        for _ in range(2):
            notes.keyboard.press("PageDown")
        expect(speaker.item("place")).to_have_text("11 / 14")
        notes.keyboard.press("b")
        expect(notes.get_by_text("Slide 11 of 14, step 1 of 2 · The screen is")).to_be_visible()
        assert not server.complaints()
