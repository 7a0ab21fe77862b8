"""Swarms that keep running: on a lattice, on a network, or well mixed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _bees
from . import _checks as check
from ._bees import Bees, Neighbours, Rules
from ._checks import Floats, Seed
from ._correlation import correlation_length
from ._dances import draw_remainders
from ._neighbours import MAX_BEES, everyone, from_graph, torus
from ._rates import by_site, rates
from ._starts import Start, StartArgument
from ._swarm import COPIES, Swarm, checked_swarm, discovery_chances

MAX_SIDE = 2_000
MAX_BEE_STEPS = 1_000_000_000_000


def checked_replacement(old: Swarm, new: Any) -> Swarm:
    if checked_swarm(new).k != old.k:
        raise ValueError(
            f"swarm must keep its {old.k} sites while it runs, not have {new.k}: start a new one"
        )
    return new


def _rules(swarm: Swarm) -> Rules:
    """Every site has its five copies even where they are alike, so that σ can change mid-run."""
    if swarm.model == "les":
        scale = np.array(swarm.qualities)
    else:
        with np.errstate(divide="ignore"):
            scale = -1 / np.log1p(-rates(swarm)[1])
    scale = np.append(0, np.repeat(scale, swarm.k * COPIES // len(scale)))
    discovery = np.cumsum(np.repeat(discovery_chances(swarm) / COPIES, COPIES))
    return Rules(swarm.lam, swarm.mu, swarm.sigma, swarm.model == "les", discovery, scale)


class _Agents:
    def __init__(
        self, swarm: Swarm, neighbours: Neighbours, size: int, seed: Seed, start: StartArgument
    ) -> None:
        self._swarm, self._neighbours, self._time = swarm, neighbours, 0
        self._rules = _rules(swarm)
        begin = Start(swarm, start)
        self._rng = rng = np.random.Generator(
            np.random.SFC64(check.generator(seed).integers(2**63))
        )
        dancers = begin.draw(size, rng)
        if len(dancers) == swarm.k:
            dancers = rng.multinomial(dancers, np.full(COPIES, 1 / COPIES)).ravel()
        counts = np.append(size - dancers.sum(), dancers)
        state = np.repeat(np.arange(len(counts), dtype=np.uint8), counts)
        rng.shuffle(state)
        self._bees = Bees(
            state=state,
            counts=counts,
            passive=np.argsort(state > 0, kind="stable").astype(np.int32),
            choice=np.zeros(size, np.uint8),
            stops_at=np.zeros(size, np.int64),
            first_on_page=np.zeros(_bees.DAYS, np.int32),
            next_on_page=np.zeros(size, np.int32),
        )
        # The calendar is made at the next step, so that building a swarm needs no compiler.
        self._filed, self._redraw = False, True
        if begin.steady and swarm.model == "les":
            sites = (state[state > 0].astype(np.int64) - 1) // COPIES
            remainders = np.minimum(draw_remainders(swarm, sites, rng), _bees.FOREVER)
            self._bees.stops_at[state > 0] = remainders + 1
            self._redraw = False

    @property
    def swarm(self) -> Swarm:
        """The rules in force. A new swarm with as many sites acts on the bees as they are.

        In the simplified model new stop rates apply at once. In LES a dance keeps the length that
        was drawn for it. When the model changes, each dancer draws as if she had just begun.
        """
        return self._swarm

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        old, new = self._rules, _rules(checked_replacement(self._swarm, swarm))
        if old.les != new.les or not (new.les or np.array_equal(old.scale, new.scale)):
            self._filed, self._redraw = False, True
        self._swarm, self._rules = swarm, new

    @property
    def time(self) -> int:
        """The number of steps taken."""
        return self._time

    @property
    def fractions(self) -> Floats:
        """The share of the bees in each state, shape (k+1,), passive first."""
        counts = self._bees.counts
        return np.append(counts[0], by_site(counts[1:], self._swarm.k)) / len(self._bees.state)

    @property
    def states(self) -> NDArray[np.int8]:
        """Each bee's state, 0..k, as a new array."""
        return ((self._bees.state + np.uint8(COPIES - 1)) // np.uint8(COPIES)).view(np.int8)

    def advance(self, steps: int = 1) -> None:
        """Take `steps` parallel steps. The outcome does not depend on how they are divided up."""
        steps = check.whole("steps", steps, 0, 10**9)
        check.size("bees × steps", len(self._bees.state) * steps, MAX_BEE_STEPS, "lower steps")
        if not steps:
            return
        if not self._filed:
            _bees.file_dancers(self._rng, self._bees, self._rules, self._time, self._redraw)
            self._filed = True
        _bees.advance(self._rng, self._bees, self._neighbours, self._rules, self._time, steps)
        self._time += steps


class Lattice(_Agents):
    """side² bees on a square with periodic edges; each watches her four neighbours.

    `swarm.n` is not used. `start` is as in `simulate`, with the bees placed at random.
    """

    def __init__(
        self, swarm: Swarm, side: int = 100, seed: Seed = None, start: StartArgument = "passive"
    ) -> None:
        self._side = side = check.whole("side", side, 1, MAX_SIDE)
        super().__init__(checked_swarm(swarm), torus(side), side * side, seed, start)

    @property
    def states(self) -> NDArray[np.int8]:
        """Each bee's state, 0..k, as a new array of shape (side, side)."""
        return super().states.reshape(self._side, self._side)

    @property
    def correlation_length(self) -> float:
        """The distance, in cells, over which the bees' agreement falls to 1/e."""
        return correlation_length(self.states == np.arange(1, self._swarm.k + 1)[:, None, None])


class Network(_Agents):
    """A bee on each node of a networkx graph; `states` follows the order of `graph.nodes`.

    A bee who copies picks a neighbour in proportion to the edge's "weight" (1 if it has none), and
    parallel edges add up. An edge u → v of a directed graph means that u watches v. A bee with no
    neighbours sees only passive ones. `swarm.n` is not used.
    """

    def __init__(
        self, swarm: Swarm, graph: Any, seed: Seed = None, start: StartArgument = "passive"
    ) -> None:
        super().__init__(checked_swarm(swarm), from_graph(graph), len(graph), seed, start)


class WellMixed(_Agents):
    """`swarm.n` bees who all watch each other: `simulate`'s swarm, but one that can be steered.

    It keeps the number of bees that it began with.
    """

    def __init__(self, swarm: Swarm, seed: Seed = None, start: StartArgument = "passive") -> None:
        check.size("for WellMixed, n", checked_swarm(swarm).n, MAX_BEES, "use simulate")
        super().__init__(swarm, everyone(), swarm.n, seed, start)
