"""The compiled forms of `trajectory`'s loops. Importing this loads Numba."""

import numpy as np

from ._checks import Floats
from ._compile import kernel, vector_kernel


@kernel
def follow(
    path: Floats,
    times: Floats,
    f: Floats,
    floor: Floats,
    length: float,
    model: tuple[Floats, Floats, float, float],
    method: tuple[Floats, Floats, Floats, float, float],
    patience: int,
) -> float:
    """Fill `path` at the rising `times` as `_rodas.steps` would, and return the time reached.

    The Jacobian is diag(own) − shared·1ᵀ, so the Sherman-Morrison formula solves for each stage.
    """
    search, stop, lam, beta = model
    points, carried, bends, gamma, tolerance = method
    k, time, row = len(f), 0.0, 0
    stages, point, inverse, shared = np.zeros((6, k)), np.empty(k), np.empty(k), np.empty(k)
    for _ in range(patience):
        total = f.sum()
        for i in range(k):
            own = lam * (1 - total) - stop[i] - beta * (total - 2 * f[i])
            inverse[i] = 1 / (1 / (gamma * length) - own)
            shared[i] = (search[i] + (lam + beta) * f[i]) * inverse[i]
        damping = 1 / (1 + shared.sum())
        for stage in range(6):
            for i in range(k):
                point[i], stages[stage, i] = f[i], 0.0
                for j in range(stage):
                    point[i] += points[stage, j] * stages[j, i]
                    stages[stage, i] += carried[stage, j] / length * stages[j, i]
            total, summed = point.sum(), 0.0
            for i in range(k):
                gain = (1 - total) * (search[i] + lam * point[i])
                loss = (stop[i] + beta * (total - point[i])) * point[i]
                stages[stage, i] = (stages[stage, i] + gain - loss) * inverse[i]
                summed += stages[stage, i]
            for i in range(k):
                stages[stage, i] -= shared[i] * summed * damping
        error = 0.0
        for i in range(k):
            point[i] += stages[5, i]
            ratio = abs(stages[5, i]) / (tolerance * (floor[i] + max(abs(f[i]), abs(point[i]))))
            error = max(error, ratio) if np.isfinite(ratio) else np.inf
        if error <= 1:
            while row < len(times) and times[row] <= time + length:
                s = (times[row] - time) / length
                for i in range(k):
                    bend = 0.0
                    for j in range(5):
                        bend += (bends[0, j] + s * bends[1, j]) * stages[j, i]
                    path[row, i] = (1 - s) * f[i] + s * (point[i] + (1 - s) * bend)
                row += 1
            time += length
            f[:] = point
            if row == len(times):
                break
        length *= min(6, max(0.2, 0.9 / (error + 1e-30) ** 0.25))
    return time


@vector_kernel
def renew(
    dancing: Floats,
    begun: Floats,
    first: int,
    last: int,
    search: Floats,
    lam: float,
    backwards: Floats,
    nobody: float,
) -> None:
    """Add to steps `first` up to `last` the dances begun since the start that still go on."""
    for t in range(first, last):
        passive = 1 - dancing[t - 1].sum()
        if passive < nobody:
            passive = 0.0
        span = min(t, backwards.shape[1])
        for site in range(len(search)):
            begun[site, t] = passive * (search[site] + lam * dancing[t - 1, site])
            recent, going_on = begun[site, t + 1 - span : t + 1], backwards[site, -span:]
            total = 0.0
            for age in range(span):
                total += recent[age] * going_on[age]
            dancing[t, site] += total
