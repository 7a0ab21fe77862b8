"""How quick `fit` and `fit_rates` are."""

from collections.abc import Iterator

import swarm_core as sc

from .honesty import ALL, Setting
from .labs import Lab
from .table import Row, costs, duration, rounded, timed, within


def rows() -> Iterator[Row]:
    swarm = sc.Swarm(0.8, 0.3, n=200)

    def seconds(steps: int, runs: int = 1, free: tuple[str, ...] = ALL[:2]) -> float:
        sets = [Setting(swarm, steps, runs=runs).counts(seed) for seed in range(5)]
        took, _ = timed(lambda n: sc.fit(sets[n], swarm, free, n, progress=False), range(5))
        return took

    yield within("50 counts of five sites, λ and μ", short := seconds(1000), 2)
    yield within("The same, all four free", seconds(1000, free=ALL), 2)
    for work, long in ("500 counts", seconds(10_000)), ("10 swarms", seconds(1000, 10)):
        result = f"{rounded(long / short, 2)}× the time"
        yield Row(work, duration(long), duration(short), result, "at most 11×", long <= 11 * short)

    def rates(times: int = 20, runs: int = 6) -> float:
        lab = Lab(qualities=(3, 5, 7), sizes=(90, 150, 240) * (runs // 3), times=times)
        labs = [lab.counts(seed) for seed in range(5)]
        return timed(lambda n: sc.fit_rates(labs[n], seed=n, progress=False), range(5))[0]

    yield within("Rates: six runs of 20 counts at three sites", short := rates(), 5)
    for work, long in ("Rates: 200 counts a run", rates(200)), ("Rates: 60 runs", rates(runs=60)):
        yield costs(work, long, "Six of 20", short, 12)
