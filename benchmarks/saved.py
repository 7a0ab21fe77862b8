"""Pages with no server: what they cost to bake, and how they play beside the live page."""

import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import swarm_lab

from . import rig
from .page import after, open_page, until_painted, visit
from .table import Row, costs, rounded, weighs, within

_RACE = {("trajectories", "theory")}


def _baked(work: str, save: Callable[[], None], file: Path, most: tuple[int, int]) -> list[Row]:
    began = time.perf_counter()
    save()
    seconds, size = time.perf_counter() - began, file.stat().st_size / 1e6
    return [within(f"{work}: baking", seconds, most[0]), weighs("Its file", size, most[1])]


def _first_slide(browser: Any, file: Path) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, began = context.new_page(), time.perf_counter()
        page.goto(file.as_uri(), wait_until="commit")
        page.get_by_role("heading", name="How a swarm decides").wait_for()
        return time.perf_counter() - began


def _frames(browser: Any, file: Path) -> Row:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = open_page(context, file.as_uri())
        page.wait_for_timeout(1000)
        play = page.get_by_role("button", name="Play").click
        rate = sum(1 <= each["time"] < 5 for each in after(page, play, lambda _: time.sleep(5))) / 4
    return Row(
        "A saved 100×100 lattice plays", f"{rounded(rate)} a second", "", "", "50", rate >= 50
    )


def _plain_links(folder: Path) -> Iterator[Row]:
    """As a lecturer makes them: Copy link on four tabs, and the command in a process of its own."""
    tabs, talk = ("decision", "wins", "quorum", "space"), folder / "plain.md"
    talk.write_text("".join(f"## {t}\n{swarm_lab.Dashboard(view=t).link}\n" for t in tabs), "utf-8")
    command: list[Any] = [rig.COMMAND, "talk", talk, "--html", folder / "plain.html"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as baking:
        assert baking.stdout
        said, told = baking.stdout.readline().decode(), time.perf_counter()
        baking.stdout.read()
    ended, estimate = time.perf_counter(), float(said.split("about ")[1].split()[0])
    yield within("A talk of four plain links, Space among them: the command", ended - began, 90)
    ratio = (ended - told) / estimate
    yield Row(
        "From its estimate on", f"{rounded(ended - told)} s", f"The estimate: {estimate:g} s",
        f"{rounded(ratio)}× its time", "0.5× to 2×", 0.5 <= ratio <= 2,
    )  # fmt: skip


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        race, talk, lattice = (Path(folder, f"{name}.html") for name in ("race", "talk", "lattice"))
        swarm_lab.LatticeView(start="random").save(lattice, sliders=[], progress=False)
        yield from _baked(
            "The race over time, with 21 × 11 stops of λ and μ",
            lambda: swarm_lab.Trajectories().save(race, sliders=["lam", "mu"], progress=False),
            race, (60, 3),
        )  # fmt: skip
        yield from _baked(
            "The built-in talk",
            lambda: swarm_lab.Talk().save(talk, progress=False),
            talk,
            (180, 10),
        )
        yield from _plain_links(Path(folder))
        with rig.chromium() as browser, rig.panel_serve(Path(folder, "log")) as server:
            rig.wait_until_idle(server)
            yield within("The built-in talk's first slide", _first_slide(browser, talk), 2)
            waits = []
            for address in (race.as_uri(), f"{server.url}?present=trajectories"):
                with visit(browser, address) as page:
                    slider = page.get_by_role("slider", name="λ")
                    slider.press("Home")
                    waits.append(until_painted(page, slider, _RACE))
            yield costs(
                "Slider to the race repainted, from the file", waits[0], "Live", waits[1], 1
            )
            yield _frames(browser, lattice)
