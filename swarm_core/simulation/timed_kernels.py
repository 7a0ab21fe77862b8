"""Kernels that follow single bees, who watch their neighbours, under the built-in models.

Three tricks make them equal to `model.bee_by_bee`, and quick. A chance λf to take up a dance is a
chance λ to copy one neighbour, picked at random. A chance r to stop at every step is a geometric
length drawn at the outset, so one kernel serves both models. And only the bees who may change are
visited: the passive ones are kept in a list, and each dancer is filed in a calendar under the step
at which she stops.

A bee's state is 0 if she is passive, and otherwise 1 + 5·site + copy.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.checks import Floats, Ints
from .._support.compiling import helper, kernel
from .neighbours import Neighbours
from .torus_kernels import beside, stir

DAYS = 1024  # The calendar is circular; a longer dance stays on its page for another round.
SHEET = 16  # A page is a chain of sheets, each a link to the one before and then 15 entries.
NOWHERE = -1
FOREVER = 1e18
_SLICE = 1_000_000  # Visits to bees: some hundredths of a second.


class Bees(NamedTuple):
    #: The time, in an array, so that it moves with the bees wherever an interrupt may fall.
    clock: Ints
    state: NDArray[np.uint8]
    counts: Ints  # By state.
    passive: NDArray[np.int32]  # Its first counts[0] entries list the passive bees.
    choice: NDArray[np.uint8]  # What each of them does next.
    #: The calendar's sheets, end to end. An entry is 2·bee, plus 1 if her dance may outlast this
    #: round. A large swarm's time goes in fetching memory, so a page's entries lie side by side.
    sheets: NDArray[np.int32]
    #: Where each page's newest entry is, and after those where the first spare sheet is.
    newest: NDArray[np.int32]
    stops_at: Ints  # Kept up for the long dances only.


class Rules(NamedTuple):
    lam: float
    mu: float
    sigma: float
    les: bool
    #: The running total of π over the states from 1.
    discovery: Floats
    #: By state: the quality for LES, and −1/log(1 − r) for the simplified model.
    scale: Floats


def empty_calendar(bees: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Room for `sheets` and `newest`: full sheets for all, and a part-filled one for each page."""
    sheets = bees // (SHEET - 1) + min(bees, DAYS) + 2
    return np.zeros(sheets * SHEET, np.int32), np.zeros(DAYS + 1, np.int32)


@helper
def _dance_length(
    rng: Generator, les: bool, scale: float, top: float, mu: float, sigma: float
) -> int:
    if not les:
        return int(min(scale * rng.standard_exponential(), FOREVER)) + 1
    quality = top if mu > 0 and rng.random() < mu else scale
    return int(min(quality * np.exp(sigma * rng.standard_normal()), FOREVER)) + 1


@helper
def _passed(rising: Floats, low: int, high: int, u: float) -> int:
    """The first index from `low` whose value is above u, or else `high`."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rising[middle] <= u else (low, middle)
    return low


@helper
def _top(values: Floats) -> float:
    top = 0.0
    for value in values:
        top = max(top, value)
    return top


@helper
def _file(sheets: NDArray[np.int32], newest: NDArray[np.int32], time: int, entry: int) -> None:
    page = time & (DAYS - 1)
    place = newest[page] + 1
    if place & (SHEET - 1) == 0:  # The page's last sheet is full, or it has none.
        sheet = newest[DAYS]
        newest[DAYS], sheets[sheet] = sheets[sheet], place - 1
        place = sheet + 1
    sheets[place], newest[page] = entry, place


@kernel
def file_dancers(rng: Generator, bees: Bees, rules: Rules, redraw: bool) -> None:
    """Rebuild the calendar from `stops_at`; with `redraw`, from lengths newly drawn."""
    clock, state, _, _, _, sheets, newest, stops_at = bees
    _, mu, sigma, les, _, scale = rules
    now, top = clock[0], _top(scale)
    for page in range(DAYS + 1):
        newest[page] = NOWHERE if page < DAYS else 0
    for sheet in range(0, len(sheets), SHEET):
        sheets[sheet] = sheet + SHEET
    for bee in range(len(state)):
        if state[bee]:
            if redraw:
                stops_at[bee] = now + _dance_length(rng, les, scale[state[bee]], top, mu, sigma)
            _file(sheets, newest, stops_at[bee], 2 * bee + 1)


@kernel
def advance(
    rng: Generator, bees: Bees, neighbours: Neighbours, rules: Rules, until: int,
    seats: NDArray[np.int32] | None, hop: float,
) -> None:  # fmt: skip
    """Take whole steps towards the time `until`: at least one, and no more than make a slice.

    A bee who hops keeps her number, and so her dance: `seats` holds the bee in each cell, and then
    the cell of each bee. It is None where none has ever hopped, and that is compiled apart.
    """
    clock, state, counts, passive, choice, sheets, newest, stops_at = bees
    side, offsets, watched, _, attention = neighbours
    lam, mu, sigma, les, discovery, scale = rules
    time, top, visits = clock[0], _top(scale), 0
    while time < until and visits < _SLICE:
        time += 1

        # Each passive bee copies a neighbour with chance λ, and otherwise searches. All of them
        # choose before anyone moves, since the update is parallel.
        waiting = counts[0]
        visits += 1 + waiting
        for i in range(waiting):
            bee, u = passive[i], rng.random()
            choice[i] = 0
            if u >= lam:
                u = (u - lam) / (1 - lam)
                if u < discovery[-1]:
                    choice[i] = 1 + _passed(discovery, np.int64(0), len(discovery), u)
            elif seats is not None:
                choice[i] = state[seats[0, beside(seats[1, bee], side, int(u / lam * 4))]]
            elif side:
                choice[i] = state[beside(bee, side, int(u / lam * 4))]
            elif len(offsets) == 0:
                choice[i] = state[int(u / lam * len(state))]
            elif offsets[bee] < offsets[bee + 1]:
                low, high = np.int64(offsets[bee]), np.int64(offsets[bee + 1])
                if len(attention):
                    link = _passed(attention, low, high, u / lam) - low
                else:
                    link = int(u / lam * (high - low))
                choice[i] = state[watched[low + link]]

        # Recruits draw the length of their dance.
        resting = 0
        for i in range(waiting):
            bee, dance = passive[i], choice[i]
            if dance:
                state[bee] = dance
                counts[dance] += 1
                length = _dance_length(rng, les, scale[dance], top, mu, sigma)
                if length >= DAYS:
                    stops_at[bee] = time + length
                _file(sheets, newest, time + length, 2 * bee + (length >= DAYS))
            else:
                passive[resting] = bee
                resting += 1

        # Dances that are due come to an end.
        page = time & (DAYS - 1)
        last, newest[page] = newest[page], NOWHERE
        while last != NOWHERE:
            sheet = last & -SHEET
            for place in range(last, sheet, -1):
                entry = sheets[place]
                bee = entry >> 1
                if entry & 1 and stops_at[bee] != time:
                    _file(sheets, newest, time, entry)
                    visits += 1
                else:
                    counts[state[bee]] -= 1
                    state[bee] = 0
                    passive[resting] = bee
                    resting += 1
            last = sheets[sheet]
            sheets[sheet], newest[DAYS] = newest[DAYS], sheet
        counts[0] = resting
        if seats is not None:
            visits += stir(rng, seats[0], seats[1], side, hop)
    clock[0] = time
