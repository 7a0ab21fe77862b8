"""Stop signals on top of any rule, and the strength at which they part two sites."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.checks import Floats
from ..model.rules import Rule, butting, search_rates, stop_rates, stop_signals
from ..model.swarm import Swarm


@dataclass(frozen=True, repr=False)
class _Signalled:
    rule: Rule
    beta: float

    def __call__(self, swarm: Swarm, shares: Floats) -> Any:
        butted = butting(self.beta, shares[1:])
        answer = self.rule(swarm, shares)
        if np.shape(answer) != (len(shares),) * 2:
            return answer  # Whoever asked says what is wrong with it.
        chances = np.array(answer, dtype=float)
        chances[1:, 0] += butted
        return chances

    def __repr__(self) -> str:
        return f"{getattr(self.rule, '__name__', 'of your own')} with stop signals"


def signalling(swarm: Swarm, beta: float) -> Swarm:
    """The swarm with stop signals of strength β added to its rule."""
    if swarm.rule is not None and swarm.beta is None:
        return swarm.replace(rule=_Signalled(swarm.rule, beta))
    return swarm.replace(rule=stop_signals(beta + (swarm.beta or 0)))


def parting(swarm: Swarm) -> tuple[float, float]:
    """4arλ/(λ − r)² for the mean of the two best sites, and the gap between their stop rates."""
    pair = np.subtract(swarm.ranking[:2], 1)
    stop = stop_rates(swarm)[pair]
    a, r, lam = search_rates(swarm)[pair].mean(), stop.mean(), swarm.lam
    return float(4 * a * r * lam / (lam - r) ** 2) if lam > r else math.inf, float(np.ptp(stop))


def past_parting(swarm: Swarm) -> float:
    """A β well past that at which a second outcome is likely to appear, for any sites."""
    threshold, gap = parting(swarm)
    return 1.5 * threshold * (swarm.k - 1) ** 0.5 + 3 * gap


def critical_beta(swarm: Swarm) -> float | None:
    """β*, past which two equal sites part: infinite if they never do, and None for other sites."""
    if swarm.k != 2 or swarm.rule is not None or np.ptp(swarm.discovery):
        return None
    threshold, gap = parting(swarm)
    return None if gap else threshold
