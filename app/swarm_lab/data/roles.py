"""What each column of a table of counts holds, going by its title and its cells."""

import re
from collections import Counter
from itertools import pairwise

from .numbers import is_nothing, is_number
from .sheets import Remarks, Table, plain
from .times import is_clock, kind_of

ROLES = ("time", "run", "treatment", "passive", "site", "skip", "n", "count", "name")

_TITLES = {
    "run": "run,runs,swarm,group,team,trial,replicate,rep,colony,experiment,run id,runid,"
    "run number",
    "treatment": "treatment,treatments,condition,conditions,treatment group,experimental condition",
    "passive": "passive,passive bees,resting,idle,inactive,uncommitted,not dancing",
    "zero": "site 0,0",
    "undecided": "undecided,uncommited,unassigned,no choice,no site,passive ants,at home,in nest,"
    "in the nest,in hive,in the hive",
    "home": "home,hive,home nest,old nest,start,none,neither,elsewhere",
    "site": "site,sites,feeder,nest,box,state,site id,site number",
    "count": "bees,count,counts,dancers,ants,number",
    "name": "name,site name",
    "n": "n,size,colony size,group size,swarm size,population,n total,total n,n bees,n ants",
    "animal": "ant,bee,animal,individual,subject,tag,mark,ant id,bee id,animal id,agentid",
    "notes": "note,notes,comment,comments,remark,remarks,observer,weather,temp,temperature",
    "ledger": "id,index,row,nr,unnamed 0,total,sum,share,total bees,total dancers",
}
_MEANINGS = {title: meaning for meaning, titles in _TITLES.items() for title in titles.split(",")}
_MEASURE = re.compile(
    r"\b(wind|windspeed|humidity|rh|rain|light|lux|temp|temperature|pressure|ph|distance|speed|"
    r"concentration|quality|duration|seed|total|sum|mean|average|year|month|week)\b"
)

#: A role, what to say about it after the column's title, and whether that is worth a warning.
_Guess = tuple[str, str, bool]


def meaning_of(title: str) -> str:
    return _MEANINGS.get(plain(title), "")


def time_column(table: Table, given: dict[int, str]) -> int | None:
    chosen = [index for index, role in given.items() if role == "time"]
    among = sorted(chosen) or [index for index in range(len(table.titles)) if index not in given]
    kinds = {index: kind_of(table.titles[index]) for index in among}
    # Beside a better title, T is a site.
    if any(kind and plain(table.titles[index]) != "t" for index, kind in kinds.items()):
        kinds = {index: kind for index, kind in kinds.items() if plain(table.titles[index]) != "t"}
    ranks = ("step", "time", "perhaps", *(() if chosen else ("date",)))
    found = [index for rank in ranks for index, kind in kinds.items() if kind == rank]
    if found:
        return found[0]
    among = [index for index in among if chosen or any(table.texts(index))]
    found = [index for index in among if is_clock(table.texts(index))] + chosen
    first = [index for index in among if meaning_of(table.titles[index]) in ("", "ledger")][:1]
    return next(iter(found or [index for index in first if _rises(table, index)]), None)


