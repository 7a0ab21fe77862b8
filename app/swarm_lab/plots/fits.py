"""Counts over a fit's band, and its estimates: as intervals, or on the phase diagram."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.measures.calibration import BAND
from swarm_core.measures.choices import Estimate, Unknown
from swarm_core.measures.tables import called

from ..charts.chart import DECIMAL, PERCENT, WHOLE, Axis, Chart, Key, Picture
from ..charts.marks import Areas, Columns, Dots, Line, Lines, Words, band, dots, lines, words
from ..charts.theme import DARK, FAINT, INK
from ..models.findings import Finding
from ..text.names import shown
from . import phase
from .shares import SLIDER_AXES
from .style import COLOURS
from .time_axis import CHANGE

COUNTS = Chart({"band": Areas(), "mean": Lines(), "counts": Dots(), "words": Words()} | CHANGE)
_MAP = {name: phase.CHART.layers[name] for name in ("map", "contours", "levels")}
_MARKS = {"intervals": Lines(), "marker": phase.CHART.layers["marker"], "words": Words("left")}
ESTIMATES = Chart(_MAP | _MARKS)
RED, GREY = "#E0301E", "#8A8A8A"
_MOST_TIMES = 400
#: With more rows of intervals than this, one treatment's are drawn at a time.
_MOST_ROWS = 12
#: The height of the first such row, far from the square that an empty map still fills.
_TOP = -100


class Mark(NamedTuple):
    """λ and μ, each as (estimate, low, high). An estimate that is unknown is NaN."""

    lam: tuple[float, float, float]
    mu: tuple[float, float, float]
    name: str
    colour: str


def colour(site: int) -> str:
    return COLOURS[(site - 1) % (len(COLOURS) - 1) + 1] if site else COLOURS[0]


def labels(table: pd.DataFrame) -> dict[int, str]:
    """What each state is called, the sites first."""
    sites = sorted(set(table["site"]), key=lambda site: (not site, site))
    named = dict(zip(table["site"], table["name"], strict=True)) if "name" in table else {}
    return {site: named.get(site, f"Site {site}") if site else "Passive" for site in sites}


def keys(table: pd.DataFrame) -> list[Key]:
    named = labels(table)
    chips = [Key("chip", shown(name, 24), colour(site)) for site, name in named.items()]
    model = [Key("shade", f"Fit: mean, {BAND:.0%} of runs")] * ("mean" in table)
    return [*chips * (len(named) <= len(COLOURS)), Key("dots", "Counted"), *model]


def counts(rows: pd.DataFrame, x: str, y: str, flood: int | None = None) -> Picture:
    """Of one run. `x` and `y` are the axes' labels."""
    if not len(rows):
        return nothing("The file does not say where the bees went")
    named, times, banded = labels(rows), rows["time"].unique(), "mean" in rows
    rows = rows[rows["time"].isin(times[:: -(-len(times) // _MOST_TIMES)])]
    bands, means = [], []
    for site, own in rows.dropna(subset="mean" if banded else "bees").groupby("site"):
        at, tint = own["time"].to_numpy(), colour(site)
        if banded:
            bands.append(band(at, own["low90"].to_numpy(), own["high90"].to_numpy(), tint, 0.2))
        name = f"{named[site]}, fitted model" if banded else named[site]
        means.append(Line(at, own["mean" if banded else "bees"].to_numpy(), tint, name=name))
    seen = rows.dropna(subset="bees")
    tints, names = list(map(colour, seen["site"])), [named[site] for site in seen["site"]]
    top = max(float(np.nanmax(rows.filter(["bees", "high90"]).to_numpy(float))), 1)
    first, last = float(times.min()), float(times.max())
    margin = 0.015 * (last - first or 1)
    layers = {"band": lines(bands), "mean": lines(means)}
    layers["counts"] = dots(seen["time"], seen["bees"], tints, 6, names)
    if flood:  # The count after the round before it is the last of the old world.
        top, said = 1.1 * top, f"Flood in round {flood}"
        layers["change"] = lines([Line([flood - 1] * 2, [0, 1.04 * top], FAINT, 1.5, name=said)])
        layers["what"] = words([(flood - 1 + margin / 2, 1.035 * top, said, DARK)])
    across = Axis(first - margin, last + margin, x, WHOLE if last - first > 5 else DECIMAL)
    return Picture(across, Axis(-0.03 * top, 1.04 * top, y, WHOLE), layers)


def nothing(why: str) -> Picture:
    x, y = Axis(0, 100, "Time", WHOLE), Axis(0, 100, "Number counted", WHOLE)
    return Picture(x, y, {"words": words([(50, 50, why, FAINT)])})


def of_fit(fit: sc.Fit | sc.Rates) -> tuple[Chart, Picture, list[Key]]:
    """Its first run."""
    rows = fit.counts[fit.counts["run"] == fit.counts["run"].iloc[0]]
    unit = fit.unit if isinstance(fit, sc.Rates) else "steps"
    return COUNTS, counts(rows, _time(unit), "Number counted"), keys(rows)


def of_finding(found: Finding, part: Any) -> tuple[Picture, list[Key]]:
    rows = found.drawn(part)
    if not (found.reading and found.reading.counts is not None):
        return counts(rows, "Round", "Number of bees", found.flood(part)), keys(rows)
    unit = "steps" if found.fit else found.reading.counts.attrs.get("unit", "time units")
    return counts(rows, _time(unit), "Number counted"), keys(rows)


def _time(unit: str) -> str:
    return "Time" if unit == "time units" else f"Time in {unit}"


def _rate_axes(names: Sequence[str], labelled: bool) -> tuple[Axis, Axis]:
    shares = tuple((x / 4, f"{x / 4:.0%}") for x in range(5))
    stays = [(_TOP - row, f"Stay at {shown(name, 14)}") for row, name in enumerate(names, 1)]
    x = Axis(
        -0.03, 1.4 if labelled else 1.06, "Of all trips, or of the longest stay", PERCENT, shares
    )
    return x, Axis(
        _TOP - len(names) - 0.55, _TOP + 0.55, "", ticks=((_TOP, "Trips that follow"), *stays)
    )


def no_rates() -> Picture:
    said = words([(0.3, _TOP - 0.5, "The answers will be here", FAINT)])
    return Picture(*_rate_axes(["each site"], labelled=False), {"words": said})


def rates(found: sc.Rates, chosen: Any) -> Picture:
    """A row for following and one for each stay, with an interval for each treatment."""
    names, each = called(found.swarm.names, found.swarm.k), found.treatments or {"": found}
    if len(each) * (len(names) + 1) > _MOST_ROWS and found.treatments:
        each = {chosen: each[chosen]}
    drawn, marked, said = [], [], []
    for index, (treatment, own) in enumerate(each.items()):
        for row, rate in enumerate([*own.rows("followed"), *own.rows("ratio")]):
            y, tint = (
                _TOP - row - 0.8 * ((index + 0.5) / len(each) - 0.5),
                colour(row) if row else INK,
            )
            what = f"Stay at {names[row - 1]}" if row else "Trips that follow"
            span = f"{rate.estimate:.0%} ({rate.low95:.0%} to {rate.high95:.0%})"
            name, high = (
                f"{treatment}{', ' if found.treatments else ''}{what}\n{span}",
                min(rate.high95, 1.05),
            )
            drawn.append(Line([rate.low95, high], [y, y], tint, 4, name=name))
            marked.append((rate.estimate, y, tint, 11, name))
            said.append((high + 0.05, y, shown(str(treatment), 12), INK))
    layers = {"intervals": lines(drawn), "marker": dots(*zip(*marked, strict=True))}
    return Picture(*_rate_axes(names, bool(found.treatments)), layers | {"words": words(said)})


def estimates(background: dict[str, Columns], marks: Iterable[Mark]) -> Picture:
    """A cross spans both intervals. Where only one value is known, its interval is a strip."""
    drawn, whole = [], []
    for mark in marks:
        (lam, left, right), (mu, low, high) = mark.lam, mark.mu
        if np.isnan([lam, mu]).all():
            continue
        x, y = [left, right, right, left, left], [low, low, high, high, low]
        if not np.isnan([lam, mu]).any():
            x, y = [left, right, np.nan, lam, lam], [mu, mu, np.nan, low, high]
            whole.append((lam, mu, mark.colour, 13, mark.name))
        drawn += [Line(x, y, "#FFFFFF", 6), Line(x, y, mark.colour, 3, name=mark.name)]
    layers = {"intervals": lines(drawn), "marker": dots(*zip(*whole, strict=True))}
    return Picture(SLIDER_AXES["lam"], SLIDER_AXES["mu"], background | layers)


def marks(found: Finding, chosen: Any) -> list[Mark]:
    """The chosen game comes last, so that it lies on top."""
    if fit := found.fit:
        lam, mu = ((x.estimate, x.low95, x.high95) for x in fit.estimates[:2])
        return [Mark(lam, mu, "Your counts", RED if fit.fits else GREY)]

    def spans(x: Estimate | Unknown) -> tuple[float, float, float]:
        return (x.value, x.low, x.high) if isinstance(x, Estimate) else (np.nan, 0, 1)

    return [
        Mark(spans(played.lam), spans(played.mu), f"Game {game}", RED if game == chosen else GREY)
        for game, played in sorted(found.games.items(), key=lambda each: each[0] == chosen)
    ]
