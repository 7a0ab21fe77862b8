"""The single bees that the meadow draws, and why each did what she did.

The simulator says only which bees began to dance. Whether one searched or followed is drawn
afterwards from its exact law given the states before and after the step, so the story that the
meadow tells has the same law as the model's own.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

import swarm_core as sc
from swarm_core.model.rates import routes

#: The bees are in random order, so the first few hundred of a larger swarm are a fair sample.
MOST_DRAWN = 400
#: The meadow moves its bees between frames, so it needs no more than one in this many seconds.
FRAME_GAP = 0.05
#: In place of the bee whom a scout watched: she searched; she watched one who is not drawn; she
#: had no choice to make, or the rule does not say.
SEARCHED, UNDRAWN, NO_CHOICE = -1, -2, -3


@dataclass(frozen=True)
class Scouts:
    #: The state of each bee that is drawn.
    states: np.ndarray
    #: How many of all the bees are in each state, passive first.
    counts: np.ndarray

    @classmethod
    def of(cls, world: sc.WellMixed) -> Scouts:
        counts = np.rint(world.fractions * world.swarm.n).astype(np.int64)
        return cls(world.states[:MOST_DRAWN].copy(), counts)

    @property
    def fractions(self) -> np.ndarray:
        return self.counts / self.counts.sum()


def watched(swarm: sc.Swarm, before: Scouts, after: np.ndarray, seed: Any) -> np.ndarray:
    """For each drawn bee, whom she watched in the step that took the states to `after`.

    One who came to state s by copying is as likely to have watched any bee in that state.
    """
    guides, rng = np.full(len(after), NO_CHOICE), np.random.default_rng(seed)
    if not swarm.solvable:
        return guides
    searching, copying = routes(swarm, before.fractions)
    for state in range(swarm.k + 1):
        bees = np.flatnonzero((before.states == 0) & (after == state))
        shown = np.flatnonzero(before.states == state)
        copied = rng.random(len(bees)) * (searching + copying)[state] < copying[state]
        others = rng.choice(shown, len(bees)) if len(shown) else UNDRAWN
        guides[bees] = np.where(copied, others, SEARCHED)
    return guides