def _values(table: Table, index: int) -> list[float]:
    texts = (text.replace(",", ".") for text in table.texts(index))
    return [float(text) for text in texts if re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", text)]


def _rises(table: Table, index: int) -> bool:
    """But for each new run."""
    values = _values(table, index)
    rises = [after > before for before, after in pairwise(values) if after != values[0]]
    return len(rises) > max(1, len(values) / 2 - 1) and all(rises)


def _strides(table: Table, index: int) -> set[float]:
    return {after - before for before, after in pairwise(_values(table, index))}


def _share_of_numbers(table: Table, index: int) -> float:
    """Of the cells that hold anything. A slip such as “1o” is among them, to be refused later."""
    filled = {text: n for text, n in Counter(table.texts(index)).items() if not is_nothing(text)}
    if not any(map(is_number, filled)):
        return 0
    return sum(n for x, n in filled.items() if x[0].isdigit() or is_number(x)) / sum(
        filled.values()
    )


class Roles:
    """The role of each column: as `given` by its index, or else as guessed, with a remark."""

    def __init__(
        self, table: Table, clock: int | None, given: dict[int, str], n: int | None
    ) -> None:
        self._table, self._clock, self._n = table, clock, n
        self._titles = list(map(plain, table.titles))
        self._meanings = list(map(meaning_of, table.titles))
        self._numbers = [_share_of_numbers(table, index) for index in range(len(table.titles))]
        self._guesses: dict[int, _Guess] = {at: (role, "", False) for at, role in given.items()}
        #: Whether it has a row for each visit or each animal, and so no counts.
        self.is_log = False
        self._times()
        self._simulation()
        self._labels()
        self._long() if self._is_long() else self._wide()
        self.roles = [self._guesses[index][0] for index in range(len(table.titles))]
        self.remarks: Remarks = {
            f"“{table.keys[index]}” {words}.": warns
            for index, (_, words, warns) in sorted(self._guesses.items())
            if words and (table.titles[index] or any(table.texts(index)))
        }

    def _open(self, *meanings: str) -> list[int]:
        """The columns that have no role yet, or those of them with such a title."""
        left = (index for index in range(len(self._titles)) if index not in self._guesses)
        return [index for index in left if not meanings or self._meanings[index] in meanings]

    def _with(self, role: str) -> list[int]:
        return [index for index, guess in self._guesses.items() if guess[0] == role]

    def _take(self, index: int, role: str, words: str = "", warns: bool = False) -> None:
        self._guesses.setdefault(index, (role, words, warns))

    def _is_steady(self, index: int) -> bool:
        """Whether it has one value in each run."""
        labels = self._with("run") + self._with("treatment")
        run, seen = [""] * len(labels), dict[tuple, str]()
        for _, cells in self._table.rows:
            run = [cells[at] or before for at, before in zip(labels, run, strict=True)]
            if cells[index] and seen.setdefault(tuple(run), cells[index]) != cells[index]:
                return False
        return True

    def _times(self) -> None:
        table, clock = self._table, self._clock
        if clock is None:
            return
        if (kind := kind_of(table.titles[clock])) in (None, "perhaps"):
            self._take(clock, "time", "was taken for the time", not kind)
        self._take(clock, "time")
        dated = kind not in ("step", "date") and is_clock(table.texts(clock))
        for index in self._open():
            kind, counts = kind_of(table.titles[index]), self._numbers[index] > 0.5
            strides = _strides(table, index) if kind else set()
            even = len(strides) == 1 and strides != {0} and len(table.rows) > 3
            if kind == "date" and dated and len(self._with("time")) < 2 and any(table.texts(index)):
                self._take(index, "time")
            elif kind and (kind != "perhaps" or even) and self._titles[index] != "t":
                self._take(
                    index, "skip", f"was left out: the time is “{table.keys[clock]}”", counts
                )

    def _simulation(self) -> None:
        """BehaviorSpace writes the settings before the step, and Mesa's batch_run after it."""
        titles, end = self._table.titles, len(self._titles)
        if {"[run number]", "[step]"} <= set(titles):
            runs, settings = titles.index("[run number]"), range(titles.index("[step]"))
        elif {"RunId", "iteration", "Step"} <= set(titles):
            runs, first = titles.index("RunId"), titles.index("Step") + 1
            self._take(runs, "run")
            self._take(titles.index("iteration"), "skip", "was left out: “RunId” gives the run")
            agents = titles.index("AgentID") if "AgentID" in titles else end
            self.is_log = agents < end
            for index in range(agents, end):
                self._take(index, "skip", "was left out: it is about single agents")
            moving = (index for index in range(first, agents) if not self._is_steady(index))
            settings = range(first, next(moving, agents))
        else:
            return
        self._take(runs, "run")
        for index in self._open():
            texts = set(self._table.texts(index))
            if index not in settings:
                if any(re.fullmatch(r"-\d.*|\d*\.\d*[1-9].*", text) for text in texts):
                    self._take(index, "skip", "was left out: its numbers are not counts", True)
            elif len(texts) > 1 and not re.search(r"\b(seed|rng)\b", self._titles[index]):
                self._take(index, "treatment", "is a setting that varies, so it makes treatments")
            elif self._meanings[index] != "n":
                self._take(index, "skip", "was left out: it is a setting of the simulation")

    def _labels(self) -> None:
        for index in self._open("run", "treatment"):
            texts, role = self._table.texts(index), self._meanings[index]
            if any(texts) if role == "run" else texts[0]:
                self._take(index, role)
            else:
                self._take(index, "skip", "was left out: its first cell is empty", any(texts))
        for index in self._open("n"):
            values = _values(self._table, index)
            if values and min(values) and not self._with("n") and self._is_steady(index):
                self._take(index, "n", "was taken for the number of animals in each run")
        for index in self._open():
            title, before = self._titles[index], index < (self._clock or 0)
            numbered = title in ("n", "no") and _strides(self._table, index) in ({0}, {1})
            if (numbered and max(_values(self._table, index))) or (not title and before):
                self._take(index, "skip", "was left out: it seems to number the rows")

    def _is_long(self) -> bool:
        """Whether one column says which site, and another how many. If so, they get their roles."""
        if self._with("count") or len(self._with("site")) > 1:
            sites, counts = self._with("site") or self._open("site"), self._with("count")
        else:
            sites, counts = self._with("site") or self._open("site"), self._open("count")
            # She has only said that one more column is a site.
            if self._with("site") and self._meanings[sites[0]] != "site":
                counts = counts if not self._numbers[sites[0]] else []
            if sites and not counts:
                counts = self._untitled_counts(sites[0])
        if counts:
            self._take(counts[0], "count")
            for index in sites[:1]:
                self._take(index, "site")
        return bool(self._with("count")) if sites or self._with("count") else False

    def _untitled_counts(self, site: int) -> list[int]:
        """Beside a column of sites, the only one with numbers. With none, it is a log of visits."""
        named = self._numbers[site] <= 0.5 and len(set(self._table.texts(site))) > 1
        others = [x for x in self._open("", "n") if x != site and self._numbers[x] > 0.5]
        animals = self._open("animal") or (self._open("ledger") if named else [])
        times = [] if self._clock is None else self._table.texts(self._clock)
        if named and len(others) == 1 and len(set(times) - {""}) <= 0.6 * len(times):
            self._take(others[0], "count", "was taken for the counts", True)
            return others
        if (len(others) < 2 and animals) or (named and not others):
            self.is_log = True
            for index in self._open():
                self._take(index, "skip")
        return []

    def _long(self) -> None:
        for index in self._open("name")[: not self._with("name")]:
            self._take(index, "name")
        ours = {"run", "time", "site", "bees"} <= set(self._table.titles)
        for index in self._open():
            harmless = ours or not self._numbers[index] or self._meanings[index] == "ledger"
            self._take(index, "skip", "was left out", not harmless)

    def _wide(self) -> None:
        for index in self._open():
            numbers, meaning = self._numbers[index], self._meanings[index]
            if not numbers:
                self._take(index, "skip", "was left out: it has no numbers")
            elif numbers <= 0.5:
                self._take(index, "skip", "was left out: most of its cells are not numbers", True)
            elif index in self._table.hidden:
                self._take(index, "skip", "was left out: it is hidden in the sheet", True)
            elif meaning in ("notes", "ledger"):
                self._take(index, "skip", "was left out: it names no site", meaning == "notes")
            elif meaning == "passive":
                self._take(index, "passive")
        taken = "was taken for the animals that are at no site. If it is a site, change its role"
        homes = [
            x for x in self._open() if self._meanings[x] == "home" or self._titles[x] == "nest"
        ]
        for index in self._open("zero") + self._open("undecided") + homes:
            if self._with("passive"):
                break
            if index not in homes or self._is_home(index):
                self._take(index, "passive", taken, self._meanings[index] != "undecided")
            else:
                doubt = "If it counts the animals that are at no site, make it passive"
                self._take(index, "site", f"was taken for a site. {doubt}", True)
        for index in self._open():
            odd = _MEASURE.search(self._titles[index]) or self._meanings[index] in ("animal", "n")
            doubt = "was taken for a site. If it does not count animals, skip it"
            self._take(index, "site", doubt if odd else "", bool(odd))

    def _is_home(self, index: int) -> bool:
        """Whether nearly all the animals start there, and some other column is a site."""
        cells = self._table.rows[0][1]
        sites = self._open() + self._with("site")
        first = {at: int(cells[at]) for at in sites if re.fullmatch("[0-9]{1,9}", cells[at])}
        total = sum(first.values())
        return len(sites) > 1 and first.get(index, 0) > 0.8 * total and self._n in (None, total)
