"""Single bees under a built-in model, in which each dance is timed when it begins."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.checks import Ints
from .._support.compiling import call
from ..model.changes import impressions
from ..model.dances import draw_remainders
from ..model.rates import rates
from ..model.rules import discovery_chances
from ..model.swarm import COPIES, Swarm
from . import timed_kernels
from .neighbours import Neighbours
from .timed_kernels import Bees, Rules


def _rules(swarm: Swarm) -> Rules:
    """Every site has its five copies, even where they are alike."""
    if swarm.model == "les":
        scale = np.array(swarm.qualities)
    else:
        with np.errstate(divide="ignore"):
            scale = -1 / np.log1p(-rates(swarm)[1])
    scale = np.append(0, np.repeat(scale, swarm.k * COPIES // len(scale)))
    discovery = np.cumsum(np.repeat(discovery_chances(swarm) / COPIES, COPIES))
    return Rules(swarm.lam, swarm.mu, swarm.sigma, swarm.model == "les", discovery, scale)


def sites_of(state: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Each bee's site, whichever copy of it she dances for."""
    return (state + np.uint8(COPIES - 1)) // np.uint8(COPIES)


def with_copies(sites: NDArray[np.uint8], rng: Generator) -> NDArray[np.uint8]:
    """Each dancer takes one of her site's copies at random."""
    below = rng.integers(COPIES, size=len(sites), dtype=np.uint8)
    return sites * np.uint8(COPIES) - below * (sites > 0)


class TimedBees:
    """The bees of `timed_kernels`, with `state` as there. Each dancer begins as a new recruit."""

    _seats: NDArray[np.int32] | None = None

    def __init__(
        self,
        swarm: Swarm,
        neighbours: Neighbours,
        rng: Generator,
        state: NDArray[np.uint8],
        time: int,
    ) -> None:
        self.swarm, self.neighbours, self.rng = swarm, neighbours, rng
        self._rules = _rules(swarm)
        passive, resting = np.zeros(len(state), np.int32), np.flatnonzero(state == 0)
        passive[: len(resting)] = resting
        sheets, newest = timed_kernels.empty_calendar(len(state))
        self._bees = Bees(
            clock=np.array([time], np.int64),
            state=state,
            counts=np.bincount(state, minlength=1 + swarm.k * COPIES),
            passive=passive,
            choice=np.zeros(len(state), np.uint8),
            sheets=sheets,
            newest=newest,
            stops_at=np.zeros(len(state), np.int64),
        )
        # The calendar is made at the next step, so that building a swarm needs no compiler.
        self._filed, self._redraw = False, True

    def put_dances_under_way(self) -> None:
        """For LES: give each dancer the remainder of a dance, as in a swarm that has settled."""
        state = self._bees.state
        sites = sites_of(state[state > 0]).astype(np.int64) - 1
        remainders = np.minimum(draw_remainders(self.swarm, sites, self.rng), timed_kernels.FOREVER)
        self._bees.stops_at[state > 0] = self.time + remainders + 1
        self._redraw = False

    @property
    def time(self) -> int:
        return int(self._bees.clock[0])

    def counts(self) -> Ints:
        counts = self._bees.counts
        return np.add.reduceat(counts, [0, *range(1, len(counts), COPIES)])

    def sites(self) -> NDArray[np.uint8]:
        state = self._bees.state
        return sites_of(state if self._seats is None else state[self._seats[0]])

    def steer(self, swarm: Swarm) -> bool:
        """Take up `swarm` and return True, unless it needs bees that are made anew."""
        if swarm.rule is not None:
            return False
        if impressions(swarm) not in (0, impressions(self.swarm)):
            return False  # The copies were chosen for another σ, or drifted unseen with none.
        old, new = self._rules, _rules(swarm)
        if old.les != new.les or not (new.les or np.array_equal(old.scale, new.scale)):
            self._filed, self._redraw = False, True
        self.swarm, self._rules = swarm, new
        return True

    def run(self, until: int, hop: float) -> Iterator[int]:
        """Go on to the time `until`, and yield the time after each slice."""
        if not self._filed:
            call(timed_kernels.file_dancers, self.rng, self._bees, self._rules, self._redraw)
            self._filed = True
        if hop and self._seats is None:
            self._seats = np.tile(np.arange(len(self._bees.state), dtype=np.int32), (2, 1))
        arguments = self._bees, self.neighbours, self._rules, until, self._seats, hop
        while self.time < until:
            call(timed_kernels.advance, self.rng, *arguments)
            yield self.time
