"""The tables that fits take, checked and made into arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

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
#: For `fit_rates`. The last is of the times counted, times the cube of the number of states.
MAX_LAB_SITES, MAX_LAB_RUNS, MAX_LAB_WORK = 10, 200, 640_000
_FEWEST = 3


@dataclass(frozen=True)
class Series:
    """One run's counts."""

    run: Any
    times: NDArray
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


def tidy(counts: Any, stepped: bool) -> tuple["pd.DataFrame", tuple[str, ...] | None]:
    """The columns run, time, site, bees and any treatment, and the sites' names if it has some.

    The times must be whole numbers if they are `stepped`.
    """
    import pandas as pd

    table = with_columns("counts", counts, ("time", "site", "bees"), "swarm_lab.read_counts")
    if stepped and (unit := table.attrs.get("unit")):
        raise ValueError(
            f"counts has its times in {unit}, and fit needs steps: tell read_counts how long one "
            "is, as in step='2min', or use fit_rates, which needs no step"
        )
    names = site_names(table)
    table = table[table["bees"].notna()]
    columns = {"run": table["run"].to_numpy() if "run" in table else 0}
    for column, most in ("time", 10**15), ("site", 10**6), ("bees", 10**9):
        checkpoint()
        values = check.numbers(f"the counts' {column}", table[column].tolist(), 0, most)
        if (broken := values[values % 1 > 0]).size and (stepped or column != "time"):
            raise ValueError(f"the counts' {column} must be whole numbers, not {broken[0]:g}")
        columns[column] = values if broken.size else values.astype(np.int64)
    if "treatment" in table:
        columns["treatment"] = table["treatment"].to_numpy()
    return pd.DataFrame(columns), names


def in_order(table: "pd.DataFrame") -> "pd.DataFrame":
    if len(twice := table[table.duplicated(["run", "time", "site"])]):
        run, time, site = (twice[column].iloc[0] for column in ("run", "time", "site"))
        raise ValueError(f"counts has site {site} twice at time {time} of run {run}")
    return table.sort_values(["run", "time", "site"], ignore_index=True)


def checked_counts(counts: Any, swarm: Swarm) -> tuple["pd.DataFrame", Swarm]:
    """The tidy table with the sites in the swarm's order, and the swarm.

    It takes the table's names if it has none.
    """
    if isinstance(counts, Run):
        _check_work(counts.counts[:, 1:, 0].size, swarm)
        counts = counts.table()
    table, names = tidy(counts, stepped=True)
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
    return in_order(table), swarm


def called(names: Sequence[str] | None, k: int) -> tuple[str, ...]:
    return tuple(names or (f"Site {site}" for site in range(1, k + 1)))


def site_names(table: "pd.DataFrame") -> tuple[str, ...] | None:
    """None if the table has no names, or calls each site only by its number."""
    if "name" not in table:
        return None
    named = table[table["site"] != 0].drop_duplicates("site").sort_values("site")
    names = tuple(map(str, named["name"]))
    return None if names == tuple(f"Site {site}" for site in named["site"]) else names


def runs_in(table: "pd.DataFrame", k: int) -> Iterator[Series]:
    for run, rows in table.groupby("run", sort=False, dropna=False):
        checkpoint()
        times, row = np.unique(rows["time"], return_inverse=True)
        counts = np.full((len(times), k + 1), MISSED)
        counts[row, rows["site"]] = rows["bees"]
        yield Series(run, times, counts)


def series_of(table: "pd.DataFrame", swarm: Swarm) -> list[Series]:
    """Each run, from the first time at which all its bees are accounted for.

    One whose passive bees were counted has its own size, and any other has the swarm's.
    """
    found = []
    for each in runs_in(table, swarm.k):
        run, times, counts = each.run, each.times, each.counts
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


def lab_table(counts: Any) -> tuple["pd.DataFrame", tuple[str, ...] | None]:
    """The tidy table for `fit_rates`, in which no two treatments share a run, and any names."""
    unit = "time units"
    if isinstance(counts, Run):
        _check_lab(counts.counts[:, :, 0].size, counts.swarm.k, len(counts.counts))
        counts, unit = counts.table(), "steps"
    table, names = tidy(counts, stepped=False)
    sites = sorted(set(table["site"]) - {0})
    if not sites or sites[-1] != len(sites):
        listed = ", ".join(map(str, sites[:60])) or "none"
        raise ValueError(f"counts must be of sites that are numbered from 1, not of {listed}")
    if "treatment" in table:
        if table["treatment"].isna().any():
            raise ValueError("counts must have a treatment in every row, or no such column")
        if table.groupby("run", dropna=False)["treatment"].nunique().max() > 1:
            table["run"] = table["treatment"].astype(str) + " " + table["run"].astype(str)
    _check_lab(len(table[["run", "time"]].drop_duplicates()), len(sites), table["run"].nunique())
    table = in_order(table)
    table.attrs["unit"] = counts.attrs.get("unit", unit)
    return table, names


def _check_lab(times: int, k: int, runs: int) -> None:
    check.size("the number of sites", k, MAX_LAB_SITES, "leave some out, or add them together")
    check.size("the number of runs", runs, MAX_LAB_RUNS, "fit fewer")
    what = f"the number of times at which {k} sites were counted, over all runs,"
    most = MAX_LAB_WORK // max(k + 1, 4) ** 3
    check.size(what, times, most, "fit fewer runs, or leave out some of the times")


def lab_runs(
    table: "pd.DataFrame", names: Sequence[str] | None, n: int | None
) -> tuple[dict[Any, list[Series]], dict[Any, int], list[str]]:
    """Each treatment's runs, the sizes that are known, and a word on any run that is left out.

    Passive counts that always come to one total give a run's size, and say nothing more.
    """
    k, sizes = int(table["site"].max()), {}
    lone: list[Series] = []
    treated = dict(zip(table["run"], table.get("treatment", ()), strict=False))
    groups: dict[Any, list[Series]] = {name: [] for name in treated.values()} or {None: []}
    for each in runs_in(table, k):
        totals = set(each.counts[(each.counts != MISSED).all(axis=1)].sum(axis=1).tolist())
        if len(totals) < 2:
            each.counts[:, 0] = MISSED
        if size := n or (len(totals) == 1 and min(totals)):
            sizes[each.run], most = size, each.counts.clip(0).sum(axis=1).max()
            if most > 1.5 * size + 1 or (len(totals) == 1 and size not in totals):
                found = f"{max([most, *totals]):,} animals at once in run {each.run}"
                raise ValueError(f"counts has {found}, which does not go with a size of {size:,}")
        (groups[treated.get(each.run)] if len(each.times) > 1 else lone).append(each)
    for name, runs in groups.items():
        of = "" if name is None else f" of “{name}”"
        if (later := sum(len(each.times) - 1 for each in runs)) < _FEWEST:
            raise ValueError(
                f"the counts{of} are too few: a fit needs {_FEWEST} times of counting after the "
                f"runs' first, and they have {later}"
            )
        tops = np.concatenate([each.counts[:, 1:] for each in runs]).max(axis=0)
        if tops.min() == MISSED:
            raise ValueError(f"the counts{of} have none for {called(names, k)[tops.argmin()]}")
        if not tops.any():
            raise ValueError(f"the counts{of} are all 0, so there is nothing to fit")
    left_out = ", ".join(str(each.run) for each in lone)
    return groups, sizes, [f"Runs with only one count are left out: {left_out}."] if lone else []
