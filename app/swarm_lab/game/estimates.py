"""The class's own λ and μ, from the choices that people made."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, chdtri, xlog1py, xlogy

from .rules import Game

LEVEL = 0.95
#: No estimate rests on fewer choices than this.
FEWEST = 20
#: μ compares sites, so this many choices must lie away from the site at which most were made.
FEWEST_ELSEWHERE = 5
#: How far twice the log-likelihood may fall within the interval for μ.
_FALL = chdtri(1, 1 - LEVEL)
_MUS = np.linspace(0, 1, 501)


@dataclass(frozen=True)
class Estimate:
    """A value and an interval that covers the truth in `LEVEL` of games, and more near 0 and 1."""

    value: float
    low: float
    high: float
    choices: int


@dataclass(frozen=True)
class Unknown:
    reason: str


@dataclass(frozen=True)
class Dances:
    """How people chose at one site, while the sites had the given qualities."""

    qualities: tuple[float, ...]
    site: int
    stops: int
    choices: int


def _by_people(game: Game) -> Iterator[tuple[int, int, str]]:
    """The round, the site and the choice."""
    sites = (0,) * game.setup.bees
    for number, played in enumerate(game.played, 1):
        for site, choice, answered in zip(sites, played.choices, played.answered, strict=True):
            if answered:
                yield number, site, choice
        sites = played.sites


def dances(game: Game) -> list[Dances]:
    qualities = [game.qualities(number) for number in range(game.round)]
    made = Counter((qualities[n], site, choice) for n, site, choice in _by_people(game) if site)
    return [
        Dances(*place, made[*place, "stop"], made[*place, "stop"] + made[*place, "dance"])
        for place in dict.fromkeys(key[:2] for key in made)
    ]


def _too_few(made: int, between: str) -> Unknown:
    return Unknown(f"too few choices of {between} ({made}; it takes {FEWEST})")


def class_lam(game: Game) -> Estimate | Unknown:
    """The share of passive players' choices that were to follow."""
    if game.setup.variant == "alone":
        return Estimate(0.0, 0.0, 0.0, 0)  # The rules fix it.
    made = Counter(choice for _, site, choice in _by_people(game) if not site)
    return share(made["follow"], made.total())


def share(follows: int, choices: int) -> Estimate | Unknown:
    """With Clopper and Pearson's interval, which holds its level at 0 and 1 too."""
    if choices < FEWEST:
        return _too_few(choices, "Explore or Follow")
    tail, others = (1 - LEVEL) / 2, choices - follows
    low = betaincinv(follows, others + 1, tail) if follows else 0
    high = betaincinv(follows + 1, others, 1 - tail) if others else 1
    return Estimate(follows / choices, float(low), float(high), choices)


def class_mu(game: Game) -> Estimate | Unknown:
    return fitted_mu(dances(game))


def fitted_mu(seen: list[Dances]) -> Estimate | Unknown:
    """Fit the chance to stop, r = c [μ/K + (1−μ)/q], with an interval from the profile likelihood.

    A flood changes K, which no player can know, so c is free before it and again after it.
    """
    choices = sum(each.choices for each in seen)
    if choices < FEWEST:
        return _too_few(choices, "Keep dancing or Stop")
    spells = [
        [each for each in seen if each.qualities == qualities]
        for qualities in dict.fromkeys(each.qualities for each in seen)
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
    inside = np.flatnonzero(2 * (profile.max() - profile) <= _FALL)
    low, high = _MUS[max(inside[0] - 1, 0)], _MUS[min(inside[-1] + 1, len(_MUS) - 1)]
    return Estimate(float(_MUS[profile.argmax()]), float(low), float(high), choices)


def _profile(spell: list[Dances]) -> np.ndarray:
    """For each μ, the log-likelihood at the best c. It is concave in c, so bisect its slope."""
    qualities = spell[0].qualities
    quality = np.array([qualities[each.site - 1] for each in spell])
    stops = np.array([each.stops for each in spell])
    stays = np.array([each.choices for each in spell]) - stops
    shape = _MUS[:, None] / max(qualities) + (1 - _MUS[:, None]) / quality

    def rates(c: np.ndarray) -> np.ndarray:
        return np.minimum(c * shape, 1 - 1e-12)

    low, high = np.zeros((len(_MUS), 1)), np.full((len(_MUS), 1), max(qualities))
    for _ in range(36):
        c = (low + high) / 2
        r = rates(c)
        slope = stops * (c * shape < 1) - stays * r / (1 - r)  # Times c.
        rising = slope.sum(axis=1, keepdims=True) > 0
        low, high = np.where(rising, c, low), np.where(rising, high, c)
    r = rates((low + high) / 2)
    return (xlogy(stops, r) + xlog1py(stays, -r)).sum(axis=1)
