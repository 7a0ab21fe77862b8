"""Pictures of the library's own objects: a run, or a world as it stands."""

from typing import Any

import numpy as np

import swarm_core as sc

from ..charts.chart import SHARE, UNIT, WHOLE, Axis, Chart, Key, Picture
from ..charts.marks import Areas, Cells, Line, Lines, band, cells, lines
from ..models.networks import drawing_of
from .fits import of_fit
from .space import NETWORK, graph
from .style import COLOURS, line_width, site_name

KINDS = (sc.Run, sc.Lattice, sc.Network, sc.WellMixed, sc.Field)
MOST_NODES = 2000
_MOST_TIMES = 1500
_FEW_RUNS = 5

_SERIES = Chart({"spread": Areas(), "shares": Lines()})
_LOG_SERIES = Chart(_SERIES.layers, log_x=True)
_BARS = Chart({"bars": Areas()})

Drawn = tuple[Chart, Picture, list[Key]]


def _colours(swarm: sc.Swarm) -> list[str]:
    """The library takes more sites than there are colours, and those start over."""
    sites = COLOURS[1:]
    return [COLOURS[0], *(sites[i % len(sites)] for i in range(swarm.k))]


def _legend(swarm: sc.Swarm, colours: list[str]) -> list[Key]:
    states = [*range(1, swarm.k + 1), 0] if swarm.k < len(COLOURS) else []
    return [Key("chip", site_name(swarm, state), colours[state]) for state in states]


def _run(run: sc.Run) -> Drawn:
    """A few runs are drawn one by one, and many as their mean and spread."""
    swarm, colours, last = run.swarm, _colours(run.swarm), len(run.times) - 1
    log = last >= 200
    spaced = np.geomspace(1, last, _MOST_TIMES) if log else np.arange(last + 1)
    kept = np.unique(spaced.round().astype(int))
    times, shares = run.times[kept], run.counts[:, kept] / swarm.n
    key, layers, few = _legend(swarm, colours), {}, len(shares) <= _FEW_RUNS
    series = shares if few else shares.mean(axis=0)[None]
    layers["shares"] = lines(
        Line(times, y, colours[i], line_width(swarm, i) / len(series) ** 0.4)
        for one in series
        for i, y in enumerate(one.T)
    )
    if not few:
        low, high = np.clip(series + np.multiply.outer([-1, 1], shares.std(axis=0)), 0, 1)
        layers["spread"] = lines(
            band(times, low[:, i], high[:, i], colour, 0.18) for i, colour in enumerate(colours)
        )
        key += [Key("line", f"Mean of {len(shares):,} runs"), Key("shade", "± 1 s.d.")]
    label = "Time in steps" + " (log scale)" * log
    x = Axis(float(times[0]), float(max(times[-1], times[0] + 1)), label, WHOLE)
    return _LOG_SERIES if log else _SERIES, Picture(x, SHARE, layers), key


def _square(world: Any) -> Drawn:
    colours = _colours(world.swarm)
    picture = Picture(UNIT, UNIT, {"cells": cells(world.states)})
    return Chart({"cells": Cells(colours)}, bare=True), picture, _legend(world.swarm, colours)


def _network(world: sc.Network) -> Drawn:
    states, colours = world.states, _colours(world.swarm)
    if len(states) > MOST_NODES:
        raise ValueError(f"a network can be drawn up to {MOST_NODES:,} nodes, not {len(states):,}")
    picture = graph(drawing_of(world.graph), np.array(colours)[states])
    return NETWORK, picture, _legend(world.swarm, colours)


def _bars(world: sc.WellMixed) -> Drawn:
    swarm, colours = world.swarm, _colours(world.swarm)
    bars = lines(
        band(np.array([i - 0.4, i + 0.4]), 0, share, colours[i], 1)
        for i, share in enumerate(world.fractions)
    )
    short = swarm.k >= len(COLOURS)
    ticks = tuple((i, str(i) if short else site_name(swarm, i)) for i in range(swarm.k + 1))
    x = Axis(-0.6, swarm.k + 0.6, f"What the bees do at step {world.time:,}", ticks=ticks)
    return _BARS, Picture(x, SHARE, {"bars": bars}), []


def drawn(thing: Any) -> Drawn:
    if isinstance(thing, sc.Run):
        return _run(thing)
    if isinstance(thing, sc.Fit):
        return of_fit(thing)
    if isinstance(thing, sc.Lattice | sc.Field):
        return _square(thing)
    if isinstance(thing, sc.Network):
        return _network(thing)
    if isinstance(thing, sc.WellMixed):
        return _bars(thing)
    raise TypeError(
        "plot takes a Run, Lattice, Network, WellMixed, Field or Fit, "
        f"not {type(thing).__name__}; for a Swarm, try swarm_lab.Trajectories(swarm)"
    )
