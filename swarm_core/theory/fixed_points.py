"""The steady states of an infinite swarm, and how slowly they are reached."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.dances import lasting_seeds
from ..model.rates import by_site, rates, with_passive
from ..model.rules import rule_name, stop_strength
from ..model.starts import StartArgument, first_shares
from ..model.swarm import Swarm, checked_swarm
from .balance import Steady, every_steady, settle, slowest_time
from .les_relaxation import les_times
from .rule_attractors import classified, only_stable, reached
from .rule_flow import Flow
from .rule_roots import Root, roots_from

_NEAR = 1e-3  # Fractions that were printed and typed in again still name their fixed point.


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """Shares at which an infinite swarm stays, and whether it returns there from all nearby."""

    fractions: Floats
    stable: bool


def without_paper_rule(swarm: Any) -> Swarm:
    """The checked swarm, as the built-in model if its rule is `paper_rule` or has β = 0."""
    if stop_strength(checked_swarm(swarm).rule) == 0:
        return swarm.replace(rule=None)
    return swarm


def start_fractions(swarm: Swarm, start: StartArgument | None) -> Floats | None:
    """The shares that `start` stands for, or None if it is no start or the fixed point itself."""
    return None if start is None else first_shares(swarm, start)


def seeds_of(swarm: Swarm, fractions: Floats | None, mu: float | Floats) -> Floats | None:
    """The dancers of each copy that a start leaves to recruit, shape (k·copies, *mu.shape)."""
    if fractions is None:
        return None
    if swarm.model == "les":
        return lasting_seeds(swarm, fractions, mu).T
    return np.multiply.outer(np.repeat(fractions[1:], swarm.copies), np.ones_like(mu))


def steady_state(swarm: Swarm, start: StartArgument | None = None) -> Steady:
    """The long run of a swarm with no rule."""
    seeds = seeds_of(swarm, start_fractions(swarm, start), swarm.mu)
    return settle(swarm.lam, *rates(swarm), seeds)


def _shares(swarm: Swarm, steady: Steady) -> Floats:
    return with_passive(by_site(steady.dancing, swarm.k))


def rule_root(swarm: Swarm, start: StartArgument | None, remedy: str) -> Root:
    """The long run of a swarm with a rule."""
    fractions = start_fractions(swarm, start)
    with Progress(None, None, "Seeking fixed points") as bar:
        if fractions is None:
            return only_stable(Flow(swarm), bar, remedy)
        if root := reached(Flow(swarm), fractions, bar):
            return root
    raise ValueError(
        f"from this start the rule {rule_name(swarm.rule)} reaches no stable fixed point: the "
        "swarm may go round a cycle, or stick at a jump in the rule. trajectory shows what "
        "happens, and fixed_points(swarm) lists the points"
    )


def fixed_point(swarm: Swarm, *, start: StartArgument | None = None) -> Floats:
    """The long-run shares of an infinite swarm, shape (k+1,), passive first.

    They solve r f = f₀ (a + λf) (Galla 2010). With a `start`, as in `trajectory`, they are where
    the path from that start ends, which matters when a site has discovery 0 or λ = 1. With none,
    λ = 1 is the limit λ → 1, in which the best site takes every dancer, and a site with discovery
    0 gets no bees. A rule needs a `start` unless it has exactly one stable point.
    """
    swarm = without_paper_rule(swarm)
    if swarm.rule is None:
        return _shares(swarm, steady_state(swarm, start))
    return rule_root(swarm, start, "Pass start= for the one that it leads to").shares.copy()


def fixed_points(swarm: Swarm, *, progress: bool | None = None) -> list[FixedPoint]:
    """The fixed points in the simplex, its edges included: the stable ones first.

    For the built-in models the list is complete; for LES, stability is judged by the mean length
    of the dances. For a rule it comes from Newton's method, begun at a few hundred starts that
    cover corners, faces and the surroundings of each point found. That cannot promise every
    point: it may miss one with a tiny basin, some of the very many that more than eight sites can
    have, and one of two that are closer than about 10⁻⁵. A rest on a jump in the rule is no fixed
    point. Of a whole line of fixed points it returns some, none of them stable.
    """
    swarm = without_paper_rule(swarm)
    with Progress(None, progress, "Seeking fixed points") as bar:
        if swarm.rule is None:
            found = [(_shares(swarm, p), ok) for p, ok in every_steady(swarm.lam, *rates(swarm))]
        else:
            found = [(root.shares.copy(), ok) for root, ok in classified(Flow(swarm), bar)]
    found.sort(key=lambda pair: (not pair[1], *-pair[0][1:].round(9)))
    return [FixedPoint(fractions, bool(stable)) for fractions, stable in found]


def _fractions_at(swarm: Swarm, at: Any) -> Floats:
    fractions = check.numbers("at", at.fractions if isinstance(at, FixedPoint) else at, 0, 1)
    if len(fractions) != swarm.k + 1 or not fractions.any():
        raise ValueError(
            f"at must be one of fixed_points(swarm), or its {swarm.k + 1} fractions, not "
            f"{fractions.round(4).tolist()}"
        )
    return fractions


def _not_a_rest(fractions: Floats, what: str) -> ValueError:
    return ValueError(
        f"at must be a stable point from fixed_points(swarm), but {fractions.round(4).tolist()} "
        f"is {what}"
    )


def steady_at(swarm: Swarm, at: Any) -> Steady:
    """The stable point that the argument `at` names, for a swarm with no rule."""
    usual = steady_state(swarm)
    if at is None:
        return usual
    fractions = _fractions_at(swarm, at)
    points = [*every_steady(swarm.lam, *rates(swarm)), (usual, False)]
    distances = [np.abs(_shares(swarm, point) - fractions).max().round(9) for point, _ in points]
    point, stable = points[np.argmin(distances)]
    if min(distances) > _NEAR or not stable:
        raise _not_a_rest(fractions, "no fixed point" if min(distances) > _NEAR else "not stable")
    return settle(swarm.lam, *rates(swarm), point.dancing + 1e-300)  # Every copy is in play.


def root_at(swarm: Swarm, at: Any) -> Root:
    """The stable point that the argument `at` names, for a swarm with a rule."""
    if at is None:
        return rule_root(swarm, None, "Pass one of them as at=")
    fractions = _fractions_at(swarm, at)
    start = fractions / fractions.sum()
    for root in roots_from(Flow(swarm), start[None], Progress(None, False, "")):
        if root.is_at(fractions, _NEAR):
            if root.growth > 0:
                raise _not_a_rest(fractions, "not stable")
            return root
    raise _not_a_rest(fractions, "no fixed point")


def relaxation_time(
    swarm: Swarm, *, start: StartArgument | None = None, at: FixedPoint | Floats | None = None
) -> float:
    """The slowest time scale of the approach to the fixed point, in steps.

    Over that time a small distance from the point shrinks by a factor e. It comes from the
    Jacobian, and for LES from the renewal sum. With σ > 0 the very end of LES's approach is slower
    than any exponential, and this is the time scale while about 1% of the way is left.

    It is infinite when nothing pulls the swarm back: at λ = 1 with tied sites or dances of one
    step, or when no site can be found. `start` is as in `fixed_point`; or give `at`, one of
    `fixed_points`.
    """
    swarm = without_paper_rule(swarm)
    if start is not None and at is not None:
        raise ValueError("give start or at, not both: each picks the fixed point")
    if swarm.rule is not None:
        remedy = "Pass one of them as at=, or a start="
        return root_time(rule_root(swarm, start, remedy) if at is None else root_at(swarm, at))
    steady = steady_state(swarm, start) if at is None else steady_at(swarm, at)
    if swarm.model == "simplified":
        return float(slowest_time(steady))
    cell = Steady(*(np.asarray(part)[..., None, None] for part in steady))
    lams, mus = np.array([swarm.lam]), np.array([swarm.mu])
    return float(les_times(swarm, lams, mus, cell, Progress(None, False, ""))[0, 0])


def root_time(root: Root) -> float:
    return -1 / root.growth if root.growth < 0 else np.inf
