"""Which of the theory holds for a swarm, given its start, its update and its rule.

The functions that call a rule say so. The others are quick, and may run on the event loop.
"""

import math
import warnings
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

import swarm_core as sc

#: Up to this `step_gap`, the stationary law gives a site's chance to within about one point.
UNSEEN_GAP = 0.04
#: Past this, it is out by two points or more, and only a simulation can tell.
USABLE_GAP = 0.1
#: With σ, the simplified model treats each site as this many.
_COPIES = 5

NO_SEARCH = "at λ = 1 nobody searches, so there is no law: the outcome depends on the start"
UNFOUND = "bees start at a site that none can find, so there is no law for what follows"
NO_EXACT_LAW = "a rule has no exact law"


def update_of(swarm: sc.Swarm, update: str) -> str:
    """The dances of LES are timed in whole steps, so its bees always move all at once."""
    return "parallel" if swarm.model == "les" else update


def searches(swarm: sc.Swarm) -> np.ndarray:
    """a = (1 − λ)π: the chance in one step that a passive bee finds each site by herself."""
    return (1 - swarm.lam) * np.broadcast_to(swarm.discovery, swarm.k)


def copies(swarm: sc.Swarm) -> int:
    return _COPIES if swarm.sigma and swarm.model == "simplified" else 1


def stable_points(swarm: sc.Swarm) -> list[sc.FixedPoint]:
    """It calls the rule."""
    return [point for point in sc.fixed_points(swarm, progress=False) if point.stable]


def ending(swarm: sc.Swarm, start: str) -> tuple[np.ndarray | None, int]:
    """Where an infinite swarm ends, and its number of stable points. It calls the rule.

    A rule's end is None unless it has just one stable point, and comes to rest from this start.
    """
    if swarm.rule is None:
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
    assert swarm.rule is not None
    for row, column in np.ndindex(values.shape[:2]) if start == "passive" else ():
        here = replace(swarm, lam=lams[column], mu=mus[row])
        begins = np.asarray(swarm.rule(here, np.eye(swarm.k + 1)[0]))[0, 1:]
        if not (begins.all() or np.isnan(values[row, column]).any()):
            cell = sc.phase_diagram(
                here, [here.lam], [here.mu], quantity, start=start, progress=False
            )
            values[row, column] = cell[0, 0]
    return values


def require_every_mu(swarm: sc.Swarm) -> None:
    """Refuse a swarm whose stop rates would pass 1 at μ = 0, and say which q₀ would serve."""

    def allowed(q0: float) -> bool:
        try:
            return bool(replace(swarm, mu=0, q0=q0))
        except ValueError:
            return False

    if allowed(swarm.q0):
        return
    worst = int(np.argmin(swarm.qualities)) + 1
    rounds = (
        float(f"{digits}e{power}") for power in range(1, -8, -1) for digits in range(99, 9, -1)
    )
    most = next(q0 for q0 in rounds if q0 <= min(swarm.qualities) and allowed(q0))
    raise ValueError(
        f"this plot goes down to μ = 0, where site {worst}'s stop rate would pass 1: lower q₀ "
        f"from {swarm.q0:g} to {most:g} or less, or raise site {worst}'s quality"
    )


def why_no_law(swarm: sc.Swarm, start: str) -> str:
    """Why the stationary law does not describe this swarm's long run; empty if it does."""
    if swarm.rule is not None:
        return NO_EXACT_LAW
    if swarm.lam == 1:
        return NO_SEARCH
    if start in ("random", "sparse") and not searches(swarm).all():
        reached = sc.fixed_point(swarm, start=start)
        if np.abs(reached - sc.fixed_point(swarm)).max() > 1e-9:
            return UNFOUND
    return ""


def methods(swarm: sc.Swarm, start: str) -> tuple[str, ...]:
    """The laws that are worth trying. Whether a rule has a Gaussian is not yet known."""
    if why_no_law(swarm, start):
        return ("gaussian",) * (swarm.rule is not None)
    return ("gaussian", "exact") if swarm.n <= sc.EXACT_LIMIT else ("gaussian",)


def why_no_gaussian(swarm: sc.Swarm, start: str) -> str:
    """Why no single Gaussian describes this swarm; empty if one does. It calls the rule."""
    if swarm.rule is None:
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
    return (_covariance if swarm.rule is None else sc.covariance)(swarm) / swarm.n


_covariance = lru_cache(maxsize=64)(sc.covariance)  # The headline and three layers all ask.


@lru_cache(maxsize=64)
def turnover(swarm: sc.Swarm) -> tuple[float, float]:
    """With no rule: the final passive share, and the chance that such a bee begins a dance."""
    passive = float(sc.fixed_point(swarm)[0])
    return passive, float(searches(swarm).sum() + swarm.lam * (1 - passive))


def step_gap(swarm: sc.Swarm, update: str) -> float:
    """How far bees that move all at once stray from the law of bees that move one at a time.

    It is λ times the share of the dancers who stop in a step: bees that never copy are
    independent, and have the same law under either update.
    """
    if update_of(swarm, update) == "sequential":
        return 0.0
    passive, begins = turnover(swarm)
    if swarm.model == "les" and not swarm.sigma and begins > 0.999:
        return 1.0  # Nothing is left to chance, so bees that begin in step stay in step.
    return swarm.lam * passive * begins / (1 - passive) if passive < 1 else 0.0


def founders(swarm: sc.Swarm, shares: np.ndarray, site: int) -> float:
    """From about how many separate discoveries a site's dancers descend.

    With few, its count is skewed and its rise is a lottery, which no Gaussian or ODE describes.
    """
    found = swarm.n * searches(swarm)[site - 1] / copies(swarm)
    return float(min(found / swarm.lam if swarm.lam else math.inf, swarm.n * shares[site]))


def _dance_lengths(swarm: sc.Swarm) -> np.ndarray:
    """Their means. Bees that never copy gather at each site in proportion to them."""
    alone = sc.fixed_point(replace(swarm, lam=0, discovery=1 / swarm.k))
    return swarm.k * alone[1:] / alone[0]


def lottery(swarm: sc.Swarm, first: np.ndarray, final: np.ndarray) -> tuple[float, float]:
    """The chance that the site which should win dies out early, and the steps to its return.

    As in Moran's model, one dancer takes over with chance (1 − ρ)/(1 − ρᴺ), where ρ is the length
    of her rival's dances over that of her own. `first` and `final` are an infinite swarm's shares.
    """
    site = int(final[1:].argmax())
    if final[site + 1] < 1e-30 or founders(swarm, final, site + 1) >= 3 or swarm.lam == 0:
        return 0.0, 0.0
    lengths, search = _dance_lengths(swarm), searches(swarm) / copies(swarm)
    rivals = np.flatnonzero(((search > 0) | (first[1:] > 0)) & (np.arange(swarm.k) != site))
    rho = max([1 / swarm.lam, *lengths[rivals]]) / lengths[site]
    lost = min(rho, 1) ** (swarm.n * first[site + 1] / copies(swarm))
    exponent = min(swarm.n * math.log(rho), 500)
    takeover = (rho - 1) / math.expm1(exponent) if abs(exponent) > 1e-6 else 1 / swarm.n
    rate = swarm.n * final[0] * search[site] * takeover
    return float(lost), 1 / float(rate) if rate > 1e-300 else math.inf
