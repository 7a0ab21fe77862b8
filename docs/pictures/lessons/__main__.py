"""Draw the lessons' pictures: `python -m docs.pictures.lessons`."""

import io
import itertools
import math
from collections.abc import Iterator

from PIL import Image

from benchmarks import rig
from swarm_lab.course.building import FOLDER

from .shapes import (
    FAINT,
    GOOD,
    HONEY,
    INK,
    PAGE,
    PASSIVE,
    POOR,
    arrow,
    bee,
    box,
    cluster,
    crowd,
    dancer,
    disc,
    path,
    words,
)

WIDTH, SCALE = 940, 1.5
Pieces = Iterator[str]


def dance() -> Pieces:
    yield cluster(105, 36) + box(310, 58, POOR, 0.7) + box(310, 140, GOOD)
    yield arrow(165, 80, 280, 60, -10, dash="2 6") + arrow(160, 115, 272, 145, 12, dash="2 6")
    yield bee(220, 60, -10, 0.6) + bee(214, 142, 15, 0.6)
    yield words(185, 202, "Scouts search\nEach inspects just the site that she visits", True)
    yield dancer(500, 95, 1.6)
    for x, y, turn in [(415, 55, 25), (413, 135, -25), (585, 55, 155), (587, 135, 205)]:
        yield bee(x, y, turn, 0.8, PASSIVE)
    yield words(500, 202, "A scout dances\nOthers watch, and may follow", True)
    for y, colour, rounds in [(58, POOR, 2), (135, GOOD, 5)]:
        yield box(668, y, colour, 0.7)
        yield from (dancer(722 + 45 * i, y, 0.6, colour) for i in range(rounds))
    yield words(790, 202, "The better the site,\nthe longer she keeps it up", True)


def _states(left: str, right: str) -> Pieces:
    yield disc(130, 105, 68, "white", PASSIVE) + disc(810, 105, 68, "white", GOOD)
    yield words(130, 200, left, True) + words(810, 200, right, True)


def rule() -> Pieces:
    yield from _states("Passive", "Dancing for a site")
    yield bee(134, 105, 0, 1.8, PASSIVE) + dancer(810, 105, 1.3, GOOD)
    yield arrow(205, 72, 735, 72, -16, GOOD, 5) + arrow(212, 112, 728, 112, 0, GOOD, 2)
    yield words(470, 40, "She copies a bee picked at random (chance λ)", colour=GOOD)
    yield words(470, 101, "or she searches alone, and may find the site", colour=GOOD)
    yield arrow(735, 145, 205, 145, 16, width=3)
    yield words(470, 187, "She gives up: soon for a poor site, late for a good one")


def flows() -> Pieces:
    yield from _states("n₀ passive bees", "n dancers for the site")
    yield crowd(130, 105, 7, 18, 0.55, PASSIVE) + crowd(810, 105, 17, 12.5, 0.55, GOOD)
    yield arrow(205, 72, 735, 72, -16, GOOD, 5) + arrow(212, 112, 728, 112, 0, GOOD, 2)
    yield words(470, 40, "Copying: n₀ × λ × n / N", colour=GOOD)
    yield words(470, 101, "Discovery: n₀ × a", colour=GOOD)
    yield arrow(735, 145, 205, 145, 16, width=3) + words(470, 187, "Stopping: n × r")


def knobs() -> Pieces:
    yield words(235, 30, "Where shall I look?", True) + words(
        705, 30, "How long shall I dance?", True
    )
    yield path("M470 20 V205", PASSIVE, 1)
    for x in (235, 705):
        yield bee(x, 72, 90, 1, PASSIVE)
        yield arrow(x - 28, 78, x - 80, 102) + arrow(x + 28, 78, x + 80, 102)
    yield dancer(112, 118, 0.9, GOOD) + words(112, 184, "Follow a dancer\nchance λ", True)
    yield (
        bee(352, 128, -20, 0.8)
        + path("M322 150 q-20 -30 8 -16", dash="2 5")
        + box(402, 112, GOOD, 0.55)
    )
    yield words(362, 184, "Search alone\nchance 1 − λ", True)
    yield dancer(550, 122, 0.6, POOR) + dancer(595, 122, 0.6, GOOD)
    yield words(577, 184, "Take it on trust\nweight μ", True)
    yield box(842, 122, GOOD, 0.9) + bee(808, 130, 0, 0.7)
    yield words(832, 184, "Judge it myself\nweight 1 − μ", True)


def bowl() -> Pieces:
    yield path("M70 35 Q270 305 470 35", INK, 3) + disc(372, 110, 14, GOOD)
    yield arrow(352, 122, 295, 150, 4, GOOD, 3.5) + words(266, 122, "The pull, J", True, GOOD)
    yield arrow(372, 82, 410, 62, colour=POOR) + arrow(362, 82, 322, 70, colour=POOR)
    yield words(355, 44, "The kicks, Γ", True, "#9A5B00") + words(270, 200, "The fixed point")
    bell = " ".join(
        f"{730 + x} {170 - 130 * math.exp(-((x / 70) ** 2)):.1f}" for x in range(-170, 171, 4)
    )
    yield path(f"M{bell}", GOOD, 3, "#D5E3F7") + path("M560 170 H900")
    yield arrow(730, 92, 774, 92, colour=INK, width=2) + words(735, 118, "width √Λ")
    yield words(730, 200, "Where the ball is found")


