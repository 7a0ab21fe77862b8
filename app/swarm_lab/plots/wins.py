"""Chances of winning: bars for each site, and Condorcet's curve."""

import re
from typing import Any

import numpy as np

from swarm_core import Swarm

from ..charts.chart import PERCENT, Axis, Chart, Picture
from ..charts.marks import Areas, Line, Lines, Words, lines, strokes, words
from ..charts.theme import FAINT, INK
from ..models.study import Results
from ..state.pins import Pinned
from .histograms import UNSETTLED_ALPHA
from .style import COLOURS, PINNED_ALPHA, pinned_colour, site_name

BARS = Chart(
    {
        "simulation": Areas(),
        "exact": Lines(),
        "gaussian": Lines("dashed"),
        "values": Words(baseline="bottom"),
    }
)
CONDORCET = Chart(
    {"exact": Lines(), "gaussian": Lines("dashed"), "goal": Words("right", "top")}, log_x=True
)
_DECADES = ((10, "10"), (100, "100"), (1e3, "1,000"), (1e4, "10⁴"), (1e5, "10⁵"), (1e6, "10⁶"))


def _places(chances: np.ndarray) -> np.ndarray:
    """Where each entry stands: the sites in order, and then "none"."""
    return np.array([len(chances), *range(1, len(chances))], dtype=float)


def _bar(place: float, width: float, height: float, *style: Any) -> Line:
    x = place + width / 2 * np.array([-1, -1, 1, 1])
    return Line(x, [0, height, height, 0], *style)


def numbered(sources: tuple[str, ...], results: Results, law: str) -> str | None:
    """The source whose bars get their numbers: the best that there is."""
    settled = "sample" not in results or results["sample"].settled
    order = ["exact", "gaussian", "simulation"]
    if settled and law != "exact law":
        order.insert(0, "simulation")
    return next((name for name in order if name in sources and name in results), None)


def bars(
    swarm: Swarm, label: str, sources: tuple[str, ...], results: Results, pinned: Pinned,
    law: str = "exact law",
) -> Picture:  # fmt: skip
    """Bars side by side for `sources`, of "simulation", "gaussian" and "exact"."""
    settled = "sample" not in results or results["sample"].settled
    kinds = {"simulation": "simulation" if settled else "unsettled runs", "gaussian": "Gaussian"}
    layers: dict[str, list[Line]] = {"simulation": [], "exact": [], "gaussian": []}
    width, top, values = 0.84 / max(len(sources), 1.4), np.zeros(swarm.k + 1), []
    for slot, source in enumerate(sources):
        found: Any = results.get(source)
        chances = found.mean if found is not None and source == "simulation" else found
        if chances is None or len(chances) != swarm.k + 1:
            continue
        places = _places(chances) + width * (slot - (len(sources) - 1) / 2)
        for state, (place, chance) in enumerate(zip(places, chances, strict=True)):
            style = {
                "simulation": (COLOURS[state], 0, 0.55 if settled else UNSETTLED_ALPHA),
                "gaussian": (INK, 1.4, 1),
                "exact": (COLOURS[state], 2.6, 1),
            }[source]
            who = site_name(swarm, state) if state else "No winner"
            name = f"{who}, {kinds.get(source, law)}\n{label}: {chance:.1%}"
            if source == "simulation" and np.isfinite(found.low[state]):
                name += f" (95%: {found.low[state]:.1%} to {found.high[state]:.1%})"
            layers[source].append(_bar(place, 0.8 * width, chance, *style, name))
        top = np.maximum(top, chances)
        own = chances
        if source == "simulation" and np.isfinite(found.low).all():
            layers["exact"].append(strokes(places, found.low, places, found.high, INK, 1.8))
            top, own = np.maximum(top, found.high), found.high
        if source == numbered(sources, results, law):
            values = list(zip(places, chances, own, strict=True))
    for source in reversed(sources):
        if source in pinned:
            earlier = pinned[source].mean if source == "simulation" else pinned[source]
            layers["exact"] += [
                _bar(state or swarm.k + 1, 0.9, earlier[then], COLOURS[state], 3, PINNED_ALPHA)
                for then, state in pinned.states.items()
                if then < len(earlier)
            ]
            break
    # A number clears its site's other bars, unless that would take it far from its own.
    outwards = 0.1 if numbered(sources, results, law) == "exact" else -0.1
    labels = [
        (x, tallest + 0.02, f"{value:.1%}", INK)
        if tallest < own + 0.15
        else (x + outwards, own + 0.02, f"{value:.1%}", INK)
        # The greatest come first, since a small plot drops the later labels.
        for (x, value, own), tallest in sorted(
            zip(values, top, strict=False), key=lambda v: -v[0][1]
        )
    ]
    names = [site_name(swarm, site, 48 // swarm.k) for site in range(1, swarm.k + 1)]
    if swarm.k > 6:
        names = [re.sub(r"^Site (?=\d)", "", name) for name in names]
    x = Axis(0.4, swarm.k + 1.6, ticks=tuple(enumerate([*names, "None"], 1)))
    drawn = {name: lines(each) for name, each in layers.items()}
    return Picture(x, Axis(-0.02, 1.14, label, PERCENT), drawn | {"values": words(labels)})


def condorcet(swarm: Swarm, results: Results, pinned: Pinned, law: str = "exact law") -> Picture:
    colour, name = COLOURS[swarm.best], site_name(swarm, swarm.best)
    solid = [Line([swarm.n, swarm.n], [-1, 2], FAINT, 1.5, 0.7)]
    solid += [
        Line(curve.sizes, curve.chances, pinned_colour(pinned, curve.site), 3, PINNED_ALPHA)
        for curve in pinned.values()
    ]
    exact, gaussian = results.get("exact"), results.get("gaussian")
    solid += [Line(exact.sizes, exact.chances, colour, 3.6, name=f"{name}, {law}")] if exact else []
    name += ", Gaussian"
    dashed = [Line(gaussian.sizes, gaussian.chances, INK, 1.6, name=name)] if gaussian else []
    x = Axis(9, 1.1e6, "Number of bees, N (log scale)", ticks=_DECADES)
    y = Axis(-0.02, 1.02, "Best site's chance", PERCENT)
    solid.append(Line([1, 1e7], [0.99, 0.99], FAINT, 1, 0.7))
    goal = words([(1e6, 0.97, "99%", FAINT)])
    return Picture(x, y, {"exact": lines(solid), "gaussian": lines(dashed), "goal": goal})
