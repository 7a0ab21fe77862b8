"""Single bees under a rule: the state that `rule_kernels` work on, and the asking of the rule."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.checks import Ints
from .._support.compiling import call
from ..model.moves import moves
from ..model.swarm import Swarm
from . import rule_kernels
from .neighbours import Neighbours
from .rule_kernels import AT_REST, Bees, Table, empty_table

_FIRST_ROOM = 256  # Neighbourhoods.
_MOST_CHANCES = 2_000_000  # A full table stops growing at about this size, and is begun again.


class RuledBees:
    """Bees whose `state` is their site, and who move by the swarm's rule."""

    def __init__(
        self,
        swarm: Swarm,
        neighbours: Neighbours,
        rng: Generator,
        state: NDArray[np.uint8],
        time: int,
    ) -> None:
        self.swarm, self.neighbours, self.rng = swarm, neighbours, rng
        self._seed = rng.integers(2**64, dtype=np.uint64)
        self._marks = rng.integers(2**64, size=swarm.k + 1, dtype=np.uint64)
        self._bees = Bees(
            clock=np.array([time, AT_REST], np.int64),
            state=state,
            choice=np.zeros_like(state),
            keys=np.zeros(len(state), np.uint64),
            worn=np.zeros(len(state), np.uint64),
            first_byte=np.zeros(-(-len(state) // 8) * 8, np.uint8),
            hopeful=np.zeros((len(state), 2), np.uint32),
        )
        self._table: Table | None = None
        self._room = _FIRST_ROOM

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_table": None}

    @property
    def time(self) -> int:
        return int(self._bees.clock[0])

    def counts(self) -> Ints:
        return np.bincount(self._bees.state, minlength=self.swarm.k + 1)

    def sites(self) -> NDArray[np.uint8]:
        return self._bees.state.copy()

    def steer(self, swarm: Swarm) -> bool:
        """Take up `swarm` and return True, unless it needs bees that are made anew."""
        if swarm.rule is not None:
            self.swarm, self._table = swarm, None
        return swarm.rule is not None

    def run(self, until: int, hop: float) -> Iterator[int]:
        """Go on to the time `until`, and yield the time after each slice."""
        swarm, bees, states = self.swarm, self._bees, self.swarm.k + 1
        # A user's rule may answer differently by now, so only a built-in one keeps its table.
        table, self._table = self._table or empty_table(self._room, states), None
        bees.clock[1] = AT_REST
        stirring = self.rng if hop else None, hop
        while self.time < until:
            known = table.used[0]
            arguments = self._seed, bees, self.neighbours, self._marks, table, until
            call(rule_kernels.advance, *arguments, *stirring)
            if known < (entered := table.used[0]):
                chances = moves(swarm, table.shares[known:entered], chances=True)
                rows = slice(known * states, entered * states)
                ladder = chances.reshape(-1, states).cumsum(axis=1, out=table.ladder[rows])
                table.gate[rows] = np.minimum(256 * ladder[:, -1], 255)
            elif bees.clock[1] != AT_REST:  # The table is full.
                if 4 * table.ladder.size <= _MOST_CHANCES:
                    self._room *= 4
                table = empty_table(self._room, states)
            yield self.time
        if not swarm.own_rule:
            self._table = table
