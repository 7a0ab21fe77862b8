"""Timing, checks that a peer does the same work, and the table that the benchmarks print."""

import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    result: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        met = "" if self.met is None else "yes" if self.met else "**no**"
        return f"| {' | '.join([*map(str, self[:-1]), met])} |"


HEADING = "| Work | Swarm Lab | Peer | Result | Target | Met |\n|---|---|---|---|---|---|"


def rounded(value: float, digits: int = 3) -> str:
    return f"{float(f'{value:.{digits}g}'):,.12g}"


def duration(seconds: float) -> str:
    return f"{rounded(1000 * seconds)} ms" if seconds < 1 else f"{rounded(seconds)} s"


def faster(work: str, ours: float, name: str, peer: float, target: float) -> Row:
    """Our seconds against a peer's. `target` is the least ratio that will do."""
    ratio = peer / ours
    result, wanted = f"{rounded(ratio)}× faster", f"{target:,}×"
    return Row(work, duration(ours), f"{name}: {duration(peer)}", result, wanted, ratio >= target)


def costs(work: str, ours: float, name: str, peer: float, most: float) -> Row:
    """Our seconds against a yardstick. `most` is the highest ratio that will do."""
    ratio = ours / peer
    result, wanted = f"{rounded(ratio)}× its time", f"at most {most}×"
    return Row(work, duration(ours), f"{name}: {duration(peer)}", result, wanted, ratio <= most)


def within(work: str, seconds: float, most: float) -> Row:
    return Row(work, duration(seconds), "", "", f"at most {duration(most)}", seconds <= most)


def weighs(work: str, megabytes: float, most: int) -> Row:
    return Row(work, f"{rounded(megabytes)} MB", "", "", f"at most {most} MB", megabytes <= most)


def timed(work: Callable[[int], Any], seeds: Iterable[int]) -> tuple[float, list[Any]]:
    """The median seconds of `work(seed)`, and what each call returned."""
    seconds, results = [], []
    for seed in seeds:
        began = time.perf_counter()
        results.append(work(seed))
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), results


def require(holds: Any, complaint: str) -> None:
    if not holds:
        raise RuntimeError(complaint)


def require_same_statistics(peer: str, ours: Any, theirs: Any) -> None:
    """Both hold independent runs along axis 0. Their means may differ by 4.5 standard errors."""
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    error = ours.std(axis=0, ddof=1) * np.sqrt(1 / len(ours) + 1 / len(theirs))
    worst = (np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) / (error + 1e-12)).max()
    require(worst < 4.5, f"{peer} differs from Swarm Lab by {worst:.1f} standard errors")
