"""The path of an infinite swarm through time."""

from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.changes import Changes, Span, Timeline, carried_over
from ..model.rates import by_site, with_passive
from ..model.starts import StartArgument
from ..model.swarm import Swarm
from .first_state import Start
from .renewal import MAX_VALUES, RENEW, les_path
from .rodas import FOLLOW, simplified_path
from .rule_path import rule_path

MAX_TIME = 1e12


def trajectory(
    swarm: Swarm,
    times: ArrayLike,
    start: StartArgument = "passive",
    *,
    progress: bool | None = None,
    changes: Changes | None = None,
) -> Floats:
    """The shares of an infinite swarm that leaves `start` at time 0, shape (len(times), k+1).

    The simplified model follows df/dt = f₀ (a + λf) − r f (Galla 2010), and a rule
    df_j/dt = Σ_i f_i M_ij − f_j Σ_l M_jl. LES follows f(t) = Σ_s f₀(s−1) p(s) S(t−s) over whole
    steps, where S is the chance that a dance still goes on; a time between two steps gets the
    earlier one, unless it is within 10⁻⁶ of the next. `times` may come in any order. `changes`
    is as in `simulate`.
    """
    timeline, begin = Timeline(swarm, changes), Start(swarm, start)
    asked = check.numbers("times", times, 0, MAX_TIME)
    values = len(asked) * swarm.k * max(each.copies for each in timeline.swarms)
    check.size("len(times) × sites (× 5 with sigma)", values, MAX_VALUES, "use fewer times")
    last, path = asked.max(initial=0), np.tile(begin.fractions, (len(asked), 1))
    spans, dancing, settled = timeline.spans(last), begin.dancing, swarm if begin.steady else None
    if settled and timeline.steps[:1] != (0,):
        del spans[0]  # Nothing stirs before the first change.
    with Progress(last or None, progress, "Integrating") as bar:
        # Dances of LES go on across a change, so its spans are followed together.
        for _, group in groupby(spans, lambda span: span.swarm.timed or span):
            spell = list(group)
            (since, _, first), (_, end, final) = spell[0], spell[-1]
            within = (asked >= since) & (asked <= end)
            waits = np.append(asked[within], end) - since
            part = _follow(spell, waits, carried_over(dancing, swarm, first), settled, bar)
            path[within] = with_passive(np.clip(by_site(part[:-1], swarm.k), 0, 1))
            dancing, swarm, settled = np.maximum(part[-1], 0), final, None
            bar.reach(end)
    return path


def _follow(
    spans: list[Span], waits: Floats, first: Floats, settled: Swarm | None, bar: Progress
) -> Floats:
    """Each copy's share at `waits` after the spans begin."""
    if (swarm := spans[0].swarm).timed:
        return les_path(spans, (waits + 1e-6).astype(np.int64), first, settled, bar)
    grid, position = np.unique(waits, return_inverse=True)
    if swarm.own_rule:
        return rule_path(swarm, grid, first, bar)[position]
    return simplified_path(swarm, grid, first)[position]


def compile_paths() -> None:
    """Make both kernels ready, so that every later `trajectory` uses them."""
    swarm, quiet = Swarm(), Progress(None, False, "")
    simplified_path(swarm, np.ones(1), np.zeros(swarm.k), FOLLOW.compiled)
    les_path(
        [Span(0, 1, swarm)], np.ones(1, np.int64), np.zeros(swarm.k), None, quiet, RENEW.compiled
    )
