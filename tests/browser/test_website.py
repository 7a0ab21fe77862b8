"""Lesson 2, a teacher's notebook, a tab and a talk, as a student meets them."""

import json
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from benchmarks import firefox, rig, touring
from swarm_lab.website.folder import RECORD
from swarm_lab.website.running import MESSAGE
from website.making import code, notebook, words

LESSON = "2-independence-and-interdependence"
HERS = notebook(
    words("# Mine\n<img src=x onerror='window.ran = 1'><script>window.ran = 1</script>"),
    code("import holoviews as hv, swarm_lab\nswarm_lab.extension()"),
    words(
        "## Ties\nTry β = 0.0007, or [this](http://localhost:5006/app?view=signals&stop=0.0021)."
    ),
    code("swarm_lab.StopSignals(controls=['stop'])", swarm_lab={"sliders": {"stop": [0, 0.002]}}),
    words("## Playing"),
    code("swarm_lab.LatticeView(side=20, horizon=300, start='random', controls=['lam'])"),
    words("Far below.\n\n" * 120),
    code("swarm_lab.Trajectories(runs=1) * hv.HLine(0.5)"),
    code("swarm_lab.explore(lambda swarm: 1 / (1 - swarm.lam), controls=['lam'])"),
)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("course")
    (home / "mine.ipynb").write_bytes(HERS)
    (home / "talk.md").write_text("## Ask\n?present=trajectories&controls=none\n<!-- A note -->")
    files = rig.ROOT / "notebooks" / f"{LESSON}.ipynb", home / "mine.ipynb", home / "talk.md"
    said = subprocess.check_output([rig.COMMAND, "site", home / "my site", *files], text=True)
    assert "raised" not in said
    return (home / "my site").rename(home / "site")


def drawn(guest, index):
    view = guest.page.locator(".view").nth(index)
    view.scroll_into_view_if_needed()
    view.locator(touring.DRAWN).first.wait_for()
    return view


def box(view, key):
    return view.locator(f'[data-key$="{key}"] input[type=text]')


def put(view, key, value):
    box(view, key).fill(str(value))
    box(view, key).press("Enter")
    view.locator(".screen[aria-busy=false]").wait_for()


@pytest.mark.thorough
def test_the_site(site, visitor, visit, browser, tmp_path):
    """One test, so that the site is built once however the tests are shared out."""
    phone = {"width": 360, "height": 740, **touring.PHONE}
    _works_through_a_lesson(visitor(**phone), site)
    _draws_what_the_live_page_draws(visitor(), site, visit)
    _shows_her_own_pages(visitor(), site)
    _works_in_a_sandbox(visitor(), site)
    _says_when_a_file_is_lost(browser, shutil.copytree(site, tmp_path / "copy"))
    assert all(page.stat().st_size < 60_000 for page in site.glob("*.html"))  # None holds a script.
    assert not touring.dead_links(site)
    with touring.served(site) as home:
        for page in site.glob("*.html"):
            assert not touring.faults(visitor(**phone).page, page.as_uri())
        assert not touring.faults(visitor().page, f"{home}{LESSON}.html")
        if firefox.PATH:
            assert not touring.faults_in_firefox(site / f"{LESSON}.html", f"{site.as_uri()}/")
            assert not touring.faults_in_firefox(site / "dashboard-signals.html", home)


def _works_through_a_lesson(guest, site):
    page = guest.page
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="Lesson 2").first.click()
    race = drawn(guest, 0)
    expect(page.locator(".view").last.locator("canvas")).to_have_count(0)
    fold, guess = page.locator(".unfolds").first, page.locator("textarea").first
    fold.locator("summary").click()
    expect(page.get_by_text("Write a guess first")).to_be_visible()
    expect(fold.get_by_text("It comes first")).to_be_hidden()
    expect(race.locator("[data-key=headline]")).to_have_count(0)
    guess.fill("Only <b>just</b>")
    fold.locator("summary").click()
    expect(fold.get_by_text("It comes first")).to_be_visible()
    put(race, "lam", 0.7)
    expect(race).to_contain_text("wins with 76%")
    quiz = page.locator(".quiz").first
    for answer, verdict in (("67", "Not yet"), ("lots", "one number"), ("0,76", "right")):
        quiz.locator("input").fill(answer)
        quiz.get_by_role("button").dblclick()
        expect(quiz.get_by_role("status")).to_contain_text(verdict)
        expect(quiz.locator(".hint")).to_be_visible(visible=answer == "67")

    blind = drawn(guest, 2)
    before = guest.plotted("trajectories")
    blind.get_by_role("button", name="New swarm").click()
    expect(box(blind, "seed")).to_have_value("2")
    guest.until(lambda: guest.plotted("trajectories") != before)
    chart = drawn(guest, 4).locator(".plot")
    chart.tap(position={"x": chart.bounding_box()["width"] * 0.3, "y": 30})
    expect(box(drawn(guest, 4), "mu")).not_to_have_value("0")
    for key in ("lam", "mu"):
        expect(box(drawn(guest, 5), key)).to_have_value(box(drawn(guest, 4), key).input_value())
    put(drawn(guest, 5), "lam", 0.9)
    expect(box(drawn(guest, 4), "lam")).to_have_value("0.9")
    expect(box(drawn(guest, 0), "lam")).to_have_value("0.7")

    guest.button("Hide the code").click()
    page.get_by_label("Your name").fill("A. Student")
    page.reload()
    expect(guess).to_have_value("Only <b>just</b>")
    expect(fold.get_by_text("It comes first")).to_be_visible()
    expect(page.locator(".unfolds details[open]")).to_have_count(1)
    expect(quiz.get_by_role("status")).to_contain_text("right")
    expect(page.locator(".code[open]")).to_have_count(0)
    page.evaluate("window.print = () => { window.printed = true }; 0")
    guest.button("Print").click()
    page.wait_for_function("window.printed")
    page.emulate_media(media="print")
    expect(page.locator(".view img.result-picture:visible")).to_have_count(7)
    assert all(each in page.inner_text("main") for each in ("Only <b>just</b>", "A. Student", "✓"))


