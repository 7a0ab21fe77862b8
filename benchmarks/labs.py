"""How honest `fit_rates` is, on simulated labs."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import swarm_core as sc

HEADING = (
    "| The lab | False copying | False difference | Copying found | Intervals cover | Rejected |\n"
    "|---|---|---|---|---|---|"
)
LABS = 200
MOST_FALSE, LEAST_FOUND, LEAST_COVERAGE, MOST_REJECTED = 0.08, 0.9, 0.9, 0.1


@dataclass(frozen=True)
class Lab:
    lam: float = 0.2
    qualities: tuple[float, ...] = (3, 7)
    sizes: tuple[int, ...] = (150, 150, 150)
    seen: float = 0.8
    miscount: float = 0.0
    every: int = 12
    update: str = "sequential"
    times: int = 20
    #: How many counts' time passes before the first.
    late: int = 0

    @property
    def swarm(self) -> sc.Swarm:
        return sc.Swarm(self.lam, qualities=self.qualities, q0=0.4, discovery=0.02)

    @property
    def truth(self) -> list[float]:
        """The share of trips that followed, and each stay over the best's."""
        copied = self.lam * (1 - sc.fixed_point(self.swarm)[0])
        searched = len(self.qualities) * (1 - self.lam) * 0.02
        return [copied / (copied + searched), *np.divide(self.qualities, max(self.qualities))]

    def counts(self, seed: int) -> pd.DataFrame:
        rng, runs = np.random.default_rng([seed, *self.sizes]), []
        for run, n in enumerate(self.sizes):
            steps = self.every * (self.late + self.times - 1)
            made = sc.simulate(
                self.swarm.replace(n=n), steps, 1, rng, update=self.update, every=self.every
            ).table()
            runs.append(
                made[(made.site > 0) & (made.time >= self.every * self.late)].assign(run=run)
            )
        table = pd.concat(runs, ignore_index=True)[["run", "time", "site", "bees"]]
        slips = 1 + self.miscount * rng.normal(size=len(table))
        return table.assign(bees=(rng.binomial(table.bees, self.seen) * slips).round().clip(0))

    def verdicts(self, seed: int, treatments: bool = True) -> dict[str, float]:
        """Of a lab with two treatments that are alike. All but "differ" are of the first alone."""
        tables = [self.counts(2 * seed + x).assign(treatment=x) for x in range(1 + treatments)]
        both = sc.fit_rates(pd.concat(tables), seed=seed, progress=False)
        first = both.treatments.get(0, both)
        rows = first.table().query("parameter in ('followed', 'ratio')")
        truth = np.array(self.truth)
        truth[1:] /= truth[1 + np.argmax(rows.estimate.iloc[1:])]
        covered = ((rows.low95 <= truth + 1e-9) & (truth - 1e-9 <= rows.high95)).to_numpy()
        return {
            "copying": first.p_copying <= 0.05,
            "differ": both.p_same is not None and both.p_same <= 0.05,
            "followed": covered[0], "rejected": not first.fits,
            **{f"ratio {site}": covered[site] for site in range(1, len(truth))},
        }  # fmt: skip

    def trial(self, seed: int) -> dict[str, float]:
        """The verdicts, and whether copying is claimed in the same lab without any."""
        return {
            **self.verdicts(seed),
            "false": replace(self, lam=0).verdicts(seed, False)["copying"],
        }


_UNEQUAL = (90, 150, 240)
SETTINGS = {
    "2 sites, 3 × 150 animals, 80% seen, λ 0.2": Lab(),
    "90, 150 and 240 animals, parallel": Lab(sizes=_UNEQUAL, update="parallel"),
    "The same, 15% miscounts, sequential": Lab(sizes=_UNEQUAL, miscount=0.15),
    "One run of 150": Lab(sizes=(150,)),
    "3 × 150, 10 counts": Lab(times=10),
    "3 × 150, λ 0.6, parallel": Lab(0.6, update="parallel"),
    "3 sites, 30 to 50 animals, all seen, λ 0.4": Lab(0.4, (3, 5, 7), (30, 40, 50), 1),
    "4 sites, 300 and 500, 50% seen, 10% miscounts, 12 late counts, λ 0.3": Lab(
        0.3, (2, 4, 5, 7), (300, 500), 0.5, 0.1, times=12, late=3
    ),
    "500 and 400, all seen, 40 counts a step apart, λ 0.4, parallel": Lab(
        0.4, sizes=(500, 400), seen=1, every=1, update="parallel", times=40
    ),
    "60 to 200, 60% seen, 5% miscounts, 10 counts 60 steps apart, λ 0.4": Lab(
        0.4, (5, 7), (60, 100, 200), 0.6, 0.05, every=60, times=10
    ),
}


def rows() -> Iterator[str]:
    def cell(share: float, least: float = 0, most: float = 1) -> str:
        return f"{share:.1%}" if least <= share <= most else f"**{share:.1%}**"

    yield (
        f"| *Targets* | *{MOST_FALSE:.0%}* | *{MOST_FALSE:.0%}* | *{LEAST_FOUND:.0%}"
        f" in the first two* | *{LEAST_COVERAGE:.0%}* | *{MOST_REJECTED:.0%}* |"
    )
    with ProcessPoolExecutor() as pool:
        for row, (name, lab) in enumerate(SETTINGS.items()):
            share = pd.DataFrame(pool.map(lab.trial, range(LABS))).mean()
            covered = share.filter(regex="followed|ratio")
            cells = (
                name, cell(share.false, most=MOST_FALSE), cell(share.differ, most=MOST_FALSE),
                cell(share.copying, LEAST_FOUND * (row < 2)),
                ", ".join(cell(each, LEAST_COVERAGE) for each in covered),
                cell(share.rejected, most=MOST_REJECTED),
            )  # fmt: skip
            yield f"| {' | '.join(cells)} |"
