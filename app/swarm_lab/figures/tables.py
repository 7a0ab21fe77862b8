"""Each figure's data as a tidy table. Site 0 is the passive bees, or in Fig. 6 a tie.

Settings come from the figure's scenario. The constants here are what a scenario cannot hold.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

import swarm_core as sc
from swarm_core.measures.intervals import mean_and_margin

from ..models.base import by_state
from ..models.fluctuations import Density, gaussians, histograms
from ..models.longrun import Sample
from ..models.sampling import chances
from ..models.space import Square, cell_table
from ..models.stationary import POINTS, curves
from ..models.wins import predicted
from ..state.scenarios import scenario_settings
from ..state.settings import SWARM_KEYS, Settings
from ..state.snapshot import Snapshot

# From the paper.
PHASE_POINTS = 400
BURN_IN = 10_000
HISTOGRAM_SITES = (1, 3, 5)
SMALL_SWARM, SMALL_SWARM_RUNS = 400, 50
LATTICE_LAMS = (0.1, 0.9, 0.99)
LATTICE_TIMES = (100, 1000, 10_000)
LATTICES_IN_RACE = 3

# The paper leaves these open.
FIRST_STEPS = 15
MEASURED_STEPS, SAMPLE_EVERY = 100_000, 50
LATTICE_RUNS = 10
FIELD_TIMES = (10, 100, 300, 1000)

Pieces = Iterator[pd.DataFrame]


def _averaged(source: str, axis: str, along: np.ndarray, by_run: np.ndarray) -> pd.DataFrame:
    share, margin = mean_and_margin(by_run)
    return by_state(source, axis, along, share=share, margin95=margin)


def long_run(s: Snapshot, rng: Generator) -> Pieces:
    """Figs. 1 and 3. A run counts with its mean over the second half of its steps."""
    theory = curves(s.swarm, "lam")
    yield by_state("theory", "lam", theory.along, share=theory.shares)
    lams, means = np.array(POINTS["lam"]), []
    for lam in lams:
        run = sc.simulate(replace(s.swarm, lam=lam), s.horizon, s.runs, rng, s.start, every=10)
        means.append(run.fractions[:, run.times > s.horizon / 2].mean(axis=1))
    yield _averaged("simulation", "lam", lams, np.stack(means, axis=1))


def trajectories(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 2. In the first steps only the sequential update follows the ODE, so it is added."""
    first = np.arange(FIRST_STEPS + 1)
    times = np.union1d(np.arange(10 * FIRST_STEPS) / 10, np.geomspace(FIRST_STEPS, s.horizon, 200))
    yield by_state("theory", "time", times, share=sc.trajectory(s.swarm, times, s.start))
    marked = np.union1d(first, np.linspace(0, s.horizon, 26).astype(int))
    counts = sc.simulate(s.swarm, s.horizon, s.runs, rng, s.start).counts
    yield _averaged("simulation", "time", marked, counts[:, marked] / s.n)
    sequential = sc.simulate(s.swarm, FIRST_STEPS, s.runs, rng, s.start, "sequential")
    yield _averaged("sequential", "time", first, sequential.fractions)


