"""Swarms of single bees that keep running: on a lattice, on a network, or well mixed."""

import reprlib
from collections.abc import Iterator
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support import checks as check
from .._support.checks import Floats, Seed
from ..model.changes import Changes
from ..model.starts import StartArgument
from ..model.swarm import COPIES, Swarm, checked_swarm
from ..theory.first_state import Start
from .correlation import correlation_length
from .neighbours import MAX_BEES, Neighbours, from_graph, to_graph
from .rule_bees import RuledBees
from .run import counted
from .timed_bees import TimedBees, sites_of, with_copies
from .world import MAX_SIDE, Square, World, checked_replacement

MAX_BEE_STEPS = 1_000_000_000_000


class _Agents(World):
    _placing = "assign a whole array, as in `world.states = pattern`"

    def __init__(
        self,
        swarm: Swarm,
        neighbours: Neighbours,
        shape: tuple[int, ...],
        seed: Seed,
        start: StartArgument,
        changes: Changes | None,
    ) -> None:
        self._shape, self._count = shape, int(np.prod(shape))
        begin = Start(swarm, start)
        rng = np.random.Generator(np.random.SFC64(check.generator(seed).integers(2**63)))
        dancers = begin.draw(self._count, rng)
        if len(dancers) == swarm.k:
            dancers = rng.multinomial(dancers, np.full(COPIES, 1 / COPIES)).ravel()
        counts = np.append(self._count - dancers.sum(), dancers)
        state = np.repeat(np.arange(len(counts), dtype=np.uint8), counts)
        rng.shuffle(state)
        self._bees: TimedBees | RuledBees
        if swarm.rule is not None:
            self._bees = RuledBees(swarm, neighbours, rng, sites_of(state), 0)
        else:
            self._bees = TimedBees(swarm, neighbours, rng, state, 0)
            if begin.steady and swarm.model == "les":
                self._bees.put_dances_under_way()
        self.changes = changes

    def _begin_afresh(self, swarm: Swarm, sites: NDArray[np.uint8]) -> None:
        """Replace the bees by ones of whom nothing is known but their sites."""
        neighbours, rng = self._bees.neighbours, self._bees.rng
        if swarm.rule is not None:
            self._bees = RuledBees(swarm, neighbours, rng, sites, self.time)
        else:
            self._bees = TimedBees(swarm, neighbours, rng, with_copies(sites, rng), self.time)

    def _detach(self) -> None:
        constant = self._bees.swarm, self._bees.neighbours
        self._bees = deepcopy(self._bees, {id(part): part for part in constant})

    def _size(self) -> str:
        return counted(self._count, "bee")

    @property
    def swarm(self) -> Swarm:
        """The rules in force. A new swarm with as many sites acts on the bees as they are.

        In the simplified model new stop rates apply at once, and when σ changes each dancer forms
        a new impression of her site. In LES a dance keeps the length that was drawn for it. When
        the model changes, each dancer goes on as if she had just begun.
        """
        return self._bees.swarm

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        if not self._bees.steer(checked_replacement(self.swarm, swarm)):
            self._begin_afresh(swarm, self._bees.sites())

    @property
    def time(self) -> int:
        """The number of steps taken."""
        return self._bees.time

    @property
    def fractions(self) -> Floats:
        """The share of the bees in each state, shape (k+1,), passive first."""
        return self._reading(self._bees.counts() / self._count)

    @property
    def states(self) -> NDArray[np.int8]:
        """Each bee's state, 0..k, as a read-only snapshot.

        Assign an array of this shape, or one state for all, to place the bees. Each dancer then
        goes on as if she had just begun.
        """
        return self._reading(self._bees.sites().view(np.int8).reshape(self._shape))

    @states.setter
    def states(self, states: ArrayLike) -> None:
        given, k = np.asarray(states), self.swarm.k
        wanted = f"states must be whole numbers from 0 to {k}"
        if given.dtype.kind not in "biuf":
            raise TypeError(f"{wanted}, not {reprlib.repr(states)}")
        if given.shape not in ((), self._shape):
            raise ValueError(f"states must have the shape {self._shape}, not {given.shape}")
        if (wrong := given[~np.isin(given, range(k + 1))]).size:
            raise ValueError(f"{wanted}, not {wrong[0]}")
        self._begin_afresh(self.swarm, np.full(self._shape, given, np.uint8).ravel())

    def advance(self, steps: int = 1, *, progress: bool | None = None) -> None:
        """Take `steps` parallel steps. The outcome does not depend on how they are divided up.

        After an interrupt, or an error in a rule, the world stands at the whole step that `time`
        reports, and can go on. `progress` is as in `simulate`.
        """
        steps = check.whole("steps", steps, 0, 10**9)
        what, work = "bees × steps" + " × (1 + hop)" * bool(self._hop), 1 + self._hop
        check.size(what, self._count * steps * work, MAX_BEE_STEPS, "lower steps")
        self._advance(steps, progress)

    def _run(self, steps: int) -> Iterator[int]:
        return self._bees.run(self.time + steps, self._hop) if steps else iter(())


