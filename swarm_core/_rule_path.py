"""The path of an infinite swarm that follows a rule of the user's own."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ._checks import Floats
from ._flow import Flow, drift, inside
from ._rodas import Solver, Step, steps

_TRIAL = 100  # Attempts after which the integrator's progress is judged.
_STRIDE = 2e-4  # How far a share moves in one plain step, at most.
_PLAIN_STEPS = 5000


def whole(f: Floats) -> Floats:
    """The sites' shares with the passive share in front, even if rounding makes that negative."""
    return np.concatenate([[1 - f.sum()], f])


class _Equations:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow

    def slope(self, f: Floats) -> Floats:
        return self._flow.slope(whole(f))

    def solver(self, f: Floats, shift: float) -> Solver:
        shares = inside(whole(f))
        matrix = shift * np.eye(len(f)) - self._flow.jacobian(shares, self._flow.rates(shares))
        # An empty site that nothing feeds stays out of the sums, lest rounding errors seed it.
        apart = (f == 0) & ~(matrix[:, f != 0] != 0).any(axis=1)
        inverse = np.linalg.inv(matrix)
        inverse[np.ix_(apart, ~apart)] = 0
        return inverse.dot


def rule_steps(flow: Flow, shares: Floats) -> Iterator[Step]:
    """The path from `shares`, for ever.

    Where an `if` in the rule pushes the swarm back from both sides, the path slides along the
    jump and no smooth method gets on. Plain Euler steps then zigzag along it for a while.
    """
    f, time = shares[1:], 0.0
    floor = np.clip(np.where(f > 0, f, 1e-6), 1e-100, 1e-3)
    while True:
        length = _plain_step(flow, f)[1]
        smooth = steps(_Equations(flow), f, floor, length / 10, time)
        while True:
            began, failures = time, 0
            for step in islice(smooth, _TRIAL):
                yield step
                f, time, failures = step.last, step.end, failures + (step.length == 0)
            if failures > _TRIAL / 5 and time - began < _TRIAL * _plain_step(flow, f)[1]:
                break
        straight = np.zeros((2, len(f)))
        for _ in range(_PLAIN_STEPS):
            slope, length = _plain_step(flow, f)
            yield (step := Step(time, length, f, f + length * slope, straight))
            f, time = step.last, step.end


def _plain_step(flow: Flow, f: Floats) -> tuple[Floats, float]:
    """The slope at `f`, and the length of an Euler step that is both stable and short."""
    shares = inside(whole(f))
    rates = flow.rates(shares)
    slope = drift(shares, rates)
    return slope, 1 / max(2 * rates.sum(axis=1).max(), np.abs(slope).max() / _STRIDE, 1e-3)
