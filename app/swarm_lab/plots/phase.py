"""The phase diagram."""

from collections.abc import Iterable

import numpy as np
from bokeh.palettes import Cividis256
from contourpy import contour_generator

from ..charts.chart import Chart, Key, Picture
from ..charts.marks import Cells, Columns, Dots, Line, Lines, Words, cells, dots, lines, words
from ..charts.theme import DARK
from ..models.phase import Map
from .shares import SLIDER_AXES

#: The last colour is for cells that have no value.
NO_VALUE = "#C9CCD1"
CHART = Chart(
    {
        "map": Cells((*Cividis256[:255], NO_VALUE)),
        "contours": Lines(),
        "levels": Words(backing="#FFFFFF"),
        "marker": Dots(outline="#FFFFFF"),
    }
)
#: The most telling come first, since a small plot drops the later labels.
_SHARE_LEVELS = (0.5, 0.1, 0.9, 0.3, 0.7, 0.01, 0.2, 0.4, 0.6, 0.8, 0.05)
NAMES = {
    "delta": "Lead Δ of the best site",
    "best": "Best site's share",
    "relaxation": "Relaxation time",
}


def _scale(found: Map) -> tuple[np.ndarray, dict[float, str], tuple[str, str]]:
    """The values from 0 to 1, the labelled contours on that scale, and its ends' labels."""
    known = found.values[np.isfinite(found.values)]
    if found.quantity != "relaxation":
        # Δ is negative where the best site is too hard to find.
        low = min(0.0, np.floor(10 * known.min(initial=0) + 1e-6) / 10)
        below = [-level for level in _SHARE_LEVELS if level >= 0.1]
        levels = (0.0, *_SHARE_LEVELS, *below) if low else _SHARE_LEVELS
        labels = {(level - low) / (1 - low): f"{level:.0%}" for level in levels}
        return (found.values - low) / (1 - low), labels, (f"{low:.0%}", "100%")
    logs, seen = (np.log10(np.clip(part, 0.01, 1e9)) for part in (found.values, known))
    low = np.floor(seen.min()) if seen.size else 0
    high = max(np.ceil(np.quantile(seen, 0.99)) if seen.size else 0, low + 1)
    times = [first * 10.0**power for first in (1, 5, 2) for power in np.arange(low, high + 1)]
    labels = {(np.log10(time) - low) / (high - low): f"{time:,.10g}" for time in times}
    ends = f"{10**low:,.10g}", f"{10**high:,.0f} steps" + " or more" * bool((logs > high).any())
    return (logs - low) / (high - low), {at: t for at, t in labels.items() if at <= 1}, ends


def keys(found: Map) -> list[Key]:
    scale = Key("scale", " to ".join(_scale(found)[2]), tuple(Cividis256[::51]))
    gaps = [Key("chip", "Several stable outcomes, or none", NO_VALUE)]
    return [scale, *gaps] if np.isnan(found.values).any() else [scale]


def contours(found: Map) -> dict[str, Columns]:
    """The layers that do not move with λ and μ."""
    scaled, levels, _ = _scale(found)
    # At λ = 1 the values jump, and every contour would run down that edge.
    generator = contour_generator(found.grid[:-1], found.grid, scaled[:, :-1], line_type="Separate")
    drawn: list[Line] = []
    labels: list[tuple[float, float, str, str]] = []
    for level, label in levels.items():
        for path in map(np.asarray, generator.lines(level)):
            drawn.append(
                Line(path[:, 0], path[:, 1], "#FFFFFF" if level < 0.6 else DARK, 1.3, 0.85)
            )
            # Try from the middle of the contour outwards, for a place clear of other labels.
            for x, y in path[np.abs(np.arange(len(path)) - len(path) / 2).argsort()][::3]:
                inside = 0.03 < x < 0.985 and 0.03 < y < 0.97
                if inside and all(abs(x - a) > 0.08 or abs(y - b) > 0.08 for a, b, *_ in labels):
                    labels.append((float(x), float(y), label, DARK))
                    break
    shades = np.nan_to_num(np.clip(scaled, 0, 1) * 254, nan=255)
    value = " in steps: {}" if found.quantity == "relaxation" else ": {%}"
    names = [*[NAMES[found.quantity] + value] * 255, "Several stable outcomes, or none"]
    names = names if np.isnan(scaled).any() else names[:1]
    image = cells(shades, found.grid[1] / 2, names, found.values)
    return {"map": image, "contours": lines(drawn), "levels": words(labels)}


def phase(
    background: dict[str, Columns], here: tuple[float, float], pins: Iterable[tuple[float, float]]
) -> Picture:
    places = [*pins, here]
    colours = [*["#B9B9B9"] * (len(places) - 1), "#E0301E"]
    names = [*["Pinned"] * (len(places) - 1), "This swarm"]
    marker = dots([x for x, _ in places], [y for _, y in places], colours, 17, names)
    return Picture(SLIDER_AXES["lam"], SLIDER_AXES["mu"], background | {"marker": marker})
