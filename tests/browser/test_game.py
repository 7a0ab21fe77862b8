"""A projector and three phones play a game, through every mishap of a lecture hall."""

import csv
import math
import re
from dataclasses import replace
from itertools import combinations
from urllib.parse import parse_qs, urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks import rig
from benchmarks.game import game_server
from game import players
from swarm_lab.game.store import Store
from swarm_lab.game.table import estimates

_KEEP_SOCKETS = """window.WebSocket = class extends WebSocket {
  constructor(url) { super(url); window.socket = this }
}"""
_TAP_AS_A_ROUND_OPENS = """() => socket.addEventListener("message", ({data}) => {
  if (JSON.parse(data).round !== 2 || window.hasty) return
  window.hasty = true
  document.querySelector("#choices button").click()
})"""
ROUNDS = 7


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"^{name}"))


def bee(phone):
    return [phone.locator(part).inner_text() for part in ("#name", "#round", "#card")]


def in_round(number, *pages):
    for page in pages:
        expect(page.locator("#round")).to_have_text(f"Round {number} of {ROUNDS}")


def tap(phone, which=0):
    """Tap twice, as thumbs do, and return the choice."""
    chosen = phone.locator("#choices button:visible").nth(which)
    while not phone.locator(".decided").count():  # A round's first instant takes no tap.
        chosen.dblclick(force=True)
        expect(phone.locator("#state")).to_contain_text(
            re.compile("Tap again|chose|Sending|No conn")
        )
    return chosen.get_attribute("value")


def fits_one_thumb(phone):
    boxes = [each.bounding_box() for each in phone.locator("#choices button:visible").all()]
    whole = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    return phone.evaluate(whole) == [320, 480] and all(
        box["height"] >= 48 and box["width"] > 280 and box["y"] > 240 for box in boxes
    )


def marked(hive):
    """The λ and μ at which the one mark lies on the phase diagram."""
    square, mark = (
        hive.locator(f"#phase {part}").first.bounding_box() for part in ("g", ".mark circle")
    )
    x, y = mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2
    return [(x - square["x"]) / square["width"], 1 - (y - square["y"]) / square["height"]]


