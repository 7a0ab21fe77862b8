"""Every steady state against one number, joined into branches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.names import with_names
from ..model.swarm import Swarm
from .fixed_points import FixedPoint, fixed_points

if TYPE_CHECKING:
    import pandas as pd

MAX_BRANCH_VALUES = 10_000
_FORK = 0.06  # A branch that begins this near to another is drawn as leaving it.
_JUMP = 0.25  # Among several points, those further apart than this lie on different branches.
_KEYS = ("lam", "mu", "sigma", "q0", "discovery", "n")

_Columns = dict[float, list[FixedPoint]]
_Place = tuple[float, Floats]


@dataclass(frozen=True, eq=False)
class Branch:
    """Fixed points that follow one from another: `shares` has shape (len(values), k+1)."""

    values: Floats
    shares: Floats
    stable: bool
    #: The value and the shares on another branch at which this one parts from it, if it does.
    fork: _Place | None = None

    def line(self) -> tuple[Floats, Floats]:
        """The values and shares to draw, from the fork on."""
        if self.fork is None:
            return self.values, self.shares
        return np.append(self.fork[0], self.values), np.vstack([self.fork[1], self.shares])


@dataclass(frozen=True, eq=False, repr=False)
class Branches:
    """What `branches` found. `swarm` is the one at the first value."""

    swarm: Swarm
    key: str | None
    branches: list[Branch]

    def table(self) -> "pd.DataFrame":
        """A row for each fixed point and state: value, branch (from 1), stable, site and share."""
        import pandas as pd

        rows = [
            (value, number, branch.stable, site, share)
            for number, branch in enumerate(self.branches, 1)
            for value, shares in zip(branch.values, branch.shares, strict=True)
            for site, share in enumerate(shares)
        ]
        table = pd.DataFrame(rows, columns=["value", "branch", "stable", "site", "share"])
        return with_names(table, self.swarm.names)

    def __repr__(self) -> str:
        stable = sum(branch.stable for branch in self.branches)
        against = f" against {self.key}" if self.key else ""
        return f"Branches{against}: {stable} stable, {len(self.branches) - stable} unstable"


def branches(
    swarm: Swarm | Callable[[float], Swarm],
    values: ArrayLike,
    key: str | None = None,
    *,
    progress: bool | None = None,
) -> Branches:
    """The `fixed_points` at each of `values`, joined into stable and unstable branches.

    `swarm` is a function from a value to a swarm, or a swarm whose parameter `key` takes them.
    A point is joined to the nearest of its kind at the value before, so values should lie close.
    """
    with Progress(1, progress, "Following branches") as bar:
        for done, found in search_branches(swarm, values, key):  # noqa: B007
            bar.reach(done)
    assert found is not None
    return found


def search_branches(
    swarm: Any, values: ArrayLike, key: str | None = None, rounds: int = 0, each: int = 6
) -> Iterator[tuple[float, Branches | None]]:
    """`branches` a value at a time: it yields the part that is done, and at last the result.

    In each of `rounds` more, up to `each` values are added where a branch is born or bends.
    """
    if not (callable(swarm) or isinstance(swarm, Swarm)):
        raise TypeError(f"swarm must be a Swarm, or a function that returns one, not {swarm!r}")
    if not callable(swarm):
        check.choice("key", key, _KEYS)
    grid = np.unique(check.numbers("values", values, -1e100, 1e100)).tolist()
    check.whole("the number of values", len(grid), 1, MAX_BRANCH_VALUES)

    def at(value: float) -> Swarm:
        made = swarm(value) if callable(swarm) else swarm.replace(**{str(key): value})
        if not isinstance(made, Swarm):
            raise TypeError(f"the function must return a Swarm, but at {value:g} gave {made!r}")
        return made

    first, columns = at(grid[0]), _Columns()
    at(grid[-1])  # A value out of range is refused before the work.
    for done in range(rounds + 1):
        for index, value in enumerate(grid):
            if (here := at(value)).k != first.k:
                raise ValueError(
                    f"swarm must keep its {first.k} sites, but has {here.k} at {value:g}"
                )
            columns[value] = fixed_points(here, progress=False)
            yield (done + index / len(grid)) / (rounds + 1), None
        gaps = [(_gap(columns[a], columns[b]), (a + b) / 2) for a, b in pairwise(sorted(columns))]
        grid = [value for gap, value in sorted(gaps)[-each:] if gap > 0.02]
    yield 1.0, Branches(first, key, _joined(columns))


def _distances(one: list[FixedPoint], other: list[FixedPoint]) -> Floats:
    if not (one and other):
        return np.empty((len(one), len(other)))
    first, second = (np.array([point.fractions for point in side]) for side in (one, other))
    return np.abs(first[:, None] - second).max(axis=2)


def _gap(one: list[FixedPoint], other: list[FixedPoint]) -> float:
    """How unlike two neighbouring columns are, with most weight on the stable points."""
    if not (one and other):
        return float(bool(one or other))
    stable = [sum(point.stable for point in side) for side in (one, other)]
    distances = _distances(one, other)
    farthest = max(distances.min(axis=0).max(), distances.min(axis=1).max())
    return min(farthest, 0.5) + (stable[0] != stable[1])


def _joined(columns: _Columns) -> list[Branch]:
    """Chain each point to the nearest free one of its kind in the column before."""
    chains: list[tuple[bool, _Place | None, list[_Place]]] = []
    ends: dict[int, int] = {}
    before: list[FixedPoint] = []
    last = 0.0
    for value, points in sorted(columns.items()):
        linked: dict[int, int] = {}
        distances = _distances(before, points)
        for flat in np.argsort(distances, axis=None):
            old, new = divmod(int(flat), len(points))
            if not ends:
                break
            if old in ends and new not in linked and before[old].stable == points[new].stable:
                alike = sum(point.stable == points[new].stable for point in (*before, *points))
                if distances[old, new] <= _JUMP or alike == 2:
                    chain = ends.pop(old)
                    # At a fork into mirror images, neither is more the old branch than the other.
                    if np.isclose(distances[old], distances[old, new], atol=1e-7).sum() == 1:
                        linked[new] = chain
        for new, point in enumerate(points):
            if new not in linked:
                linked[new], fork = len(chains), None
                if before and distances[:, new].min() < _FORK:
                    fork = last, before[distances[:, new].argmin()].fractions
                chains.append((point.stable, fork, []))
            chains[linked[new]][2].append((value, point.fractions))
        ends, before, last = linked, points, value
    return [
        Branch(
            np.array([value for value, _ in chain]), np.array([f for _, f in chain]), stable, fork
        )
        for stable, fork, chain in chains
    ]
