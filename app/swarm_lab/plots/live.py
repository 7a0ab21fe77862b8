"""The running swarm: its scrolling shares, and its bees gathered round the sites."""

import numpy as np

from ..charts.chart import SHARE, WHOLE, Axis, Chart, Picture
from ..charts.marks import Areas, Discs, Line, Lines, Words, discs, lines, words
from ..charts.theme import DARK, FAINT, INK
from ..models.animation import Frame
from ..text.verdict import percent
from .shares import state_lines
from .style import COLOURS, site_name

SCROLL = Chart(
    {"marks": Lines("dashed"), "shares": Lines(), "labels": Words("right", "top", "#FFFFFF")}
)
GATHERING = Chart({"boxes": Areas(), "bees": Discs(), "names": Words(baseline="top")}, bare=True)

MOST_DOTS = 400
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
_BOX = np.array(
    [[-0.75, 0.75, 0.75, 1.05, 0, -1.05, -0.75], [-0.85, -0.85, 0.25, 0.25, 1.1, 0.25, 0.25]]
)


def scroll(frame: Frame, horizon: int) -> Picture:
    """Time is counted back from now, so the axis stays put and a zoom survives."""
    ago = np.append(frame.times, frame.time) - frame.time
    shares = np.vstack([frame.history, frame.scene.fractions])
    marks = [(time - frame.time, f"{what} → {value}") for time, what, value in frame.scene.marks]
    labels = [(x, 1.01 - 0.07 * (i % 4), text, DARK) for i, (x, text) in enumerate(marks)]
    layers = {
        "shares": lines(state_lines(frame.swarm, ago, shares)),
        "marks": lines(Line([x, x], [-1, 2], FAINT, 1.5) for x, _ in marks if x > -horizon),
        "labels": words(label for label in labels if label[0] > -horizon),
    }
    return Picture(Axis(-horizon, 0.01 * horizon, "Time in steps (0 is now)", WHOLE), SHARE, layers)


def gathering(frame: Frame) -> Picture:
    """The passive bees rest in the middle, and each site's dancers circle its nest box."""
    swarm, shares = frame.swarm, frame.scene.fractions
    total = min(frame.first.n, MOST_DOTS)
    counts = np.diff(np.round(np.cumsum(shares) * total), prepend=0).astype(int)
    angles = np.pi / 2 - 2 * np.pi * (np.arange(swarm.k) + 1) / swarm.k
    centres = np.append(0, 0.66 * np.exp(1j * angles))
    reach = 0.33 if swarm.k <= 6 else 0.27  # The radius of the whole swarm.
    box = 0.045 + 0.025 * np.array(swarm.qualities) / max(swarm.qualities)
    holes = np.append(0, 1.35 * box)

    states = np.repeat(np.arange(swarm.k + 1), counts)
    rank = np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)
    radii = np.sqrt(holes[states] ** 2 + reach**2 * (rank + 0.5) / total)
    spots = centres[states] + radii * np.exp(1j * _GOLDEN_ANGLE * rank)
    size = min(0.7 * reach / total**0.5, 0.035)

    boxes = [
        Line(centre.real + scale * _BOX[0], centre.imag + scale * _BOX[1], COLOURS[site], 0)
        for site, (centre, scale) in enumerate(zip(centres[1:], box, strict=True), 1)
    ]
    below = centres.imag - np.sqrt(holes**2 + reach**2 * counts / total) - size - 0.015
    names = [
        (centres[state].real, below[state], f"{site_name(swarm, state)}: {percent(share)}", INK)
        for state, share in enumerate(shares)
    ]
    bees = discs(spots.real, spots.imag, np.array(COLOURS)[states], size)
    layers = {"boxes": lines(boxes), "bees": bees, "names": words(names)}
    return Picture(Axis(-1.1, 1.1), Axis(-1.14, 1.06), layers)
