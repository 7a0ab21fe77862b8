"""How honest `fit` is on simulated counts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

import swarm_core as sc

from .table import Row

SETS = 200
LEAST_COVERAGE, MOST_REJECTED, LEAST_POWER = 0.9, 0.1, 0.95
#: An interval's mean width, over that of the estimate ± the size that 95% of its errors stay in.
MOST_WIDTH = 1.5
ALL = ("lam", "mu", "q0", "discovery")


@dataclass(frozen=True)
class Setting:
    swarm: sc.Swarm
    steps: int = 1000
    every: int = 20
    runs: int = 1
    #: The share of times that are skipped, and of the remaining counts that are missed.
    missed: float = 0.0
    free: tuple[str, ...] = ("lam", "mu")

    def counts(self, seed: int) -> pd.DataFrame:
        rng = np.random.default_rng([seed, self.swarm.n])
        table = sc.simulate(self.swarm, self.steps, self.runs, rng, every=self.every).table()
        if not self.missed:
            return table
        kept = (rng.random(len(table) // (self.swarm.k + 1)) > self.missed).repeat(self.swarm.k + 1)
        kept &= rng.random(len(table)) > self.missed
        return table[(kept | (table.time == 0)) & (table.site > 0)]

    def fit(self, seed: int) -> sc.Fit:
        guess = self.swarm.replace(model="simplified", sigma=0)
        return sc.fit(self.counts(seed), guess, self.free, seed, progress=False)


SETTINGS = {
    "200 bees, λ 0.8, μ 0.3": Setting(sc.Swarm(0.8, 0.3, n=200)),
    "30 bees, λ 0.5, μ 0.5": Setting(sc.Swarm(0.5, 0.5, n=30)),
    "30 bees, λ 0.98, μ 0": Setting(sc.Swarm(0.98, 0, n=30)),
    "50 bees, λ 0, μ 1, counted at every step for 100": Setting(sc.Swarm(0, 1, n=50), 100, 1),
    "2,000 bees, λ 0, μ 0": Setting(sc.Swarm(0, 0, n=2000)),
    "2,000 bees, λ 0.99, μ 1": Setting(sc.Swarm(0.99, 1, n=2000)),
    "3 swarms of 60, λ 0.9, μ 0.2, uneven times, a fifth missed": Setting(
        sc.Swarm(0.9, 0.2, n=60), 300, 10, runs=3, missed=0.2
    ),
    "100 bees, 3 sites, λ 0.6, μ 0.4, all four free": Setting(
        sc.Swarm(0.6, 0.4, n=100, qualities=(2, 5, 10), q0=0.5), 200, 4, free=ALL
    ),
}
OTHER_MODEL = {
    "LES, 200 bees, σ 0.2": Setting(sc.Swarm(n=200, sigma=0.2, model="les"), 300, 6),
    "LES, 200 bees, σ 0.2, q0 free too": Setting(
        sc.Swarm(n=200, sigma=0.2, model="les"), 300, 6, free=ALL[:3]
    ),
}


def _rejected(fits: list[sc.Fit]) -> float:
    return float(np.mean([not each.fits for each in fits]))


def rows(sets: int = SETS) -> Iterator[Row]:
    for work, setting in SETTINGS.items():
        fits = [setting.fit(seed) for seed in range(sets)]
        found = pd.concat([each.table() for each in fits])
        covered, widths = [], []
        for name in setting.free:
            truth, mine = getattr(setting.swarm, name), found[found.parameter == name]
            covered.append(((mine.low95 <= truth) & (truth <= mine.high95)).mean())
            # The peer knows the law of the errors, and so how far to reach on each side.
            reach = np.quantile(abs(mine.estimate - truth), 0.95)
            top = 1 if name in ("lam", "mu") else np.inf
            needed = (mine.estimate + reach).clip(upper=top) - (mine.estimate - reach).clip(lower=0)
            widths.append((mine.high95 - mine.low95).mean() / needed.mean())
        rejected = _rejected(fits)
        honest = min(covered) >= LEAST_COVERAGE and rejected <= MOST_REJECTED
        yield Row(
            work, f"covers {', '.join(f'{x:.1%}' for x in covered)}; rejects {rejected:.1%}", "",
            f"{', '.join(f'{x:.2f}' for x in widths)}× the width needed",
            f"{LEAST_COVERAGE:.0%}; {MOST_REJECTED:.0%}; {MOST_WIDTH}×",
            honest and max(widths) <= MOST_WIDTH,
        )  # fmt: skip
    for work, setting in OTHER_MODEL.items():
        rejected = _rejected([setting.fit(seed) for seed in range(sets)])
        wanted = f"at least {LEAST_POWER:.0%}"
        yield Row(work, f"rejects {rejected:.1%}", "", "", wanted, rejected >= LEAST_POWER)