class Lattice(_Agents, Square):
    """side² bees on a square with periodic edges; each watches her four neighbours.

    `states` has the shape (side, side), and `swarm.n` is not used. `start` is as in `simulate`,
    with the bees placed at random, and so is `changes`. After each step random neighbours swap
    places, so that a bee makes `hop` moves on average. She takes her dance along.
    """

    def __init__(
        self,
        swarm: Swarm,
        side: int = 100,
        seed: Seed = None,
        start: StartArgument = "passive",
        *,
        hop: float = 0.0,
        changes: Changes | None = None,
    ) -> None:
        self.hop = hop
        side = check.whole("side", side, 1, MAX_SIDE)
        super().__init__(checked_swarm(swarm), Neighbours(side), (side, side), seed, start, changes)

    def _size(self) -> str:
        return "{}×{} bees".format(*self._shape)

    @property
    def correlation_length(self) -> float:
        """The distance, in cells, over which the bees' agreement falls to 1/e."""
        return correlation_length(self.states == np.arange(1, self.swarm.k + 1)[:, None, None])


class Network(_Agents):
    """A bee on each node of a networkx graph; `states` follows the order of `graph.nodes`.

    A bee heeds each neighbour in proportion to the edge's "weight" (1 if it has none), and parallel
    edges add up. An edge u → v of a directed graph means that u watches v. A bee with no
    neighbours sees only passive ones. `swarm.n` is not used.
    """

    def __init__(
        self,
        swarm: Swarm,
        graph: Any,
        seed: Seed = None,
        start: StartArgument = "passive",
        *,
        changes: Changes | None = None,
    ) -> None:
        super().__init__(
            checked_swarm(swarm), from_graph(graph), (len(graph),), seed, start, changes
        )
        self._nodes = {node: dict(data) for node, data in graph.nodes.items()}
        self._directed = graph.is_directed()

    @cached_property
    def graph(self) -> Any:
        """Who watches whom, as a frozen networkx graph; later changes to the given one do not act.

        It has the given nodes, in their order and with their attributes, and an edge with a
        "weight" wherever one bee watches another.
        """
        return to_graph(self._bees.neighbours, self._nodes, self._directed)


class WellMixed(_Agents):
    """`swarm.n` bees who all watch each other: `simulate`'s swarm, but one that can be steered.

    It keeps the number of bees that it began with.
    """

    def __init__(
        self,
        swarm: Swarm,
        seed: Seed = None,
        start: StartArgument = "passive",
        *,
        changes: Changes | None = None,
    ) -> None:
        check.size("for WellMixed, n", checked_swarm(swarm).n, MAX_BEES, "use simulate")
        super().__init__(swarm, Neighbours(), (swarm.n,), seed, start, changes)
