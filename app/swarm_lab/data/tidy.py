"""From a table whose columns have their roles, to a row for each run, time and site."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from swarm_core._support import checks as check
from swarm_core._support.checks import Ints
from swarm_core._support.slices import checkpoint
from swarm_core.measures.tables import MAX_COUNTS, MISSED
from swarm_core.model.names import checked_names
from swarm_core.model.swarm import MAX_SITES

from .numbers import is_nothing, is_number, whole_numbers
from .sheets import Cell, Remarks, Table
from .times import dated, times_of
from .titles import meaning_of

#: In place of a count whose cell is empty, and so may mean 0. A dash or “NA” is `MISSED`.
EMPTY = -2
_WHOLE = "counts are whole numbers of bees, and not shares or means"


@dataclass(frozen=True)
class Grid:
    """The counts at each moment, which is one time in one run."""

    #: A row for each: run, time, its last row in the file, and treatment and n if there are any.
    moments: pd.DataFrame
    #: Shape (moments, k+1), passive first.
    counts: Ints
    names: list[str]
    unit: str | None

    def table(self, counts: Ints) -> pd.DataFrame:
        moment, site = np.nonzero(counts >= 0)
        rows = self.moments.iloc[moment]
        table = rows[["run", "time"]].assign(site=site, bees=counts[moment, site])
        table["name"] = table["site"].map(dict(enumerate(["passive", *self.names])))
        if "treatment" in rows:
            table["treatment"] = rows["treatment"].array
        checkpoint()
        table = table.sort_values(["run", "time", "site"], ignore_index=True)
        table.attrs = {"unit": self.unit} if self.unit else {}
        return table


def grid_of(
    table: Table, roles: dict[str, list[int]], clock: int, step: float | None, remarks: Remarks
) -> Grid:
    """`roles` has the columns of each role, and `clock` is the one with the times."""
    if long := bool(roles["count"]):
        names, sites = _long(table, roles, remarks)
        columns = roles["count"]
    else:
        names, columns = _wide(table, roles)
        sites = [0] * len(table.rows)
    if not 1 <= len(names) <= MAX_SITES:
        raise ValueError(f"There must be counts of 1 to {MAX_SITES} sites, not of {len(names)}")
    labels = _labels(table, roles, remarks)
    runs, when = labels["run"], _when(table, roles, clock)
    taken = len({(run, cell.text) for run, cell in zip(runs, when, strict=True)})
    what = f"The number of times at which {len(names)} sites were counted, over all runs,"
    remedy = "keep fewer runs, or leave out some of the times"
    check.size(what, taken, MAX_COUNTS // (len(names) + 1), remedy)
    try:
        names = list(checked_names(names, len(names)))
    except ValueError as fault:
        raise ValueError(f"From row {table.header_row}, the sites' {fault}") from None
    cells = [cell for index in columns for cell in table.column(index)]
    values = zip(cells, whole_numbers(cells, _WHOLE), strict=True)
    bees = np.array([(MISSED if cell.text else EMPTY) if x is None else x for cell, x in values])
    times, unit = times_of(when, runs, step, remarks)
    _check_order(list(zip(runs, sites, strict=True)), times, when)
    rows = pd.DataFrame(labels | {"time": times, "row": [cell.row for cell in when]})
    moments = rows.groupby(["run", "time"], sort=False)
    counts = np.full((moments.ngroups, len(names) + 1), MISSED)
    if long:
        counts[moments.ngroup(), sites] = bees
    else:
        counts[:, -len(columns) :] = bees.reshape(len(columns), -1).T
    _remark_on_strays("run", moments.size().index.get_level_values("run").tolist(), remarks)
    _remark_on_strays("site", [names[site - 1] for site in sites if site], remarks)
    return Grid(moments.last().reset_index(), counts, names, unit)


def _remark_on_strays(what: str, labels: list, remarks: Remarks) -> None:
    """A slip in one label makes a run or a site of its own."""
    seen = Counter(labels).most_common()
    if seen and seen[-1][1] == 1 < seen[0][1]:
        remarks[f"The {what} “{seen[-1][0]}” was counted only once. Is it misspelt?"] = True


def _filled_down(cells: list[Cell], remarks: Remarks) -> list[Cell]:
    """People write a label once, or merge its cells, for all the rows that share it."""
    for index, cell in enumerate(cells):
        if not cell.text:
            if not index:
                raise cell.fault("the first row needs a value here")
            cells[index] = replace(cell, text=cells[index - 1].text)
            remarks[f"An empty cell under “{cell.title}” was read as the one above it."] = False
    return cells


def _same_spelling(cells: list[Cell]) -> list[str]:
    """Each label as it was first written, whatever its case or a full stop after it."""
    first: dict[str, str] = {}
    texts = (unicodedata.normalize("NFC", cell.text) for cell in cells)
    return [
        first.setdefault(unicodedata.normalize("NFKC", text).casefold().rstrip("."), text)
        for text in texts
    ]


def _labels(table: Table, roles: dict[str, list[int]], remarks: Remarks) -> dict[str, list]:
    """Each row's run, and its treatment and n if there are columns for them."""
    parts = [_filled_down(table.column(index), remarks) for index in roles["run"]]
    runs: list = [" ".join(each) for each in zip(*map(_same_spelling, parts), strict=True)]
    if len(parts) == 1 and all(map(is_number, set(runs))):
        runs = whole_numbers(parts[0])
    labels = {"run": runs or [0] * len(table.rows)}
    kinds = []
    for index in roles["treatment"]:
        title = "" if meaning_of(table.titles[index]) == "treatment" else f"{table.keys[index]} "
        texts = _same_spelling(_filled_down(table.column(index), remarks))
        kinds.append([title + text if is_number(text) else text for text in texts])
    if kinds:
        labels["treatment"] = treatments = [", ".join(each) for each in zip(*kinds, strict=True)]
        pairs = list(zip(treatments, labels["run"], strict=True))
        if len(set(pairs)) > len(set(labels["run"])):
            labels["run"] = [f"{kind} {run}" for kind, run in pairs] if runs else treatments
            if len(set(labels["run"])) < len(set(pairs)):
                labels["run"] = [f"{kind} (run {run})" for kind, run in pairs]
    for index in roles["n"]:
        cells, sizes = table.column(index), dict[Hashable, int]()
        for run, cell, size in zip(labels["run"], cells, whole_numbers(cells), strict=True):
            if size is not None and sizes.setdefault(run, size) != size:
                raise cell.fault(f"that run has {sizes[run]:,} animals in an earlier row")
        labels["n"] = [sizes.get(run, 0) for run in labels["run"]]
    return labels


