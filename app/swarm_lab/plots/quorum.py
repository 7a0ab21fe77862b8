"""Quorums: accuracy against time, and where the runs went."""

import numpy as np

from swarm_core.model.changes import Timeline

from ..charts.chart import PERCENT, Axis, Chart, Picture
from ..charts.marks import Areas, Dots, Line, Lines, Words, band, dots, lines, strokes, words
from ..charts.theme import FAINT, INK
from ..models.quorum import Tradeoff
from ..state.pins import Pinned
from .style import COLOURS, PINNED_ALPHA, legend_name, pinned_colour
from .time_axis import CHANGE, change_mark, time_axis

CURVE = Chart(
    {
        "partly": Lines("dashed"),
        "curve": Lines(),
        "tenths": Dots(),
        "ring": Dots(),
        "marker": Dots(),
        "labels": Words("right", "bottom"),
    }
    | CHANGE,
    log_x=True,
)
CHOICES = Chart({"choices": Areas(), "marker": Lines(), "labels": Words()})
#: The curve is solid where at least this share of the runs has decided.
NEARLY_ALL = 0.95
_EITHER = "#A6761D"  # No site has this colour.


def _steps(axis: Axis, times: np.ndarray) -> np.ndarray:
    """A logarithmic axis has no 0, so a swarm that leaves at once is drawn at step 1."""
    return axis.place(np.maximum(times, 1))


def _bars(axis: Axis, found: Tradeoff, at: np.ndarray, colour: str, width: float) -> list[Line]:
    time, accuracy = found.time, found.accuracy
    x, y = _steps(axis, time.value[at]), accuracy.value[at]
    return [
        strokes(x, accuracy.low[at], x, accuracy.high[at], colour, width),
        strokes(_steps(axis, time.low[at]), y, _steps(axis, time.high[at]), y, colour, width),
    ]


def _reading(found: Tradeoff, at: int) -> str:
    return (
        f"Quorum {found.levels[at]:.0%}\nBest site chosen: {found.accuracy.value[at]:.0%}\n"
        f"Median time: {found.time.value[at]:,.0f} steps\n"
        f"Undecided: {found.choices[at, 0]:,} of {found.runs:,} runs"
    )


def _labels(
    axis: Axis, found: Tradeoff, tenths: np.ndarray, here: int
) -> list[tuple[float, float, str, str]]:
    """The present quorum and the round ones, but none where it would lie on an earlier one."""
    span = np.log(max(axis.high / 1.25, 10))
    placed: list[tuple[float, float, str, str]] = []
    for at in [here, *tenths] if found.decided[here] else tenths:
        text = "Quorum " * bool(at == here) + f"{100 * found.levels[at]:.3g}%"
        room = 0.8 * np.exp(0.024 * span * len(text))  # The words end at x, and must fit before it.
        x, y = (
            max(_steps(axis, found.time.value[at]) / 1.15, room),
            found.accuracy.value[at] + 0.025,
        )
        if all(abs(np.log(x / a)) > 0.24 * span or abs(y - b) > 0.06 for a, b, *_ in placed):
            placed.append((x, y, text, INK if at == here else FAINT))
    return placed


def curve_colour(timeline: Timeline, horizon: int) -> str:
    """That of the best site, if one is the best throughout."""
    best, *others = {span.swarm.best for span in timeline.spans(horizon)}
    return _EITHER if others else COLOURS[best]


def curve(
    timeline: Timeline, horizon: int, level: float, found: Tradeoff | None, pinned: Pinned
) -> Picture:
    axis = time_axis(horizon, timeline, "Median time to decide, in steps")
    y_axis = Axis(-0.02, 1.1, "Chose the best site", PERCENT)
    solid, layers = [], change_mark(axis, y_axis, timeline)
    axis = axis._replace(low=0.8, high=1.25 * axis.high)
    if earlier := pinned.get("simulation"):
        x, colour = _steps(axis, earlier.time.value), pinned_colour(pinned, earlier.swarm.best)
        solid.append(Line(x, earlier.accuracy.value, colour, 3, PINNED_ALPHA))
    if found:
        colour, here = curve_colour(timeline, horizon), found.index(level)
        x, y = _steps(axis, found.time.value), found.accuracy.value
        sure = np.count_nonzero(found.decided >= NEARLY_ALL * found.runs)
        rest = slice(max(sure - 1, 0), np.count_nonzero(found.decided))
        tenths = np.flatnonzero(np.isin(found.levels, np.arange(1, 11) / 10) & (found.decided > 0))
        solid += [Line(x[:sure], y[:sure], colour, 3.4), *_bars(axis, found, tenths, colour, 1.4)]
        layers["partly"] = lines([Line(x[rest], y[rest], colour, 1.8)])
        readings = np.array([_reading(found, int(at)) for at in tenths], dtype=np.str_)
        layers["tenths"] = dots(x[tenths], y[tenths], colour, 8, readings)
        layers["labels"] = words(_labels(axis, found, tenths, here))
        if found.decided[here]:
            solid += _bars(axis, found, np.array([here]), INK, 2.2)
            layers["ring"] = dots(x[here], y[here], INK, 17)
            layers["marker"] = dots(x[here], y[here], colour, 11, _reading(found, here))
    return Picture(axis, y_axis, layers | {"curve": lines(solid)})


def choices(level: float, found: Tradeoff | None) -> Picture:
    """The best site lies at the bottom, and the runs that never decide on top."""
    layers = {"marker": lines([Line([level, level], [-1, 2], INK, 2.2)])}
    if found:
        swarm, below, bands, labels = found.swarm, np.zeros(len(found.levels)), [], []
        for state in [*swarm.ranking, 0]:
            share = found.choices[:, state] / found.runs
            name = legend_name(found.timeline, state) if state else "Undecided"
            reading = f"{name}\nAt the present quorum: {share[found.index(level)]:.0%} of the runs"
            alpha = 0.85 if state else 0.35
            bands.append(band(found.levels, below, below + share, COLOURS[state], alpha, reading))
            if not state and (wide := found.levels[share > 0.5]).size > 20:
                labels.append((wide.mean(), 0.8, name, INK))
            below = below + share
        layers |= {"choices": lines(bands), "labels": words(labels)}
    x = Axis(0.04, 1.01, "Quorum, as a share of the bees", PERCENT)
    return Picture(x, Axis(0, 1, "Share of the runs", PERCENT), layers)
