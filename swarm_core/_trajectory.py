"""The path of an infinite swarm through time."""

import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from . import _dances as dances
from . import _rodas as rodas
from ._checks import Floats
from ._flow import Flow
from ._progress import Progress
from ._rates import by_site, rates, with_passive
from ._rule import paper_terms, stop_strength
from ._rule_path import rule_steps
from ._starts import Start, StartArgument
from ._swarm import Swarm, checked_swarm

MAX_TIME = 1e12
MAX_VALUES = 20_000_000
MAX_RENEWAL_TERMS = 50_000_000_000
_PATIENCE = 50_000  # Steps of the integrator; an ordinary path takes about two hundred.
_RULE_PATIENCE = 2_000_000  # A rule may go round a cycle, or zigzag along a jump.
_SLICE = 20_000_000  # Terms of the renewal sum between two looks at the keyboard.
_METHOD = (rodas.POINTS, rodas.CARRIED, rodas.BENDS, rodas.GAMMA, rodas.TOLERANCE)
#: NumPy alone gets through this much sooner than the compiler would: paths, and steps of LES.
_WORTH_COMPILING = {"follow": 30, "renew": 20_000}
_asked: Counter[str] = Counter()
_only_when_asked = threading.Event()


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
    check.size("len(times) × sites", len(asked) * begin.split.size, MAX_VALUES, "use fewer times")
    with Progress(asked.max(initial=0) or None, progress, "Integrating") as bar:
        if begin.steady or not len(asked):
            return np.tile(begin.fractions, (len(asked), 1))
        if swarm.model == "les":
            dancing = _les(swarm, (asked + 1e-6).astype(np.int64), begin, bar)
        else:
            grid, position = np.unique(asked, return_inverse=True)
            if swarm.own_rule:
                steps = rule_steps(Flow(swarm), begin.fractions)
                dancing = _sampled(islice(steps, _RULE_PATIENCE), grid, swarm.k, bar)[position]
            else:
                dancing = by_site(_simplified(swarm, grid, begin.dancing, bar), swarm.k)[position]
    return with_passive(np.clip(dancing, 0, 1))


def _compiled(name: str, work: int) -> Any:
    """The kernel of this name if it is ready or worth the wait, and otherwise None.

    The first theory on screen must not wait for the compiler.
    """
    kernel = getattr(sys.modules.get(f"{__package__}._path_kernels"), name, None)
    if kernel is not None and kernel.signatures:
        return kernel
    _asked[name] += work
    if _asked[name] <= _WORTH_COMPILING[name] or _only_when_asked.is_set():
        return None
    from . import _path_kernels

    return getattr(_path_kernels, name)


def compile_only_when_asked() -> None:
    """From now on only `compile_paths` compiles, so that a server never waits for it."""
    _only_when_asked.set()


def compile_paths() -> None:
    """Make both kernels ready, so that every later `trajectory` uses them."""
    from ._path_kernels import follow, renew

    one, table = np.ones(1), np.zeros((1, 1))
    follow(table, one, one, one, 1.0, (one, one, 0.0, 0.0), _METHOD, 0)
    renew(table, table, 1, 1, one, 0.0, table, 0.0)


@dataclass(frozen=True)
class _Equations:
    """df/dt = f₀ (a + λf) − (r + β Σ_others f) f, whose Jacobian is diag(own) − shared·1ᵀ."""

    search: Floats
    stop: Floats
    lam: float
    beta: float

    def slope(self, f: Floats) -> Floats:
        total = sum(f.tolist())  # Several times quicker than NumPy's, for a few sites.
        loss = self.stop + self.beta * (total - f) if self.beta else self.stop
        return (1 - total) * self.search + (self.lam * (1 - total) - loss) * f

    def solver(self, f: Floats, shift: float) -> rodas.Solver:
        total = sum(f.tolist())
        own = self.lam * (1 - total) - self.stop - self.beta * (total - 2 * f)
        inverse = 1 / (shift - own)
        shared = (self.search + (self.lam + self.beta) * f) * inverse
        shared /= 1 + shared.sum()
        return lambda b: b * inverse - shared * (b @ inverse)