@pytest.mark.thorough
def test_a_game_from_the_qr_code_to_the_debrief(visitor, tmp_path):
    port, tapped = rig.free_port(), {}
    people = [visitor(width=320, height=480, has_touch=True) for _ in range(3)]
    teacher = visitor(reduced_motion="reduce")
    hive, phones = teacher.page, [person.page for person in people]

    earlier, store = players.play(players.new_game(people=25), 0.3, 0.6), Store(tmp_path / "games")
    store.games.append(earlier)
    store.save()

    def play(number, awake=(0, 1, 2)):
        in_round(number, hive, *(phones[i] for i in awake))
        for i in awake:
            tapped[number, i + 1] = tap(phones[i], int((number + i) % 3 == 0))
            expect(phones[i].locator("#state")).to_contain_text("You chose")
            assert fits_one_thumb(phones[i])
        # A slow double click, whose second half comes after the next round has opened.
        button(hive, "Next round").click()
        if number == 1:
            in_round(2, hive)
            hive.mouse.down(click_count=2)
            hive.mouse.up(click_count=2)

    with game_server(tmp_path, port) as server:
        hive.goto(server.url)
        button(hive, "New game").click()
        expect(hive.locator("#invitation .code svg")).to_be_visible()
        assert "key" not in hive.url
        address = hive.locator("#invitation .address").get_attribute("href")
        for number, phone in enumerate(phones[:2], 1):
            phone.add_init_script(_KEEP_SOCKETS)
            phone.goto(address)
            expect(hive.locator("#joined")).to_have_text(f"{number} joined")
        setup = hive.locator("#setup")
        setup.get_by_label("Seconds in a round").fill("60")
        setup.get_by_label("Rounds").fill("100")
        for _ in range(2):
            button(hive, "Start").click(delay=100)
            expect(hive.get_by_role("alert")).to_contain_text("Rounds must be a whole number from")
        expect(setup.get_by_label("Rounds")).to_have_value("100")
        setup.get_by_label("Rounds").fill(str(ROUNDS))
        button(hive, "Start").click()
        button(hive, "Pause").click()
        in_round(1, *phones[:2])
        expect(phones[0].get_by_role("status")).to_contain_text("Resting. Explore or Follow?")
        button(hive, "New game").dblclick()
        button(hive, "Keep playing").click()
        phones[0].evaluate(_TAP_AS_A_ROUND_OPENS)
        play(1, (0, 1))
        expect(phones[0].locator("#state")).to_have_text("A new round began. Tap again.")

        in_round(2, hive)
        phones[2].goto(address)  # A latecomer.
        expect(hive.locator("#people")).to_have_text("3 players, 27 robots")
        play(2)

        in_round(3, hive, *phones)
        tap(phones[0])
        expect(hive.locator("#answered")).to_have_text("1 of 3 has chosen")
        before, tally = bee(phones[0]), hive.locator("#bars").inner_text()
        phones[0].reload()
        hive.reload()
        in_round(3, hive, phones[0])
        expect(phones[0].locator("#state")).to_contain_text("You chose")
        assert (bee(phones[0]), hive.locator("#bars").inner_text()) == (before, tally)
        tapped[3, 1] = phones[0].locator(".chosen").get_attribute("value")

        people[1].context.set_offline(True)
        phones[1].evaluate("socket.close()")
        expect(phones[1].locator("#state")).to_contain_text("No connection")
        tapped[3, 2] = tap(phones[1])  # It is sent once she is back.
        people[1].context.set_offline(False)
        expect(hive.locator("#answered")).to_have_text("2 of 3 have chosen")
        play(3, (2,))

        in_round(4, hive, *phones)
        before = [bee(phone) for phone in phones]
        tap(phones[0])
        expect(hive.locator("#answered")).to_have_text("1 of 3 has chosen")
        phones[0].reload()
        expect(phones[0].locator("#state")).to_contain_text("You chose")
        assert not server.complaints(), server.log.read_text()
        psutil.Process(server.pid).kill()
        expect(hive.get_by_role("alert")).to_contain_text("No connection")

    with game_server(tmp_path, port) as restarted:
        assert restarted.url == server.url
        expect(hive.get_by_role("alert")).to_be_hidden()
        expect(hive.locator("#answered")).to_have_text("1 of 3 has chosen")
        for phone, state in zip(phones, ("You chose", "Paused", "Paused"), strict=True):
            expect(phone.locator("#state")).to_contain_text(state)
        assert [bee(phone) for phone in phones] == before
        button(hive, "Flood the best site").click()
        hive.locator("#play").get_by_label("Hide the tally").click()
        expect(hive.locator("#bars b")).to_have_text(["?"] * 4)
        for number in range(4, ROUNDS + 1):
            play(number)

        expect(hive.locator("#sites h2")).to_have_count(4)
        shown = sorted(hive.locator("#sites h2 span").all_inner_texts())
        assert shown == [f"quality {q}" for q in ("10 → 1.5", "2", "4", "6")]
        expect(phones[0].get_by_role("heading", level=2)).to_have_text("The game is over")
        with hive.expect_download() as download:
            hive.get_by_role("link", name="Every choice as CSV").click()
        rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
        rows = [row for row in rows if row["game"] == "2"]
        made = [row for row in rows if row["by"] == "person"]
        assert {(int(row["round"]), int(row["player"])): row["choice"] for row in made} == tapped
        last = [row["next_site"] for row in rows if row["round"] == str(ROUNDS)]
        for site, plot in enumerate(hive.locator(".plot svg").all(), 1):
            assert f"ended with {last.count(str(site))} dancers" in plot.get_attribute("aria-label")
        # Three people make 20 choices, and each estimate takes 20 of its own kind.
        expect(hive.locator("#standing")).to_contain_text("too few choices")
        expect(hive.locator("#phase .mark")).to_have_text(["1"])
        hive.locator("#games button").first.click()
        hive.reload()
        expect(hive.locator("#games [aria-current=true] i")).to_have_text("1")
        values = [estimates(earlier).lam.value, estimates(earlier).mu.value]
        assert marked(hive) == pytest.approx(values, abs=0.01)
        link = urlsplit(hive.locator("#dashboard").get_attribute("href"))
        linked = [float(parse_qs(link.query)[key][0]) for key in ("lam", "mu")]
        assert link.path == "/" and linked == pytest.approx(values, abs=0.006)

        button(hive, "New game").click()
        expect(hive.locator("#joined")).to_have_text("3 joined")
        button(hive, "Earlier games").click()
        expect(hive.locator("#games button:visible")).to_have_count(2)
        hive.reload()
        expect(hive.locator("#games button:visible")).to_have_count(2)
        for name in ("New game", "Start", "New game", "End this game"):
            button(hive, name).click()
        for name in ("Start", "Next round", "End and reveal"):
            button(hive, name).click()
        expect(hive.get_by_role("dialog")).to_contain_text("reveal the sites?")
        button(hive, "End this game").click()
        expect(hive.locator("#games button:visible")).to_have_count(3)
        assert not restarted.complaints(), restarted.log.read_text()
        for each in (teacher, *people):
            each.page.close()
            each.faults[:] = [fault for fault in each.faults if "WebSocket connection" not in fault]


def test_no_mark_hides_another_or_the_robots(visitor, tmp_path):
    store = Store(tmp_path / "games")
    for number, seed in enumerate((1, 1, 2, 3, 4), 1):
        game = players.new_game(people=25, seed=seed)
        game.setup = replace(game.setup, number=number)
        store.games.append(players.play(game, 0.8, 0.02, seed=seed))
    store.save()
    hive = visitor().page
    with game_server(tmp_path, rig.free_port()) as server:
        hive.goto(server.url)
        expect(hive.locator("#phase .mark")).to_have_count(5)
        boxes = [each.bounding_box() for each in hive.locator(".mark circle, .robots path").all()]
        hive.close()
    discs = [((b["x"] + b["width"] / 2, b["y"] + b["height"] / 2), b["width"] / 2) for b in boxes]
    assert all(math.dist(p, q) >= r + s - 1 for (p, r), (q, s) in combinations(discs, 2))
