"""The game's sites, which its file records only as far as bees went to them.

Dances must be short for a swarm to decide within 30 rounds.
"""

import pandas as pd

QUALITIES, Q0, DISCOVERY = (2.0, 4.0, 6.0, 10.0), 1.5, 0.2


def last_qualities(game: pd.DataFrame) -> tuple[float, ...] | None:
    """Each site's quality at the end of a game, or None if its choices cannot tell them all."""
    best, sites = max(QUALITIES), range(1, len(QUALITIES) + 1)
    now = {quality: quality for quality in QUALITIES}
    if game["best_quality"].min() < best:  # A flood has left the best site the least there is.
        now[best] = now[Q0] = Q0
    seen = game[game["site"] > 0].groupby("site")["quality"].min().map(now).to_dict()
    unseen = set(now.values()) - set(seen.values())
    found = [seen.get(site, min(unseen, default=0)) for site in sites]
    return tuple(found) if set(found) == set(now.values()) else None
