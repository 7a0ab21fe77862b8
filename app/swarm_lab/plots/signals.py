"""Stop signals: the runs, the bifurcation diagram and the phase portrait."""

from collections.abc import Iterator

import numpy as np

import swarm_core as sc
from swarm_core.theory.branches import Branches

from ..charts.chart import PERCENT, SHARE, WHOLE, Axis, Chart, Picture
from ..charts.marks import Areas, Columns, Dots, Line, Lines, Words, dots, lines, strokes, words
from ..charts.theme import CARD, FAINT, INK
from ..models.signals import Landscape, Runs, rivals
from ..models.study import Results
from ..state.pins import Pinned
from ..text.names import called
from .style import COLOURS, PINNED_ALPHA, pinned_colour, site_name

_POINTS = {"unstable": Dots(), "hollow": Dots(), "stable": Dots()}
RUNS = Chart({"runs": Lines(), "outcomes": Lines()})
PITCHFORK = Chart(
    {"marker": Lines(), "repelling": Lines("dashed"), "attracting": Lines(), "ends": Dots()}
    | _POINTS
    | {"labels": Words("left", "top")}
)
PORTRAIT = Chart({"beyond": Areas(), "flow": Lines(), "run": Lines(), "ends": Dots()} | _POINTS)


def outcome_colour(winner: int) -> str:
    return COLOURS[winner] if winner else FAINT


def _winner(shares: np.ndarray) -> int:
    return int(sc.winner(shares, "strong"))


def _share_axis(swarm: sc.Swarm, site: int) -> Axis:
    return SHARE._replace(label=f"{called(swarm, site, 'Site', 16)}'s share of the bees")


def _point_layers(here: Landscape, x: np.ndarray, y: np.ndarray) -> dict[str, Columns]:
    """Stable points are filled, in the colour of their clear winner, and unstable ones hollow."""
    stable = np.array([point.stable for point in here.points], dtype=bool)
    winners = [_winner(point.fractions) for point in here.points if point.stable]
    colours = np.array([COLOURS[winner] if winner else INK for winner in winners], dtype=str)
    return {
        "stable": dots(x[stable], y[stable], colours, 14, "Stable fixed point"),
        "unstable": dots(x[~stable], y[~stable], INK, 12, "Unstable fixed point"),
        "hollow": dots(x[~stable], y[~stable], CARD, 8),
    }


def _shares_of(here: Landscape, site: int) -> np.ndarray:
    return np.array([point.fractions[site] for point in here.points])


def _current(results: Results, name: str, swarm: sc.Swarm) -> object:
    """A result, unless it is an old one that has other sites."""
    found = results.get(name)
    return found if found and (found.swarm.k, found.swarm.best) == (swarm.k, swarm.best) else None


def runs(swarm: sc.Swarm, horizon: int, results: Results) -> Picture:
    site, layers = swarm.best, {}
    if isinstance(found := _current(results, "runs", swarm), Runs):
        count = len(found.shares)
        width, alpha = (2.2, 1.0) if count == 1 else (1.5, 0.75) if count <= 40 else (1.0, 0.35)
        drawn = []
        for winner in np.unique(found.winners):
            shares = found.shares[found.winners == winner, :, site]
            x = np.tile(np.append(found.times, np.nan), len(shares))
            y = np.column_stack([shares, np.full(len(shares), np.nan)]).ravel()
            name = (
                f"A run that {site_name(swarm, winner)} wins" if winner else "A run with no winner"
            )
            drawn.append(Line(x, y, outcome_colour(winner), width, alpha, name))
        layers["runs"] = lines(drawn)
    if isinstance(here := _current(results, "points", swarm), Landscape):
        levels = {round(point.fractions[site], 3) for point in here.points if point.stable}
        layers["outcomes"] = lines(
            Line([0, horizon], [y, y], INK, 1.6, 1, "Stable outcome, theory\nShare: {y}")
            for y in sorted(levels)
        )
    return Picture(
        Axis(0, 1.025 * horizon, "Time in steps", WHOLE), _share_axis(swarm, site), layers
    )


