"""The path of an infinite swarm through time."""

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.rates import by_site, with_passive
from ..model.starts import StartArgument
from ..model.swarm import Swarm, checked_swarm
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
) -> Floats:
    """The shares of an infinite swarm that leaves `start` at time 0, shape (len(times), k+1).

    The simplified model follows df/dt = f₀ (a + λf) − r f (Galla 2010), and a rule
    df_j/dt = Σ_i f_i M_ij − f_j Σ_l M_jl. LES follows f(t) = Σ_s f₀(s−1) p(s) S(t−s) over whole
    steps, where S is the chance that a dance still goes on; a time between two steps gets the
    earlier one, unless it is within 10⁻⁶ of the next. `times` may come in any order.
    """
    begin = Start(checked_swarm(swarm), start)
    asked = check.numbers("times", times, 0, MAX_TIME)
    check.size(
        "len(times) × sites (× 5 with sigma)",
        len(asked) * begin.split.size,
        MAX_VALUES,
        "use fewer times",
    )
    with Progress(asked.max(initial=0) or None, progress, "Integrating") as bar:
        if begin.steady or not len(asked):
            return np.tile(begin.fractions, (len(asked), 1))
        if swarm.model == "les":
            dancing = les_path(swarm, (asked + 1e-6).astype(np.int64), begin.dancing, bar)
        else:
            grid, position = np.unique(asked, return_inverse=True)
            if swarm.own_rule:
                dancing = rule_path(swarm, grid, begin.dancing, bar)[position]
            else:
                dancing = by_site(simplified_path(swarm, grid, begin.dancing), swarm.k)[position]
    return with_passive(np.clip(dancing, 0, 1))


def compile_paths() -> None:
    """Make both kernels ready, so that every later `trajectory` uses them."""
    swarm, quiet = Swarm(), Progress(None, False, "")
    simplified_path(swarm, np.ones(1), np.zeros(swarm.k), FOLLOW.compiled)
    les_path(swarm, np.ones(1, np.int64), np.zeros(swarm.k), quiet, RENEW.compiled)
