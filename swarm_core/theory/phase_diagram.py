"""The long run over a grid of λ and μ."""

import warnings
from collections import deque
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.rates import rates, with_passive
from ..model.rules import rule_name
from ..model.starts import StartArgument
from ..model.swarm import Swarm
from .balance import settle, slowest_time
from .fixed_points import root_time, seeds_of, start_fractions, without_paper_rule
from .les_relaxation import les_times
from .rule_attractors import classified, reached
from .rule_flow import Flow
from .rule_roots import Root, attracting_roots, roots_from

MAX_GRID_POINTS = 25_000_000
MAX_SEARCHED_POINTS = 1_000_000
_BLOCK = 40_000  # Values solved at a time: few enough to stay in the processor's cache.
_STILL = 1e-3  # A neighbour's point that is this near is the same point.

_Cell = tuple[int, int]


def phase_diagram(
    swarm: Swarm,
    lam: ArrayLike,
    mu: ArrayLike,
    quantity: str = "delta",
    *,
    start: StartArgument | None = None,
    progress: bool | None = None,
) -> Floats:
    """A quantity of the fixed point over a grid, shape (len(mu), len(lam)).

    `quantity` is "delta" (Δ, the best site's share less that of the site of second-highest
    quality), "best" (the best site's share), "relaxation" (the relaxation time) or "fractions"
    (every share, on a third axis of length k+1). The swarm's own λ and μ are not used, and `start`
    is as in `fixed_point`.

    Where a rule has several stable points or none, or its path from `start` comes to none, the
    value is NaN, with a warning. A rule and LES's relaxation time cost milliseconds for each
    point, and all else microseconds.
    """
    swarm = without_paper_rule(swarm)
    lams, mus = check.numbers("lam", lam, 0, 1), check.numbers("mu", mu, 0, 1)
    check.choice("quantity", quantity, ("delta", "best", "relaxation", "fractions"))
    fractions = start_fractions(swarm, start)
    depth = (swarm.k + 1,) if quantity == "fractions" else ()
    points, remedy = len(lams) * len(mus), "use a coarser grid"
    check.size(
        "the number of values for lam × mu", points * max(depth, default=1), MAX_GRID_POINTS, remedy
    )
    if swarm.rule is not None:
        check.size(
            "for a rule, the number of points in lam × mu", points, MAX_SEARCHED_POINTS, remedy
        )
    result = np.empty((len(mus), len(lams), *depth))
    with Progress(points or None, progress, "Phase diagram") as bar:
        if points:
            _check_stop_rates(swarm, mus.min())
            fill = _solve_grid if swarm.rule is None else _search_grid
            fill(result, swarm, lams, mus, quantity, fractions, bar)
    if swarm.rule is not None and (gaps := np.isnan(result).sum() // max(depth, default=1)):
        warnings.warn(
            f"at {gaps} of the {points} points the rule {rule_name(swarm.rule)} has several "
            "stable fixed points or no stable one, so the value there is NaN: see "
            "fixed_points(swarm)" + (", or pass start=" if fractions is None else ""),
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def _check_stop_rates(swarm: Swarm, lowest_mu: float) -> None:
    try:
        swarm.replace(mu=lowest_mu)  # Stop rates are highest there.
    except ValueError as error:
        raise ValueError(f"at mu={lowest_mu:g}, the lowest in the grid, {error}") from None


def _quantity(swarm: Swarm, shares: Floats, quantity: str) -> Floats:
    """From the sites' shares, which lie along axis 0."""
    if quantity == "fractions":
        return with_passive(np.moveaxis(shares, 0, -1))
    ranked = np.subtract(swarm.ranking, 1)
    if quantity == "best" or swarm.k == 1:
        return shares[ranked[0]]
    return shares[ranked[0]] - shares[ranked[1]]


def _solve_grid(
    result: Floats,
    swarm: Swarm,
    lams: Floats,
    mus: Floats,
    quantity: str,
    fractions: Floats | None,
    bar: Progress,
) -> None:
    width = max(1, _BLOCK // (swarm.k * swarm.copies))
    height = max(1, width // len(lams))
    for rows in (slice(row, row + height) for row in range(0, len(mus), height)):
        discovery, stop = rates(swarm, mus[rows])
        if (seeds := seeds_of(swarm, fractions, mus[rows])) is not None:
            seeds = seeds[..., None]
        for columns in (slice(column, column + width) for column in range(0, len(lams), width)):
            steady = settle(lams[columns], discovery[:, None, None], stop.T[..., None], seeds)
            if quantity == "relaxation" and swarm.model == "les":
                result[rows, columns] = les_times(swarm, lams[columns], mus[rows], steady, bar)
                continue
            if quantity == "relaxation":
                result[rows, columns] = slowest_time(steady)
            else:
                shares = steady.dancing.reshape(swarm.k, -1, *steady.passive.shape).sum(axis=1)
                result[rows, columns] = _quantity(swarm, shares, quantity)
            bar.advance(steady.passive.size)


def _search_grid(
    result: Floats,
    swarm: Swarm,
    lams: Floats,
    mus: Floats,
    quantity: str,
    fractions: Floats | None,
    bar: Progress,
) -> None:
    # Neighbours in the grid must be neighbours in value.
    (lams, columns), (mus, rows) = (np.unique(x, return_inverse=True) for x in (lams, mus))
    search = _Search(swarm, lams, mus, bar)
    values = np.full((len(mus), len(lams), *result.shape[2:]), np.nan)
    for cell, roots in (search.stable() if fractions is None else search.ends(fractions)).items():
        if len(roots) == 1 and quantity == "relaxation":
            values[cell] = root_time(roots[0])
        elif len(roots) == 1:
            values[cell] = _quantity(swarm, roots[0].shares[1:], quantity)
    result[:] = values[np.ix_(rows, columns)]


class _Search:
    """A rule's fixed points over a grid whose axes rise."""

    def __init__(self, swarm: Swarm, lams: Floats, mus: Floats, bar: Progress) -> None:
        self._swarm, self._lams, self._mus, self._bar = swarm, lams, mus, bar
        self._cells = list(product(range(len(mus)), range(len(lams))))
        self._quiet = Progress(None, False, "")

    def _flow(self, cell: _Cell) -> Flow:
        return Flow(self._swarm.replace(mu=self._mus[cell[0]], lam=self._lams[cell[1]]))

    def ends(self, start: Floats) -> dict[_Cell, list[Root]]:
        """For each cell, the point that is reached from `start`, if any."""
        found = {}
        for cell in self._cells:
            root = reached(self._flow(cell), start, self._quiet)
            found[cell] = [root] if root else []
            self._bar.advance(1)
        return found

    def stable(self) -> dict[_Cell, list[Root]]:
        """For each cell, its stable points.

        A full search of every cell would take minutes. So nine cells get one, and each stable
        point is then followed from neighbour to neighbour for as far as it lasts. A cell in which
        a point is lost, or to which none comes, is searched afresh.
        """
        found: dict[_Cell, list[Root]] = {}
        rows, columns = ({0, size // 2, size - 1} for size in (len(self._mus), len(self._lams)))
        anchors = sorted(product(rows, columns))
        for cell in anchors:
            points = classified(self._flow(cell), self._quiet)
            self._flood(found, cell, [root for root, stable in points if stable])
        for cell in self._cells:
            if cell not in found:
                self._flood(found, cell, self._attracting(self._flow(cell)))
        return found

    def _flood(self, found: dict[_Cell, list[Root]], source: _Cell, roots: list[Root]) -> None:
        """Add the stable `roots` of one cell, and follow those that are new outwards."""
        waiting: deque[tuple[_Cell, Root]] = deque()

        def add(cell: _Cell, roots: list[Root]) -> None:
            self._bar.advance(cell not in found)
            known = found.setdefault(cell, [])
            for root in roots:
                if not any(old.is_at(root.shares, root.blur) for old in known):
                    known.append(root)
                    waiting.extend((other, root) for other in self._around(cell))

        add(source, roots)
        while waiting:
            cell, root = waiting.popleft()
            # Two points are enough to know that a cell has no single answer.
            known = found.get(cell, [])
            if len(known) < 2 and not any(old.is_at(root.shares, _STILL) for old in known):
                add(cell, self._continued(cell, root))

    def _around(self, cell: _Cell) -> list[_Cell]:
        row, column = cell
        cells = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
        return [(i, j) for i, j in cells if 0 <= i < len(self._mus) and 0 <= j < len(self._lams)]

    def _continued(self, cell: _Cell, root: Root) -> list[Root]:
        flow = self._flow(cell)
        roots = roots_from(flow, root.shares[None], self._quiet)
        return roots if roots and roots[0].growth < 0 else self._attracting(flow)

    def _attracting(self, flow: Flow) -> list[Root]:
        roots = attracting_roots(flow, self._quiet)
        if any(root.growth == 0 for root in roots):
            return [root for root, stable in classified(flow, self._quiet) if stable]
        return [root for root in roots if root.growth < 0]