def _simplified(swarm: Swarm, times: Floats, first: Floats, bar: Progress) -> Floats:
    if swarm.rule is None:
        discovery, stop = rates(swarm)
        search = (1 - swarm.lam) * discovery
    else:
        search, stop = paper_terms(swarm)
    path = np.zeros((len(times), len(first)))
    # A site that nobody finds or dances for stays empty; rounding errors must not seed it.
    alive = (search > 0) | (first > 0)
    if not alive.any():
        return path
    first, beta = first[alive], stop_strength(swarm.rule) or 0.0
    model = (search[alive], stop[alive], swarm.lam, beta)
    # The smallest seed grows exponentially, so it sets the absolute tolerance.
    floor = np.clip(np.maximum(search[alive], first), 1e-100, 1e-2)
    length = 0.01 / (1 + beta)
    if follow := _compiled("follow", 1):
        part = np.empty((len(times), len(first)))
        reached = follow(part, times, first, floor, length, model, _METHOD, _PATIENCE)
        if reached < times[-1]:
            raise _too_slow(reached, times[-1])
    else:
        steps = rodas.steps(_Equations(*model), first, floor, length)
        part = _sampled(islice(steps, _PATIENCE), times, len(first), bar)
    path[:, alive] = part
    return path


def _sampled(steps: Iterator[rodas.Step], times: Floats, k: int, bar: Progress) -> Floats:
    """The path at the rising `times`."""
    path, row = np.empty((len(times), k)), 0
    for step in steps:
        if step.length and step.end >= times[row]:
            beyond = int(times.searchsorted(step.end, "right"))
            path[row:beyond], row = step.at(times[row:beyond]), beyond
            if row == len(times):
                return path
        bar.reach(step.end)
    raise _too_slow(step.end, times[-1])


def _too_slow(reached: float, wanted: float) -> ValueError:
    return ValueError(
        f"times must end by about {reached:.2g} for this swarm, not at {wanted:g}: it takes too "
        "many steps to follow it further. Use fixed_point for the long run"
    )


def _les(swarm: Swarm, times: np.ndarray, begin: Start, bar: Progress) -> Floats:
    steps = int(times.max())
    memory = min(dances.longest_dance(swarm), steps + 1)
    remedy = "ask for earlier times, or use fixed_point"
    check.size("for LES, max(times) × sites", steps * swarm.k, MAX_VALUES, remedy)
    terms = steps * memory * swarm.k
    check.size("for LES, max(times) × longest dance × sites", terms, MAX_RENEWAL_TERMS, remedy)
    survival = dances.survival(swarm, memory)
    dancing, begun = np.zeros((steps + 1, swarm.k)), np.zeros((swarm.k, steps + 1))
    dancing[:memory] = survival.T * begin.dancing
    search = (1 - swarm.lam) * rates(swarm)[0]
    backwards = np.ascontiguousarray(survival[:, ::-1])
    renew: Callable[..., None] = _compiled("renew", steps) or _renew
    stride = 1 + _SLICE // (swarm.k * (memory + 20))
    for first in range(1, steps + 1, stride):
        last = min(first + stride, steps + 1)
        renew(dancing, begun, first, last, search, swarm.lam, backwards, dances.NOBODY)
        bar.reach(last)
    return dancing[times]


def _renew(
    dancing: Floats,
    begun: Floats,
    first: int,
    last: int,
    search: Floats,
    lam: float,
    backwards: Floats,
    nobody: float,
) -> None:
    """`_path_kernels.renew` in NumPy."""
    for t in range(first, last):
        if (passive := 1 - dancing[t - 1].sum()) >= nobody:
            begun[:, t] = passive * (search + lam * dancing[t - 1])
        span = min(t, backwards.shape[1])
        dancing[t] += np.vecdot(begun[:, t + 1 - span : t + 1], backwards[:, -span:])
