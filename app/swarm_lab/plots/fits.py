"""Counts over a fitted swarm's band, and estimates on the phase diagram."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.measures.choices import Estimate, Unknown
from swarm_core.measures.fit import BAND

from ..charts.chart import WHOLE, Axis, Chart, Key, Picture
from ..charts.marks import Areas, Columns, Dots, Line, Lines, Words, band, dots, lines, words
from ..charts.theme import FAINT
from ..models.findings import Finding
from . import phase
from .shares import SLIDER_AXES
from .style import COLOURS

COUNTS = Chart({"band": Areas(), "mean": Lines(), "counts": Dots(), "words": Words()})
_MAP = {name: phase.CHART.layers[name] for name in ("map", "contours", "levels")}
ESTIMATES = Chart(_MAP | {"intervals": Lines(), "marker": phase.CHART.layers["marker"]})
RED, GREY = "#E0301E", "#8A8A8A"
_MOST_TIMES = 400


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
    called = labels(table)
    chips = [Key("chip", name, colour(site)) for site, name in called.items()]
    model = [Key("shade", f"Fit: mean, {BAND:.0%} of runs")] * ("mean" in table)
    return [*chips * (len(called) <= len(COLOURS)), Key("dots", "Counted"), *model]


def counts(table: pd.DataFrame, run: Any) -> Picture:
    rows, banded = table[table["run"] == run], "mean" in table
    if not len(rows):
        return nothing("The file does not say where the bees went")
    called, times = labels(table), rows["time"].unique()
    rows = rows[rows["time"].isin(times[:: -(-len(times) // _MOST_TIMES)])]
    bands, means = [], []
    for site, own in rows.dropna(subset="mean" if banded else "bees").groupby("site"):
        at, tint = own["time"].to_numpy(), colour(site)
        if banded:
            bands.append(band(at, own["low90"].to_numpy(), own["high90"].to_numpy(), tint, 0.2))
        name = f"{called[site]}, fitted model" if banded else called[site]
        means.append(Line(at, own["mean" if banded else "bees"].to_numpy(), tint, name=name))
    seen = rows.dropna(subset="bees")
    tints, names = list(map(colour, seen["site"])), [called[site] for site in seen["site"]]
    top = max(float(np.nanmax(rows.filter(["bees", "high90"]).to_numpy(float))), 1)
    first, last = float(times.min()), float(times.max())
    margin = 0.015 * max(last - first, 1)
    return Picture(
        Axis(first - margin, last + margin, "Time in steps" if banded else "Round", WHOLE),
        Axis(-0.03 * top, 1.04 * top, "Number of bees", WHOLE),
        {
            "band": lines(bands), "mean": lines(means),
            "counts": dots(seen["time"], seen["bees"], tints, 6, names),
        },
    )  # fmt: skip


def nothing(why: str) -> Picture:
    x, y = Axis(0, 100, "Time in steps", WHOLE), Axis(0, 100, "Number of bees", WHOLE)
    return Picture(x, y, {"words": words([(50, 50, why, FAINT)])})


def of_fit(fit: sc.Fit) -> tuple[Chart, Picture, list[Key]]:
    """Its first run."""
    return COUNTS, counts(fit.counts, fit.counts["run"].iloc[0]), keys(fit.counts)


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
