"""Kernels that follow single bees under a rule, which may be any Python function.

The trick: many bees see the same shares: with five sites a lattice has only 126 neighbourhoods. So
the rule is asked once for each neighbourhood that occurs, and its answers are looked up in a table.

A neighbourhood is known by a 64-bit key, the sum of a random mark for each state that the bee sees
(Zobrist hashing). Two of them share a key with a chance of about 10⁻¹⁸.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.checks import Floats, Ints
from .._support.compiling import helper, kernel
from .neighbours import Neighbours
from .torus_kernels import stir

Keys = NDArray[np.uint64]

_SLICE = 5_000_000  # Visits to bees and links: some hundredths of a second.
_SLOTS_FOR_EACH = 16
AT_REST = -1
_ONE, _HALF = np.uint64(1), np.uint64(32)


class Bees(NamedTuple):
    #: The time, and then the bee who chooses next, or AT_REST between steps.
    clock: Ints
    state: NDArray[np.uint8]
    choice: NDArray[np.uint8]
    keys: Keys
    worn: Keys  # The mark of each bee's state.
    first_byte: NDArray[np.uint8]  # Of each bee's luck in this step.
    hopeful: NDArray[np.uint32]  # Room to list those who may move, each with her row.


class Table(NamedTuple):
    """A hash table from a neighbourhood's key to its rows, one for each state of the bee."""

    used: Ints  # How many neighbourhoods have been entered.
    keys: Keys  # By slot; 0 if it is free.
    rows: NDArray[np.uint32]  # By slot, the first of its rows.
    shares: Floats  # By neighbourhood.
    #: By row and next state: the running total of the chances to move.
    ladder: Floats
    #: By row: the first byte of the whole chance to move.
    gate: NDArray[np.uint8]


def empty_table(room: int, states: int) -> Table:
    return Table(
        used=np.zeros(1, np.int64),
        keys=np.zeros(room * _SLOTS_FOR_EACH, np.uint64),
        rows=np.zeros(room * _SLOTS_FOR_EACH, np.uint32),
        shares=np.empty((room, states)),
        ladder=np.empty((room * states, states)),
        gate=np.empty(room * states, np.uint8),
    )


@helper
def _noise(seed: np.uint64, index: int) -> np.uint64:
    """Number `index` of a SplitMix64 stream (Steele, Lea and Flood 2014).

    A bee's luck in a step is looked up and not drawn, so a step may be broken off and taken again.
    """
    z = seed + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@helper
def _look(keys: Keys, worn: Keys, neighbours: Neighbours) -> None:
    """Give each bee the key of what she sees, from the marks that the others wear. No key is 0."""
    side, offsets, watched, weights, _ = neighbours
    if side:
        for y in range(side):
            up, down = (y + side - 1) % side * side, (y + 1) % side * side
            above, row, below, own = worn[up:], worn[y * side :], worn[down:], keys[y * side :]
            for x in range(side - 2):
                own[x + 1] = (above[x + 1] + below[x + 1] + row[x] + row[x + 2]) | _ONE
            for x in (0, side - 1):
                beside = row[(x + side - 1) % side] + row[(x + 1) % side]
                own[x] = (above[x] + below[x] + beside) | _ONE
    elif len(offsets):
        bits = weights.view(np.uint64)
        for bee in range(len(worn)):
            key = _ONE
            for link in range(offsets[bee], offsets[bee + 1]):
                mark = worn[watched[link]]
                key += _noise(mark, bits[link]) if len(bits) else mark
            keys[bee] = key | _ONE
    else:
        key = np.uint64(0)
        for mark in worn:
            key += mark
        for bee in range(len(worn)):
            keys[bee] = key | _ONE


@helper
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


@helper
def _slot(known: Keys, key: np.uint64) -> np.uint64:
    """Where `key` is in the table, or else the free slot where it belongs."""
    wrap = np.uint64(len(known) - 1)
    slot = (key >> _HALF) & wrap
    while known[slot] != key and known[slot]:
        slot = (slot + _ONE) & wrap
    return slot


@helper
def _choose(seed: np.uint64, bees: Bees, table: Table) -> None:
    """Let the bees choose in turn, as far as the first whose neighbourhood is not in the table.

    A bee moves if her luck u is below her chance to. For most, the first byte of u shows that it is
    not. Indices are unsigned, which spares Numba the check for negative ones.
    """
    clock, state, choice, keys, _, first_byte, hopeful = bees
    _, known, rows, _, ladder, gate = table
    bee, size, count = np.uint64(clock[1]), np.uint64(len(state)), np.uint64(0)
    wrap = np.uint64(len(known) - 1)
    while bee < size:
        slot = (keys[bee] >> _HALF) & wrap
        if known[slot] != keys[bee]:
            slot = _slot(known, keys[bee])
            if not known[slot]:
                break
        row = np.uint64(rows[slot]) + state[bee]
        hopeful[count, 0], hopeful[count, 1] = bee, row
        count += np.uint64(first_byte[bee] <= gate[row])
        bee += _ONE
    clock[1] = bee

    states, first_draw = ladder.shape[1], np.uint64(2 * clock[0]) * size
    for i in range(count):
        bee, row = np.uint64(hopeful[i, 0]), np.uint64(hopeful[i, 1])
        rest = np.int64(_noise(seed, first_draw + bee) >> np.uint64(19)) * 2.0**-45
        u, new = (first_byte[bee] + rest) / 256, 0
        for rung in range(states):
            new += u >= ladder[row, rung]
        choice[bee] = new if new < states else state[bee]


@helper
def _enter(table: Table, bees: Bees, neighbours: Neighbours) -> None:
    """Enter the new neighbourhoods of the bees who have yet to choose, as many as fit."""
    used, known, rows, shares, _, _ = table
    for bee in range(bees.clock[1], len(bees.state)):
        slot = _slot(known, bees.keys[bee])
        if not known[slot] and used[0] < len(shares):
            known[slot], rows[slot] = bees.keys[bee], used[0] * shares.shape[1]
            _see(shares[used[0]], bee, bees.state, neighbours)
            used[0] += 1


@kernel
def advance(
    seed: np.uint64, bees: Bees, neighbours: Neighbours, marks: Keys, table: Table, until: int,
    rng: Generator | None, hop: float,
) -> None:  # fmt: skip
    """Take a slice of the steps up to `until`, or return in mid-step for the rule to be asked.

    Nobody moves until all have chosen, so the bees always stand at a whole step. Bees who do not
    hop need no `rng`, and are compiled apart.
    """
    clock, state, choice, keys, worn, first_byte, _ = bees
    size, eight_bytes = len(state), first_byte.view(np.uint64)
    visits = 20 + int(size * (1 + hop)) + len(neighbours.watched)
    for _ in range(min(until - clock[0], 1 + _SLICE // visits)):
        if clock[1] == AT_REST:
            for bee in range(size):
                worn[bee], choice[bee] = marks[state[bee]], state[bee]
            for i in range(len(eight_bytes)):
                eight_bytes[i] = _noise(seed, (2 * clock[0] + 1) * size + i)
            _look(keys, worn, neighbours)
            clock[1] = 0
        _choose(seed, bees, table)
        if clock[1] < size:
            _enter(table, bees, neighbours)
            return
        for bee in range(size):
            state[bee] = choice[bee]
        if rng is not None:
            stir(rng, state, None, neighbours.side, hop)
        clock[0], clock[1] = clock[0] + 1, AT_REST
