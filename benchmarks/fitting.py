"""How quick `fit` is."""

from collections.abc import Iterator

import swarm_core as sc

from .honesty import ALL, Setting
from .table import Row, duration, rounded, timed, within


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
