"""All that a phone or the projector is told while a game is on, as plain data."""

from dataclasses import asdict
from typing import Any

from ..plots.style import COLOURS
from .room import Room
from .rules import Game


def _clock(room: Room, game: Game) -> dict[str, Any]:
    return {
        "phase": "play", "game": game.setup.number, "variant": game.setup.variant,
        "round": game.round, "rounds": game.setup.rounds, "paused": room.paused,
        "seconds": room.options.seconds, "left": round(room.seconds_left, 2),
    }  # fmt: skip


def phone(room: Room, player: int) -> dict[str, Any]:
    """Only her own bee: no quality, no tally, no news of a flood, and none even at the end."""
    game, screen = room.game, {"player": player}
    if game is None:
        return screen | {"phase": "lobby"}
    if game.over:
        return screen | {"phase": "over"}
    if not (seat := game.seats.get(player)):
        return screen | {"phase": "waiting"}
    bee, site, last = seat.bee, game.sites[seat.bee], None
    if game.round > seat.round:
        last = {"choice": game.played[-1].choices[bee], "own": game.played[-1].answered[bee]}
    return screen | _clock(room, game) | {
        "site": site, "colour": COLOURS[site], "impression": game.impressions[bee], "last": last,
        "options": game.options(bee), "chosen": game.answers.get(bee),
    }  # fmt: skip


def projector(room: Room) -> dict[str, Any]:
    """The class watches it, so the qualities are left to the debrief."""
    screen: dict[str, Any] = {
        "phase": "debrief" if room.game else "lobby",
        "game": room.game and room.game.setup.number,
        "options": asdict(room.options),
        "joined": len(room.players.joined),
        "connected": len(room.connected),
        "size": room.swarm_size,
        "finished": [game.setup.number for game in room.finished],
        "crowded": room.players.crowded,
        "trouble": room.trouble,
    }
    if not (game := room.playing):
        return screen
    screen |= _clock(room, game) | {
        "size": game.setup.bees,
        "people": len(game.seats),
        "answered": len(game.answers),
        "waiting": len(room.connected - game.seats.keys()),
        "flood": game.flood and game.flood.round,
        "can_flood": game.can_flood,
        "dancing": sum(map(bool, game.sites)),
    }
    return screen if room.options.hidden else screen | _tally(game)


def _tally(game: Game) -> dict[str, Any]:
    """Where each bee is, and whom the searchers followed; -1 stands for exploring."""
    guides: dict[int, int] = {}
    misses: dict[int, int] = {}
    for last in game.played[-1:]:
        for bee, (choice, guide) in enumerate(zip(last.choices, last.guides, strict=True)):
            if choice in ("explore", "follow"):
                (guides if last.sites[bee] else misses)[bee] = -1 if guide is None else guide
    return {"states": game.sites, "guides": guides, "misses": misses}
