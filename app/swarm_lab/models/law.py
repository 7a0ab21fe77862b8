"""Which of the theory holds for a swarm, given its start, its update and its rule.

The functions that call a rule say so. The others are quick, and may run on the event loop.
"""

import warnings
from dataclasses import replace
from decimal import ROUND_DOWN, Context
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

import swarm_core as sc
from swarm_core.model.moves import moves
from swarm_core.model.rules import search_rates
from swarm_core.theory.validity import highest_q0

#: Up to this `step_gap`, the stationary law gives a site's chance to within about one point.
UNSEEN_GAP = 0.04
#: Past this, it is out by two points or more, and only a simulation can tell.
USABLE_GAP = 0.1

NO_SEARCH = "at λ = 1 nobody searches, so there is no law: the outcome depends on the start"
UNFOUND = "bees start at a site that none can find, so there is no law for what follows"
NO_EXACT_LAW = "a rule has no exact law"


def stable_points(swarm: sc.Swarm) -> list[sc.FixedPoint]:
    """It calls the rule."""
    return [point for point in sc.fixed_points(swarm, progress=False) if point.stable]


def ending(swarm: sc.Swarm, start: str) -> tuple[np.ndarray | None, int]:
    """Where an infinite swarm ends, and its number of stable points. It calls the rule.

    A rule's end is None unless it has just one stable point, and comes to rest from this start.
    """
    if swarm.solvable:
        return sc.fixed_point(swarm, start=start), 1
    if (count := len(stable_points(swarm))) != 1:
        return None, count
    try:
        return sc.fixed_point(swarm, start=start), 1
    except ValueError:
        sc.trajectory(swarm, [1], start)  # A fault in the rule, or in the start, shows here.
        return None, 1


def rule_grid(
    swarm: sc.Swarm, lams: ArrayLike, mus: ArrayLike, quantity: str, start: str
) -> np.ndarray:
    """`phase_diagram` for a rule, which it calls. NaN stands for several stable points, or none.

    Following the start costs ten times as much, so it is done only where a site may be out of
    reach: where all bees begin passive, and none of them takes up its dance.
    """
    # A filter for this module alone, since `catch_warnings` would upset other threads.
    warnings.filterwarnings("ignore", "at .* points the rule", RuntimeWarning, __name__)
    lams, mus = np.asarray(lams), np.asarray(mus)
    values = sc.phase_diagram(swarm, lams, mus, quantity, progress=False)
    for row, column in np.ndindex(values.shape[:2]) if start == "passive" else ():
        here = replace(swarm, lam=lams[column], mu=mus[row])
        begins = moves(here, np.eye(swarm.k + 1)[0], chances=False)[0, 1:]
        if not (begins.all() or np.isnan(values[row, column]).any()):
            cell = sc.phase_diagram(
                here, [here.lam], [here.mu], quantity, start=start, progress=False
            )
            values[row, column] = cell[0, 0]
    return values


def require_every_mu(swarm: sc.Swarm) -> None:
    """Refuse a swarm whose stop rates would pass 1 at μ = 0, and say which q₀ would serve."""
    if swarm.q0 <= (highest := highest_q0(swarm) * (1 + 1e-12)):
        return
    worst = swarm.label(int(np.argmin(swarm.qualities)) + 1, "site")
    most = float(Context(2, ROUND_DOWN).create_decimal(highest))
    raise ValueError(
        f"this plot goes down to μ = 0, where {worst}'s stop rate would pass 1: lower q₀ "
        f"from {swarm.q0:g} to {most:g} or less, or raise {worst}'s quality"
    )


def why_no_law(swarm: sc.Swarm, start: str) -> str:
    """Why the stationary law does not describe this swarm's long run; empty if it does."""
    if not swarm.has_exact_law:
        return NO_SEARCH if swarm.solvable else NO_EXACT_LAW
    if start in ("random", "sparse") and not search_rates(swarm).all():
        reached = sc.fixed_point(swarm, start=start)
        if np.abs(reached - sc.fixed_point(swarm)).max() > 1e-9:
            return UNFOUND
    return ""


def methods(swarm: sc.Swarm, start: str) -> tuple[str, ...]:
    """The laws that are worth trying. Whether a rule has a Gaussian is not yet known."""
    if why_no_law(swarm, start):
        return ("gaussian",) * (not swarm.solvable)
    return ("gaussian", "exact") if swarm.n <= sc.EXACT_LIMIT else ("gaussian",)


def why_no_gaussian(swarm: sc.Swarm, start: str) -> str:
    """Why no single Gaussian describes this swarm; empty if one does. It calls the rule."""
    if swarm.solvable:
        return why_no_law(swarm, start)
    reached, count = ending(swarm, start)
    if count > 1:
        return f"this rule has {count} stable outcomes, so no one Gaussian describes it"
    if count == 0:
        return "this rule has no stable outcome, so it has no Gaussian"
    if reached is None:
        return "from this start the shares never come to rest, so they have no Gaussian"
    return "from this start nobody dances in the end, so there is no Gaussian" * bool(
        reached[0] > 1 - 1e-9
    )


def covariance(swarm: sc.Swarm) -> np.ndarray:
    """That of the sites' shares, at this swarm's size. It calls the rule."""
    return (_covariance if swarm.cacheable else sc.covariance)(swarm) / swarm.n


_covariance = lru_cache(maxsize=64)(sc.covariance)  # The headline and three layers all ask.
