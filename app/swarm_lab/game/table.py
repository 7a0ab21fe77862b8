"""Every choice as CSV. This is a stored format; see `docs/game.md`."""

import csv
import io
from collections.abc import Iterable, Iterator

from .rules import Game

VERSION = 1
COLUMNS = (
    "v", "game", "variant", "round", "bee", "player", "by", "site", "quality", "best_quality",
    "impression", "choice", "next_site",
)  # fmt: skip


def _rows(game: Game) -> Iterator[tuple[object, ...]]:
    setup, seats = game.setup, {seat.bee: seat for seat in game.seats.values()}
    sites: tuple[int, ...] = (0,) * setup.bees
    impressions: tuple[float | None, ...] = (None,) * setup.bees
    for number, played in enumerate(game.played, 1):
        qualities = game.qualities(number)
        for bee, site in enumerate(sites):
            seat = seats.get(bee)
            player = seat.player if seat and seat.round <= number else None
            by = "person" if played.answered[bee] else "silent" if player else "robot"
            yield (
                VERSION, setup.number, setup.variant, number, bee + 1, player, by, site,
                qualities[site - 1] if site else None, max(qualities), impressions[bee],
                played.choices[bee], played.sites[bee],
            )  # fmt: skip
        sites, impressions = played.sites, played.impressions


def choices_csv(games: Iterable[Game]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for game in games:
        writer.writerows(_rows(game))
    return text.getvalue()
