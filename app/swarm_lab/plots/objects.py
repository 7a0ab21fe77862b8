"""Pictures of the library's own objects: a run, a world as it stands, or branches."""

from __future__ import annotations

from typing import Any

import numpy as np

import swarm_core as sc
from swarm_core.model.changes import Timeline
from swarm_core.theory.branches import Branches

from ..charts.chart import SHARE, UNIT, WHOLE, Axis, Chart, Key, Picture
from ..charts.marks import Areas, Cells, Dots, Line, Lines, band, cells, dots, lines, strokes
from ..charts.theme import FAINT
from ..models.networks import drawing_of
from ..state.declared import SYMBOLS
from .fits import of_fit
from .shares import SLIDER_AXES
from .space import NETWORK, graph
from .style import COLOURS, line_width, site_name

MOST_NODES = 2000
_MOST_TIMES = 1500
_FEW_RUNS = 5

_SERIES = Chart({"spread": Areas(), "shares": Lines(), "changes": Lines("dashed")})
_LOG_SERIES = Chart(_SERIES.layers, log_x=True)
_BRANCHES = Chart({"unstable": Lines("dashed"), "stable": Lines(), "lone": Dots()})
_BARS = Chart({"bars": Areas()})

Drawn = tuple[Chart, Picture, list[Key]]


def is_drawable(thing: object) -> bool:
    return isinstance(thing, sc.Run | sc.Lattice | sc.Network | sc.WellMixed | sc.Field | Branches)


def _colours(swarm: sc.Swarm) -> list[str]:
    """The library takes more sites than there are colours, and those start over."""
    sites = COLOURS[1:]
    return [COLOURS[0], *(sites[i % len(sites)] for i in range(swarm.k))]


def _legend(swarm: sc.Swarm, colours: list[str], starred: bool = True) -> list[Key]:
    states = [*range(1, swarm.k + 1), 0] if swarm.k < len(COLOURS) else []
    names = [site_name(swarm, state) for state in states]
    names = names if starred else [name.removesuffix(" ★") for name in names]
    return [Key("chip", name, colours[state]) for name, state in zip(names, states, strict=True)]


def _run(run: sc.Run) -> Drawn:
    """A few runs are drawn one by one, and many as their mean and spread."""
    swarm, colours, last = run.swarm, _colours(run.swarm), len(run.times) - 1
    spans = Timeline(swarm, run.changes).spans(float(run.times[-1]))
    swarm, steady = spans[0].swarm, len({span.swarm.best for span in spans}) == 1
    log = last >= 200 and len(spans) == 1  # What follows a late change would be a sliver.
    spaced = np.geomspace(1, last, _MOST_TIMES) if log else np.linspace(0, last, _MOST_TIMES)
    kept = np.unique(spaced.round().astype(int))
    times, shares = run.times[kept], run.counts[:, kept] / swarm.n
    key, layers, few = _legend(swarm, colours, steady), {}, len(shares) <= _FEW_RUNS
    series = shares if few else shares.mean(axis=0)[None]
    layers["shares"] = lines(
        Line(times, y, colours[i], line_width(swarm, i * steady) / len(series) ** 0.4)
        for one in series
        for i, y in enumerate(one.T)
    )
    if not few:
        low, high = np.clip(series + np.multiply.outer([-1, 1], shares.std(axis=0)), 0, 1)
        layers["spread"] = lines(
            band(times, low[:, i], high[:, i], colour, 0.18) for i, colour in enumerate(colours)
        )
        key += [Key("line", f"Mean of {len(shares):,} runs"), Key("shade", "± 1 s.d.")]
    if steps := [span.begin for span in spans[1:]]:
        layers["changes"] = lines([strokes(steps, SHARE.low, steps, SHARE.high, FAINT, 1.5)])
        key.append(Key("dashed", "A change", FAINT))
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
    ticks = tuple(
        (i, str(i) if short else site_name(swarm, i, 48 // swarm.k)) for i in range(swarm.k + 1)
    )
    x = Axis(-0.6, swarm.k + 0.6, f"What the bees do at step {world.time:,}", ticks=ticks)
    return _BARS, Picture(x, SHARE, {"bars": bars}), []


def _branches(found: Branches) -> Drawn:
    """Each site's share. Sites that are alike lie on one another, and are drawn once.

    Which site is the best may differ along the axis, so none is starred.
    """
    swarm, colours = found.swarm, _colours(found.swarm)
    drawn: dict[bool, list[Line]] = {True: [], False: []}
    lone, seen = [], set()
    for site in swarm.ranking:
        for branch in found.branches:
            x, shares = branch.line()
            if (path := (branch.stable, x[0], shares[:, site].round(4).tobytes())) not in seen:
                seen.add(path)
                width = 2.8 if branch.stable else 1.4
                drawn[branch.stable].append(Line(x, shares[:, site], colours[site], width))
                lone += [(x[0], shares[0, site], colours[site], 2 * width)] * (len(x) == 1)
    if not seen:
        raise ValueError("no steady state was found, so there is no branch to plot")
    layers = {"stable": lines(drawn[True][::-1]), "unstable": lines(drawn[False][::-1])}
    layers["lone"] = dots(*zip(*lone, strict=True))
    low, high = (end(end(each.values) for each in found.branches) for end in (min, max))
    margin, key = 0.02 * (high - low) or 0.5, found.key or "Value"
    label = SLIDER_AXES[key].label if key in SLIDER_AXES else SYMBOLS.get(key, key)
    x_axis = Axis(low - margin, high + margin, label, "0,0[.][000000]")
    used = {line.colour for each in drawn.values() for line in each}
    legend = [key for key in _legend(swarm, colours, starred=False) if key.colour in used]
    legend += [Key("line", "Stable"), Key("dashed", "Unstable")]
    return _BRANCHES, Picture(x_axis, SHARE, layers), legend


def drawn(thing: Any) -> Drawn:
    if isinstance(thing, sc.Run):
        return _run(thing)
    if isinstance(thing, sc.Fit | sc.Rates):
        return of_fit(thing)
    if isinstance(thing, sc.Lattice | sc.Field):
        return _square(thing)
    if isinstance(thing, sc.Network):
        return _network(thing)
    if isinstance(thing, sc.WellMixed):
        return _bars(thing)
    if isinstance(thing, Branches):
        return _branches(thing)
    raise TypeError(
        "plot takes a Run, Lattice, Network, WellMixed, Field, Fit or Rates, branches or a sweep's "
        f"table, not {type(thing).__name__}; for a Swarm, try swarm_lab.Trajectories(swarm)"
    )
