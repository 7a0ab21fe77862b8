"""Bees, boxes, arrows and words, as pieces of SVG."""

import math

from swarm_lab.charts.theme import THEMES
from swarm_lab.plots.style import COLOURS

INK, FAINT, PAGE = THEMES["light"].ink, THEMES["light"].faint, THEMES["light"].page
PASSIVE, POOR, GOOD = COLOURS[0], COLOURS[4], COLOURS[5]
HONEY, WOOD = "#F2B632", "#8A6239"


def words(x: float, y: float, text: str, bold: bool = False, colour: str = INK) -> str:
    """Centred lines of text. With `bold`, the first is a heading."""
    return "".join(
        f'<text x="{x}" y="{y + 19 * row}" fill="{colour}" text-anchor="middle" font-size="15" '
        f'font-weight="{700 if bold and not row else 400}">{line}</text>'
        for row, line in enumerate(text.split("\n"))
    )


def path(d: str, colour: str = FAINT, width: float = 2, fill: str = "none", dash: str = "") -> str:
    return (
        f'<path d="{d}" stroke="{colour}" stroke-width="{width}" fill="{fill}" '
        f'stroke-dasharray="{dash}" stroke-linecap="round" stroke-linejoin="round"/>'
    )


def arrow(
    x1: float, y1: float, x2: float, y2: float, bend: float = 0, colour: str = FAINT,
    width: float = 2.5, dash: str = "",
) -> str:  # fmt: skip
    """`bend` lowers its middle."""
    x, y = (x1 + x2) / 2, (y1 + y2) / 2 + 2 * bend
    turn = math.degrees(math.atan2(y2 - y, x2 - x))
    head = path("M2 0 L-9 -5 L-9 5 Z", colour, width / 2, colour)
    shaft = path(f"M{x1} {y1} Q{x} {y} {x2} {y2}", colour, width, dash=dash)
    return shaft + placed(head, x2, y2, turn)


def disc(x: float, y: float, radius: float, fill: str, edge: str = "none") -> str:
    return (
        f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{edge}" stroke-width="2"/>'
    )


def placed(shape: str, x: float, y: float, turn: float = 0, size: float = 1) -> str:
    return f'<g transform="translate({x} {y}) rotate({turn}) scale({size})">{shape}</g>'


def bee(x: float, y: float, turn: float = 0, size: float = 1, colour: str = HONEY) -> str:
    """A bee from above, facing right."""
    side = path("M4 2 L12 12 M2 2 L1 13 M14 1 Q20 2 23 8", INK, 1.1) + (
        '<ellipse cx="-7" cy="10" rx="12" ry="4.6" transform="rotate(-32 -7 10)" '
        f'fill="#EAF4FB" fill-opacity="0.88" stroke="{FAINT}" stroke-width="0.7"/>'
    )
    body = (
        f'<ellipse cx="-11" rx="13" ry="8" fill="{colour}" stroke="{INK}"/>'
        + path("M-7 -6.5 Q-9 0 -7 6.5 M-13 -6.8 Q-15 0 -13 6.8 M-19 -5 Q-20.5 0 -19 5", INK, 2.2)
        + f'{side}<g transform="scale(1 -1)">{side}</g>'
        + disc(4, 0, 6, "#6B4A1F")
        + disc(13, 0, 4.4, INK)
    )
    return placed(body, x, y, turn, size)


def dancer(x: float, y: float, size: float = 1, colour: str = HONEY) -> str:
    """A bee on the figure of eight of her dance."""
    loops = "M0 -34 C44 -52 44 52 0 34 M0 -34 C-44 -52 -44 52 0 34"
    waggle = "M0 34 l-5 -3 l10 -4 l-10 -4 l5 -2"
    figure = path(loops, colour, 2, dash="3 4") + path(waggle, colour, 2)
    return placed(figure + bee(0, -5, -90, 1, colour), x, y, size=size)


def box(x: float, y: float, colour: str, size: float = 1) -> str:
    walls = path("M-24 -20 H24 V28 H-24 Z", WOOD, 2, "#E9D3AE")
    roof = path("M-31 -19 L0 -38 L31 -19 Z", colour, 2, colour)
    return placed(walls + roof + disc(0, 8, 6.5, INK), x, y, size=size)


def crowd(x: float, y: float, count: int, gap: float, size: float, colour: str = HONEY) -> str:
    """Bees packed as a sunflower packs its seeds."""
    return "".join(
        bee(
            x + gap * math.sqrt(i) * math.cos(2.4 * i),
            y + gap * math.sqrt(i) * math.sin(2.4 * i),
            i * 67 % 360,
            size,
            colour,
        )
        for i in range(count)
    )


def cluster(x: float, y: float) -> str:
    """A swarm that hangs from a branch at (x, y)."""
    branch = path("M-90 -8 Q0 8 85 -12 M45 -4 Q62 4 76 18", WOOD, 8)
    mass = path("M-44 2 Q-58 70 0 118 Q58 70 44 0 Z", "none", 0, "#8A6420")
    bees = crowd(0, 42, 70, 5.3, 0.36) + crowd(0, 90, 20, 5.3, 0.36)
    return placed(branch + mass + bees, x, y)