def _when(table: Table, roles: dict[str, list[int]], clock: int) -> list[Cell]:
    cells = _filled_down(table.column(clock), {}) if roles["count"] else table.column(clock)
    for cell in cells:
        if is_nothing(cell.text):
            raise cell.fault("a count needs its time")
    for index in set(roles["time"]) - {clock}:
        cells = list(map(dated, _filled_down(table.column(index), {}), cells))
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


def _wide(table: Table, roles: dict[str, list[int]]) -> tuple[list[str], list[int]]:
    """The sites' names, and the columns of counts in the same order, after any passive one."""
    found: dict[str, int] = {}
    for index in roles["site"]:
        name = _site_name(table.titles[index] or table.keys[index])
        if name.casefold() in map(str.casefold, found):
            raise ValueError(f"Row {table.header_row} has two columns for “{name}”")
        found[name] = index
    names = _numbered(list(found))
    return names, roles["passive"] + [found[name] for name in names]


def _long(
    table: Table, roles: dict[str, list[int]], remarks: Remarks
) -> tuple[list[str], list[int]]:
    """The sites' names, and each row's site."""
    cells = table.column(roles["site"][0])
    for cell in cells:
        if is_nothing(cell.text):
            raise cell.fault("a count needs its site")
    if all(map(is_number, {cell.text for cell in cells})):
        labels = list(map(str, whole_numbers(cells)))
    else:
        labels = _same_spelling(cells)
    meanings = {label: meaning_of(label) for label in dict.fromkeys(labels)}
    passive = {"passive", "zero"} & {*meanings.values()} or {"undecided"}
    meant = {x: "" if meaning in passive else _site_name(x) for x, meaning in meanings.items()}
    for label, meaning in meanings.items():
        if meaning == "home" and all(meant.values()):
            doubt = "If those animals are at no site, write “passive” in its place"
            remarks[f"“{label}” was taken for a site. {doubt}."] = True
        elif not meant[label] and meaning != "passive" and "bees" not in table.titles:
            doubt = "If it is a site, give it another name"
            remarks[f"“{label}” was taken for the animals that are at no site. {doubt}."] = True
    names = _numbered(list(filter(None, dict.fromkeys(meant.values()))))
    number = {name: site for site, name in enumerate(["", *names])}
    sites = [number[meant[label]] for label in labels]
    for index in roles["name"]:
        called: dict[int, Cell] = {}
        for site, cell in zip(sites, table.column(index), strict=True):
            first = called.setdefault(site, cell) if site and cell.text else cell
            if first.text.lower() != cell.text.lower():
                raise cell.fault(f"row {first.row} gives that site another name")
        for site, cell in called.items():
            names[site - 1] = _site_name(cell.text)
    return names, sites


def _check_order(series: list[tuple], times: list, when: list[Cell]) -> None:
    last: dict[tuple, tuple[float, Cell]] = {}
    for key, time, cell in zip(series, times, when, strict=True):
        checkpoint()
        then, before = last.get(key, (-np.inf, cell))
        if time < then and before.text.startswith("12:") and re.match("0?[1-9]:", cell.text):
            raise cell.fault(f"time runs backwards from row {before.row}. Write 13:00 for 1 pm")
        if time < then:
            raise cell.fault(
                f"time runs backwards from row {before.row}. If another swarm begins here, "
                "add a column “run”; if another day does, add the dates"
            )
        if time == then:
            raise cell.fault(
                f"row {before.row} has that time too. Several swarms need a column “run”"
                if cell.text == before.text
                else f"that is the same step as in row {before.row}, so take a shorter step"
            )
        last[key] = time, cell
