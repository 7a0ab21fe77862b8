"""What nobody counted: the empty cells, and the passive bees that are left over."""

from statistics import multimode

import numpy as np
import pandas as pd

from swarm_core._support.checks import Ints

from .sheets import Remarks
from .tidy import EMPTY, Grid

_FEW = 2


def looks_like_zeros(grid: Grid) -> bool:
    """Whether no 0 was written, and a cell is empty at a run's start or next to a small count."""
    counts, runs = grid.counts, grid.moments["run"]
    by_run = pd.DataFrame(counts).groupby(runs)
    beside = np.array([by_run.shift(rows, fill_value=EMPTY) for rows in (1, -1)])
    likely = ((beside > 0) & (beside <= _FEW)).any(axis=0) | ~runs.duplicated().to_numpy()[:, None]
    return not (counts == 0).any() and bool((likely & (counts == EMPTY)).any())


def with_passive(moments: pd.DataFrame, counts: Ints, n: int | None, remarks: Remarks) -> Ints:
    """The passive bees are what is left of a run's size, where every site was counted."""
    seen, totals = counts >= 0, counts.clip(0).sum(axis=1)
    whole, runs = seen.all(axis=1), moments["run"]
    usual = pd.Series(totals)[whole].groupby(runs).agg(lambda each: max(multimode(each)))
    stated = moments["n"].to_numpy() if "n" in moments else np.zeros_like(totals)
    sizes = np.full_like(totals, n) if n else runs.map(usual).fillna(0).to_numpy(np.int64)
    sizes = np.where(sizes, sizes, stated)
    over, short = (totals > sizes) & (sizes > 0), whole & (totals < sizes)

    def first(wrong: np.ndarray) -> str:
        at = wrong.argmax()
        found = f"{totals[at]:,} {'bees' if seen[at, 0] else 'dancers'}"
        return f"Row {moments['row'][at]} comes to {found}, but the swarm has {sizes[at]:,} bees"

    if n and over.any():
        raise ValueError(first(over))
    if (other := (stated > 0) & (stated != sizes)).any():
        at = other.argmax()
        used = f"{sizes[at]:,} was used, {'as given' if n else 'which the counts come to'}"
        remarks[f"Row {moments['row'][at]} says there are {stated[at]:,} animals, but {used}."] = (
            True
        )
    if seen[:, 0].any() and (over | short).any():
        judge = "" if n else ", going by the other rows"
        remarks[f"{first(over | short)}{judge}. The counts were kept as they are."] = True
        return counts
    if over.any():
        remarks[f"{first(over)}. Such rows were kept, with no number for the passive ones."] = True
    left = (sizes > 0) & ~over & ~seen[:, 0] & seen[:, 1:].all(axis=1)
    return np.column_stack([np.where(left, sizes - totals, counts[:, 0]), counts[:, 1:]])
