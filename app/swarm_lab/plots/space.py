"""Bees in space: squares, networks, and their measurements over time."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from swarm_core import Swarm

from ..charts.chart import SHARE, UNIT, WHOLE, Axis, Chart, Picture
from ..charts.marks import (
    Cells,
    Columns,
    Discs,
    Dots,
    Line,
    Lines,
    Words,
    cells,
    coloured,
    discs,
    dots,
    lines,
    strokes,
    words,
)
from ..charts.theme import DARK, FAINT, INK
from ..models.networks import TOPOLOGIES, Drawing
from ..models.networks import topologies as compared
from ..models.run import Frame
from .style import COLOURS, line_width, site_name
from .time_axis import CHANGE, marked, time_axis

SQUARE = Chart({"cells": Cells(COLOURS), "hint": Words(backing="#FFFFFF")}, bare=True)
NETWORK = Chart({"links": Lines(), "bees": Discs()}, bare=True)
HISTORY = Chart({"agents": Lines(), "field": Lines("dashed"), "mixed": Dots()} | CHANGE, log_x=True)

#: These lines stand for networks and not for sites, so they avoid the default sites' colours.
TOPOLOGY_COLOURS = dict(zip(TOPOLOGIES, ("#A6761D", "#8E5FD3", "#D6336C", INK, FAINT), strict=True))
TOPOLOGY_NAMES = dict(
    zip(TOPOLOGIES, ("Ring", "Small world", "Random", "Scale-free", "Well mixed"), strict=True)
)
TOPOLOGY_COLOURS["own"], TOPOLOGY_NAMES["own"] = TOPOLOGY_COLOURS["small_world"], "Your network"


def holdings(swarm: Swarm, shares: np.ndarray) -> list[str]:
    return [f"{site_name(swarm, i)}\n{share:.0%} of the bees" for i, share in enumerate(shares)]


@cache
def hint(all_passive: bool) -> Columns:
    return words([(0.5, 0.5, "Every bee is passive", DARK)] if all_passive else [])


def square(states: np.ndarray, names: Sequence[str] = ()) -> Picture:
    """`names` has one for each state."""
    return Picture(
        UNIT, UNIT, {"cells": cells(states, names=names), "hint": hint(not states.any())}
    )


def no_square(reason: str) -> Picture:
    blank = cells(np.zeros((2, 2)))
    return Picture(UNIT, UNIT, {"cells": blank, "hint": words([(0.5, 0.5, reason, DARK)])})


def _elapsed(frame: Frame, horizon: int) -> Axis:
    """The horizon, and ten times as much whenever the run outlasts it."""
    while horizon < frame.time:
        horizon *= 10
    return time_axis(horizon, frame.timeline)


def held_by_best(frame: Frame) -> np.ndarray:
    """For each time and world, the share of the site that was then the best."""
    timeline = frame.timeline
    best = np.array([swarm.best for swarm in timeline.swarms])
    sites = best[np.searchsorted(timeline.steps, np.maximum(frame.times, 1))]
    return frame.history[np.arange(len(sites)), :, sites]


def best_shares(frame: Frame, horizon: int) -> Picture:
    """The two best sites on the lattice, in the field and in the well-mixed swarm.

    Where the change makes another site the best, they are the old best and the new one.
    """
    swarm, x, history = frame.swarm, _elapsed(frame, horizon), frame.history[1:]
    times, first, final = x.place(frame.times[1:]), frame.timeline.at(0), frame.timeline.final
    sites = list(dict.fromkeys([first.best, *final.ranking]))[:2]
    lattice, field, names = [], [], []
    for site in sites:
        name, colour, width = site_name(swarm, site), COLOURS[site], line_width(swarm, site)
        lattice.append(Line(times, history[:, 0, site], colour, width, name=f"{name}, lattice"))
        field.append(Line(times, history[:, 1, site], colour, 2, name=f"{name}, field"))
        names.append(f"{name}, well mixed")
    mixed = dots(times[::3, None], history[::3, 2, sites], [COLOURS[s] for s in sites], 5.5, names)
    layers = {"agents": lines(lattice), "mixed": mixed}
    layers["field"] = lines(field if frame.scene.field else [])
    return marked(x, SHARE, layers, frame.timeline, frame.marks)


def lengths(frame: Frame, horizon: int) -> Picture:
    x = _elapsed(frame, horizon)
    times, (lattice, field) = x.place(frame.times[1:]), frame.history[1:, :2, -1].T
    longest = np.nanmax(frame.history[:, :2, -1])
    top = next(top for top in (4, 8, 16, 32, 64, 128) if top > longest)
    layers = {
        "agents": lines([Line(times, lattice, INK, 3, name="Lattice")]),
        "field": lines([Line(times, field, name="Field")] if frame.scene.field else []),
    }
    y = Axis(0, top, "Patch size in cells", WHOLE)
    return marked(x, y, layers, frame.timeline, frame.marks)


def graph(drawing: Drawing, colours: np.ndarray, names: np.ndarray | str = "") -> Picture:
    """For `NETWORK`, with a colour for each bee."""
    positions, edges, degrees = drawing
    links = strokes(*positions[edges[:, 0]].T, *positions[edges[:, 1]].T, FAINT, 1, 0.6)
    # Area grows with the number of neighbours, so that hubs stand out.
    radii = 0.36 / len(colours) ** 0.5 * np.sqrt((degrees + 2) / (degrees.mean() + 2))
    bees = discs(positions[:, 0], positions[:, 1], colours, np.minimum(radii, 0.09), names)
    return Picture(Axis(-1.1, 1.1), Axis(-1.1, 1.1), {"links": lines([links]), "bees": bees})


def network(frame: Frame) -> Picture:
    drawing, states, fractions = frame.scene
    names = np.array(holdings(frame.swarm, fractions))
    return graph(drawing, np.array(COLOURS)[states], names[states])


def network_colours(frame: Frame) -> Columns:
    """The columns of its bees that differ from frame to frame."""
    names, states = holdings(frame.swarm, frame.scene.fractions), frame.scene.states.tolist()
    return coloured([COLOURS[state] for state in states], [names[state] for state in states])


def topologies(frame: Frame, horizon: int, shown: str) -> Picture:
    x = _elapsed(frame, horizon)
    times, best = x.place(frame.times[1:]), held_by_best(frame)[1:]
    *networks, mixed = (
        Line(times, y, TOPOLOGY_COLOURS[k], 4 if k in (shown, "own") else 2, name=TOPOLOGY_NAMES[k])
        for y, k in zip(best.T, compared(frame.first), strict=True)
    )
    y = SHARE._replace(label="Best site's share of the bees")
    layers = {"agents": lines(networks), "field": lines([mixed])}
    return marked(x, y, layers, frame.timeline, frame.marks)
