"""Quorums: accuracy against time, and where the runs went."""

import numpy as np

from ..charts.chart import PERCENT, WHOLE, Axis, Chart, Picture
from ..charts.marks import Areas, Dots, Line, Lines, Words, band, dots, lines, strokes, words
from ..charts.theme import FAINT, INK
from ..models.quorum import Tradeoff
from ..state.pins import Pinned
from .style import COLOURS, PINNED_ALPHA, pinned_colour, site_name

CURVE = Chart(
    {
        "partly": Lines("dashed"),
        "curve": Lines(),
        "tenths": Dots(),
        "ring": Dots(),
        "marker": Dots(),
        "labels": Words("right", "bottom"),
    },
    log_x=True,
)
CHOICES = Chart({"choices": Areas(), "marker": Lines(), "labels": Words()})
#: The curve is solid where at least this share of the runs has decided.
NEARLY_ALL = 0.95


def _steps(times: np.ndarray) -> np.ndarray:
    """A logarithmic axis has no 0, so a swarm that leaves at once is drawn at step 1."""
    return np.maximum(times, 1)


def _bars(found: Tradeoff, at: np.ndarray, colour: str, width: float) -> list[Line]:
    time, accuracy = found.time, found.accuracy
    x, y = _steps(time.value[at]), accuracy.value[at]
    return [
        strokes(x, accuracy.low[at], x, accuracy.high[at], colour, width),
        strokes(_steps(time.low[at]), y, _steps(time.high[at]), y, colour, width),
    ]


def _reading(found: Tradeoff, at: int) -> str:
    return (
        f"Quorum {found.levels[at]:.0%}\nBest site chosen: {found.accuracy.value[at]:.0%}\n"
        f"Median time: {found.time.value[at]:,.0f} steps\n"
        f"Undecided: {found.choices[at, 0]:,} of {found.runs:,} runs"
    )


def _labels(found: Tradeoff, tenths: np.ndarray, here: int) -> list[tuple[float, float, str, str]]:
    """The present quorum and the round ones, but none where it would lie on an earlier one."""
    span = np.log(max(found.horizon, 10))
    placed: list[tuple[float, float, str, str]] = []
    for at in [here, *tenths] if found.decided[here] else tenths:
        text = "Quorum " * bool(at == here) + f"{100 * found.levels[at]:.3g}%"
        room = 0.8 * np.exp(0.024 * span * len(text))  # The words end at x, and must fit before it.
        x, y = max(_steps(found.time.value[at]) / 1.15, room), found.accuracy.value[at] + 0.025
        if all(abs(np.log(x / a)) > 0.24 * span or abs(y - b) > 0.06 for a, b, *_ in placed):
            placed.append((x, y, text, INK if at == here else FAINT))
    return placed


def curve(horizon: int, level: float, found: Tradeoff | None, pinned: Pinned) -> Picture:
    solid, layers = [], {}
    if earlier := pinned.get("simulation"):
        x, colour = _steps(earlier.time.value), pinned_colour(pinned, earlier.swarm.best)
        solid.append(Line(x, earlier.accuracy.value, colour, 3, PINNED_ALPHA))
    if found:
        colour, here = COLOURS[found.swarm.best], found.index(level)
        x, y = _steps(found.time.value), found.accuracy.value
        sure = np.count_nonzero(found.decided >= NEARLY_ALL * found.runs)
        rest = slice(max(sure - 1, 0), np.count_nonzero(found.decided))
        tenths = np.flatnonzero(np.isin(found.levels, np.arange(1, 11) / 10) & (found.decided > 0))
        solid += [Line(x[:sure], y[:sure], colour, 3.4), *_bars(found, tenths, colour, 1.4)]
        layers["partly"] = lines([Line(x[rest], y[rest], colour, 1.8)])
        readings = np.array([_reading(found, int(at)) for at in tenths], dtype=np.str_)
        layers["tenths"] = dots(x[tenths], y[tenths], colour, 8, readings)
        layers["labels"] = words(_labels(found, tenths, here))
        if found.decided[here]:
            solid += _bars(found, np.array([here]), INK, 2.2)
            layers["ring"] = dots(x[here], y[here], INK, 17)
            layers["marker"] = dots(x[here], y[here], colour, 11, _reading(found, here))
    x_axis = Axis(0.8, 1.25 * horizon, "Median time to decide, in steps (log scale)", WHOLE)
    y_axis = Axis(-0.02, 1.1, "Chose the best site", PERCENT)
    return Picture(x_axis, y_axis, layers | {"curve": lines(solid)})


def choices(level: float, found: Tradeoff | None) -> Picture:
    """The best site lies at the bottom, and the runs that never decide on top."""
    layers = {"marker": lines([Line([level, level], [-1, 2], INK, 2.2)])}
    if found:
        swarm, below, bands, labels = found.swarm, np.zeros(len(found.levels)), [], []
        for state in [*swarm.ranking, 0]:
            share = found.choices[:, state] / found.runs
            name = site_name(swarm, state) if state else "Undecided"
            reading = f"{name}\nAt the present quorum: {share[found.index(level)]:.0%} of the runs"
            alpha = 0.85 if state else 0.35
            bands.append(band(found.levels, below, below + share, COLOURS[state], alpha, reading))
            if not state and (wide := found.levels[share > 0.5]).size > 20:
                labels.append((wide.mean(), 0.8, name, INK))
            below = below + share
        layers |= {"choices": lines(bands), "labels": words(labels)}
    x = Axis(0.04, 1.01, "Quorum, as a share of the bees", PERCENT)
    return Picture(x, Axis(0, 1, "Share of the runs", PERCENT), layers)
