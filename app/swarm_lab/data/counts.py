"""Counts of dancers, wide or long, as one tidy table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise
from statistics import multimode

import pandas as pd

from swarm_core._support import checks as check
from swarm_core._support.slices import checkpoint
from swarm_core.model.names import checked_names
from swarm_core.model.swarm import MAX_SITES

from .numbers import is_nothing, is_number, whole_numbers
from .sheets import Cell, Sheets, Source, Table, plain, sheets_of, table_in
from .times import Lacking, kind_of, seconds_in, steps

_TITLES = {
    "run": "run,runs,swarm,group,team,trial,replicate,rep,colony,experiment,run id,run number",
    "passive": "passive,passive bees,resting,idle,inactive,uncommitted,not dancing,site 0,0",
    "site": "site,sites,feeder,nest,box,state,site id,site number",
    "bees": "bees,count,counts,dancers,ants,number",
    "name": "name,site name",
    "other": ",note,notes,comment,comments,remark,remarks,observer,weather,temp,temperature,id,"
    "index,row,nr,unnamed 0,total,sum,share,total bees,total dancers",
}
_ROLES = {title: role for role, titles in _TITLES.items() for title in titles.split(",")}
_SUMMARIES = {"total", "totals", "sum", "mean", "average", "grand total"}
_WHOLE = "counts are whole numbers of bees, and not shares or means"


@dataclass(frozen=True)
class _Count:
    run: Hashable
    time: int
    site: int
    bees: int | None
    when: Cell


def read_counts(
    source: Source,
    n: int | None = None,
    step: str | timedelta | None = None,
    *,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read counts of dancers, as a table with the columns run, time, site, bees and name.

    Site 0 is the passive bees, and a missed count has no row. `docs/data.md` has the layouts.

    Parameters
    ----------
    source : a CSV, TSV or .xlsx file: its path, its bytes or an open file. Or its lines as text.
    n : the number of bees in a swarm, if the passive ones were not counted.
    step : how long one step of the model is, such as "2min", if the times are not steps.
    sheet : which sheet of a workbook, if several hold counts.
    """
    return counts_in(sheets_of(source), n, step, sheet)


def counts_in(
    sheets: Sheets, n: int | None, step: str | timedelta | None, sheet: str | None = None
) -> pd.DataFrame:
    n = None if n is None else check.whole("n", n, 1, 10**9)
    seconds = None if step is None else seconds_in(step)
    wanted = "a column called “time” or “step” beside the counts"
    table = table_in(sheets, _is_header, wanted, sheet)
    roles = [_role(table, index) for index in range(len(table.titles))]
    clock = next(roles.index(kind) for kind in ("step", "time", "date") if kind in roles)
    table = table.without(lambda cells: _is_aside(cells, clock))
    long = "site" in roles and "bees" in roles
    runs = _runs(table, roles)
    when = _when(table, roles, clock, long)
    names, columns = _long(table, roles) if long else _wide(table, roles, clock)
    if not 1 <= len(names) <= MAX_SITES:
        raise ValueError(f"There must be counts of 1 to {MAX_SITES} sites, not of {len(names)}")
    try:
        names = list(checked_names(names, len(names)))
    except ValueError as fault:
        raise ValueError(f"From row {table.header_row}, the sites' {fault}") from None
    bees = iter(whole_numbers([cell for _, cells in columns for cell in cells], _WHOLE))
    times = steps(when, runs, seconds)
    counts: list[_Count] = []
    for sites, _ in columns:
        checkpoint()
        each = zip(runs, times, sites, when, strict=True)
        counts += [_Count(run, time, site, next(bees), cell) for run, time, site, cell in each]
    _check_order(counts)
    found = pd.DataFrame(_with_passive(counts, n), columns=["run", "time", "site", "bees"])
    checkpoint()
    found["name"] = found["site"].map(dict(enumerate(["passive", *names])))
    return found.sort_values(["run", "time", "site"], ignore_index=True)


