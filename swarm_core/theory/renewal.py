"""The path of the LES model: f(t) = Σ_s f₀(s−1) p(s) S(t−s), over whole steps."""

from typing import Any

import numpy as np

from .._support import checks as check
from .._support.checks import Floats, Ints
from .._support.loops import Loop
from .._support.progress import Progress
from ..model import dances
from ..model.changes import Span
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


def les_path(
    spans: list[Span], waits: Ints, first: Floats, settled: Swarm | None, bar: Progress,
    renew: Any = None,
) -> Floats:  # fmt: skip
    """The sites' shares at `waits` after the spans begin, from the shares `first`.

    Each dance takes its S from the swarm of its first step. So each span adds its own dances, and
    goes on adding them after it has ended, with nobody recruited. `settled` is the swarm that had
    settled at the start, if any.
    """
    since, steps, k = spans[0].begin, int(waits.max()), len(first)
    remedy = "ask for earlier times, or use fixed_point"
    check.size("for LES, max(times) × sites", steps * k, MAX_VALUES, remedy)
    pieces = []
    for begin, end, swarm in spans:
        left, length = steps - (begin - since), int(end + 1e-6) - begin
        memory = min(dances.longest_dance(swarm), left + 1)
        pieces.append((swarm, begin - since, length, min(length + memory, left), memory))
    terms = k * sum(reach * memory for *_, reach, memory in pieces)
    check.size("for LES, max(times) × longest dance × sites", terms, MAX_TERMS, remedy)

    dancing, renew = np.zeros((steps + 1, k)), renew or RENEW.for_work(steps * k)
    lasting = dances.first_survival(spans[0].swarm, settled, steps + 1)
    dancing[: lasting.shape[1]] = lasting.T * first
    for swarm, begin, length, reach, memory in pieces:
        backwards = np.ascontiguousarray(dances.survival(swarm, memory)[:, ::-1])
        begun, stride = np.zeros((k, reach + 1)), 1 + _SLICE // (k * (memory + 20))
        recruiting, fading = (
            (0, length, search_rates(swarm), swarm.lam),
            (length, reach, 0 * first, 0.0),
        )
        for after, until, search, lam in recruiting, fading:
            for step in range(after + 1, until + 1, stride):
                last = min(step + stride, until + 1)
                renew(dancing[begin:], begun, step, last, search, lam, backwards)
                bar.reach(since + begin + min(last, length))
    return dancing[waits]
