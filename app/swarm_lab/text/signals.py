"""What is said of a swarm with stop signals."""

import numpy as np

import swarm_core as sc
from swarm_core.model.rules import search_rates

from ..models.signals import Landscape, Runs
from .names import called
from .verdict import percent


def strength(beta: float) -> str:
    return np.format_float_positional(beta, 3, fractional=False, trim="-")


def _leaders(point: sc.FixedPoint) -> np.ndarray:
    dancing = point.fractions[1:]
    return np.flatnonzero(dancing > dancing.max() - 1e-4) + 1


def outcomes(here: Landscape) -> str:
    """Where an infinite swarm can come to rest."""
    stable = [point for point in here.points if point.stable]
    if not stable:
        return "No outcome is stable."
    if len(stable) > 1:
        if any(len(_leaders(point)) > 1 for point in stable):
            return f"{len(stable)} outcomes are stable, and in some no site leads."
        if np.ptp(here.swarm.qualities) == 0:
            return f"The deadlock breaks: {len(stable)} outcomes are stable."
        return f"{len(stable)} outcomes are stable, so an early lead can last."
    share, leaders = stable[0].fractions[1:].max(), _leaders(stable[0])
    if share < 1e-9:
        return "In the long run nobody dances."
    if len(leaders) > 1:
        return (
            f"Deadlock: a huge swarm settles at {percent(share)} for each of {len(leaders)} sites."
        )
    return f"A huge swarm settles with {percent(share)} for {called(here.swarm, leaders[0])}."


def tally(found: Runs) -> str:
    """How the runs stand at their end."""
    count, decided = len(found.winners), np.count_nonzero(found.winners)
    when = f"at step {found.times[-1]:,}"
    if count == 1:
        site = found.winners[0]
        winner = f"{called(found.swarm, site)} clearly ahead" if site else "no clear winner"
        return f"The run of {found.swarm.n:,} bees has {winner} {when}."
    verb = "has" if decided == 1 else "have"
    runs = f"{decided} of {count} runs of {found.swarm.n:,} bees"
    return f"At step {found.times[-1]:,}, {runs} {verb} a clear winner."


def headline(here: Landscape, found: Runs | None, scattered: bool) -> str:
    """`scattered`: whether every site has dancers at the start."""
    if found and not found.shares[..., 1:].any():
        return f"Nobody dances at any recorded step up to {found.times[-1]:,}."
    said, swarm = outcomes(here), here.swarm
    if not (scattered or swarm.own_rule) and not search_rates(swarm).all():
        said = f"If every site had dancers: {said[0].lower()}{said[1:]}"
    return f"{said}\n{tally(found)}" if found else said


def winners(found: Runs) -> str:
    """How many runs each site has won."""
    counts = np.bincount(found.winners)
    parts = [
        f"{called(found.swarm, site)}: {count}"
        for site, count in enumerate(counts)
        if site and count
    ]
    parts += [f"no clear winner: {counts[0]}"] * bool(counts[0])
    return f"Runs won by {', '.join(parts)}." if counts[1:].any() else "No run has a clear winner."


def threshold(critical: float | None, beta: float, top: float) -> str:
    """Where the fork is, for two equal sites."""
    if critical is None:
        return ""
    if np.isinf(critical):
        return "With so little copying, no β breaks the deadlock."
    if critical == 0:
        return "With no searching, any β above 0 breaks the deadlock."
    side = "past" if beta > critical else "short of"
    return f"β is {side} the fork at β* = {strength(critical)}" + (
        ", which is off the axis." if critical > top else "."
    )
