"""What a simulation recorded."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._support import checks as check
from .._support.checks import Floats, Ints
from ..model.changes import Changes
from ..model.consensus import winner
from ..model.names import with_names
from ..model.swarm import Swarm

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 20_000_000  # Of a table, at 40 bytes each.
_SITES_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `simulate` recorded: `counts` has shape (runs, len(times), k+1), passive first.

    `swarm` is the one that it began with, before its `changes`.
    """

    swarm: Swarm
    times: NDArray
    counts: Ints
    changes: dict[int, dict[str, Any]] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"changes": {}} | state)  # Older pickles have none.

    @cached_property
    def fractions(self) -> Floats:
        """The counts as shares of the swarm."""
        return self.counts / self.swarm.n

    def table(self) -> "pd.DataFrame":
        """A row for each run, time and state, with the columns run, time, site, bees and share.

        Runs count from 0, as in `counts`, and site 0 is the passive bees. Where the sites have
        names, a last column gives them.
        """
        import pandas as pd

        remedy = "record less with `every`, or work on `counts`, which takes a fifth of the memory"
        check.size("a table's runs × times × states", self.counts.size, MAX_ROWS, remedy)
        runs, _, states = shape = self.counts.shape
        axes = {"run": np.arange(runs)[:, None, None], "time": self.times[:, None]}
        axes |= {"site": np.arange(states), "bees": self.counts}
        columns = {name: np.broadcast_to(axis, shape).flatten() for name, axis in axes.items()}
        table = pd.DataFrame(columns | {"share": columns["bees"] / self.swarm.n}, copy=False)
        return with_names(table, self.swarm.names)

    def __repr__(self) -> str:
        runs, rows, _ = self.counts.shape
        title = f"Run: {counted(runs, 'run')}, recorded at {counted(rows, 'time')}"
        if not self.counts.size:
            return f"{title}\n  {self.swarm!r}"
        last = self.counts[:, -1]
        shares = in_words(last.mean(axis=0) / self.swarm.n, self.swarm)
        lines = [
            f"{title} up to step {self.times[-1]:,.12g}",
            repr(self.swarm),
            *changes_in_words(self.changes),
            f"At the end{', on average' * (runs > 1)}: {shares}",
        ]
        if runs > 1:
            wins = np.bincount(winner(last), minlength=self.swarm.k + 1)[1:]
            leaders = [site for site in np.argsort(-wins, kind="stable") if wins[site]]
            tally = [f"{self.swarm.label(s + 1, 'site')} in {wins[s]:,}" for s in leaders]
            del tally[_SITES_SHOWN:]
            tally += ["…"] * (len(leaders) > _SITES_SHOWN)
            if undecided := runs - wins.sum():
                tally.append(f"no site in {undecided:,}")
            lines.append(f"Leading, of {runs:,} runs: {', '.join(tally)}")
        return "\n  ".join(lines)


def changes_in_words(changes: Changes) -> list[str]:
    """A line that says what changes when, or none."""
    said = [f"{', '.join(what) or 'nothing'} at step {step:,}" for step, what in changes.items()]
    return [f"Changes: {'; '.join(said[:3])}{'; …' * (len(said) > 3)}"] if said else []


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def in_words(fractions: Floats, swarm: Swarm) -> str:
    """The share of each state; of many sites, only the largest."""
    sites = np.sort(np.argsort(-fractions[1:], kind="stable")[:_SITES_SHOWN]) + 1
    parts = [f"{fractions[0]:.1%} passive"]
    parts += [f"{fractions[site]:.1%} {swarm.label(site, 'site')}" for site in sites]
    if others := len(fractions) - len(parts):
        rest = np.delete(fractions, [0, *sites]).sum()
        parts.append(f"{rest:.1%} {counted(others, 'other site')}")
    return ", ".join(parts)
