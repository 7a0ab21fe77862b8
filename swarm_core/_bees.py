"""Kernels that follow single bees, who watch their neighbours.

Only a few bees change in a step, so the kernels visit only those: the passive bees are kept in a
list, and each dancer is filed in a calendar under the step at which she stops. A geometric dance
length drawn at the outset is the same as a chance r to stop at every step, so one kernel serves
both models.

A bee's state is 0 if she is passive, and otherwise 1 + 5·site + copy.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ._checks import Floats, Ints
from ._compile import kernel

DAYS = 1024  # The calendar is circular; a longer dance stays on its page for another round.
NOBODY = -1
FOREVER = 1e18


class Bees(NamedTuple):
    state: NDArray[np.uint8]
    counts: Ints  # By state.
    passive: NDArray[np.int32]  # Its first counts[0] entries list the passive bees.
    choice: NDArray[np.uint8]  # What each of them does next.
    stops_at: Ints
    first_on_page: NDArray[np.int32]
    next_on_page: NDArray[np.int32]


class Neighbours(NamedTuple):
    """Bee i watches watched[offsets[i] : offsets[i+1]]. With no offsets, all watch all."""

    offsets: NDArray[np.int32]
    watched: NDArray[np.int32]
    #: Each bee's running total of her links' weights, ending at 1; empty if they are all equal.
    attention: Floats


class Rules(NamedTuple):
    lam: float
    mu: float
    sigma: float
    les: bool
    #: The running total of π over the states from 1.
    discovery: Floats
    #: By state: the quality for LES, and −1/log(1 − r) for the simplified model.
    scale: Floats


@kernel
def _dance_length(
    rng: Generator, les: bool, scale: float, top: float, mu: float, sigma: float
) -> int:
    if not les:
        return int(min(scale * rng.standard_exponential(), FOREVER)) + 1
    quality = top if mu > 0 and rng.random() < mu else scale
    return int(min(quality * np.exp(sigma * rng.standard_normal()), FOREVER)) + 1


@kernel
def file_dancers(rng: Generator, bees: Bees, rules: Rules, now: int, redraw: bool) -> None:
    """Rebuild the calendar; with `redraw`, every dancer first draws a new length from now."""
    state, _, _, _, stops_at, first_on_page, next_on_page = bees
    _, mu, sigma, les, _, scale = rules
    top = scale.max()
    first_on_page[:] = NOBODY
    for bee in range(len(state)):
        if state[bee]:
            if redraw:
                stops_at[bee] = now + _dance_length(rng, les, scale[state[bee]], top, mu, sigma)
            page = stops_at[bee] & (DAYS - 1)
            next_on_page[bee], first_on_page[page] = first_on_page[page], bee


@kernel
def advance(
    rng: Generator, bees: Bees, neighbours: Neighbours, rules: Rules, now: int, steps: int
) -> None:
    state, counts, passive, choice, stops_at, first_on_page, next_on_page = bees
    offsets, watched, attention = neighbours
    lam, mu, sigma, les, discovery, scale = rules
    top = scale.max()
    for time in range(now + 1, now + steps + 1):
        # Each passive bee copies a neighbour with chance λ, and otherwise searches. All of them
        # choose before anyone moves, since the update is parallel.
        waiting = counts[0]
        for i in range(waiting):
            bee, u = passive[i], rng.random()
            choice[i] = 0
            if u >= lam:
                u = (u - lam) / (1 - lam)
                if u < discovery[-1]:
                    choice[i] = 1 + np.searchsorted(discovery, u, side="right")
            elif len(offsets) == 0:
                choice[i] = state[int(u / lam * len(state))]
            elif offsets[bee] < offsets[bee + 1]:
                low, high = offsets[bee], offsets[bee + 1]
                if len(attention):
                    link = int(np.searchsorted(attention[low:high], u / lam, side="right"))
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
                stops_at[bee] = time + _dance_length(rng, les, scale[dance], top, mu, sigma)
                page = stops_at[bee] & (DAYS - 1)
                next_on_page[bee], first_on_page[page] = first_on_page[page], bee
            else:
                passive[resting] = bee
                resting += 1

        # Dances that are due come to an end.
        page = time & (DAYS - 1)
        bee, first_on_page[page] = first_on_page[page], NOBODY
        while bee != NOBODY:
            following = next_on_page[bee]
            if stops_at[bee] == time:
                counts[state[bee]] -= 1
                state[bee] = 0
                passive[resting] = bee
                resting += 1
            else:
                next_on_page[bee], first_on_page[page] = first_on_page[page], bee
            bee = following
        counts[0] = resting
