"""What each column of a table of counts holds, going by its title and its cells."""

import re
from collections import Counter
from itertools import pairwise

from .numbers import is_nothing, is_number
from .sheets import Remarks, Table, plain
from .times import is_clock, kind_of
from .titles import is_measure, meaning_of

ROLES = ("time", "run", "treatment", "passive", "site", "skip", "n", "count", "name")

_LOG = (
    "This is a log, with one row for each visit or each animal. A fit needs counts: how many "
    "animals were at each site, at each of several times"
)

#: A role, what to say about it after the column's title, and whether that is worth a warning.
_Guess = tuple[str, str, bool]


def time_column(table: Table, given: dict[int, str]) -> int | None:
    """The likeliest of the columns that she calls the time, or else of those with no role."""
    chosen = sorted(index for index, role in given.items() if role == "time")
    among = chosen or [index for index in range(len(table.titles)) if index not in given]

    def titled(*kinds: str) -> list[int]:
        return [x for kind in kinds for x in among if kind_of(table.titles[x]) == kind]

    clocks = [index for index in among if is_clock(table.texts(index))]
    letter = [index for index in among if plain(table.titles[index]) == "t"]  # It may be a site.
    days = [] if chosen else titled("date")
    first = [x for x in among if meaning_of(table.titles[x]) in ("", "ledger")]
    first = [index for index in first if any(table.texts(index))][:1]
    found = [
        *(index for index in among if table.titles[index] == "[step]"),
        *(index for index in titled("step", "time") if index not in letter),
        *(index for index in titled("perhaps") if index in clocks),
        *(index for index in days if len(set(table.texts(index))) == len(table.rows)),
        *(index for index in letter if _rises(table, index) or not titled("date", "perhaps")),
        *(index for index in titled("perhaps") if _rises(table, index)),
        *(clocks if chosen else days),
        *titled("perhaps"),
        *letter,
        *(chosen or clocks),
        *(index for index in first if _rises(table, index)),
    ]
    return next(iter(found), None)


def _value(text: str) -> float | None:
    """Good enough for a guess."""
    found = re.fullmatch(r"\d{1,12}(\.\d+)?(e[+-]?\d\d?)?", text.replace(",", "."), re.I)
    return float(found[0]) if found else None


