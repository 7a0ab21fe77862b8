"""What Galla (2010) states about each figure, beside what our tables say.

The paper prints numbers only for Figs. 4 and 7. Its other statements are paraphrased here.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from .tables import FIRST_STEPS, LATTICE_TIMES

PAPER_GRID_POINTS = 160_000
#: From the caption of Fig. 7: for each λ, the best site's share at `LATTICE_TIMES` in one run.
PAPER_LATTICE_SHARES = {0.1: (0.27, 0.31, 0.31), 0.99: (0.24, 0.52, 0.97)}
_SPELLED = str.maketrans({"λ": "lambda", "μ": "mu", "Δ": "Delta", "±": "+/-"})


class Claim(NamedTuple):
    quantity: str
    paper: str
    ours: str


Claims = Iterator[Claim]


def _shares(table: pd.DataFrame, source: str, axis: str) -> pd.DataFrame:
    """A row for each value of `axis` and a column for each site; runs are averaged."""
    return table[table.source == source].pivot_table("share", axis, "site").astype(float)


def _gaps(table: pd.DataFrame, axis: str) -> pd.Series:
    """At each simulated point, the largest distance of any share from the theory."""
    theory, found = _shares(table, "theory", axis), _shares(table, "simulation", axis)
    between = [np.interp(found.index.to_numpy(float), theory.index, theory[s]) for s in theory]
    return (found - np.transpose(between)).abs().max(axis=1)


def _original_model(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    best = _shares(table, "simulation", "lam")[swarm.best]
    ours = f"{best.iloc[0]:.0%} at λ = {best.index[0]:g}, {best.iloc[-1]:.0%} at {best.index[-1]:g}"
    yield Claim("Best site's share", "grows with λ", ours)


def _race(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    gaps = _gaps(table, "time")
    early, late = gaps[gaps.index <= FIRST_STEPS], gaps[gaps.index > FIRST_STEPS]
    yield Claim(
        f"Largest gap to the ODE after step {FIRST_STEPS}", "very small", f"{late.max():.1%}"
    )
    yield Claim(
        "Largest gap before", "not stated", f"{early.max():.1%}, at step {early.idxmax():g}"
    )


def _long_run(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    shares = _shares(table, "simulation", "lam").drop(columns=0).to_numpy()
    ordered = (np.diff(shares[:, np.argsort(swarm.qualities)]) > 0).all(axis=1)
    yield Claim(
        "Shares rank as qualities do", "at every λ", f"at {ordered.sum()} of {len(ordered)}"
    )
    yield Claim("Largest gap to the fixed point", "small", f"{_gaps(table, 'lam').max():.1%}")


def _phase(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    yield Claim("Points of the grid", f"about {PAPER_GRID_POINTS:,}", f"{len(table):,}")
    yield Claim(
        "Range of Δ", "within 0 to 1", f"{table.delta.min():.2f} to {table.delta.max():.2f}"
    )
    inside = table[table.lam < 1]  # The paper leaves λ = 1 out.
    top = inside.loc[inside.delta.idxmax()]
    yield Claim("Largest Δ", "high λ, low μ", f"λ = {top.lam:.3f}, μ = {top.mu:g}")


def _fluctuations(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    gaussian = np.sqrt(sc.covariance(swarm).diagonal() / swarm.n)
    for site, bins in table[table.source == "simulation"].groupby("site"):
        found = np.sqrt(np.cov(bins.share, aweights=bins.density, ddof=0))
        ours = f"{found:.2%}; Gaussian {gaussian[site - 1]:.2%}"
        yield Claim(f"Standard deviation of site {site}", "near the Gaussian", ours)


def _leaders(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    for n, rows in table[table.site == swarm.best].groupby("n"):
        chance = rows.set_index("source").chance
        ours = f"{chance.simulation:.1%}; Gaussian {chance.gaussian:.1%}, exact {chance.exact:.1%}"
        yield Claim(f"Best site leads, N = {n:,}", "near the Gaussian", ours)


def _lattice(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    best = table[(table.source == "lattice") & (table.site == swarm.best)]
    for lam, printed in PAPER_LATTICE_SHARES.items():
        for time, paper in zip(LATTICE_TIMES, printed, strict=True):
            runs = best.share[(best.lam == lam) & (best.time == time)]
            ours = f"{runs.iloc[0]:.0%}; {len(runs)} runs: {runs.mean():.1%} ± {runs.std():.1%}"
            yield Claim(f"Best site, λ = {lam:g}, step {time:,}", f"{paper:.0%}", ours)


def _space_race(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    best = {name: _shares(table, name, "time")[swarm.best] for name in table.source.unique()}
    gap = (best["field"] - best["theory"]).abs().max()
    yield Claim("Largest gap of field to ODE", "small", f"{gap:.1%}")
    time = (best["well-mixed"] - best["lattice"]).idxmax()
    ours = f"lattice {best['lattice'][time]:.0%}, well-mixed {best['well-mixed'][time]:.0%}"
    yield Claim(f"Best site at step {time:,}", "the lattice lags", ours)


def _field(table: pd.DataFrame, swarm: sc.Swarm) -> Claims:
    cells = table[table.source == "snapshot"]
    states = cells[cells.time == cells.time.min()].pivot(index="y", columns="x", values="site")
    grid = states.to_numpy(int)
    alike = np.mean([grid == np.roll(grid, 1, axis) for axis in (0, 1)])
    shuffled = ((np.bincount(grid.ravel()) / grid.size) ** 2).sum()
    ours = f"{alike:.0%}; {shuffled:.0%} if shuffled"
    yield Claim(f"Neighbours alike at step {cells.time.min()}", "domains form", ours)


CLAIMS: dict[int, Callable[[pd.DataFrame, sc.Swarm], Claims]] = {
    1: _original_model,
    2: _race,
    3: _long_run,
    4: _phase,
    5: _fluctuations,
    6: _leaders,
    7: _lattice,
    8: _space_race,
    9: _field,
}


def report(claims: dict[int, list[Claim]], greek: bool = True) -> str:
    """The claims of each figure, in aligned columns. Without `greek`, it is plain ASCII."""
    rows = [["Fig.", "Quantity", "Paper", "Ours"]]
    rows += [[str(number), *claim] for number, own in claims.items() for claim in own]
    if not greek:
        rows = [[cell.translate(_SPELLED) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
