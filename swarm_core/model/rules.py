"""The paper's rates, and rules: how a bee changes her state, given the shares that she sees."""

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.checks import Floats

Rule = Callable[[Any, Floats], ArrayLike]


class Parameters:
    """What the formulas here read. `Swarm` is built on it, and gives each its default and range."""

    lam: float
    mu: float
    sigma: float
    qualities: Sequence[float]
    discovery: float | Sequence[float]
    q0: float
    model: str

    @property
    def k(self) -> int:
        """The number of sites."""
        return len(self.qualities)


def discovery_chances(swarm: Parameters) -> Floats:
    """π for each site, shape (k,)."""
    return np.full(swarm.k, swarm.discovery, dtype=np.float64)


def search_rates(swarm: Parameters) -> Floats:
    """a = (1−λ)π, shape (k,): the chance in one step that a passive bee finds each site alone."""
    return (1 - swarm.lam) * discovery_chances(swarm)


def stop_rates(swarm: Parameters, mu: float | Floats | None = None) -> Floats:
    """The simplified model's r = q0 [μ/K + (1−μ)/q], before σ, shape (*mu.shape, k)."""
    mus = swarm.mu if mu is None else np.asarray(mu)[..., None]
    return swarm.q0 * (mus / max(swarm.qualities) + (1 - mus) / np.array(swarm.qualities))


def butting(beta: float, dancing: Floats) -> Floats:
    """What stop signals add to each site's stop rate: β × the share that dances for the others."""
    return beta * (dancing.sum(axis=-1, keepdims=True) - dancing)


def paper_rule(swarm: Parameters, shares: ArrayLike) -> Floats:
    """The simplified model of Galla (2010) as a rule, from which to make one's own.

    `shares` is what one bee sees, shape (k+1,), passive first. In the result, shape (k+1, k+1),
    entry [i, j] is her chance to go from state i to state j in one step. The diagonal is ignored.
    """
    terms, seen = paper_terms(swarm), np.asarray(shares)
    if seen.shape != (states := swarm.k + 1,) or seen.dtype.kind not in "iuf":
        error = ValueError if seen.dtype.kind in "iuf" else TypeError
        raise error(f"shares must be {states} numbers, passive first, not {reprlib.repr(shares)}")
    return paper_moves(*terms, swarm.lam, seen)


def paper_moves(search: Floats, stop: Floats, lam: float, shares: Floats) -> Floats:
    """A passive bee takes up a dance with chance a + λf, and a dancer stops with chance r."""
    moves = np.zeros((*shares.shape, len(stop) + 1))
    moves[..., 0, 1:], moves[..., 1:, 0] = search + lam * shares[..., 1:], stop
    return moves


@dataclass(frozen=True, repr=False)
class StopSignals:
    """What `stop_signals` returns."""

    beta: float

    def __call__(self, swarm: Parameters, shares: ArrayLike) -> Floats:
        moves = paper_rule(swarm, shares)
        moves[1:, 0] += butting(self.beta, np.asarray(shares)[1:])
        return moves

    def __repr__(self) -> str:
        return f"stop_signals({self.beta!r})"


def stop_signals(beta: float) -> Rule:
    """The paper's rule with stop signals: scouts butt the dancers for other sites, who then stop.

    A dancer's chance to stop rises from r to r + β × (the share that dances for other sites), after
    Seeley et al., Science 335, 108 (2012). Two such rules are equal if their β are.
    """
    return StopSignals(check.number("beta", beta, 0, 1e6))


def stop_strength(rule: Any) -> float | None:
    """β for a built-in rule, which is 0 for `paper_rule`; None for any other."""
    if rule is paper_rule:
        return 0.0
    return rule.beta if type(rule) is StopSignals else None


def paper_terms(swarm: Parameters) -> tuple[Floats, Floats]:
    """a and r, each of shape (k,) and read-only, whatever the swarm's own rule is."""
    if not isinstance(swarm, Parameters):
        raise TypeError(f"swarm must be a Swarm, not {swarm!r}")
    if swarm.sigma > 0 or swarm.model != "simplified":
        raise ValueError(
            "paper_rule and stop_signals need sigma=0 and model='simplified', not "
            f"sigma={swarm.sigma:g} and model={swarm.model!r}: a rule sees a bee's site, and "
            "neither her impression of it nor how long she has danced"
        )
    return _terms(swarm.lam, swarm.mu, swarm.qualities, swarm.discovery, swarm.q0)


@lru_cache(maxsize=64)  # A rule asks at every step.
def _terms(*values: Any) -> tuple[Floats, Floats]:
    swarm = Parameters()
    vars(swarm).update(zip(("lam", "mu", "qualities", "discovery", "q0"), values, strict=True))
    search, stop = search_rates(swarm), stop_rates(swarm)
    search.flags.writeable = stop.flags.writeable = False
    return search, stop


def rule_name(rule: Any) -> str:
    """What to call a rule in a message."""
    if isinstance(rule, partial):
        return f"partial({rule_name(rule.func)})"
    if hasattr(rule, "__name__"):
        return str(rule.__name__)
    described = repr(rule)
    return described if len(described) <= 60 and "0x" not in described else type(rule).__name__