def routes() -> Pieces:
    for n in range(4):
        x = 70 + 95 * n
        yield disc(x, 100, 20, "white", FAINT) + words(x, 105, str(n))
        if n < 3:
            yield arrow(x + 26, 92, x + 68, 92) + arrow(x + 69, 108, x + 27, 108)
    yield words(212, 204, "One site: a ladder, with one way to each state", True)
    yield path("M530 150 H860 M530 50 H860 M530 150 V18 M660 150 V18 M790 150 V18", PASSIVE, 1)
    yield arrow(560, 150, 628, 150, 0, POOR, 4) + arrow(660, 121, 660, 82, 0, POOR, 4)
    yield arrow(530, 121, 530, 82, 0, GOOD, 4) + arrow(560, 50, 628, 50, 0, GOOD, 4)
    for i, j in itertools.product(range(3), range(2)):
        x, y = 530 + 130 * i, 150 - 100 * j
        yield disc(x, y, 24, "white", FAINT) + words(x, y + 5, f"{i}, {j}")
    yield words(680, 204, "Two sites: a grid. Do both routes agree?", True)


def neighbours() -> Pieces:
    def around(x: float) -> list[tuple[float, float]]:
        turns = [math.pi * (i / 6 + 1) for i in range(12)]
        return [(x + 100 * math.cos(turn), 98 + 72 * math.sin(turn)) for turn in turns]

    grid = [(390.0 + 40 * (i % 5), 26.0 + 36 * (i // 5)) for i in range(25)]
    square = [(i, i + 1) for i in range(25) if i % 5 < 4] + [(i, i + 5) for i in range(20)]
    ring = [(i, (i + 1) % 12) for i in range(12)] + [(0, 7), (2, 5), (4, 10)]
    for places, links, her in [
        (around(160), list(itertools.combinations(range(12), 2)), 0),
        (grid, square, 12),
        (around(780), ring, 0),
    ]:
        seen = {other for link in links if her in link for other in link}
        for i, j in sorted(links, key=lambda link: her in link):
            style = (GOOD, 2.5) if her in (i, j) else ("#CFCCC4", 1)
            yield path("M{} {} L{} {}".format(*places[i], *places[j]), *style)
        yield from (disc(*at, 7, GOOD if i in seen else PASSIVE) for i, at in enumerate(places))
        yield disc(*places[her], 19, "white", HONEY) + bee(*places[her], -90, 0.65)
    for x, name in [(160, "Well mixed"), (470, "Lattice"), (780, "Network")]:
        yield words(x, 206, name, True)


def signal() -> Pieces:
    yield dancer(95, 95, 1.2, GOOD) + dancer(205, 95, 1.2, POOR) + arrow(275, 95, 335, 95)
    yield words(150, 190, "Two scouts dance\nfor different sites", True)
    yield bee(422, 100, 0, 1.8, GOOD) + bee(488, 92, -80, 1.8, POOR) + arrow(590, 95, 650, 95)
    yield path("M452 74 l-5 -14 M441 78 l-12 -10 M449 124 l-7 13", "#B3261E", 2.5)
    yield words(425, 48, "beep!", True, "#B3261E") + words(
        460, 190, "One butts the other\nwith a stop signal", True
    )
    yield dancer(735, 95, 1.2, GOOD) + bee(845, 95, -90, 1.2, PASSIVE)
    yield words(790, 190, "The rival falls silent\nShe does not change sides", True)


def quorum() -> Pieces:
    yield box(130, 100, POOR, 1.3) + bee(70, 80, 20, 0.55) + bee(190, 125, 190, 0.55)
    yield bee(180, 55, 140, 0.55) + words(130, 198, "A few scouts\nThe debate goes on", True)
    yield box(420, 100, GOOD, 1.3)
    for i in range(13):
        turn, reach = 2 * math.pi * i / 13, 1 + 0.13 * (i % 2)
        x, y = 420 + 74 * reach * math.cos(turn), 96 + 62 * reach * math.sin(turn)
        yield bee(x, y, math.degrees(turn) + 180 + i * 29 % 50 - 25, 0.55)
    yield words(420, 198, "A quorum\nEach scout can sense the crowd", True)
    yield cluster(820, 40) + arrow(750, 100, 530, 100, -22, dash="2 6")
    for i in range(14):
        yield bee(575 + 13 * i, 88 + (i * 37 % 70 - 35), 170 + i * 13 % 25, 0.42)
    yield words(770, 198, "The swarm takes off\nThere is no going back", True)


def main() -> None:
    with rig.chromium() as browser:
        page = browser.new_page(device_scale_factor=SCALE)
        for draw in (dance, rule, knobs, flows, bowl, routes, neighbours, signal, quorum):
            height = 236 if draw in (dance, quorum) else 222
            page.set_content(
                f'<svg width="{WIDTH}" height="{height}" font-family="Liberation Sans, sans-serif" '
                f'style="background: {PAGE}">{"".join(draw())}</svg>'
            )
            picture = Image.open(io.BytesIO(page.locator("svg").screenshot())).convert("RGB")
            small = picture.quantize(128, Image.Quantize.FASTOCTREE)
            small.save(FOLDER / "pictures" / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