def _draws_what_the_live_page_draws(guest, site, visit):
    guest.page.goto((site / f"{LESSON}.html").as_uri())
    (race := drawn(guest, 0)).get_by_role("button", name="Reveal").click()
    for lam in (0.3, 0.9):
        put(race, "lam", lam)
        live = visit(f"lam={lam}")
        expect(race.locator("[data-key=headline]")).to_have_text(live.item("headline").inner_text())
        assert guest.plotted("trajectories") == live.plotted("trajectories")


def _shows_her_own_pages(guest, site):
    page = guest.page
    page.goto((site / "mine.html").as_uri())
    put(signals := drawn(guest, 0), "stop", 0.0007)
    expect(box(signals, "stop")).to_have_value("0.0007")
    (lattice := drawn(guest, 1)).get_by_role("button", name="Play").click()
    expect(lattice.locator("[data-key=time]")).not_to_have_text("Step 0")
    page.locator(".drawn img").scroll_into_view_if_needed()
    expect(lattice.locator("[data-key=play]")).to_have_text("Play")
    step = int(lattice.locator("[data-key=time]").inner_text().split()[1])
    lattice.get_by_role("button", name="Step").click()
    expect(lattice.locator("[data-key=time]")).to_have_text(f"Step {min(step + 1, 300)}")
    put(fragile := page.locator(".view").last, "lam", 1)
    expect(fragile).to_contain_text("fails at that value")
    assert page.evaluate("window.ran") is None and not page.get_by_text("This part").count()

    put(drawn(guest, 0), "stop", 0.002)
    signals.get_by_role("link", name="Open in the dashboard").click()
    expect(box(drawn(guest, 0), "stop")).to_have_value("0.002")
    expect(page.locator("#nearest")).to_be_hidden()
    page.get_by_label("Scenario").select_option("Breaking a deadlock")
    expect(drawn(guest, 1)).to_contain_text("10,000 bees")
    page.goto((site / "mine.html").as_uri())
    page.get_by_role("link", name="this", exact=True).click()
    expect(page.locator("#nearest")).to_contain_text("nearest")
    page.get_by_role("link", name="Talk").click()
    expect(guest.item("headline")).to_contain_text("84%")


def _works_in_a_sandbox(guest, site):
    with touring.served(site) as home:
        guest.page.goto(f"{home}index.html")
        frame = f'<iframe src="{LESSON}.html" sandbox="allow-scripts" width=800 height=700>'
        guest.page.evaluate("(frame) => { document.body.innerHTML = frame }", frame)
        inner = guest.page.frame_locator("iframe")
        expect(inner.get_by_text("cannot keep your answers").first).to_be_visible()
        inner.locator(".quiz input").first.fill("76")
        inner.locator(".quiz input").first.press("Enter")
        expect(inner.locator(".quiz").first).to_contain_text("right")
        inner.locator(touring.DRAWN).first.wait_for()


def _says_when_a_file_is_lost(browser, site):
    runs = json.loads((site / RECORD).read_text())["runs"]
    bokeh = site / runs["dashboard-signals.html"]["outputs"][0][0][MESSAGE]["view"]["scripts"][0]
    whole = bokeh.read_bytes()
    bokeh.write_bytes(whole[:1000])
    with browser.new_context() as context:
        (page := context.new_page()).goto((site / "dashboard-signals.html").as_uri())
        expect(page.get_by_role("alert")).to_contain_text("missing")
        bokeh.write_bytes(whole)
        page.get_by_role("button", name="Try again").click()
        page.locator(touring.DRAWN).first.wait_for()
        expect(page.locator(".failed")).to_have_count(0)
