"""Who has joined, and the limits that keep one phone from crowding out the others."""

import hashlib
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..runtime.sockets import MOST_STAYING

MAX_BEES = 500
MAX_PLAYERS = min(MAX_BEES, MOST_STAYING)
#: From one address, unless the teacher says that the class shares one.
MAX_PER_ADDRESS = 8
#: A locked phone drops its connection, and still counts as joined for this long.
AWAY_SECONDS = 600
MAX_MESSAGE_BYTES = 256
#: Messages on one connection, and connections from one address: at once, and then in each second.
BURST, RATE = 30, 10


class Allowance:
    """A token bucket."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._left, self._at = clock, float(BURST), clock()

    def spend(self) -> bool:
        now = self._clock()
        self._left, self._at = min(BURST, self._left + RATE * (now - self._at)), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Refused(Exception):
    """Its argument is "full", "crowded" or "hasty"."""


@dataclass
class _Guest:
    address: str | None
    left: float | None = None


class Players:
    """An address of None is the teacher's own machine, which only `MAX_PLAYERS` limits."""

    def __init__(self, numbers: dict[str, int], clock: Callable[[], float] = time.monotonic):
        self._numbers, self._clock = numbers, clock
        self._guests: dict[int, _Guest] = {}
        self._knocks: dict[str, Allowance] = {}
        #: Whether many phones may share an address, as they do behind some routers.
        self.shared = False
        #: Whether a phone has been turned away for sharing one.
        self.crowded = False

    @property
    def joined(self) -> list[int]:
        """Those who are connected, and those whose phones were locked a short while ago."""
        self._forget()
        return sorted(self._guests)

    def expect(self, players: Iterable[int]) -> None:
        """After a restart, these count as locked phones until they come back."""
        self._guests |= {player: _Guest(None, self._clock()) for player in players}

    def _forget(self) -> None:
        since = self._clock() - AWAY_SECONDS
        self._guests = {p: g for p, g in self._guests.items() if g.left is None or g.left > since}

    def knock(self, address: str | None) -> None:
        if address is None or self.shared:
            return
        if not self._knocks.setdefault(address, Allowance(self._clock)).spend():
            raise Refused("hasty")

    def enter(self, token: str, address: str | None, has_bee: Callable[[int], bool]) -> int:
        """The number of the token's player. One who has a bee in the game always gets back in."""
        digest = hashlib.sha256(token.encode()).hexdigest()[:32]
        player = self._numbers.get(digest, len(self._numbers) + 1)
        self._forget()
        if player not in self._guests and not has_bee(player):
            self._make_room(address, has_bee)
        self._numbers[digest], self._guests[player] = player, _Guest(address)
        return player

    def _make_room(self, address: str | None, has_bee: Callable[[int], bool]) -> None:
        if address is not None and not self.shared:
            same = sum(guest.address == address for guest in self._guests.values())
            if same >= MAX_PER_ADDRESS:
                self.crowded = True
                raise Refused("crowded")
        if len(self._guests) >= MAX_PLAYERS:
            away = [(g.left, p) for p, g in self._guests.items() if g.left and not has_bee(p)]
            if not away:
                raise Refused("full")
            del self._guests[min(away)[1]]

    def leave(self, player: int) -> None:
        self._guests[player].left = self._clock()
