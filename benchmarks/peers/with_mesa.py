"""The swarm as a Mesa model: an agent for each bee, who all choose and then all move."""

import math
from bisect import bisect_right
from itertools import accumulate

import mesa
import numpy as np
from mesa.discrete_space import FixedAgent, OrthogonalVonNeumannGrid

from swarm_core import Swarm


class Bee(FixedAgent):
    def __init__(self, model: "Hive") -> None:
        super().__init__(model)
        self.site = self.next_site = 0
        self.dance_left = 0.0

    def choose(self) -> None:
        hive = self.model
        if not self.site:
            self.next_site = self._copy() if hive.random.random() < hive.lam else self._search()
            if self.next_site and hive.les:
                blind = hive.random.random() < hive.mu
                quality = hive.top if blind else hive.qualities[self.next_site - 1]
                self.dance_left = quality * math.exp(hive.random.gauss(0, hive.sigma))
        elif hive.les:
            self.dance_left -= 1
            if self.dance_left < 0:
                self.next_site = 0
        elif hive.random.random() < hive.stop[self.site - 1]:
            self.next_site = 0

    def _copy(self) -> int:
        if self.cell is None:
            return self.random.choice(self.model.bees).site
        return self.cell.neighborhood.select_random_cell().agents[0].site

    def _search(self) -> int:
        luck = self.random.random()
        return next((site for site, top in enumerate(self.model.found, 1) if luck < top), 0)

    def move(self) -> None:
        if self.next_site != self.site:
            self.model.counts[self.site] -= 1
            self.model.counts[self.next_site] += 1
            self.site = self.next_site


class RuledBee(Bee):
    def choose(self) -> None:
        ladder, luck = self.model.ladders[self.site], self.model.random.random()
        if luck < ladder[-1]:
            self.next_site = bisect_right(ladder, luck)


class Hive(mesa.Model):
    """Well mixed, or on a torus if `side` is given. The simplified model here has no σ.

    A rule, for a well-mixed swarm, is asked once in each step and not by each bee.
    """

    def __init__(self, swarm: Swarm, seed: int, side: int = 0) -> None:
        super().__init__(rng=seed)
        self.lam, self.mu, self.sigma = swarm.lam, swarm.mu, swarm.sigma
        self.les, self.qualities = swarm.model == "les", swarm.qualities
        self.top = max(swarm.qualities)
        self.stop = [swarm.q0 * (self.mu / self.top + (1 - self.mu) / q) for q in self.qualities]
        self.found = list(accumulate(np.broadcast_to(swarm.discovery, swarm.k).tolist()))
        self.swarm, kind = swarm, Bee if swarm.rule is None else RuledBee
        self.bees = [kind(self) for _ in range(side * side or swarm.n)]
        self.counts = [len(self.bees)] + [0] * swarm.k
        if side:
            grid = OrthogonalVonNeumannGrid((side, side), torus=True, random=self.random)
            for bee, cell in zip(self.bees, grid.all_cells, strict=True):
                bee.cell = cell

    def step(self) -> None:
        if self.swarm.rule is not None:
            moves = np.array(self.swarm.rule(self.swarm, np.array(self.counts) / len(self.bees)))
            np.fill_diagonal(moves, 0)
            self.ladders = moves.cumsum(axis=1).tolist()
        self.agents.do("choose")
        self.agents.do("move")


def simulate(swarm: Swarm, steps: int, seed: int, side: int = 0) -> np.ndarray:
    """The shares at each step from 0, shape (steps + 1, k+1)."""
    hive = Hive(swarm, seed, side)
    history = [list(hive.counts)]
    for _ in range(steps):
        hive.step()
        history.append(list(hive.counts))
    return np.array(history) / len(hive.bees)
