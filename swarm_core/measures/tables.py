"""The tables that fits take, checked and made into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support import checks as check
from .._support.checks import Ints
from .._support.slices import checkpoint
from ..model.swarm import Swarm
from ..simulation.run import Run

if TYPE_CHECKING:
    import pandas as pd

MISSED = -1
#: Of the steps between counts, over all runs, times the square of the number of states.
MAX_WORK = 20_000_000
#: Of the times counted, over all runs, times the number of states. The test of fit copies them all.
MAX_COUNTS = 300_000


@dataclass(frozen=True)
class Series:
    """One swarm's counts, from the first time at which all its bees are accounted for."""

    run: Any
    times: Ints
    #: Shape (len(times), k+1), passive first, with `MISSED` where there is none.
    counts: Ints

    @property
    def n(self) -> int:
        return int(self.counts[0].sum())

    def since(self, row: int) -> "Series | None":
        """From the first whole count at or after `row`; None if no count follows that."""
        whole = row + np.flatnonzero((self.counts[row:-1] != MISSED).all(axis=1))
        if not whole.size:
            return None
        return Series(self.run, self.times[whole[0] :], self.counts[whole[0] :])


def with_columns(name: str, table: Any, columns: Sequence[str], reader: str) -> "pd.DataFrame":
    import pandas as pd

    wanted = f"{name} must be a table with the columns {', '.join(columns)}, as {reader} gives"
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{wanted}, not a {type(table).__name__}")
    if lacking := [column for column in columns if column not in table]:
        raise ValueError(f"{wanted}, but it has no {', '.join(lacking)}")
    return table


def checked_counts(counts: Any, swarm: Swarm) -> tuple["pd.DataFrame", Swarm]:
    """The columns run, time, site and bees, with the sites in the swarm's order, and the swarm.

    It takes the table's names if it has none.
    """
    import pandas as pd

    if isinstance(counts, Run):
        _check_work(counts.counts[:, 1:, 0].size, swarm)
        counts = counts.table()
    table = with_columns("counts", counts, ("time", "site", "bees"), "swarm_lab.read_counts")
    names = site_names(table)
    table = table[table["bees"].notna()]
    columns = {"run": table["run"].to_numpy() if "run" in table else 0}
    for column, most in ("time", 10**15), ("site", 10**6), ("bees", 10**9):
        checkpoint()
        values = check.numbers(f"the counts' {column}", table[column].tolist(), 0, most)
        if (broken := values[values % 1 > 0]).size:
            raise ValueError(f"the counts' {column} must be whole numbers, not {broken[0]:g}")
        columns[column] = values.astype(np.int64)
    table = pd.DataFrame(columns)
    if (sites := set(table["site"]) - {0}) != set(range(1, swarm.k + 1)):
        raise ValueError(
            f"counts must be of the swarm's {swarm.k} sites, numbered from 1, not of "
            f"{', '.join(map(str, sorted(sites)[:60])) or 'none'}: give a quality for each site"
        )
    if names and swarm.names:
        if set(names) != set(swarm.names):
            raise ValueError(f"counts names the sites {names}, but the swarm has {swarm.names}")
        table["site"] = np.array([0, *(swarm.names.index(x) + 1 for x in names)])[table["site"]]
    elif names:
        swarm = swarm.replace(names=names)
    if len(twice := table[table.duplicated(["run", "time", "site"])]):
        run, time, site, _ = twice.iloc[0]
        raise ValueError(f"counts has site {site} twice at time {time} of run {run}")
    return table.sort_values(["run", "time", "site"], ignore_index=True), swarm


def site_names(table: "pd.DataFrame") -> tuple[str, ...] | None:
    """None if the table has no names, or calls each site only by its number."""
    if "name" not in table:
        return None
    named = table[table["site"] != 0].drop_duplicates("site").sort_values("site")
    names = tuple(map(str, named["name"]))
    return None if names == tuple(f"Site {site}" for site in named["site"]) else names


def series_of(table: "pd.DataFrame", swarm: Swarm) -> list[Series]:
    """A run whose passive bees were counted has its own size, and any other has the swarm's."""
    found = []
    for run, rows in table.groupby("run", sort=False, dropna=False):
        checkpoint()
        times, row = np.unique(rows["time"], return_inverse=True)
        counts = np.full((len(times), swarm.k + 1), MISSED)
        counts[row, rows["site"]] = rows["bees"]
        missed, totals = (counts == MISSED).sum(axis=1), counts.clip(0).sum(axis=1)
        n = totals[missed == 0][0] if (missed == 0).any() else swarm.n
        if (wrong := np.flatnonzero(np.where(missed, totals > n, totals != n))).size:
            raise ValueError(
                f"counts has {totals[wrong[0]]:,} bees at time {times[wrong[0]]} of run {run}, "
                f"but that swarm has {n:,}"
            )
        counts = np.where((counts == MISSED) & (missed == 1)[:, None], n - totals[:, None], counts)
        if series := Series(run, times, counts).since(0):
            found.append(series)
    if not found:
        raise ValueError("counts must have a time at which every site was counted, and a later one")
    if swarm.n not in (sizes := sorted({each.n for each in found})):
        raise ValueError(
            f"counts is of {' or '.join(f'{n:,}' for n in sizes[:5])} bees, but the swarm has "
            f"n={swarm.n}: give it n={sizes[0]}"
        )
    _check_work(sum(int(each.times[-1] - each.times[0]) for each in found), swarm)
    what = f"the number of times at which {swarm.k} sites were counted, over all runs,"
    taken, most = sum(len(each.times) for each in found), MAX_COUNTS // (swarm.k + 1)
    check.size(what, taken, most, "fit fewer runs, or leave out some of the times")
    return found


def _check_work(steps: int, swarm: Swarm) -> None:
    what = f"the number of steps that the counts of {swarm.k} sites span, over all runs,"
    most = MAX_WORK // max(swarm.k + 1, 6) ** 2
    check.size(what, steps, most, "fit fewer runs, or take a longer step")