def _branches(found: Branches, stable: bool, pinned: Pinned | None = None) -> Iterator[Line]:
    """Among equal sites many branches coincide on screen, and would fill each other's dashes."""
    site, seen, alpha = found.swarm.best, set(), PINNED_ALPHA if pinned else 1
    for branch in found.branches:
        x, shares = branch.line()
        y = shares[:, site]
        if branch.stable == stable and (key := (x[0], y.round(4).tobytes())) not in seen:
            seen.add(key)
            winners = sc.winner(shares, "strong") * stable
            name = ("Stable" if stable else "Unstable") * (alpha == 1)
            for piece in np.split(np.arange(len(x)), np.flatnonzero(np.diff(winners)) + 1):
                won = winners[piece[0]]
                colour = INK if not won else pinned_colour(pinned, won) if pinned else COLOURS[won]
                joined = slice(max(piece[0] - 1, 0), piece[-1] + 1)
                yield Line(x[joined], y[joined], colour, 3.4 if stable else 1.6, alpha, name)


def pitchfork(
    swarm: sc.Swarm, beta: float, top: float, critical: float | None, results: Results,
    pinned: Pinned,
) -> Picture:  # fmt: skip
    site = swarm.best
    layers = {"marker": lines([Line([beta, beta], [-1, 2], FAINT, 1.5, 0.8)])}
    solid = list(_branches(pinned["diagram"], True, pinned)) if "diagram" in pinned else []
    if isinstance(found := _current(results, "diagram", swarm), Branches):
        solid += _branches(found, True)
        layers["repelling"] = lines(_branches(found, False))
    if isinstance(here := _current(results, "points", swarm), Landscape):
        y = _shares_of(here, site)
        layers |= _point_layers(here, np.full(len(y), beta), y)
    if isinstance(ended := _current(results, "runs", swarm), Runs):
        colours = [outcome_colour(winner) for winner in ended.winners]
        layers["ends"] = dots(beta, ended.shares[:, -1, site], colours, 5.5, "Where a run ended")
    if critical is not None and critical < 0.95 * top:
        solid.append(Line([critical, critical], [-1, 0.04], INK, 2))
        layers["labels"] = words([(critical + 0.008 * top, 0.075, "β*", INK)])
    ticks = tuple((step * top, f"{step * top:g}") for step in (0, 0.25, 0.5, 0.75, 1))
    x = Axis(-0.03 * top, 1.05 * top, "Stop signals, β", "0[.][00000]", ticks)
    return Picture(x, _share_axis(swarm, site), layers | {"attracting": lines(solid)})


def _arrows(places: np.ndarray, flow: np.ndarray) -> Line:
    """All of one length: speeds differ a thousandfold between the middle and the long edge."""
    speed = np.hypot(*flow.T)
    moving = speed > 1e-9
    along = (flow[moving] @ [1, 1j]) / speed[moving]
    tip = places[moving] @ [1, 1j] + 0.028 * along
    tails = tip - along * np.array([[0.056], [0.02 + 0.012j], [0.02 - 0.012j]])
    return strokes(tails.real, tails.imag, tip.real, tip.imag, FAINT, 1.5)


def portrait(swarm: sc.Swarm, results: Results) -> Picture:
    across, up = rivals(swarm)
    layers = {"beyond": lines([Line([-0.02, 1.02, 1.02], [1.02, 1.02, -0.02], FAINT, 0, 0.1)])}
    if isinstance(here := _current(results, "points", swarm), Landscape):
        layers["flow"] = lines([_arrows(here.places, here.flow)])
        layers |= _point_layers(here, _shares_of(here, across), _shares_of(here, up))
    if isinstance(run := _current(results, "run", swarm), Runs):
        x, y = run.shares[0, :, across], run.shares[0, :, up]
        colour = outcome_colour(run.winners[0])
        layers["run"] = lines([Line(x, y, colour, 3, 0.9, "One run")])
        layers["ends"] = dots(x[[0, -1]], y[[0, -1]], colour, 8, ["It began here", "It ended here"])
    names = (called(swarm, site, "Site", 16) for site in (across, up))
    x_axis, y_axis = (Axis(-0.02, 1.02, f"{name}'s share", PERCENT) for name in names)
    return Picture(x_axis, y_axis, layers)
