"""The path of the LES model: f(t) = Σ_s f₀(s−1) p(s) S(t−s), over whole steps."""

from typing import Any

import numpy as np

from .._support import checks as check
from .._support.checks import Floats, Ints
from .._support.loops import Loop
from .._support.progress import Progress
from ..model import dances
from ..model.dances import NOBODY
from ..model.rules import search_rates
from ..model.swarm import Swarm

MAX_VALUES = 20_000_000
MAX_TERMS = 50_000_000_000
_SLICE = 20_000_000  # Terms of the sum between two looks at the keyboard.


def _renew(
    dancing: Floats, begun: Floats, first: int, last: int, search: Floats, lam: float,
    backwards: Floats,
) -> None:  # fmt: skip
    """Add to steps `first` up to `last` the dances begun since step 0 that still go on."""
    for t in range(first, last):
        passive, span = 1.0, min(t, backwards.shape[1])
        for site in range(len(search)):
            passive -= dancing[t - 1, site]
        for site in range(len(search)):
            if passive >= NOBODY:
                begun[site, t] = passive * (search[site] + lam * dancing[t - 1, site])
            dancing[t, site] += np.dot(begun[site][t + 1 - span : t + 1], backwards[site][-span:])


RENEW = Loop(_renew, worth=50_000)  # Steps × sites.


def les_path(swarm: Swarm, times: Ints, first: Floats, bar: Progress, renew: Any = None) -> Floats:
    steps = int(times.max())
    memory = min(dances.longest_dance(swarm), steps + 1)
    remedy = "ask for earlier times, or use fixed_point"
    check.size("for LES, max(times) × sites", steps * swarm.k, MAX_VALUES, remedy)
    terms = steps * memory * swarm.k
    check.size("for LES, max(times) × longest dance × sites", terms, MAX_TERMS, remedy)
    survival = dances.survival(swarm, memory)
    dancing, begun = np.zeros((steps + 1, swarm.k)), np.zeros((swarm.k, steps + 1))
    dancing[:memory] = survival.T * first
    backwards = np.ascontiguousarray(survival[:, ::-1])
    renew = renew or RENEW.for_work(steps * swarm.k)
    stride = 1 + _SLICE // (swarm.k * (memory + 20))
    for step in range(1, steps + 1, stride):
        last = min(step + stride, steps + 1)
        renew(dancing, begun, step, last, search_rates(swarm), swarm.lam, backwards)
        bar.reach(last)
    return dancing[times]
