"""A class's own λ and μ, from the choices that people made in the game."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support import checks as check
from .._support.checks import Floats
from ..model.rules import stop_rates
from ..model.swarm import Swarm
from .intervals import LIKELIHOOD_FALL, proportion
from .tables import with_columns

if TYPE_CHECKING:
    import pandas as pd

#: Those of the game's CSV that the estimates read.
COLUMNS = ("game", "variant", "by", "site", "quality", "best_quality", "choice")
#: What a passive bee may choose, and what a dancer may.
OPTIONS = ("explore", "follow"), ("dance", "stop")
#: No estimate rests on fewer choices than this.
FEWEST = 20
#: μ compares sites, so this many choices must lie away from the site at which most were made.
FEWEST_ELSEWHERE = 5
_MUS = np.linspace(0, 1, 501)


@dataclass(frozen=True)
class Estimate:
    """A value and an interval that covers the truth in 95% of games, and more near 0 and 1."""

    value: float
    low: float
    high: float
    choices: int


@dataclass(frozen=True)
class Unknown:
    reason: str


@dataclass(frozen=True)
class Dances:
    """How people chose at one site, while it and the best site had the given qualities."""

    site: int
    quality: float
    best_quality: float
    stops: int
    choices: int


@dataclass(frozen=True)
class Played:
    """What people's choices in one game show."""

    lam: Estimate | Unknown
    mu: Estimate | Unknown
    dances: list[Dances]


def fit_choices(choices: "pd.DataFrame") -> "pd.DataFrame":
    """Each game's λ and μ, with the columns game, parameter, estimate, low95 and high95.

    `choices` is the game's CSV, as `swarm_lab.read_choices` reads it. Only people's choices count.
    Where they are too few to tell, the estimate is NaN and the interval is 0 to 1.
    """
    import pandas as pd

    rows = [
        (game, name, *((x.value, x.low, x.high) if isinstance(x, Estimate) else (np.nan, 0.0, 1.0)))
        for game, played in by_game(choices).items()
        for name, x in (("lam", played.lam), ("mu", played.mu))
    ]
    return pd.DataFrame(rows, columns=["game", "parameter", "estimate", "low95", "high95"])


def by_game(choices: "pd.DataFrame") -> dict[Any, Played]:
    """`fit_choices`, with how many choices each estimate rests on, or why there is none."""
    table = with_columns("choices", choices, COLUMNS, "swarm_lab.read_choices")
    games: dict[Any, Counter] = {}
    alone = set()
    columns = (table[name].tolist() for name in COLUMNS)
    for game, variant, by, site, quality, best, choice in zip(*columns, strict=True):
        if game not in games:
            games[game] = Counter()
        if variant == "alone":
            alone.add(game)
        if by == "person":
            check.choice(f"a choice at site {site}", choice, OPTIONS[bool(site)])
            games[game][(site, quality, best) if site else None, choice] += 1
    return {game: _played(made, game in alone) for game, made in games.items()}


def _played(made: Counter, alone: bool) -> Played:
    seen = [
        Dances(*place, made[place, "stop"], made[place, "stop"] + made[place, "dance"])  # type: ignore[call-arg]
        for place in dict.fromkeys(place for place, _ in made if place)
    ]
    follows = made[None, "follow"]
    # Alone, the rules fix λ.
    lam = Estimate(0.0, 0.0, 0.0, 0) if alone else share(follows, follows + made[None, "explore"])
    return Played(lam, fitted_mu(seen), seen)


def _too_few(made: int, between: str) -> Unknown:
    return Unknown(f"too few choices of {between} ({made}; it takes {FEWEST})")


def share(follows: int, choices: int) -> Estimate | Unknown:
    """λ is the share of passive players' choices that were to follow."""
    if choices < FEWEST:
        return _too_few(choices, "Explore or Follow")
    value, low, high = map(float, proportion(follows, choices))
    return Estimate(value, low, high, choices)


def fitted_mu(seen: list[Dances]) -> Estimate | Unknown:
    """Fit the model's chance to stop, with q0 free, and give the profile likelihood's interval.

    A flood changes K, which no player can know, so q0 is free before it and again after it.
    """
    choices = sum(each.choices for each in seen)
    if choices < FEWEST:
        return _too_few(choices, "Keep dancing or Stop")
    spells = [
        [each for each in seen if each.best_quality == best]
        for best in dict.fromkeys(each.best_quality for each in seen)
    ]
    elsewhere = choices - sum(max(each.choices for each in spell) for spell in spells)
    if elsewhere < FEWEST_ELSEWHERE:
        return Unknown("too few choices at a second site")
    stops = sum(each.stops for each in seen)
    if stops in (0, choices):
        return Unknown("nobody ever " + ("kept dancing" if stops else "chose to stop"))
    profile = np.sum([_profile(spell) for spell in spells], axis=0)
    if np.ptp(profile) < 1e-6:
        return Unknown("people's choices fit every value equally well")
    inside = np.flatnonzero(profile.max() - profile <= LIKELIHOOD_FALL)
    low, high = _MUS[max(inside[0] - 1, 0)], _MUS[min(inside[-1] + 1, len(_MUS) - 1)]
    return Estimate(float(_MUS[profile.argmax()]), float(low), float(high), choices)


def _profile(spell: list[Dances]) -> Floats:
    """For each μ, the log-likelihood at the best q0. It is concave in q0, so bisect its slope."""
    from scipy.special import xlog1py, xlogy

    qualities = [*(each.quality for each in spell), spell[0].best_quality]
    sites = Swarm(qualities=qualities, discovery=0, q0=1e-9)
    shape = stop_rates(sites, _MUS)[:, :-1] / sites.q0
    stops = np.array([each.stops for each in spell])
    stays = np.array([each.choices for each in spell]) - stops

    def rates(q0: Floats) -> Floats:
        return np.minimum(q0 * shape, 1 - 1e-12)

    low, high = np.zeros((len(_MUS), 1)), np.full((len(_MUS), 1), max(qualities))
    for _ in range(36):
        q0 = (low + high) / 2
        r = rates(q0)
        slope = stops * (q0 * shape < 1) - stays * r / (1 - r)  # Times q0.
        rising = slope.sum(axis=1, keepdims=True) > 0
        low, high = np.where(rising, q0, low), np.where(rising, high, q0)
    r = rates((low + high) / 2)
    return (xlogy(stops, r) + xlog1py(stays, -r)).sum(axis=1)
