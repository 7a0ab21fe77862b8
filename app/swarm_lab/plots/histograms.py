"""The distribution of each site's share, one row for each site."""

import numpy as np

from swarm_core import Swarm

from ..charts.chart import PERCENT, Axis, Chart, Picture
from ..charts.marks import Areas, Line, Lines, Words, band, lines, words
from ..charts.theme import FAINT, INK
from ..models.fluctuations import Density
from ..models.study import Results
from ..state.pins import Pinned
from .style import COLOURS, PINNED_ALPHA, line_width, site_name

CHART = Chart(
    {
        "simulation": Areas(),
        "exact": Lines(),
        "gaussian": Lines("dashed"),
        "ends": Words(baseline="bottom"),
    }
)
_SOURCES = ("gaussian", "exact", "simulation")
#: Runs that are no evidence are drawn this faintly.
UNSETTLED_ALPHA = 0.16
_PEAK = 0.78  # The height of a row's theory, which leaves room for a noisy histogram.


def _visible(curve: Density) -> Density:
    """The curve without the tails that could not be told from the baseline."""
    first, last = np.flatnonzero(curve.density > curve.density.max() / 300)[[0, -1]]
    edges = None if curve.edges is None else curve.edges[first : last + 2]
    return Density(curve.share[first : last + 1], curve.density[first : last + 1], edges)


def _name(swarm: Swarm, site: int, source: str, curve: Density) -> str:
    mean, spread = curve.moments()
    return f"{site_name(swarm, site)}, {source}\nMean {mean:.1%}, standard deviation {spread:.2%}"


def _extent(curves: list[Density]) -> tuple[float, float]:
    parts = map(_visible, curves)
    seen = np.concatenate(
        [part.share if len(part.share) > 1 or part.edges is None else part.edges for part in parts]
    )
    margin = max(0.04 * np.ptp(seen), 1e-6)
    return float(seen.min() - margin), float(seen.max() + margin)


def histograms(
    swarm: Swarm, zoom: str, results: Results, pinned: Pinned, law: str = "exact law"
) -> Picture:
    """Each row is scaled to its own peak. `zoom` is "whole", "fit" (all rows) or "each"."""
    rows = tuple((site + 0.3, site_name(swarm, site + 1, 12)) for site in range(swarm.k))
    y = Axis(-0.08, swarm.k + 0.1, "How often", ticks=rows)
    x = Axis(-0.02, 1.02, "Share of the bees", PERCENT)
    found = {name: results[name] for name in _SOURCES if len(results.get(name, ())) == swarm.k}
    if not found:
        return Picture(x, y, {})
    # The theory sets the scales, so that they hold still as the simulation comes in.
    theories = [found[name] for name in _SOURCES[:2] if name in found] or [found["simulation"]]
    settled = "sample" in results and results["sample"].settled
    laws = enumerate(pinned.get("exact") or pinned.get("gaussian") or [], 1)
    earlier = {pinned.states[site] - 1: curve for site, curve in laws if site in pinned.states}
    if zoom == "fit":
        low, high = _extent([curve for theory in (*theories, earlier.values()) for curve in theory])
        x = x._replace(low=low, high=high)
    elif zoom == "each":
        x = Axis(-0.13, 1.13, "Share of the bees, on a scale for each site", ticks=())
    areas, solid, dashed, ends = [], [], [], []
    for row in range(swarm.k):
        own, colour = [_visible(theory[row]) for theory in theories], COLOURS[row + 1]
        low, high = _extent(own) if zoom == "each" else (0, 1)
        height = _PEAK / max(curve.density.max() for curve in own)

        def placed(share: np.ndarray, low: float = low, high: float = high) -> np.ndarray:
            return (share - low) / (high - low)

        if zoom == "each":
            digits = int(np.clip(-np.log10(high - low) - 0.3, 0, 4))
            ends += [(-0.05, row, f"{low:.{digits}%}", FAINT)]
            ends += [(1.05, row, f"{high:.{digits}%}", FAINT)]
        solid.append(Line([-1, 2], [row, row], FAINT, 1, 0.35))
        if row in earlier:
            share, density, _ = _visible(earlier[row])
            tall = row + _PEAK * density / density.max()
            solid.append(Line(placed(share), tall, colour, 3, PINNED_ALPHA))
        if "simulation" in found:
            _, density, edges = curve = found["simulation"][row]
            tops = row + np.minimum(np.repeat(density, 2) * height, 1.3)
            name = _name(swarm, row + 1, "simulation" if settled else "unsettled runs", curve)
            corners = placed(np.repeat(edges, 2)[1:-1])
            areas.append(
                band(corners, row, tops, colour, 0.45 if settled else UNSETTLED_ALPHA, name)
            )
        if "gaussian" in found:
            share, density, _ = _visible(curve := found["gaussian"][row])
            name = _name(swarm, row + 1, "Gaussian", curve)
            dashed.append(Line(placed(share), row + density * height, INK, 1.4, name=name))
        if "exact" in found:
            share, density, _ = _visible(curve := found["exact"][row])
            width, name = 0.8 * line_width(swarm, row + 1), _name(swarm, row + 1, law, curve)
            solid.append(Line(placed(share), row + density * height, colour, width, name=name))
    drawn = {"simulation": lines(areas), "exact": lines(solid), "gaussian": lines(dashed)}
    return Picture(x, y, drawn | {"ends": words(ends)})