def _values(table: Table, index: int) -> list[float]:
    return [value for value in map(_value, table.texts(index)) if value is not None]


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
        #: Whether the counts are repeated in a row for each agent.
        self.has_agents = False
        self.why_no_sites = "There is no column for a site. Say which columns are the sites"
        if clock is not None:
            kind = kind_of(table.titles[clock])
            unsure = not kind or (kind == "perhaps" and clock > 0)
            self._take(clock, "time", "was taken for the time" if unsure else "", unsure)
        self._simulation()
        self._other_times()
        self._labels()
        self._sizes()
        if self._finds_long():
            self._long()
        else:
            self._wide()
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

    def _runs(self) -> list[tuple]:
        labels = self._with("run") + self._with("treatment")
        runs = [("",) * len(labels)]
        for _, cells in self._table.rows:
            runs.append(tuple(cells[at] or x for at, x in zip(labels, runs[-1], strict=True)))
        return runs[1:]

    def _is_steady(self, index: int) -> bool:
        """Whether it has one value in each run."""
        cells = zip(self._runs(), self._table.texts(index), strict=True)
        pairs = {(run, text) for run, text in cells if not is_nothing(text)}
        return len(pairs) == len(dict(pairs))

    def _other_times(self) -> None:
        table, clock = self._table, self._clock
        if clock is None:
            return
        kind = kind_of(table.titles[clock])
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
        titles = [re.sub("[ _]", "", title.casefold()) for title in self._table.titles]
        end = len(titles)
        if {"[runnumber]", "[step]"} <= set(titles):
            runs, settings = titles.index("[runnumber]"), range(titles.index("[step]"))
        elif {"runid", "iteration", "step"} <= set(titles):
            runs, first = titles.index("runid"), titles.index("step") + 1
            self._take(runs, "run")
            self._take(titles.index("iteration"), "skip", "was left out: “RunId” gives the run")
            agents = titles.index("agentid") if "agentid" in titles else end
            self.has_agents = agents < end
            if len(set(self._table.texts(first - 1))) == 1:
                self.why_no_sites = "Each run has only one step. Have Mesa collect every step"
            elif self.has_agents:
                self.why_no_sites = _LOG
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

    def _sizes(self) -> None:
        for index in self._open("n"):
            values = _values(self._table, index)
            if values and 0 not in values and not self._with("n") and self._is_steady(index):
                self._take(index, "n", "was taken for the number of animals in each run")
        for index in self._open():
            title, before = self._titles[index], index < (self._clock or 0)
            if title in ("n", "no") or (before and not title):
                strides = _strides(self._table, index)
                if strides in ({0}, {1}) and any(_values(self._table, index)):
                    self._take(index, "skip", "was left out: it seems to number the rows")
                elif not title:
                    self._take(index, "skip", "was left out: it has no title", bool(strides))

    def _finds_long(self) -> bool:
        """Whether one column says which site, and another how many. If so, they get their roles."""
        told, counts = self._with("site"), self._with("count")
        if not counts and told[1:]:
            return False
        titled = [x for x in told + self._open() if self._meanings[x] == "site"]
        worded = [index for index in told + self._open("") if self._is_worded(index)]
        sites = (told if counts else []) or titled or worded
        counts = counts or (self._open("count") if titled else [])
        if sites and not counts:
            counts = self._untitled_counts(sites[0])
        for role, found in ("count", counts), ("site", counts and sites):
            if found:
                self._take(found[0], role)
        return bool(counts)

    def _is_worded(self, index: int) -> bool:
        """Whether it has a word in every row, and not always the same."""
        texts = set(self._table.texts(index))
        return self._numbers[index] <= 0.5 and len(texts) > 1 and not any(map(is_nothing, texts))

    def _untitled_counts(self, site: int) -> list[int]:
        """Beside a column of sites, the only one with numbers. With none, it is a log of visits."""
        worded, titled = self._is_worded(site), self._meanings[site] == "site"
        animals = [x for x in self._open("animal") if len(set(self._table.texts(x))) > 1]
        besides = {site, *animals, *self._open("notes", "ledger")}
        others = [x for x in self._open() if x not in besides and self._numbers[x] > 0.5]
        times = set(zip(self._runs(), self._table.texts(self._clock or 0), strict=True))
        moments = sum(bool(time) for _, time in times)
        if worded and len(others) == 1 and not animals and moments <= 0.6 * len(self._table.rows):
            said = f"was taken for the counts, and “{self._table.keys[site]}” for their sites"
            self._take(others[0], "count", said, True)
            return others
        if (worded or animals) and len(others) <= bool(worded and titled and animals):
            self.why_no_sites = _LOG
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
                if not meaning and self._titles[index] and not any(self._table.texts(index)):
                    self.why_no_sites = "There are no counts yet: their columns are empty"
            elif numbers <= 0.5:
                self._take(index, "skip", "was left out: most of its cells are not numbers", True)
            elif meaning == "passive":
                self._take(index, "passive")
            elif index in self._table.hidden:
                self._take(index, "skip", "was left out: it is hidden in the sheet", True)
            elif meaning in ("notes", "ledger"):
                self._take(index, "skip", "was left out: it names no site", meaning == "notes")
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
            odd = is_measure(self._table.titles[index])
            doubt = "was taken for a site. If it does not count animals, skip it"
            self._take(index, "site", doubt if odd else "", odd)

    def _is_home(self, index: int) -> bool:
        """Whether nearly all the animals start there, and some other column is a site."""
        cells = self._table.rows[0][1]
        sites = self._open() + self._with("site")
        first = {index: _value(cells[index]) or 0 for index in sites}
        total = sum(first.values())
        return len(sites) > 1 and first[index] > 0.8 * total and self._n in (None, total)
