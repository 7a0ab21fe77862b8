"""The running swarm: its scrolling shares, and its bees gathered round the sites."""

import numpy as np

from ..charts.chart import SHARE, WHOLE, Axis, Chart, Picture
from ..charts.marks import Areas, Discs, Line, Lines, Words, discs, lines, words
from ..charts.theme import DARK, FAINT, INK
from ..models.live import OPENING, all_marks
from ..models.run import Frame
from ..text.changes import marked
from ..text.verdict import percent
from .style import COLOURS, line_width, site_name

SCROLL = Chart({
    "marks": Lines("dashed"),
    "shares": Lines(),
    "labels": Words("right", "top", "#FFFFFF"),
    "early_labels": Words("left", "top", "#FFFFFF"),
})  # fmt: skip
GATHERING = Chart({"boxes": Areas(), "bees": Discs(), "names": Words(baseline="top")}, bare=True)

SHORTEST_AXIS, THOUSANDS = 10, "0[.][000]a"
_LEAD_IN = 30  # Steps.
#: The newest marks are labelled, each on a row of its own. The others answer to pointing.
LABELLED, _ROW = 3, 0.125
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
_BOX = np.array(
    [[-0.75, 0.75, 0.75, 1.05, 0, -1.05, -0.75], [-0.85, -0.85, 0.25, 0.25, 1.1, 0.25, 0.25]]
)


def _past(frame: Frame, start: int) -> tuple[np.ndarray, np.ndarray]:
    """The times and shares that are known, from the last one at or before `start` up to now."""
    opening = frame.scene.opening if frame.times[0] <= OPENING else frame.history[:0]
    times = np.concatenate([np.arange(len(opening)), frame.times, [frame.time]])
    shares = np.vstack([opening, frame.history, frame.scene.fractions])
    times, kept = np.unique(times, return_index=True)
    first = max(0, int(np.searchsorted(times, start, side="right")) - 1)
    return times[first:], shares[kept[first:]]


def scroll(frame: Frame, horizon: int) -> Picture:
    """The time axis grows from 0 with the run, and scrolls once it is `horizon` steps long.

    It grows anew from just before the change, or a quick switch would be a mere cliff.
    """
    passed = [step for step in frame.timeline.steps if step <= frame.time]
    starts = [step - max(_LEAD_IN, (frame.time - step) // 3) for step in passed]
    times, shares = _past(frame, start := max([frame.time - horizon, *starts]))
    start, end = max(int(times[0]), start), max(frame.time, SHORTEST_AXIS)
    marks = [(mark.time, marked(mark)) for mark in all_marks(frame) if mark.time >= start]
    labels = [(x, 1.01 - _ROW * row, text, DARK) for row, (x, text) in enumerate(marks[-LABELLED:])]
    middle = (start + end) / 2
    numbers = THOUSANDS if end >= 10_000 and end - start >= 500 else WHOLE
    layers = {
        "shares": lines(
            Line(
                times,
                y,
                COLOURS[state],
                1.3 * line_width(frame.swarm, state),
                name=site_name(frame.swarm, state),
            )
            for state, y in enumerate(shares.T)
        ),
        "marks": lines(
            Line([x, x], [-1, 2], FAINT, 1.5, name=f"{text}\nAt step {x:,}") for x, text in marks
        ),
        "labels": words(label for label in labels if label[0] > middle),
        "early_labels": words(label for label in labels if label[0] <= middle),
    }
    return Picture(Axis(start, end + 0.01 * (end - start), "Time in steps", numbers), SHARE, layers)


def gathering(frame: Frame) -> Picture:
    """The meadow as a plain chart: passive bees in the middle, and dancers round their nest box."""
    swarm, scouts = frame.swarm, frame.scene.scouts
    shares, total = scouts.fractions, len(scouts.states)
    counts = np.bincount(scouts.states, minlength=swarm.k + 1)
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
        (centres[state].real, below[state], f"{site_name(swarm, state, 14)}: {percent(share)}", INK)
        for state, share in enumerate(shares)
    ]
    bees = discs(spots.real, spots.imag, np.array(COLOURS)[states], size)
    layers = {"boxes": lines(boxes), "bees": bees, "names": words(names)}
    return Picture(Axis(-1.1, 1.1), Axis(-1.14, 1.06), layers)
