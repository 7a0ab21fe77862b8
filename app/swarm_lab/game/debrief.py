"""What the class is shown after a game: its race beside the model's, and its own λ and μ."""

from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from bokeh.palettes import Cividis256
from contourpy import contour_generator

import swarm_core as sc
from swarm_core.measures.choices import Estimate

from ..state.links import write_link
from ..state.settings import Settings
from .rules import DISCOVERY, Q0, QUALITIES, Game
from .table import estimates

RUNS = 1000
#: The band holds this share of the model's runs at each round.
BAND = 0.9
_BANDS = 10


def model_runs(game: Game, runs: int = RUNS, seed: int = 1) -> np.ndarray:
    """Counts of robots alone in the same game, flood and all, shape (runs, rounds + 1, k+1)."""
    rng, rounds = np.random.default_rng(seed), len(game.played)
    dry = min(game.flood.round - 1, rounds) if game.flood else rounds
    before = sc.simulate(game.swarm(1), dry, runs, rng, progress=False).counts
    if dry == rounds:
        return before
    swarm = game.swarm(rounds)
    after = [sc.simulate(swarm, rounds - dry, 1, rng, c[-1] / swarm.n).counts[0] for c in before]
    return np.concatenate([before, np.array(after)[:, 1:]], axis=1)


@dataclass(frozen=True)
class Verdict:
    headline: str
    detail: str
    #: In a few words, for the list of games.
    outcome: str


_AGREEMENT = "Agreement takes over twice any rival, with over 20% of the bees dancing."


def verdict(counts: np.ndarray, qualities: tuple[float, ...]) -> Verdict:
    if not (site := int(sc.winner(counts))):
        return Verdict("No site was in the lead at the end", "", "No leader")
    best = qualities[site - 1] == max(qualities)
    which = f"Site {site}, {'the best' if best else 'not the best'}"
    bees = f"It had {counts[site]} of the {counts.sum()} bees"
    if sc.winner(counts, "strong"):
        outcome = "Agreed on the best" if best else "Agreed on a worse site"
        return Verdict(f"The swarm agreed on {which}", f"{bees}, over twice any rival.", outcome)
    return Verdict(f"No agreement: the leader was {which}", f"{bees}. {_AGREEMENT}", "No agreement")


def _chance(wins: int, runs: int) -> str:
    return (
        "under 1%"
        if wins < runs / 100
        else "over 99%"
        if wins > 0.99 * runs
        else f"{wins / runs:.0%}"
    )


def dashboard_link(game: Game, lam: float | None, mu: float | None) -> str:
    """The dashboard with the last round's sites. An unknown value is left at the robots'."""
    swarm = game.swarm(len(game.played))
    settings = Settings(
        lam=swarm.lam if lam is None else round(lam, 2),
        mu=swarm.mu if mu is None else round(mu, 2),
        n=swarm.n, qualities=swarm.qualities, discovery=DISCOVERY, q0=Q0,
        horizon=max(len(game.played), 10),
    )  # fmt: skip
    return f"/?{write_link(settings)}"


@lru_cache(maxsize=64)
def debrief(game: Game) -> dict[str, Any]:
    """Of a game that is over and has at least one round."""
    rounds, counts, runs = len(game.played), game.counts(), model_runs(game)
    first, final = game.qualities(1), game.qualities(rounds)
    # A flood that was announced in the round that the teacher cut short changed no choice.
    flood = game.flood.round if game.flood and game.flood.round <= rounds + 1 else None
    best = int(np.argmax(final)) + 1
    low, high = np.quantile(runs, [(1 - BAND) / 2, (1 + BAND) / 2], axis=0, method="nearest")
    mean = runs.mean(axis=0).round(1)
    wins = int((sc.winner(runs[:, -1], "strong") == best).sum())
    played = estimates(game)
    lam, mu, seen = played.lam, played.mu, played.dances
    values = [each.value if isinstance(each, Estimate) else None for each in (lam, mu)]
    sites = [
        {
            "quality": first[site - 1], "final": final[site - 1], "best": site == best,
            "race": counts[:, site].tolist(), "mean": mean[:, site].tolist(),
            "low": low[:, site].tolist(), "high": high[:, site].tolist(),
            "stops": sum(each.stops for each in seen if each.site == site),
            "choices": sum(each.choices for each in seen if each.site == site),
        }
        for site in range(1, len(first) + 1)
    ]  # fmt: skip
    return asdict(verdict(counts[-1], final)) | {
        "game": game.setup.number, "variant": game.setup.variant, "bees": game.setup.bees,
        "rounds": rounds, "flood": flood,
        "chance": _chance(wins, len(runs)), "sites": sites, "lam": asdict(lam), "mu": asdict(mu),
        "robots": [game.swarm(1).lam, game.swarm(1).mu], "link": dashboard_link(game, *values),
    }  # fmt: skip


@cache
def phase_bands() -> list[dict[str, str]]:
    """The phase diagram of the game's sites, as SVG paths over the unit square of λ and μ.

    Each path covers where Δ is above a further tenth, so they are painted in order.
    """
    grid = np.linspace(0, 1, 101)
    delta = sc.phase_diagram(sc.Swarm(qualities=QUALITIES, discovery=DISCOVERY, q0=Q0), grid, grid)
    generator = contour_generator(grid, grid, delta, fill_type="OuterOffset")
    bands = []
    for band in range(_BANDS):
        outlines = generator.filled(band / _BANDS if band else -1, 2)[0]
        path = "".join(
            "M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in np.asarray(points)) + "Z"
            for points in outlines
        )
        bands.append({"colour": Cividis256[round(255 * band / (_BANDS - 1))], "path": path})
    return bands
