"""The room: its players, the teacher's controls and the clock. It knows nothing of the web."""

import asyncio
import reprlib
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from .players import AWAY_SECONDS, MAX_BEES, Players
from .rules import VARIANTS, Game, Setup, shuffled
from .store import Store

#: Each number that the teacher sets: its name on screen, and its limits.
RANGES = {
    "bees": ("Bees in the swarm", 10, MAX_BEES),
    "rounds": ("Rounds", 5, 60),
    "seconds": ("Seconds in a round", 1, 60),
}

#: How soon a failed save is tried again, and the list of those who have joined is saved.
SAVE_SECONDS = 1.0


@dataclass(frozen=True)
class Options:
    variant: str = "listening"
    bees: int = 30
    rounds: int = 30
    seconds: int = 6
    hidden: bool = False

    def __post_init__(self) -> None:
        if self.variant not in tuple(VARIANTS):
            wanted = ", ".join(VARIANTS)
            raise ValueError(
                f"The variant must be one of {wanted}, not {reprlib.repr(self.variant)}"
            )
        if not isinstance(self.hidden, bool):
            raise ValueError(f"Hide the tally must be on or off, not {reprlib.repr(self.hidden)}")
        for key, (label, low, high) in RANGES.items():
            value = getattr(self, key)
            if type(value) is not int or not low <= value <= high:
                wanted = f"a whole number from {low} to {high}"
                raise ValueError(f"{label} must be {wanted}, not {reprlib.repr(value)}")


class Room:
    """`game` is the one in play or in its debrief, and None in the lobby."""

    def __init__(self, store: Store, rng: np.random.Generator | None = None) -> None:
        self.store, self._rng = store, rng or np.random.default_rng()
        self.players = Players(store.players)
        if time.time() - store.used < AWAY_SECONDS:
            self.players.expect(store.joined)
        self.connected: set[int] = set()
        self.options, self.game = Options(), None
        kept = dict(store.options)
        self.players.shared, lobby = bool(kept.pop("shared", False)), kept.pop("lobby", False)
        with suppress(TypeError, ValueError):
            self.options = Options(**kept)
        if store.games and not (lobby and store.games[-1].over):
            self.game = store.games[-1]
        #: Why the last save failed, if it did.
        self.trouble = ""
        #: Called after a change that every screen must show.
        self.on_change: Callable[[], None] = lambda: None
        self._timer: asyncio.TimerHandle | None = None
        self._saving: asyncio.TimerHandle | None = None
        self._left = float(self.options.seconds)  # As of `_since`.
        self._since = 0.0

    @property
    def playing(self) -> Game | None:
        return self.game if self.game and not self.game.over else None

    @property
    def finished(self) -> list[Game]:
        """The games that have a debrief."""
        return [game for game in self.store.games if game.over and game.played]

    @property
    def paused(self) -> bool:
        """A game that is read from disk is paused, so that the phones have time to come back."""
        return self._timer is None

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._left - (0 if self.paused else time.monotonic() - self._since))

    @property
    def swarm_size(self) -> int:
        """Of the next game: it grows to hold everyone who has joined."""
        return min(max(self.options.bees, len(self.players.joined)), MAX_BEES)

    def join(self, token: str, address: str | None) -> int:
        game = self.playing
        player = self.players.enter(token, address, lambda p: bool(game and p in game.seats))
        self.connected.add(player)
        if game:
            game.seat(player)
        self._save()
        self._save_soon()
        return player

    def leave(self, player: int) -> None:
        self.connected.discard(player)
        self.players.leave(player)
        self._save_soon()

    def choose(self, player: int, number: Any, round: Any, choice: Any) -> bool:
        game = self.playing
        if not game or type(number) is not int or type(round) is not int:
            return False
        return number == game.setup.number and game.choose(player, round, choice)

    def set(self, **values: Any) -> None:
        """The seconds act at once; the variant, bees and rounds from the next game."""
        before, self.options = self.options, replace(self.options, **values)
        if self.options.seconds != before.seconds:
            self._wind(self.options.seconds, running=not self.paused)
        self._changed(sitting=True)

    def share_addresses(self) -> None:
        self.players.shared, self.players.crowded = True, False
        self._changed(sitting=True)

    def start(self) -> None:
        if self.game:
            return
        number, options = self.store.next_number(), self.options
        setup = Setup(number, options.variant, self.swarm_size, options.rounds, shuffled(self._rng))
        self.game = Game(setup, self._rng)
        self.store.games.append(self.game)
        for player in self.players.joined:  # Locked phones too, or latecomers would get their bees.
            self.game.seat(player)
        self._wind(options.seconds, running=True)
        self._changed(sitting=True)

    def pause(self, paused: bool = True) -> None:
        self._wind(self.seconds_left, running=not paused)
        self._changed()

    def next_round(self) -> None:
        if self.playing:
            self.playing.advance()
            self._wind(self.options.seconds, running=not self.paused)
            self._changed()

    def flood(self) -> None:
        if self.playing:
            self.playing.start_flood()
            self._changed()

    def end(self) -> None:
        """End early, after the open round if anyone has chosen in it.

        A game with no finished round has no debrief, and goes back to the lobby.
        """
        if game := self.playing:
            if game.answers:
                game.advance()
            game.end()
            self.game = game if game.played else None
            self._wind(self.options.seconds, running=False)
            self._changed(sitting=True)

    def new_game(self) -> None:
        if self.playing:
            self.playing.end()
        self.game = None
        self._wind(self.options.seconds, running=False)
        self._changed(sitting=True)

    def _wind(self, seconds: float, running: bool) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._left, self._since = None, seconds, time.monotonic()
        if running and self.playing:
            self._timer = asyncio.get_running_loop().call_later(seconds, self.next_round)

    def _changed(self, sitting: bool = False) -> None:
        self._save(durable=True, sitting=sitting)  # First, so nobody sees what could yet be lost.
        self.on_change()

    def save(self) -> None:
        """Write all that is not yet on disk. If that fails, `trouble` says why."""
        self._save(durable=True, sitting=True)

    def _save_soon(self) -> None:
        with suppress(RuntimeError):  # After Ctrl-C no loop runs, and the command tries again.
            self._saving = self._saving or asyncio.get_running_loop().call_later(
                SAVE_SECONDS, self._catch_up
            )

    def _catch_up(self) -> None:
        self._saving, before = None, self.trouble
        self.save()
        if self.trouble != before:
            self.on_change()

    def _save(self, durable: bool = False, sitting: bool = False) -> None:
        """A full disk must not stop the class, so the game goes on and the projector says so."""
        try:
            self.store.save(durable)
            if sitting or self.trouble:
                state = {"shared": self.players.shared, "lobby": self.game is None}
                self.store.options = asdict(self.options) | state
                self.store.joined = self.players.joined
                self.store.save_sitting()
            self.trouble = ""
        except OSError as error:
            self.trouble = (
                f"The game is not being saved in {self.store.folder}: {error.strerror or error}. "
                "Nothing is lost if you mend that while the server runs."
            )
            self._save_soon()