def _is_header(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and any(map(kind_of, cells))


def _role(table: Table, index: int) -> str:
    """What a column holds, or "" for a site's counts. A site may have a letter for its name."""
    title = plain(table.titles[index])
    if title == "t" and any(kind_of(other) for other in table.titles if plain(other) != "t"):
        return ""
    if title in ("n", "no"):  # The size of the swarm, or the number of the row.
        values = [int(c.text) for c in table.column(index) if re.fullmatch("[0-9]{1,9}", c.text)]
        strides = {after - before for before, after in pairwise(values)}
        return "other" if strides in ({0}, {1}) and max(values) else ""
    return kind_of(table.titles[index]) or _ROLES.get(title, "")


def _is_aside(cells: list[str], clock: int) -> bool:
    """Whether a row is a remark or a sum, and no count."""
    filled = [cell for cell in cells if not is_nothing(cell)]
    if not filled or re.match("#(?![A-Z#/0]{3})", filled[0]):  # A spreadsheet's #REF! is no remark.
        return True
    if _SUMMARIES & {plain(filled[0]), plain(cells[clock])}:
        return True
    return not any(map(is_number, filled)) and not cells[clock][:1].isdigit()


def _filled_down(cells: list[Cell]) -> list[Cell]:
    """People write a label once, or merge its cells, for all the rows that share it."""
    for index, cell in enumerate(cells):
        if not cell.text:
            if not index:
                raise cell.fault("the first row needs a value here")
            cells[index] = replace(cell, text=cells[index - 1].text)
    return cells


def _same_spelling(cells: list[Cell]) -> list[str]:
    """Each label as it was first written, whatever its case."""
    first: dict[str, str] = {}
    texts = (unicodedata.normalize("NFC", cell.text) for cell in cells)
    return [first.setdefault(text.casefold(), text) for text in texts]


def _runs(table: Table, roles: list[str]) -> list:
    labels = [table.column(index) for index, role in enumerate(roles) if role == "run"]
    labels = [_filled_down(cells) for cells in labels if any(cell.text for cell in cells)]
    if len(labels) == 1 and all(is_number(cell.text) for cell in labels[0]):
        return whole_numbers(labels[0])
    joined = [" ".join(parts) for parts in zip(*map(_same_spelling, labels), strict=True)]
    return joined or [0] * len(table.rows)


def _when(table: Table, roles: list[str], clock: int, long: bool) -> list[Cell]:
    cells = _filled_down(table.column(clock)) if long else table.column(clock)
    for cell in cells:
        if is_nothing(cell.text):
            raise cell.fault("a count needs its time")
    if roles[clock] == "time" and "date" in roles and re.match(r"\d+:", cells[0].text):
        dates = _filled_down(table.column(roles.index("date")))
        return [
            replace(cell, text=f"{date.text.removesuffix(' 00:00:00')} {cell.text}")
            for date, cell in zip(dates, cells, strict=True)
        ]
    return cells


def _site_name(title: str) -> str:
    if found := re.fullmatch(r"(?i)(?:site[ _-]?)?(\d{1,3})", title):
        return f"Site {int(found[1])}"
    # Our own CSV puts an apostrophe before a name that a spreadsheet would take for a formula.
    return unicodedata.normalize("NFC", re.sub(r"^'(?=[=+@-])", "", title))


def _numbered(names: list[str]) -> list[str]:
    """Sites that have only numbers go in their order, and others as they come."""
    if all(re.fullmatch(r"Site \d+", name) for name in names):
        return sorted(names, key=lambda name: int(name[5:]))
    return names


_Columns = tuple[list[str], list[tuple[list[int], list[Cell]]]]


def _wide(table: Table, roles: list[str], clock: int) -> _Columns:
    """The sites' names, and for each column of counts, every cell's site and the cells."""
    found: dict[str, list[Cell]] = {}
    for index, (title, role) in enumerate(zip(table.titles, roles, strict=True)):
        cells = table.column(index)
        filled = [cell for cell in cells if not is_nothing(cell.text)]
        counted = [cell for cell in filled if cell.text[:1].isdigit() or is_number(cell.text)]
        if len(counted) <= len(filled) / 2 or not any(is_number(cell.text) for cell in counted):
            continue  # Notes.
        if not title and index > clock:
            raise counted[0].fault("that column has no title, so whose count is it?")
        if role in ("", "passive", "site", "bees", "name") or (
            title and not plain(title) and index > clock
        ):
            name = "passive" if role == "passive" else _site_name(title)
            if name.casefold() in map(str.casefold, found):
                raise ValueError(f"Row {table.header_row} has two columns for “{name}”")
            found[name] = cells
    names = _numbered([name for name in found if name != "passive"])
    order = ["passive", *names]
    return names, [([order.index(name)] * len(cells), cells) for name, cells in found.items()]


def _long(table: Table, roles: list[str]) -> _Columns:
    cells = table.column(roles.index("site"))
    for cell in cells:
        if is_nothing(cell.text):
            raise cell.fault("a count needs its site")
    if all(is_number(cell.text) for cell in cells):
        labels = list(map(str, whole_numbers(cells)))
    else:
        labels = _same_spelling(cells)
    meant = {
        x: "" if _ROLES.get(plain(x)) == "passive" else _site_name(x) for x in dict.fromkeys(labels)
    }
    names = _numbered(list(filter(None, dict.fromkeys(meant.values()))))
    number = {name: site for site, name in enumerate(["", *names])}
    sites = [number[meant[label]] for label in labels]
    if "name" in roles:
        called: dict[int, Cell] = {}
        for site, cell in zip(sites, table.column(roles.index("name")), strict=True):
            if (
                site
                and cell.text
                and called.setdefault(site, cell).text.lower() != cell.text.lower()
            ):
                raise cell.fault(f"row {called[site].row} gives that site another name")
        for site, cell in called.items():
            names[site - 1] = _site_name(cell.text)
    return names, [(sites, table.column(roles.index("bees")))]


def _check_order(counts: list[_Count]) -> None:
    last: dict[tuple, _Count] = {}
    for count in counts:
        checkpoint()
        before = last.get(key := (count.run, count.site))
        if before and count.time < before.time:
            raise count.when.fault(
                f"time runs backwards from row {before.when.row}. If another swarm begins here, "
                "add a column “run”; if another day does, add the dates"
            )
        if before and count.time == before.time:
            raise count.when.fault(
                f"row {before.when.row} has that time too. Several swarms need a column “run”"
                if count.when.text == before.when.text
                else f"that is the same step as in row {before.when.row}, so take a shorter step"
            )
        last[key] = count


def _with_passive(counts: list[_Count], n: int | None) -> list[tuple]:
    """The rows of the result. The passive bees are what is left where every site was counted."""
    moments: dict[tuple, dict[int, _Count]] = defaultdict(dict)
    for count in counts:
        checkpoint()
        if count.bees is not None:
            moments[count.run, count.time][count.site] = count
    sites = max(count.site for count in counts)
    totals = {key: sum(each.bees or 0 for each in seen.values()) for key, seen in moments.items()}
    whole: dict[Hashable, list[int]] = defaultdict(list)
    for key, seen in moments.items():
        whole[key[0]] += [totals[key]] * (len(seen) > sites)
    sizes = {run: n or (max(multimode(all_)) if all_ else None) for run, all_ in whole.items()}
    rows: list[tuple] = []
    for (run, time), seen in moments.items():
        checkpoint()
        if (size := sizes[run]) is None:
            raise Lacking(
                "n", "The passive bees were not counted, so give n, the size of the swarm"
            )
        total, row = totals[run, time], max(count.when.row for count in seen.values())
        if total > size or (len(seen) > sites and total < size):
            what = "bees" if 0 in seen else "dancers"
            judge = "" if n else ", going by the other rows. Is a count wrong, or a site left out?"
            raise ValueError(
                f"Row {row} comes to {total:,} {what}, but the swarm has {size:,} bees{judge}"
            )
        rows += [(run, time, site, count.bees) for site, count in seen.items()]
        if len(seen) == sites and 0 not in seen:
            rows.append((run, time, 0, int(size - total)))
    if not rows:
        raise ValueError("Every count is empty")
    return rows
