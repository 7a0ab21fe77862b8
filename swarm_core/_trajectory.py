"""The path of an infinite swarm through time."""

from itertools import count

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from . import _checks as check
from . import _dances as dances
from ._checks import Floats
from ._compile import vector_kernel
from ._rates import by_site, rates, with_passive
from ._starts import Start, StartArgument
from ._swarm import Swarm, checked_swarm

MAX_TIME = 1e12
MAX_VALUES = 20_000_000
MAX_RENEWAL_TERMS = 50_000_000_000
_FEW_STEPS = 20_000  # NumPy alone gets through this many sooner than the compiler would.
_PATIENCE = 200_000  # Evaluations of the slope; an ordinary path takes about a thousand.


def trajectory(swarm: Swarm, times: ArrayLike, start: StartArgument = "passive") -> Floats:
    """The shares of an infinite swarm that leaves `start` at time 0, shape (len(times), k+1).

    The simplified model follows df/dt = f₀ (a + λf) − r f (Galla 2010). LES follows
    f(t) = Σ_s f₀(s−1) p(s) S(t−s) over whole steps, where S is the chance that a dance still goes
    on; a time between two steps gets the earlier one. `times` may come in any order.
    """
    begin = Start(checked_swarm(swarm), start)
    asked = check.numbers("times", times, 0, MAX_TIME)
    check.size("len(times) × sites", len(asked) * begin.split.size, MAX_VALUES, "use fewer times")
    if begin.steady:
        return np.tile(begin.fractions, (len(asked), 1))
    if swarm.model == "les":
        dancing = _les(swarm, asked.astype(np.int64), begin)
    else:
        dancing = by_site(_simplified(swarm, asked, begin), swarm.k)
    return with_passive(np.clip(dancing, 0, 1))


def _simplified(swarm: Swarm, times: Floats, begin: Start) -> Floats:
    discovery, stop = rates(swarm)
    lam, first = swarm.lam, begin.dancing
    search = (1 - lam) * discovery
    # A site that nobody finds or dances for stays empty; rounding errors must not seed it.
    alive = (search > 0) | (first > 0)
    search, stop = search[alive], stop[alive]
    calls, total = count(1), np.ones(len(stop)).dot  # Several times quicker than `sum`.

    def slope(f: Floats, time: float) -> Floats:
        # Left to give up by itself, the integrator would only warn, and return nonsense.
        if next(calls) == _PATIENCE:
            raise ValueError(
                f"times must end by about {time:.2g} for this swarm, not at {times.max():g}: it "
                "moves too slowly there to follow. Use fixed_point for the long run"
            )
        passive = 1 - float(total(f))
        return passive * search + (lam * passive - stop) * f

    def jacobian(f: Floats, _: float) -> Floats:
        return np.diag(lam * (1 - total(f)) - stop) - (search + lam * f)[:, None]

    grid, position = np.unique(np.append(times, 0), return_inverse=True)
    path = np.zeros((len(grid), len(first)))
    if alive.any():
        # The smallest seed grows exponentially, so it sets the absolute tolerance.
        floor = 1e-8 * np.clip(np.maximum(search, first[alive]), 1e-100, 1e-2)
        grid[grid < 1e-100] = 0
        path[:, alive] = odeint(
            slope, first[alive], grid, Dfun=jacobian, rtol=1e-8, atol=floor, mxstep=_PATIENCE
        )
    return path[position[:-1]]


def _les(swarm: Swarm, times: np.ndarray, begin: Start) -> Floats:
    steps = int(times.max(initial=0))
    memory = min(dances.longest_dance(swarm), steps + 1)
    remedy = "ask for earlier times, or use fixed_point"
    check.size("for LES, max(times) × sites", steps * swarm.k, MAX_VALUES, remedy)
    terms = steps * memory * swarm.k
    check.size("for LES, max(times) × longest dance × sites", terms, MAX_RENEWAL_TERMS, remedy)
    survival = dances.survival(swarm, memory)
    dancing = np.zeros((steps + 1, swarm.k))
    dancing[:memory] = survival.T * begin.dancing
    search = (1 - swarm.lam) * rates(swarm)[0]
    backwards = np.ascontiguousarray(survival[:, ::-1])
    renew = _renew if _renew.signatures or steps > _FEW_STEPS else _renew_uncompiled
    renew(dancing, search, swarm.lam, backwards)
    return dancing[times]


def _renew_uncompiled(dancing: Floats, search: Floats, lam: float, backwards: Floats) -> None:
    """`_renew` in NumPy, so that theory never waits for the compiler."""
    begun = np.zeros(dancing.shape[::-1])
    for t in range(1, len(dancing)):
        begun[:, t] = (1 - dancing[t - 1].sum()) * (search + lam * dancing[t - 1])
        span = min(t, backwards.shape[1])
        dancing[t] += np.vecdot(begun[:, t + 1 - span : t + 1], backwards[:, -span:])


@vector_kernel
def _renew(dancing: Floats, search: Floats, lam: float, backwards: Floats) -> None:
    """Add to each step the dances begun since the start that still go on."""
    begun = np.zeros((len(search), len(dancing)))
    for t in range(1, len(dancing)):
        passive = 1 - dancing[t - 1].sum()
        span = min(t, backwards.shape[1])
        for site in range(len(search)):
            begun[site, t] = passive * (search[site] + lam * dancing[t - 1, site])
            recent, going_on = begun[site, t + 1 - span : t + 1], backwards[site, -span:]
            total = 0.0
            for age in range(span):
                total += recent[age] * going_on[age]
            dancing[t, site] += total
