"""The path of the simplified model, with or without stop signals, by Rodas.

That is a Rosenbrock method of order 4 for stiff equations, from Hairer and Wanner, Solving Ordinary
Differential Equations II. A slider waits for this path, and SciPy's solvers are too slow to import
and to run.
"""

import math
from typing import Any

import numpy as np

from .._support.checks import Floats
from .._support.loops import Loop
from ..model.rates import terms
from ..model.swarm import Swarm

_PATIENCE = 50_000  # Attempts at a step; an ordinary path takes about two hundred.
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


def _follow(
    path: Any, times: Any, f: Any, floor: Any, search: Any, stop: Any, work: Any,
    points: Any, carried: Any, bends: Any, lam: float, beta: float, patience: int,
) -> float:  # fmt: skip
    """Fill `path` at the rising `times`, and return the time reached. Arrays are flat, or lists.

    The Jacobian is diag(own) − shared·1ᵀ, so the Sherman-Morrison formula solves for each stage.
    Errors in shares below `floor` are judged as if at that share.
    """
    k, time, row, length = len(f), 0.0, 0, 0.01 / (1 + beta)
    u, point, inverse, shared = work
    for _ in range(patience):
        total, damping = 0.0, 1.0
        for i in range(k):
            total += f[i]
        for i in range(k):
            own = lam * (1 - total) - stop[i] - beta * (total - 2 * f[i])
            inverse[i] = 1 / (1 / (GAMMA * length) - own)
            shared[i] = (search[i] + (lam + beta) * f[i]) * inverse[i]
            damping += shared[i]
        for stage in range(6):
            total, summed, own_row = 0.0, 0.0, stage * k
            for i in range(k):
                at, added = f[i], 0.0
                for j in range(stage):
                    at += points[6 * stage + j] * u[j * k + i]
                    added += carried[6 * stage + j] * u[j * k + i]
                point[i], u[own_row + i] = at, added / length
                total += at
            for i in range(k):
                gain = (1 - total) * (search[i] + lam * point[i])
                loss = (stop[i] + beta * (total - point[i])) * point[i]
                u[own_row + i] = (u[own_row + i] + gain - loss) * inverse[i]
                summed += u[own_row + i]
            for i in range(k):
                u[own_row + i] -= shared[i] * summed / damping
        error = 0.0
        for i in range(k):
            point[i] += u[5 * k + i]
            ratio = abs(u[5 * k + i]) / (TOLERANCE * (floor[i] + max(abs(f[i]), abs(point[i]))))
            error = max(error, ratio) if ratio < math.inf else math.inf
        if error <= 1:
            while row < len(times) and times[row] <= time + length:
                s = (times[row] - time) / length
                for i in range(k):
                    bend = 0.0
                    for j in range(5):
                        bend += (bends[j] + s * bends[6 + j]) * u[j * k + i]
                    path[row * k + i] = (1 - s) * f[i] + s * (point[i] + (1 - s) * bend)
                row += 1
            time += length
            for i in range(k):
                f[i] = point[i]
            if row == len(times):
                break
        length *= min(6.0, max(0.2, 0.9 / (error + 1e-30) ** 0.25))
    return time


FOLLOW = Loop(_follow, worth=150)  # Paths × sites.


def simplified_path(swarm: Swarm, times: Floats, first: Floats, follow: Any = None) -> Floats:
    """Each copy's share at the rising `times`, from the shares `first` at time 0."""
    search, lam, stop, beta = terms(swarm)
    path = np.zeros((len(times), len(first)))
    # A site that nobody finds or dances for stays empty; rounding errors must not seed it.
    alive = (search > 0) | (first > 0)
    if not (k := np.count_nonzero(alive)):
        return path
    # The smallest seed grows exponentially, so it sets the absolute tolerance.
    floor = np.clip(np.maximum(search, first), 1e-100, 1e-2)
    follow = follow or FOLLOW.for_work(k * (1 + len(times) / 1000))
    held: Any = (
        np.ndarray.tolist if follow is _follow else np.asarray
    )  # Python is quicker in lists.
    part, work = np.empty(len(times) * k), tuple(held(np.zeros(n * k)) for n in (6, 1, 1, 1))
    given = map(held, (times, first[alive], floor[alive], search[alive], stop[alive]))
    method = (held(table.ravel()) for table in (POINTS, CARRIED, BENDS))
    if (reached := follow(part, *given, work, *method, lam, beta, _PATIENCE)) < times[-1]:
        raise too_slow(reached, times[-1])
    path[:, alive] = part.reshape(-1, k)
    return path


def too_slow(reached: float, wanted: float) -> ValueError:
    return ValueError(
        f"times must end by about {reached:.2g} for this swarm, not at {wanted:g}: it takes too "
        "many steps to follow it further. Use fixed_point for the long run"
    )