def phase(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 4."""
    grid = np.linspace(0, 1, PHASE_POINTS)
    lam, mu = np.meshgrid(grid, grid)
    delta = sc.phase_diagram(s.swarm, grid, grid)
    yield pd.DataFrame({"lam": lam.ravel(), "mu": mu.ravel(), "delta": delta.ravel()})


def _settled(swarm: sc.Swarm, runs: int, start: str, rng: Generator) -> np.ndarray:
    """Counts after the paper's burn-in, which is 25 relaxation times in Figs. 5 and 6."""
    run = sc.simulate(swarm, BURN_IN + MEASURED_STEPS, runs, rng, start, every=SAMPLE_EVERY)
    return run.counts[:, run.times > BURN_IN]


def _unbinned(law: np.ndarray) -> Density:
    """The chances of 0..n bees as a density over the share, without its invisible tails."""
    n, counts = len(law) - 1, np.flatnonzero(law > 1e-4 * law.max())
    return Density(counts / n, law[counts] * n)


def fluctuations(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 5."""
    steps = BURN_IN + SAMPLE_EVERY, BURN_IN + MEASURED_STEPS
    sample = Sample(s.swarm, _settled(s.swarm, s.runs, s.start, rng), steps)
    bells = gaussians(s.swarm)
    assert bells is not None
    densities = {
        "gaussian": bells,
        "exact": [_unbinned(law) for law in sc.marginals(s.swarm)[1:]],
        "simulation": histograms(sample),
    }
    for source, by_site in densities.items():
        for site in HISTOGRAM_SITES:
            share, density, _ = by_site[site - 1]
            yield pd.DataFrame({"source": source, "site": site, "share": share, "density": density})


def leaders(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 6."""
    for n, runs in ((SMALL_SWARM, SMALL_SWARM_RUNS), (s.n, s.runs)):
        swarm = replace(s.swarm, n=n)
        index = {"n": n, "site": np.arange(swarm.k + 1)}
        for method in ("gaussian", "exact"):
            chance = predicted(swarm, method, s.criterion)
            yield pd.DataFrame({"source": method, **index, "chance": chance})
        found = chances(_settled(swarm, runs, s.start, rng), s.criterion)
        columns = {"chance": found.mean, "low95": found.low, "high95": found.high, "runs": runs}
        yield pd.DataFrame({"source": "simulation"} | index | columns)


def _squares(world: sc.Lattice | sc.Field, times: Sequence[int]) -> list[Square]:
    squares = []
    for time in times:
        world.advance(time - int(world.time))
        squares.append(Square(world.states, world.fractions))
    return squares


def _shares(source: str, times: Sequence[int], squares: list[Square]) -> pd.DataFrame:
    return by_state(source, "time", times, share=np.array([one.fractions for one in squares]))


def _snapshots(times: Sequence[int], squares: list[Square]) -> Pieces:
    for time, square in zip(times, squares, strict=True):
        yield cell_table(time, square).assign(source="snapshot")


def lattice_patterns(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 7 shows run 1. The other runs tell how far a single one may lie from the paper's."""
    for lam in LATTICE_LAMS:
        for run in range(1, LATTICE_RUNS + 1):
            lattice = sc.Lattice(replace(s.swarm, lam=lam), s.side, rng, s.start)
            squares = _squares(lattice, LATTICE_TIMES)
            yield _shares("lattice", LATTICE_TIMES, squares).assign(lam=lam, run=run)
            if run == 1:
                yield from (t.assign(lam=lam, run=run) for t in _snapshots(LATTICE_TIMES, squares))


def space_race(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 8."""
    times = range(0, s.horizon + 1, 50)
    yield by_state("theory", "time", times, share=sc.trajectory(s.swarm, times, s.start))
    field = sc.Field(s.swarm, s.space_side, seed=rng, start=s.start)
    yield _shares("field", times, _squares(field, times))
    for run in range(1, LATTICES_IN_RACE + 1):
        lattice = sc.Lattice(s.swarm, s.space_side, rng, s.start)
        yield _shares("lattice", times, _squares(lattice, times)).assign(run=run)
    mixed = sc.simulate(s.swarm, s.horizon, s.runs, rng, s.start, every=s.horizon // 20)
    yield _averaged("well-mixed", "time", mixed.times, mixed.fractions)


def field_patterns(s: Snapshot, rng: Generator) -> Pieces:
    """Fig. 9."""
    squares = _squares(sc.Field(s.swarm, s.space_side, seed=rng, start=s.start), FIELD_TIMES)
    yield _shares("field", FIELD_TIMES, squares)
    yield from _snapshots(FIELD_TIMES, squares)


class Recipe(NamedTuple):
    pieces: Callable[[Snapshot, Generator], Pieces]
    #: The settings that it reads besides the swarm's, and those of the swarm that it varies or
    #: has no use for. The CSV file records only what holds for all of its rows.
    reads: tuple[str, ...]
    ignores: tuple[str, ...] = ()


_RUNS = ("start", "runs", "horizon")
TABLES = {
    1: Recipe(long_run, _RUNS, ignores=("lam", "q0")),
    2: Recipe(trajectories, _RUNS),
    3: Recipe(long_run, _RUNS, ignores=("lam",)),
    4: Recipe(phase, (), ignores=("lam", "mu", "n")),
    5: Recipe(fluctuations, ("start", "runs")),
    6: Recipe(leaders, ("start", "criterion"), ignores=("n",)),
    7: Recipe(lattice_patterns, ("start", "side"), ignores=("lam", "n")),
    8: Recipe(space_race, (*_RUNS, "space_side")),
    9: Recipe(field_patterns, ("start", "space_side"), ignores=("n",)),
}


def compute(number: int, seed: int) -> tuple[pd.DataFrame, sc.Swarm, dict[str, Any]]:
    """A figure's table, its scenario's swarm, and the settings to record with it."""
    recipe, values = TABLES[number], scenario_settings(f"fig{number}") | {"seed": seed}
    s = Settings(**values).snapshot()
    pieces = list(recipe.pieces(s, np.random.default_rng([seed, number])))
    # Whole numbers stay whole in the columns that some rows leave empty.
    nullable = [p.astype(dict.fromkeys(p.select_dtypes("integer"), "Int64")) for p in pieces]
    table = pd.concat(nullable, ignore_index=True).round(6)
    keys = ("scenario", *SWARM_KEYS, *recipe.reads, "seed")
    return table, s.swarm, {key: values[key] for key in keys if key not in recipe.ignores}
