"""The rules of the game: the simplified model's parallel update, with people for some of the bees.

A game is its `Setup` and the events since, so whoever keeps those can rebuild it with `apply`.
Bees count from 0, rounds from 1 and sites from 1; a bee at site 0 is passive.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import swarm_core as sc
from swarm_core.model.rules import stop_rates

from ..data.game_sites import DISCOVERY, Q0, QUALITIES

#: The lowest quality that the model allows: its stop rate is 1.
FLOODED = Q0
#: An impression is the quality times exp(NOISE z), with z standard normal.
NOISE = 0.15
#: The λ and μ by which robots and silent players move.
VARIANTS = {"alone": (0.0, 0.0), "listening": (0.8, 0.0), "blind": (0.8, 1.0)}


@dataclass(frozen=True)
class Setup:
    number: int
    variant: str
    bees: int
    rounds: int
    qualities: tuple[float, ...]


@dataclass(frozen=True)
class Seat:
    """A player takes over a robot, from `round` to the end of the game."""

    bee: int
    player: int
    round: int


@dataclass(frozen=True)
class Round:
    """What each bee did in a round, and where that left her."""

    choices: tuple[str, ...]
    #: Whether a person made the choice.
    answered: tuple[bool, ...]
    #: The bee that a follower copied.
    guides: tuple[int | None, ...]
    sites: tuple[int, ...]
    impressions: tuple[float | None, ...]


@dataclass(frozen=True)
class Flood:
    """The best site has the quality `FLOODED` from `round` on."""

    round: int


@dataclass(frozen=True)
class End:
    """The teacher ended the game before its last round."""


Event = Seat | Round | Flood | End


def shuffled(rng: np.random.Generator) -> tuple[float, ...]:
    return tuple(rng.permutation(QUALITIES).tolist())


@lru_cache
def _swarm(variant: str, bees: int, qualities: tuple[float, ...]) -> sc.Swarm:
    return sc.Swarm(*VARIANTS[variant], n=bees, qualities=qualities, discovery=DISCOVERY, q0=Q0)


class Game:
    def __init__(self, setup: Setup, rng: np.random.Generator) -> None:
        self.setup, self._rng = setup, rng
        self.events: list[Event] = []
        self.played: list[Round] = []
        self.seats: dict[int, Seat] = {}  # By player.
        self.flood: Flood | None = None
        self.over = False
        #: What people have chosen in the open round, by bee.
        self.answers: dict[int, str] = {}
        self.sites: tuple[int, ...] = (0,) * setup.bees
        self.impressions: tuple[float | None, ...] = (None,) * setup.bees

    @property
    def round(self) -> int:
        """The open round."""
        return len(self.played) + 1

    def qualities(self, round: int) -> tuple[float, ...]:
        first = self.setup.qualities
        if self.flood is None or round < self.flood.round:
            return first
        return tuple(FLOODED if quality == max(first) else quality for quality in first)

    def swarm(self, round: int) -> sc.Swarm:
        """The model that robots follow in a round."""
        return _swarm(self.setup.variant, self.setup.bees, self.qualities(round))

    def counts(self) -> np.ndarray:
        """Bees by state at the start and after each round, shape (rounds played + 1, k+1)."""
        states = [(0,) * self.setup.bees, *(each.sites for each in self.played)]
        return np.array([np.bincount(s, minlength=len(self.setup.qualities) + 1) for s in states])

    def options(self, bee: int) -> tuple[str, ...]:
        if self.sites[bee]:
            return "dance", "stop"
        return ("explore",) if self.setup.variant == "alone" else ("explore", "follow")

    def apply(self, event: Event) -> None:
        self.events.append(event)
        match event:
            case Seat():
                self.seats[event.player] = event
            case Round():
                self.played.append(event)
                self.sites, self.impressions, self.answers = event.sites, event.impressions, {}
                self.over = len(self.played) == self.setup.rounds
            case Flood():
                self.flood = event
            case End():
                self.over, self.answers = True, {}

    def seat(self, player: int) -> Seat | None:
        """The player's bee. A newcomer takes over a robot, a passive one if there is one."""
        if player not in self.seats and not self.over:
            taken = {seat.bee for seat in self.seats.values()}
            if robots := [bee for bee in range(self.setup.bees) if bee not in taken]:
                self.apply(Seat(min(robots, key=lambda b: self.sites[b] > 0), player, self.round))
        return self.seats.get(player)

    def choose(self, player: int, round: int, choice: str) -> bool:
        """Take a player's first valid choice in the open round, and say whether this was it."""
        seat = self.seats.get(player)
        if self.over or seat is None or round != self.round or seat.bee in self.answers:
            return False
        if choice not in self.options(seat.bee):
            return False
        self.answers[seat.bee] = choice
        return True

    @property
    def can_flood(self) -> bool:
        return not self.over and self.flood is None and self.round < self.setup.rounds

    def start_flood(self) -> None:
        """It comes after the open round, in which people have already judged the site dry."""
        if self.can_flood:
            self.apply(Flood(self.round + 1))

    def end(self) -> None:
        if not self.over:
            self.apply(End())

    def advance(self) -> None:
        """Close the open round. Every move reads the swarm as it was, so all act together."""
        if self.over:
            return
        bees = range(self.setup.bees)
        now, then = self.qualities(self.round), self.qualities(self.round + 1)
        swarm = self.swarm(self.round)
        lam, stops = swarm.lam, stop_rates(swarm).tolist()
        choices = tuple(self.answers.get(bee) or self._by_rule(bee, lam, stops) for bee in bees)
        guides, sites, impressions = zip(
            *(self._move(bee, choices[bee], now, then) for bee in bees), strict=True
        )
        answered = tuple(bee in self.answers for bee in bees)
        self.apply(Round(choices, answered, guides, sites, impressions))

    def _by_rule(self, bee: int, lam: float, stops: list[float]) -> str:
        if not (site := self.sites[bee]):
            return "follow" if self._rng.random() < lam else "explore"
        return "stop" if self._rng.random() < stops[site - 1] else "dance"

    def _move(
        self, bee: int, choice: str, now: tuple[float, ...], then: tuple[float, ...]
    ) -> tuple[int | None, int, float | None]:
        """Her guide, her next site and her impression of it."""
        if choice == "explore":
            found = int(self._rng.random() / DISCOVERY) + 1
            if found > len(then):
                return None, 0, None
            return None, found, self._judge(then[found - 1])
        if choice == "follow":
            guide = int(self._rng.integers(self.setup.bees))  # Herself too, so f is n/N.
            site = self.sites[guide]
            sees = site and self.setup.variant != "blind"
            return guide, site, self._judge(then[site - 1]) if sees else None
        if choice == "stop":
            return None, 0, None
        site, impression = self.sites[bee], self.impressions[bee]
        if impression is not None and then[site - 1] != now[site - 1]:
            impression = self._judge(then[site - 1])
        return None, site, impression

    def _judge(self, quality: float) -> float:
        return round(quality * math.exp(NOISE * self._rng.standard_normal()), 1)
