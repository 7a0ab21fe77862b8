"""Single bees under a rule, which may be any Python function.

Many bees see the same shares: with five sites a lattice has only 126 neighbourhoods. So the rule is
asked once for each neighbourhood that occurs, and the kernel looks its answers up in a table.

A neighbourhood is known by a 64-bit key, the sum of a random mark for each state that the bee sees
(Zobrist hashing). Two of them share a key with a chance of about 10⁻¹⁸.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ._checks import Floats, Ints
from ._compile import call, kernel
from ._neighbours import Neighbours
from ._rule import moves
from ._swarm import Swarm

Keys = NDArray[np.uint64]

_SLICE = 5_000_000  # Visits to bees and links: some hundredths of a second.
_FIRST_ROWS = 256
_MOST_CHANCES = 2_000_000  # A full table stops growing at about this size, and is begun again.
_SLOTS_FOR_A_ROW = 16
_AT_REST = -1
_ONE = np.uint64(1)


class Bees(NamedTuple):
    #: The time, and then the bee who chooses next, or _AT_REST between steps.
    clock: Ints
    state: NDArray[np.uint8]
    choice: NDArray[np.uint8]
    keys: Keys


class Table(NamedTuple):
    """A hash table from a neighbourhood's key to its row of `shares` and `ladder`."""

    used: Ints  # Rows that have their shares, and then rows that have their ladder too.
    keys: Keys  # By slot; 0 if it is free.
    rows: NDArray[np.uint32]
    shares: Floats
    #: By row, state and next state: the running total of the chances to move.
    ladder: Floats


def _empty_table(rows: int, states: int) -> Table:
    slots = rows * _SLOTS_FOR_A_ROW
    return Table(
        used=np.zeros(2, np.int64),
        keys=np.zeros(slots, np.uint64),
        rows=np.zeros(slots, np.uint32),
        shares=np.empty((rows, states)),
        ladder=np.empty((rows, states, states)),
    )


@kernel
def _noise(seed: np.uint64, index: int) -> np.uint64:
    """Number `index` of a SplitMix64 stream (Steele, Lea and Flood 2014).

    A bee's luck in a step is looked up and not drawn, so a step may be broken off and taken again.
    """
    z = seed + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def _look(keys: Keys, state: NDArray[np.uint8], neighbours: Neighbours, marks: Keys) -> None:
    """Give each bee the key of what she sees. Keys are odd, so that none is 0."""
    side, offsets, watched, weights, _ = neighbours
    if side:
        for y in range(side):
            up, down = (y + side - 1) % side * side, (y + 1) % side * side
            above, row, below = state[up:], state[y * side :], state[down:]
            own, left = keys[y * side :], marks[row[side - 1]]
            for x in range(side):
                right = marks[row[x + 1 if x + 1 < side else 0]]
                own[x] = (marks[above[x]] + marks[below[x]] + left + right) | _ONE
                left = marks[row[x]]
    elif len(offsets):
        bits = weights.view(np.uint64)
        for bee in range(len(state)):
            key = _ONE
            for link in range(offsets[bee], offsets[bee + 1]):
                mark = marks[state[watched[link]]]
                key += _noise(mark, bits[link]) if len(bits) else mark
            keys[bee] = key | _ONE
    else:
        key = _ONE
        for bee in range(len(state)):
            key += marks[state[bee]]
        keys[:] = key | _ONE


@kernel
def _see(shares: Floats, bee: int, state: NDArray[np.uint8], neighbours: Neighbours) -> None:
    """The shares that one bee sees."""
    side, offsets, watched, weights, _ = neighbours
    shares[:] = 0
    if side:
        y, x = divmod(bee, side)
        for step in (1, side - 1):
            shares[state[(y + step) % side * side + x]] += 1
            shares[state[y * side + (x + step) % side]] += 1
    elif len(offsets) == 0:
        for other in state:
            shares[other] += 1
    elif offsets[bee] == offsets[bee + 1]:
        shares[0] = 1
    else:
        for link in range(offsets[bee], offsets[bee + 1]):
            shares[state[watched[link]]] += weights[link] if len(weights) else 1.0
    total = shares.sum()
    for seen in range(len(shares)):
        shares[seen] /= total


@kernel
def _slot(known: Keys, key: np.uint64) -> np.uint64:
    """Where `key` is in the table, or else the free slot where it belongs."""
    wrap = np.uint64(len(known) - 1)
    slot = (key >> np.uint64(32)) & wrap
    while known[slot] != key and known[slot]:
        slot = (slot + _ONE) & wrap
    return slot


@kernel
def _advance(
    seed: np.uint64, bees: Bees, neighbours: Neighbours, marks: Keys, table: Table, until: int
) -> None:
    """Take a slice of the steps up to `until`, or as many as the table has the answers for.

    On meeting an unknown neighbourhood, enter those of all the bees still to choose, and return for
    the rule to be asked. Nobody moves until all have chosen.
    """
    clock, state, choice, keys = bees
    used, known, rows, shares, ladder = table
    size, last = len(state), len(marks) - 1
    for _ in range(min(until - clock[0], 1 + _SLICE // (20 + size + len(neighbours.watched)))):
        if clock[1] == _AT_REST:
            _look(keys, state, neighbours, marks)
        first_draw = clock[0] * size
        for bee in range(np.uint64(max(clock[1], 0)), np.uint64(size)):
            slot = _slot(known, keys[bee])
            if not known[slot]:
                clock[1] = bee
                for other in range(clock[1], size):
                    slot = _slot(known, keys[other])
                    if not known[slot]:
                        if used[0] == len(shares):
                            break
                        known[slot], rows[slot] = keys[other], used[0]
                        _see(shares[used[0]], other, state, neighbours)
                        used[0] += 1
                return
            row, own = rows[slot], state[bee]
            u = np.int64(_noise(seed, first_draw + np.int64(bee)) >> np.uint64(11)) * 2.0**-53
            choice[bee] = own
            if u < ladder[row, own, last]:
                new = 0
                for rung in range(last):
                    new += u >= ladder[row, own, rung]
                choice[bee] = new
        for bee in range(size):
            state[bee] = choice[bee]
        clock[0], clock[1] = clock[0] + 1, _AT_REST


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
        clock = np.array([time, _AT_REST], np.int64)
        self._bees = Bees(clock, state, np.zeros_like(state), np.zeros(len(state), np.uint64))
        self._table: Table | None = None
        self._rows = _FIRST_ROWS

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

    def run(self, until: int) -> Iterator[int]:
        """Go on to the time `until`, and yield the time after each slice."""
        swarm, bees, states = self.swarm, self._bees, self.swarm.k + 1
        # A user's rule may answer differently by now, so only a built-in one keeps its table.
        table, self._table = self._table or _empty_table(self._rows, states), None
        bees.clock[1] = _AT_REST
        while self.time < until:
            call(_advance, self._seed, bees, self.neighbours, self._marks, table, until)
            entered, answered = table.used.tolist()
            if answered < entered:
                chances = moves(swarm, table.shares[answered:entered], chances=True)
                chances.cumsum(axis=-1, out=table.ladder[answered:entered])
                table.used[1] = entered
            elif bees.clock[1] != _AT_REST:  # The table is full.
                if 4 * table.ladder.size <= _MOST_CHANCES:
                    self._rows *= 4
                table = _empty_table(self._rows, states)
            yield self.time
        if not swarm.own_rule:
            self._table = table
