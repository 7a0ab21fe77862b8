"""Each figure's table as HoloViews panels. Theory is lines, and simulation is dots."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter

import swarm_core as sc

from ..charts.theme import THEMES
from ..plots.shares import SLIDER_AXES
from ..plots.style import COLOURS, line_width, site_name
from .png import Sheet
from .tables import FIRST_STEPS, HISTOGRAM_SITES

_INK, _GRID = THEMES["light"].ink, THEMES["light"].grid
_LINE: dict[str, Any] = {"color": _INK}
_DASHES: dict[str, Any] = {"color": _INK, "linestyle": "--"}
_DOT: dict[str, Any] = {"color": _INK, "linestyle": "", "marker": "o", "markersize": 5}
_RING = _DOT | {"markerfacecolor": "white"}
_LAM, _MU = SLIDER_AXES["lam"].label, SLIDER_AXES["mu"].label
_TIME, _SHARE = "Time, in steps", "Share of the bees"
_DELTA_LEVELS = (0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8)

Layers = Iterator[hv.Element]


def _styled(element: Any, **options: Any) -> Any:
    return element.opts(backend="matplotlib", **options)


def _columns(rows: pd.DataFrame, *names: str) -> tuple:
    return tuple(rows[name].to_numpy(float) for name in names)


def _by_site(table: pd.DataFrame, source: str) -> Any:
    return table[table.source == source].groupby("site")


def _lines(
    table: pd.DataFrame, source: str, x: str, y: str, swarm: sc.Swarm, **options: Any
) -> Layers:
    for site, rows in _by_site(table, source):
        style = {"color": COLOURS[site], "linewidth": 0.65 * line_width(swarm, site)}
        yield _styled(hv.Curve(_columns(rows, x, y)), **style | options)


def _dots(table: pd.DataFrame, source: str, x: str, y: str, hollow: bool = False) -> Layers:
    for site, rows in _by_site(table, source):
        colour = COLOURS[site]
        if "margin95" in rows:
            bars = hv.ErrorBars(_columns(rows, x, y, "margin95"), vdims=["y", "margin"])
            yield _styled(bars, edgecolor=colour, linewidth=1)
        face, edge = ("white", colour) if hollow else (colour, "white")
        dots = hv.Scatter(_columns(rows, x, y))
        yield _styled(dots, color=face, edgecolors=edge, s=22 if hollow else 34, linewidth=0.8)


def _panel(layers: Iterable[hv.Element], *, percent: Any = "y", **options: Any) -> hv.Overlay:
    """`percent` names the axis that holds shares."""

    def finish(plot: Any, _: Any) -> None:
        axis = plot.handles["axis"]
        axis.spines[["top", "right"]].set_visible(False)
        axis.grid(axis="y", color=_GRID)
        axis.set_axisbelow(True)
        shares = getattr(axis, f"{percent}axis")
        # Labels have no decimals, so a tick must not fall on 12.5%.
        shares.set_major_locator(MaxNLocator(steps=[1, 2, 5], nbins=7))
        shares.set_major_formatter(PercentFormatter(1, decimals=0))

    shared = {"aspect": "auto", "show_legend": False, "show_frame": True, "hooks": [finish]}
    return _styled(hv.Overlay(list(layers)), **shared | options)


def _site_keys(swarm: sc.Swarm, sites: Iterable[int], colours: Any = COLOURS) -> dict[str, dict]:
    swatch = {"linestyle": "", "marker": "s", "markersize": 10}
    return {site_name(swarm, site): swatch | {"color": colours[site]} for site in sites}


def _states(swarm: sc.Swarm) -> range:
    return range(swarm.k, -1, -1)


def _long_run(title: str, table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    layers = [
        *_lines(table, "theory", "lam", "share", swarm),
        *_dots(table, "simulation", "lam", "share"),
    ]
    panel = _panel(layers, xlabel=_LAM, ylabel=_SHARE, xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    keys = _site_keys(swarm, _states(swarm)) | {"Theory": _LINE, "Simulation": _DOT}
    return Sheet(f"{title} (μ = {swarm.mu:g}, σ = {swarm.sigma:g}, N = {swarm.n})", [panel], keys)


def original_model(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    return _long_run("Fig. 1: the long run in the original model", table, swarm)


def simplified_model(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    return _long_run("Fig. 3: the long run in the simplified model", table, swarm)


def trajectories(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    early = table[table.time <= FIRST_STEPS]
    late = table[(table.time > FIRST_STEPS) | (table.source == "theory")]
    panels = []
    for title, rows in (("The first steps", early), ("The slow race", late)):
        end = rows.time.max()
        layers = [
            *_lines(rows, "theory", "time", "share", swarm),
            *_dots(rows, "sequential", "time", "share", hollow=True),
            *_dots(rows, "simulation", "time", "share"),
        ]
        limits = {"xlim": (-0.02 * end, 1.02 * end), "ylim": (-0.02, 1.02)}
        axes = {"xlabel": _TIME, "ylabel": _SHARE, "xticks": np.linspace(0, end, 6)}
        panels.append(_panel(layers, title=title, **axes, **limits))
    sources = {"Theory (ODE)": _LINE, "Simulation,\nall at once": _DOT}
    keys = _site_keys(swarm, _states(swarm)) | sources | {"Simulation,\none at a time": _RING}
    title = f"Fig. 2: the race over time (λ = {swarm.lam:g}, μ = {swarm.mu:g}, N = {swarm.n})"
    return Sheet(title, panels, keys, (10.5, 4.6))


def phase(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    delta = table.pivot(index="mu", columns="lam", values="delta")

    def label_contours(plot: Any, _: Any) -> None:
        axis = plot.handles["axis"]
        colours = ["white" if level < 0.5 else _INK for level in _DELTA_LEVELS]
        style = {"levels": _DELTA_LEVELS, "colors": colours, "linewidths": 1}
        lines = axis.contour(delta.columns, delta.index, delta, **style)
        middles = [path.vertices[len(path) // 2] for path in lines.get_paths()]
        axis.clabel(lines, fmt="{:.0%}".format, manual=middles)
        label = "Lead Δ of the best site over the next"
        axis.figure.colorbar(plot.handles["artist"], label=label, format=PercentFormatter(1))

    image = hv.Image(delta.to_numpy()[::-1], bounds=(0, 0, 1, 1))
    axes = {"xlabel": _LAM, "ylabel": _MU, "hooks": [label_contours]}
    panel = _styled(image, cmap="cividis", clim=(0, 1), **axes)
    return Sheet("Fig. 4: a clear lead needs copying and judgement", [panel], {}, (6.8, 5.4))


def _close_race(swarm: sc.Swarm) -> str:
    return f"λ = {swarm.lam:g}, μ = {swarm.mu:g}"


_LAWS = {"Gaussian": _DASHES, "Exact law": _LINE, "Simulation": _DOT}


def fluctuations(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    layers = [
        *_lines(table, "exact", "share", "density", swarm),
        *_lines(table, "gaussian", "share", "density", swarm, **_DASHES, linewidth=0.9),
        *_dots(table, "simulation", "share", "density"),
    ]
    top = table.density.max()
    axes = {"xlabel": _SHARE, "ylabel": "Probability density", "ylim": (-0.02 * top, 1.06 * top)}
    title = f"Fig. 5: how the shares fluctuate ({_close_race(swarm)}, N = {swarm.n:,})"
    keys = _site_keys(swarm, HISTOGRAM_SITES[::-1]) | _LAWS
    return Sheet(title, [_panel(layers, percent="x", **axes)], keys)


def leaders(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    ticks = [(site, site_name(swarm, site) if site else "A tie") for site in range(swarm.k + 1)]
    axes = {"xlabel": "Site with the most dancers", "ylabel": "Share of the time", "xticks": ticks}
    limits = {"xlim": (-0.5, swarm.k + 0.5), "ylim": (-0.015, 1.1 * table.chance.max())}
    panels = []
    for n, rows in table.groupby("n"):
        layers: list[hv.Element] = []
        for source, style in (("exact", {}), ("gaussian", _DASHES | {"linewidth": 1})):
            own = rows[rows.source == source]
            ends = pd.concat([own.assign(x=own.site + side) for side in (-0.38, 0.38)])
            layers += _lines(ends, source, "x", "chance", swarm, **style)
        for site, row in _by_site(rows, "simulation"):
            bar = hv.Curve(([site, site], [row.low95.item(), row.high95.item()]))
            layers.append(_styled(bar, color=COLOURS[site], linewidth=1.2))
        layers += _dots(rows, "simulation", "site", "chance")
        panels.append(_panel(layers, title=f"N = {n:,}", **axes, **limits))
    return Sheet(f"Fig. 6: which site leads ({_close_race(swarm)})", panels, _LAWS, (11, 4.6))


def _snapshot(cells: pd.DataFrame, title: str) -> hv.Image:
    states = cells.pivot(index="y", columns="x", values="site").to_numpy(int)
    colours = {"cmap": ListedColormap(COLOURS), "clim": (-0.5, len(COLOURS) - 0.5)}
    return _styled(hv.Image(states[::-1]), title=title, xaxis=None, yaxis=None, **colours)


def lattice_patterns(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    cells = table[table.source == "snapshot"]
    panels = [
        _snapshot(own, f"λ = {lam:g}, step {time:,}: ★ {(own.site == swarm.best).mean():.0%}")
        for (lam, time), own in cells.groupby(["lam", "time"])
    ]
    side = cells.x.nunique()
    title = f"Fig. 7: patterns on a lattice of {side} × {side} bees (μ = {swarm.mu:g})"
    keys = _site_keys(swarm, _states(swarm), COLOURS)
    return Sheet(title, panels, keys, (9.4, 8.8), rows=cells.lam.nunique())


def space_race(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    sites = sorted(range(1, swarm.k + 1), key=lambda site: -swarm.qualities[site - 1])[:2]
    rows = table[table.site.isin(sites)]
    layers = [
        *_lines(rows, "field", "time", "share", swarm, linewidth=2.2),
        *_lines(rows, "theory", "time", "share", swarm, **_DASHES, linewidth=1),
        *_dots(rows, "well-mixed", "time", "share"),
    ]
    for site, own in _by_site(rows, "lattice"):
        dots = hv.Scatter(_columns(own, "time", "share"))
        layers.insert(0, _styled(dots, color=COLOURS[site], s=6, linewidth=0, alpha=0.8))
    end = float(rows.time.max())
    panel = _panel(layers, xlabel=_TIME, ylabel=_SHARE, xlim=(-0.01 * end, 1.01 * end), ylim=(0, 1))
    keys = _site_keys(swarm, sites) | {
        "Field equations": _LINE,
        "ODE": _DASHES,
        "Well-mixed swarm": _DOT,
        f"Lattice, {rows.run.nunique()} runs": _DOT | {"markersize": 2},
    }
    title = (
        f"Fig. 8: space slows the decision (λ = {swarm.lam:g}, μ = {swarm.mu:g}, N = {swarm.n:,})"
    )
    return Sheet(title, [panel], keys, (9, 4.8))


def field_patterns(table: pd.DataFrame, swarm: sc.Swarm) -> Sheet:
    cells = table[table.source == "snapshot"]
    panels = [_snapshot(own, f"Step {time:,}") for time, own in cells.groupby("time")]
    title = f"Fig. 9: each cell's dominant site in the field (λ = {swarm.lam:g}, μ = {swarm.mu:g})"
    keys = _site_keys(swarm, _states(swarm)[:-1], COLOURS)
    return Sheet(title, panels, keys, (7.6, 7), rows=2)


SHEETS: dict[int, Callable[[pd.DataFrame, sc.Swarm], Sheet]] = {
    1: original_model,
    2: trajectories,
    3: simplified_model,
    4: phase,
    5: fluctuations,
    6: leaders,
    7: lattice_patterns,
    8: space_race,
    9: field_patterns,
}
