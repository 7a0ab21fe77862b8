"""Slips of the hand, and a server that is slow to answer."""

import asyncio
import io
import random
import threading
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

import swarm_lab
from benchmarks.student import random_move, student
from browser.test_takeaway import choose, download

#: While `held` is a list, what the page sends waits in it.
SLOW_LINE = """
const send = WebSocket.prototype.send
WebSocket.prototype.send = function (data) {
  window.held ? held.push(() => send.call(this, data)) : send.call(this, data)
}
window.release = () => { for (const go of held) go(); held = null }
"""
OPACITY = """(part) => {
  let opacity = 1
  for (; part; part = part.parentElement ?? part.getRootNode().host) {
    opacity *= getComputedStyle(part).opacity
  }
  return opacity
}"""
WRITTEN = """
const fill = CanvasRenderingContext2D.prototype.fillText
window.written = []
CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
  written.push(text)
  fill.call(this, text, ...place)
}
"""


@contextmanager
def busy(server, students):
    leaving = threading.Event()

    async def fidget(rng):
        async with student(server.url) as her:
            while not leaving.is_set():
                await her.use("sliders", *random_move(rng))
                await asyncio.sleep(rng.random())

    async def room():
        await asyncio.gather(*(fidget(random.Random(seed)) for seed in range(students)))

    thread = threading.Thread(target=asyncio.run, args=[room()])
    thread.start()
    try:
        yield
    finally:
        leaving.set()
        thread.join()


def click_at(guest, across, down):
    frame = guest.page.locator(".bk-CartesianFrame").bounding_box()
    guest.page.mouse.click(
        frame["x"] + frame["width"] * across, frame["y"] + frame["height"] * down
    )


def test_what_waits_for_an_answer_is_faded_and_then_is_that_of_the_last_move(server, visitor):
    guest = visitor()
    guest.context.add_init_script(SLOW_LINE)
    guest.open(f"{server.url}?runs=1")
    claims = [guest.item("headline"), *guest.page.locator(".display [role=img]").all()]
    assert len(claims) == 5
    guest.page.evaluate("window.held = []")
    for key, value in (("lam", 0.2), ("n", 3000), ("lam", 0.35)):
        guest.set(key, value)
    guest.until(lambda: all(claim.evaluate(OPACITY) < 0.5 for claim in claims))
    guest.page.evaluate("release()")
    guest.settle()
    guest.until(lambda: all(claim.evaluate(OPACITY) == 1 for claim in claims))
    expect(guest.item("headline")).to_have_text(
        swarm_lab.Dashboard(lam=0.35, n=3000, runs=1).headline
    )


def test_on_a_busy_server_the_screen_ends_as_the_answer_to_the_last_click(server, visit):
    guest, rng = visit("view=phase"), random.Random(1)
    with busy(server, students=6):
        for _ in range(6):
            for _ in range(rng.randrange(1, 5)):
                click_at(guest, across := rng.uniform(0.05, 0.9), down := rng.uniform(0.05, 0.95))
                guest.page.wait_for_timeout(rng.choice((0, 30, 200)))
            guest.settle()
            lam, mu = (float(guest.value(key)) for key in ("lam", "mu"))
            assert (lam, mu) == pytest.approx((across, 1 - down), abs=0.03)
            wanted = swarm_lab.Dashboard(view="phase", lam=lam, mu=mu).headline
            expect(guest.item("headline")).to_have_text(wanted)


def test_the_top_of_a_plot_takes_clicks_and_esc_leads_to_its_tab(visit):
    guest = visit("present=phase")
    for across in (0.1, 0.5, 0.8):
        before = guest.value("lam")
        click_at(guest, across, 0.02)
        guest.until(lambda before=before: guest.value("lam") != before)
        assert float(guest.value("mu")) > 0.95
    guest.page.keyboard.press("Escape")
    expect(guest.page.get_by_role("tab", selected=True)).to_have_text("Phase diagram")


def test_the_second_half_of_a_double_click_does_not_reach_what_the_first_uncovered(visit):
    guest = visit("view=phase&runs=1")
    mouse = guest.page.mouse

    def twice(name, then=None):
        guest.button(name).click()
        expect(guest.button(name)).to_have_count(0)
        guest.settle()
        if then:
            then.hover()
        mouse.down(click_count=2)
        mouse.up(click_count=2)
        guest.settle()
        assert [guest.value(key) for key in ("lam", "mu", "sigma")] == ["0.8", "0", "0"]

    guest.button("Take away: Every λ and μ at once").click()
    guest.button("Slide, or page with sliders…").click()
    twice("Close")
    guest.show("decision")
    twice("New here? See how it works", guest.page.get_by_role("slider", name="σ"))


