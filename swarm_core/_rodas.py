"""Rodas, a Rosenbrock method of order 4 for stiff equations, in NumPy.

The method is from Hairer and Wanner, Solving Ordinary Differential Equations II. SciPy's LSODA
lets one thread in at a time, is slow to import and stalls at an `if` in a rule; this does none of
those. `_path_kernels.follow` takes the very same steps, compiled.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ._checks import Floats

GAMMA = 0.25
_FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
#: Stage i takes the slope at f + Σ_j POINTS[i, j] u_j, and adds Σ_j CARRIED[i, j] u_j / h to it.
POINTS = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0, 0],
        [*_FIFTH, 0, 0],
        [*_FIFTH, 1, 0],
    ]
)
CARRIED = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160, 0, 0],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
         -6.058818238834054, 0],
    ]
)  # fmt: skip
#: The two terms by which the path within a step bends away from a straight line.
BENDS = np.array(
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
         1.025137723295662, 0],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386,
         -6.594389125716872, 0],
    ]
)  # fmt: skip
TOLERANCE = 1e-7

Solver = Callable[[Floats], Floats]


class Equations(Protocol):
    def slope(self, f: Floats) -> Floats: ...

    def solver(self, f: Floats, shift: float) -> Solver:
        """A function that gives u for (shift − J) u = b, with J the Jacobian at `f`."""


@dataclass(frozen=True)
class Step:
    """One attempt. If it failed, no time has passed and `first` is `last`."""

    time: float
    length: float
    first: Floats
    last: Floats
    bends: Floats

    @property
    def end(self) -> float:
        return self.time + self.length

    def at(self, times: Floats) -> Floats:
        """The path at `times` within the step."""
        s = ((times - self.time) / self.length)[:, None]
        bend, twist = self.bends
        return (1 - s) * self.first + s * (self.last + (1 - s) * (bend + s * twist))


def steps(
    equations: Equations, f: Floats, floor: Floats, length: float, time: float = 0.0
) -> Iterator[Step]:
    """Go on from `f` for ever. Errors in shares below `floor` are judged as if at that share."""
    stages = np.zeros((6, len(f)))
    while True:
        solve, carried = equations.solver(f, 1 / (GAMMA * length)), CARRIED / length
        for stage in range(6):
            point = f + POINTS[stage] @ stages
            stages[stage] = solve(equations.slope(point) + carried[stage] @ stages)
        last = point + stages[5]
        allowed = TOLERANCE * (floor + np.maximum(np.abs(f), np.abs(last)))
        error = float((np.abs(stages[5]) / allowed).max())
        if error <= 1:
            yield Step(time, length, f, last, BENDS @ stages)
            time, f = time + length, last
        else:
            yield Step(time, 0, f, f, stages[:2])
            stages[:] = 0
        length *= min(6, max(0.2, 0.9 / (error + 1e-30) ** 0.25))
