"""The whole course as a website: building it, and reading it on a phone."""

import re
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any
from urllib.parse import urlsplit

import psutil

import swarm_lab

from . import rig, touring
from .download import SlowLine
from .page import after, visit
from .table import Row, costs, duration, require, rounded, weighs, within

_PHONE = touring.PHONE | {"viewport": {"width": 360, "height": 740}}


def _built(*arguments: Any) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run([rig.COMMAND, "site", *arguments], capture_output=True, encoding="utf-8")
    require(not done.returncode and "raised" not in done.stdout, done.stdout + done.stderr)
    return time.perf_counter() - began, done.stdout


def _building(site: Path) -> Iterator[Row]:
    seconds, said = _built(site)
    yield within("Building the whole site", seconds, 600)
    count, unit = re.findall(r"about (\d+) (s|minutes)", said)[0]
    estimate = int(count) * (1 if unit == "s" else 60)
    yield Row(
        "Its first estimate", duration(estimate), "", f"{rounded(estimate / seconds)}× its time",
        "0.5× to 2×", 0.5 <= estimate / seconds <= 2,
    )  # fmt: skip
    yield weighs("Its files", sum(f.stat().st_size for f in site.rglob("*.*")) / 1e6, 80)


def _building_again(site: Path) -> Row:
    lessons = site.with_name("lessons")
    subprocess.run([rig.COMMAND, "lessons", lessons], check=True, capture_output=True)
    lesson = next(lessons.glob("9-*"))
    lesson.write_text(lesson.read_text("utf-8").replace("runs=600", "runs=700"), "utf-8")
    seconds, said = _built(site, lessons, "--dashboard")
    require("Building 1 of" in said, said)
    alone = _built(site.with_name("alone"), lesson)[0]
    return costs("Building again after one lesson changed", seconds, "That lesson alone", alone, 1)


def _slow_line(browser: Any, site: Path, home: str) -> Iterator[Row]:
    texts, views = [], []
    with SlowLine() as line:
        line.target = urlsplit(home).port or 0
        Thread(target=line.serve_forever, daemon=True).start()
        for lesson in site.glob("[0-9]*.html"):
            with browser.new_context(**_PHONE) as context:
                page, began = context.new_page(), time.perf_counter()
                page.goto(f"http://{line.host}/{site.name}/{lesson.name}", wait_until="commit")
                page.locator(".closing").wait_for()
                page.wait_for_function("performance.getEntriesByName('first-contentful-paint')[0]")
                texts.append(time.perf_counter() - began)
                page.locator(".view").first.evaluate("(view) => view.scrollIntoView()")
                page.locator(".view").first.locator(touring.DRAWN).first.wait_for()
                views.append(time.perf_counter() - began)
        line.shutdown()
    yield within("A lesson at 2 Mbit/s: its text", max(texts), 1)
    yield within("Its first view", max(views), 5)


def _slider(browser: Any, site: Path) -> Row:
    view, file = swarm_lab.Trajectories(scenario="no_communication"), site.with_name("one.html")
    view.save(file, sliders={"lam": [tenth / 10 for tenth in range(11)]}, progress=False)
    lesson = f"{next(site.glob('2-*')).as_uri()}#First-breakage:-nobody-listens"
    waits: dict[str, list[float]] = {lesson: [], file.as_uri(): []}
    for address in [*waits] * 3:  # A wait for the next frame is most of it, so it takes many moves.
        with visit(browser, address) as page:
            page.get_by_role("slider", name="λ").first.focus()
            page.mouse.wheel(0, 200)
            time.sleep(2)
            for key in (["ArrowRight"] * 8 + ["ArrowLeft"] * 8) * 3:
                paints = after(page, partial(page.keyboard.press, key), lambda _: time.sleep(0.2))
                waits[address].append(next(p["time"] for p in paints if "theory" in p["layers"]))
    ours, peer = map(median, waits.values())
    return costs("Slider to repaint", ours, "The one-file page", peer, 1)


def _memory(lesson: Path, playing: bool) -> float:
    with rig.chromium() as browser, browser.new_context(**_PHONE) as context:
        (page := context.new_page()).goto(lesson.as_uri())
        for view in touring.views(page):
            for play in view.get_by_role("button", name="Play").all() * playing:
                play.click()
                time.sleep(3)
            time.sleep(1)
        page.locator(".closing").scroll_into_view_if_needed()
        own = [
            p for p in psutil.Process().children(True) if "--type=renderer" in " ".join(p.cmdline())
        ]
        status = "".join(Path(f"/proc/{process.pid}/status").read_text() for process in own)
    return max(map(int, re.findall(r"VmHWM:\s*(\d+)", status))) * 1024 / 1e6


def _faults(browser: Any, site: Path, home: str) -> Iterator[Row]:
    pages, found = sorted(site.glob("*.html")), touring.dead_links(site)
    homes = f"{site.as_uri()}/", home
    for page in pages:
        for address, screen in zip(homes, (_PHONE, {}), strict=True):
            with browser.new_context(**screen) as context:
                found += touring.faults(context.new_page(), address + page.name)
    in_firefox = [f for page in pages for h in homes for f in touring.faults_in_firefox(page, h)]
    for work, faults in (
        (
            "Chromium: errors, outside requests, dead links, sideways scrolling, axe's serious",
            found,
        ),
        ("Firefox: errors and outside requests", in_firefox),
    ):
        print(*faults, sep="\n", end="\n" * bool(faults))
        yield Row(work, f"{len(faults)} in {len(pages)} pages", "", "", "none", not faults)


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        yield from _building(site := Path(folder, "site"))
        with rig.chromium() as browser, touring.served(site) as home:
            yield from _slow_line(browser, site, home)
            yield _slider(browser, site)
            yield from _faults(browser, site, home)
        longest = next(site.glob("6-*.html"))
        yield weighs("Lesson 6, the longest, to its end on a phone", _memory(longest, False), 400)
        yield weighs("The same, playing each animation for 3 s", _memory(longest, True), 400)
        yield _building_again(site)
