"""Every choice as CSV. This is a stored format; see `docs/game.md`."""

import csv
import io
from collections.abc import Iterable, Iterator

import pandas as pd

from swarm_core.measures.choices import Played, by_game

from ..data.choices import COLUMNS, VERSION
from .rules import Game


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


def estimates(game: Game) -> Played:
    """What `fit_choices` makes of the game's rows, so that the CSV gives the debrief's numbers."""
    return by_game(pd.DataFrame(_rows(game), columns=COLUMNS))[game.setup.number]


def choices_csv(games: Iterable[Game]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for game in games:
        writer.writerows(_rows(game))
    return text.getvalue()
