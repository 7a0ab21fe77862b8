"""The path of an infinite swarm that follows a rule of the user's own."""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from .._support.checks import Floats
from .._support.progress import Progress
from ..model.swarm import Swarm
from .rodas import too_slow
from .rule_flow import Flow, drift, inside

_TOLERANCE = 1e-6  # Radau's error is far below what it is asked for.
_TRIAL = 30  # Steps after which the integrator's progress is judged.
_STRIDE = 2e-4  # How far a share moves in one plain step, at most.
_PLAIN_STEPS = 5000
_PATIENCE = 2_000_000  # Steps: a rule may go round a cycle, or zigzag along a jump.


class Step(NamedTuple):
    end: float
    length: float
    first: Floats
    last: Floats
    #: The path within the step, shape (k, len(times)); None for a straight line.
    curve: Callable[[Floats], Floats] | None = None

    def at(self, times: Floats) -> Floats:
        if self.curve:
            return self.curve(times).T
        return self.last + np.outer((times - self.end) / self.length, self.last - self.first)


def whole(f: Floats) -> Floats:
    """The sites' shares with the passive share in front, even if rounding makes that negative."""
    return np.concatenate([[1 - f.sum()], f])


def rule_path(swarm: Swarm, times: Floats, first: Floats, bar: Progress) -> Floats:
    """The sites' shares at the rising `times`, from the shares `first` at time 0."""
    path, row = np.empty((len(times), swarm.k)), 0
    for step in islice(rule_steps(Flow(swarm), whole(first)), _PATIENCE):
        if step.end >= times[row]:
            beyond = int(times.searchsorted(step.end, "right"))
            path[row:beyond], row = step.at(times[row:beyond]), beyond
            if row == len(times):
                return path
        bar.advance(step.length)
    raise too_slow(step.end, times[-1])


def rule_steps(flow: Flow, shares: Floats) -> Iterator[Step]:
    """The path from `shares`, for ever, by SciPy's Radau; its LSODA lets one thread in at a time.

    Where an `if` in the rule pushes the swarm back from both sides, the path slides along the
    jump and no smooth method gets on. Plain Euler steps then zigzag along it for a while.
    """
    from scipy.integrate import Radau  # Slow to import.

    def jacobian(_: float, f: Floats) -> Floats:
        shares = inside(whole(f))
        matrix = flow.jacobian(shares, flow.rates(shares))
        # An empty site that nothing feeds stays out of the sums, lest rounding errors seed it.
        apart = (f == 0) & ~(matrix[:, f != 0] != 0).any(axis=1)
        matrix[np.ix_(~apart, apart)] = 0
        return matrix

    f, time, length = shares[1:], 0.0, 0.0
    floor = np.clip(np.where(f > 0, f, 1e-6), 1e-100, 1e-3)
    while True:
        smooth = Radau(
            lambda _, f: flow.slope(whole(f)), time, f, np.inf, jac=jacobian, rtol=_TOLERANCE,
            atol=_TOLERANCE * floor, first_step=length or _plain_step(flow, f)[1] / 10,
        )  # fmt: skip
        # Radau keeps a Jacobian for as long as it seems to serve. That of a root of a tiny share
        # is huge and hides all errors, so it begins afresh whenever a share has grown tenfold.
        outgrown = 10 * np.maximum(whole(f), np.append(1e-12, 1e-6 * floor))
        began, changes, stuck = time, 0, False
        for taken in count(1):
            if stuck := bool(smooth.step()):  # It has given up, and says why.
                break
            yield Step(smooth.t, length := smooth.t - time, f, smooth.y, smooth.dense_output())
            f, time = smooth.y, smooth.t
            if taken % _TRIAL == 0:
                floundering = smooth.nlu - changes > 2 * _TRIAL  # It keeps changing its step.
                stuck = floundering and time - began < _TRIAL * _plain_step(flow, f)[1]
                began, changes = time, smooth.nlu
            if stuck or (whole(f) > outgrown).any():
                break
        for _ in range(_PLAIN_STEPS * stuck):
            slope, length = _plain_step(flow, f)
            yield (step := Step(time + length, length, f, f + length * slope))
            f, time = step.last, step.end


def _plain_step(flow: Flow, f: Floats) -> tuple[Floats, float]:
    """The slope at `f`, and the length of an Euler step that is both stable and short."""
    shares = inside(whole(f))
    rates = flow.rates(shares)
    slope = drift(shares, rates)
    return slope, 1 / max(2 * rates.sum(axis=1).max(), np.abs(slope).max() / _STRIDE, 1e-3)
