"""Every state's share of the bees: over time, and against λ or μ."""

from collections.abc import Iterator

import numpy as np

from swarm_core import Swarm
from swarm_core.model.changes import Timeline

from ..charts.chart import SHARE, Axis, Chart, Picture
from ..charts.marks import Areas, Columns, Dots, Line, Lines, band, dots, lines, strokes
from ..charts.theme import INK
from ..models.stationary import Curves, Points
from ..models.study import Results
from ..models.trajectories import Trajectory
from ..state.pins import Pinned
from .style import COLOURS, PINNED_ALPHA, line_width, pinned_colour, state_names
from .time_axis import CHANGE, marked, time_axis

TRAJECTORIES = Chart(
    {"spread": Areas(), "simulation": Dots(), "theory": Lines()} | CHANGE, log_x=True
)
STATIONARY = Chart({"theory": Lines(), "simulation": Dots(), "marker": Lines("dashed")})

SLIDER_AXES = {
    "lam": Axis(-0.02, 1.02, "Copying others, λ"),
    "mu": Axis(-0.02, 1.02, "Ignoring quality, μ"),
}


def state_lines(swarm: Swarm, x: np.ndarray, shares: np.ndarray) -> list[Line]:
    if shares.shape[1] != swarm.k + 1:  # They are still those of the last settings.
        return []
    names = state_names(swarm, "theory")
    return [
        Line(x, y, COLOURS[i], line_width(swarm, i), name=names[i]) for i, y in enumerate(shares.T)
    ]


def _traces(pinned: Pinned, x: np.ndarray, shares: np.ndarray, width: float) -> Iterator[Line]:
    for state, y in enumerate(shares.T):
        yield Line(x, y, pinned_colour(pinned, state), width, PINNED_ALPHA)


def _stationary_dots(swarm: Swarm, points: Points) -> Columns:
    """A dot that is no evidence has a white heart, which makes it a ring."""
    kinds = np.where(points.drawn, "begun from the theory", "not yet settled")
    names = [state_names(swarm, kind) for kind in np.where(points.settled, "simulation", kinds)]
    x, y, colours, named = np.broadcast_arrays(
        points.along[:, None], points.shares, COLOURS[: swarm.k + 1], names
    )
    rings = np.broadcast_to(~points.settled[:, None], y.shape)
    return dots(
        np.append(x, x[rings]),
        np.append(y, y[rings]),
        np.append(colours, np.full(rings.sum(), "#FFFFFF")),
        np.append(np.where(rings, 9, 7), np.full(rings.sum(), 5.5)),
        np.append(named, named[rings]),
    )


def _theory_lines(timeline: Timeline, x: Axis, path: Trajectory) -> Iterator[Line]:
    """In pieces, since the best site stands out only while it is the best."""
    times, shares = path.shown()
    for begin, end, swarm in timeline.spans(times[-1]):
        within = (max(begin, 1) <= times) & (times <= end)
        yield from state_lines(swarm, x.place(times[within]), shares[within])


def trajectories(timeline: Timeline, horizon: int, results: Results, pinned: Pinned) -> Picture:
    """Time 0 has no place on a logarithmic axis, so each series is drawn from step 1."""
    axis = time_axis(horizon, timeline)
    layers: dict[str, Columns] = {}
    drawn: list[Line] = []
    if theory := pinned.get("theory"):
        times, shares = theory.shown()
        drawn += _traces(pinned, axis.place(times[1:]), shares[1:], 3)
    if runs := pinned.get("simulation"):
        drawn += _traces(pinned, axis.place(runs.times[1:]), runs.mean[1:], 1)
    if (runs := results.get("simulation")) and runs.swarm.k == timeline.first.k:
        x, mean, spread = axis.place(runs.times[1:]), runs.mean[1:], runs.spread[1:]
        kind, size = ("one run", 3.5) if runs.runs == 1 else (f"mean of {runs.runs} runs", 5.5)
        names = np.array([state_names(swarm, kind) for swarm in timeline.swarms])
        names = names[np.searchsorted(timeline.steps, runs.times[1:])]
        layers["simulation"] = dots(x[:, None], mean, COLOURS[: mean.shape[1]], size, names)
        if runs.runs == 1:
            drawn += (Line(x, y, COLOURS[i], 1, 0.45) for i, y in enumerate(mean.T))
        else:
            low, high = np.clip([mean - spread, mean + spread], 0, 1)
            layers["spread"] = lines(
                band(x, low[:, i], high[:, i], COLOURS[i], 0.18) for i in range(mean.shape[1])
            )
    if theory := results.get("theory"):
        drawn += _theory_lines(timeline, axis, theory)
    return marked(axis, SHARE, layers | {"theory": lines(drawn)}, timeline)


def _broken(curves: Curves) -> tuple[np.ndarray, np.ndarray]:
    """Where the swarm never starts at λ = 1, that point is a dash apart from the line."""
    along, shares = curves
    if not curves.stalls:
        return along, shares
    gap = np.full_like(shares[:1], np.nan)
    dash = np.vstack([shares[:-1], gap, *[shares[-1:]] * 3])
    return np.append(along[:-1], [np.nan, 0.992, 1, 1.008]), dash


def stationary(swarm: Swarm, axis: str, results: Results, pinned: Pinned) -> Picture:
    here = getattr(swarm, axis)
    layers = {"marker": lines([Line([here, here], [-1, 2], INK, 1.5)])}
    drawn: list[Line] = []
    if theory := pinned.get("theory"):
        drawn += _traces(pinned, *_broken(theory), 3)
    if theory := results.get("theory"):
        drawn += state_lines(swarm, *_broken(theory))
    if points := results.get("simulation"):
        barred = np.isfinite(points.margin[:, 0])
        x, shares, margin = points.along[barred], points.shares[barred], points.margin[barred]
        low, high = np.clip([shares - margin, shares + margin], 0, 1)
        drawn += [strokes(x, low[:, i], x, high[:, i], COLOURS[i], 1.5) for i in range(swarm.k + 1)]
        layers["simulation"] = _stationary_dots(swarm, points)
    return Picture(SLIDER_AXES[axis], SHARE, layers | {"theory": lines(drawn)})
