"""Named settings with advice. The page, the lessons and `swarm-lab figures` all read them here."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from .settings import AFRESH, Settings

#: Another seed, or another way to draw it, leaves a scenario's words true. Nothing else may differ.
_HARMLESS = ("seed", "runs", "names", "speed", "zoom", "colour")


@dataclass(frozen=True)
class Scenario:
    """`settings` holds the values that differ from the defaults."""

    title: str
    notice: str
    attempt: str
    settings: Mapping[str, Any]


def _scenario(title: str, notice: str, attempt: str, **settings: Any) -> Scenario:
    return Scenario(title, notice, attempt, MappingProxyType(settings))


_CLOSE_RACE: dict[str, Any] = {"lam": 0.4, "mu": 0.95, "n": 2500, "zoom": "fit", "runs": 20}

SCENARIOS: Mapping[str, Scenario] = MappingProxyType({
    "fig1": _scenario(
        "Fig. 1: the original model",
        "In the long-run plot, the best site pulls away as λ grows.",
        "Switch to the simplified model: fewer bees are passive, but the story is the same.",
        model="les", sigma=0.2, n=200, horizon=1000, runs=10,
    ),
    "fig2": _scenario(
        "Fig. 2: the race over time",
        "All five sites rise together, and then the poorer ones drop out one by one.",
        "Set the runs to 1 to see what a single swarm does.",
        lam=0.8, n=400, runs=250, horizon=5000,
    ),
    "fig3": _scenario(
        "Fig. 3: the long run against λ",
        "The best site is ahead at every λ, but only copying gives it a majority.",
        "Raise μ and watch the lines close up.",
        lam=0.5, n=400, runs=50, horizon=20_000,
    ),
    "fig4": _scenario(
        "Fig. 4: the phase diagram",
        "A clear lead needs both much copying (right) and independent judgement (bottom).",
        "Click in each corner, then colour by relaxation time to see the price of agreement.",
        view="phase",
    ),
    "fig5": _scenario(
        "Fig. 5: fluctuations",
        "The histograms overlap, so a worse site is often ahead. The Gaussians fit well.",
        "Set λ to 0.9 and N to 400: the Gaussian fails, and the exact law does not.",
        **_CLOSE_RACE,
    ),
    "fig6": _scenario(
        "Fig. 6: who leads",
        "Even with 2,500 bees, the best site leads only about half of the time.",
        "Lower N to 400, the paper's other size, then raise it to a million.",
        **_CLOSE_RACE, view="wins",
    ),
    "fig7": _scenario(
        "Fig. 7: patterns on the lattice",
        "Press Play on the lattice: patches form, and the best site slowly takes them over.",
        "Reset with λ at 0.9 and at 0.1, the paper's other two rows.",
        lam=0.99, n=10_000, side=100, horizon=10_000, speed=300,
    ),
    "fig8": _scenario(
        "Fig. 8: space slows the decision",
        "Press Play: the lattice lags behind both the field and the well-mixed swarm.",
        "Make the field noisy, with one bee per cell, and it lags too.",
        lam=0.9, n=10_000, start="random", view="space", space_side=100, field="deterministic",
        horizon=5000, runs=10, speed=500,
    ),
    "fig9": _scenario(
        "Fig. 9: patterns in the field",
        "Press Play: each early dancer seeds a patch, even in an equation with no noise.",
        "Start all passive: a uniform field stays uniform.",
        lam=0.99, start="sparse", view="space", space_side=100, field="deterministic", speed=50,
    ),
    "no_communication": _scenario(
        "No communication",
        "Bees that never copy still favour the best site, but by very little.",
        "Raise λ slowly. When does the best site first hold half of the bees?",
        lam=0.0,
    ),
    "blind_copying": _scenario(
        "Blind copying",
        "Nobody checks quality, so each swarm drifts to some site: the best is as likely as any.",
        "Press New swarm a few times, then lower μ just a little.",
        lam=0.98, mu=1.0, n=100, runs=1, horizon=20_000,
    ),
    "tiny_swarm": _scenario(
        "A tiny swarm",
        "With 20 bees, chance often puts a worse site in front.",
        "Follow Condorcet's curve: how many bees does it take to be right 99 times in 100?",
        lam=0.6, n=20, runs=1, view="wins",
    ),
    "near_tie": _scenario(
        "A near tie",
        "The poor sites drop out quickly, but the two good ones take ages to part.",
        "Raise λ to 0.98: the verdict gets clearer, and slower still.",
        lam=0.9, qualities=(3, 5, 7, 9.9, 10), horizon=20_000,
    ),
    "hard_to_find": _scenario(
        "The best site is hard to find",
        "An easier site leads for a long time, and the best one still wins in the end.",
        "Lower λ to 0.3: with little copying, being easy to find is what counts.",
        lam=0.9, discovery=(0.05, 0.05, 0.05, 0.05, 0.002), n=2500, horizon=20_000,
    ),
    "flood": _scenario(
        "A flood",
        "The best site is spoiled at step 2,000. Its dances end, and the swarm soon moves on.",
        "Raise λ to 0.95. Does a swarm of copiers take much longer to give it up?",
        change_at=2000, then_qualities=(3, 5, 7, 9, 1),
    ),
    "late_find": _scenario(
        "A better home, found late",
        "The best site cannot be found until step 2,000, and the news is slow to spread.",
        "Lower λ to 0, then raise it to 0.95: the more bees copy, the later they switch.",
        discovery=(0.05, 0.05, 0.05, 0.05, 0), change_at=2000, then_discovery=0.05, horizon=10_000,
    ),
    "deadlock": _scenario(
        "Breaking a deadlock",
        "Two equal sites split the dancers, and no run gets a clear winner.",
        "Raise β past the fork: stop signals make each run pick one site.",
        view="signals", qualities=(10, 10), n=10_000, horizon=20_000,
    ),
    "quorum": _scenario(
        "Speed against accuracy",
        "A swarm that leaves at 30% is gone within a few steps, and mostly to a worse site.",
        "Raise the quorum to 70%: how much longer does a good choice take?",
        view="quorum", n=100, quorum=0.3,
    ),
})  # fmt: skip


def current_scenario(settings: Settings) -> str:
    """The name of the scenario that was chosen, for as long as its words are true of the screen."""
    if settings.scenario not in SCENARIOS or settings.rule is not None:
        return ""
    wanted = scenario_settings(settings.scenario)
    holds = all(getattr(settings, key) == wanted[key] for key in wanted if key not in _HARMLESS)
    return settings.scenario if holds else ""


def scenario_settings(name: str) -> dict[str, Any]:
    """Every setting that the scenario fixes; none for the empty name."""
    if name == "":
        return {}
    if not isinstance(name, str) or name not in SCENARIOS:
        raise ValueError(
            f"scenario must be one of {', '.join(SCENARIOS)}, not {reprlib.repr(name)}"
        )
    return AFRESH | dict(SCENARIOS[name].settings) | {"scenario": name}