def test_a_double_click_removes_one_site_and_a_thousand_is_not_one(visit):
    guest = visit("runs=1&criterion=strong")
    expect(guest.item("criterion")).to_be_visible()
    guest.page.get_by_text("Sites (5)").click()
    guest.button("Remove site 2").dblclick(delay=60)
    guest.settle()
    quality = guest.item("qualities:0").locator("input")
    quality.fill("1,000")
    quality.press("Enter")
    expect(guest.item("qualities:0")).to_contain_text("1,000")
    guest.until(lambda: "qualities" in guest.page.url)
    assert parse_qs(urlsplit(guest.page.url).query)["qualities"] == ["3,7,9,10"]

    # The press commits what she has typed, and its refusal comes, or goes, before the release.
    for typed, sites in (("0", 5), ("4", 6)):
        guest.set("qualities:0", "-1" if typed == "4" else "3")
        guest.settle()
        quality.fill(typed)
        guest.button("Add a site").hover()
        guest.page.mouse.down()
        guest.settle()
        guest.page.mouse.up()
        expect(guest.page.get_by_text(f"Sites ({sites})")).to_be_visible()


def test_files_asked_for_during_computing_all_come_with_the_settings_of_that_moment(visit):
    guest, files = visit("runs=1&horizon=300"), []
    guest.page.on("download", lambda file: files.append(file))
    guest.set("runs", 100)
    for lam, title in ((0.4131, "The race over time"), (0.6131, "Fluctuations")):
        guest.set("lam", lam)
        choose(guest, title, "Data as CSV")
    guest.set("lam", 0.9)
    guest.until(lambda: len(files) == 2)
    tables = {f.suggested_filename: pd.read_csv(io.BytesIO(f.path().read_bytes())) for f in files}
    race = tables["swarm-lab-trajectories.csv"]
    assert set(race.setting_lam) == {0.4131}
    assert set(tables["swarm-lab-fluctuations.csv"].setting_lam) == {0.6131}
    wanted = swarm_lab.Trajectories(lam=0.4131, runs=100, horizon=300).data
    pd.testing.assert_frame_equal(race[list(wanted)], wanted, check_dtype=False)


def test_a_picture_says_what_it_is_of(server, visitor):
    guest = visitor()
    guest.context.add_init_script(WRITTEN + SLOW_LINE)
    guest.open(f"{server.url}?runs=1&side=20")
    guest.button("Pin").click()
    guest.set("lam", 0.5)
    guest.settle()
    for title, said in (("The race over time", "Pinned"), ("Bees on a lattice", "at step 300")):
        guest.page.evaluate("written.length = 0")
        download(guest, title, "Picture as PNG")
        written = " ".join(guest.page.evaluate("written"))
        assert said.lower() in written.lower() and "λ = 0.5" in written, written

    guest.page.evaluate("held = []")  # Both reach the server before it has computed anything.
    guest.set("n", 401)
    guest.set("runs", 60)
    guest.page.evaluate("written.length = 0")
    with guest.page.expect_download():
        choose(guest, "The race over time", "Picture as PNG")
        guest.page.evaluate("release()")
    assert not guest.page.locator(".card").first.locator("progress").is_visible()
    assert "runs = 60" in " ".join(guest.page.evaluate("written"))


def test_a_slow_upload_is_not_taken_for_a_lost_connection(server, visitor):
    guest = visitor()
    guest.context.add_init_script(SLOW_LINE)
    guest.page.clock.install()
    page = guest.open(f"{server.url}?view=data&runs=1").page
    page.evaluate("held = []; addEventListener('swarm-lab-silence', () => { window.lost = true })")
    file = {"name": "bees.csv", "mimeType": "text/csv", "buffer": bytes(10**6)}
    guest.item("own_file").locator("input").set_input_files(file)
    expect(guest.item("own_file")).to_contain_text("Sending “bees.csv”")
    for seconds in (30, *[8] * 5):  # The first looks like a sleep, as after a phone's file picker.
        page.clock.fast_forward(1000 * seconds)
    assert not page.evaluate("window.lost") and not page.locator(".offline").count()
    page.evaluate("release()")
    expect(guest.item("own_file").get_by_role("alert")).to_be_visible()  # It came, and is no table.
    expect(guest.item("own_file")).not_to_contain_text("Sending")


def test_crowded_names_are_shortened_and_none_is_dropped(server, visitor):
    guest, names = (
        visitor(width=1280, height=800),
        "Hollow oak,Stone barn,Chimney,Garden wall,Wooden box",
    )
    guest.context.add_init_script(WRITTEN)
    guest.open(f"{server.url}?view=wins&n=20&names={names}")
    written = guest.page.evaluate("written")
    for start, end in (("Sto", "rn"), ("Wo", "x ★")):
        assert any(w.startswith(start) and w.endswith(end) and "…" in w for w in written)
