"""How likely each count is, given those before it, in the simplified model's parallel update.

The mean and covariance V of the counts are carried from one time to the next, and the error e of
that forecast is scored by a normal density. As in a Kalman filter, a missed count is passed over.

The density itself would reward a variance near 0 without limit, and an empty site has one. So it is
averaged over a blur of variance c on every count, which makes the cost of one time
½ [log det(V + c) + eᵀ(V + c)⁻¹e + c tr(V + c)⁻¹]. Its mean is still least at the true values.
"""

import math

import numpy as np

from .._support.checks import Floats, Ints
from .._support.compiling import kernel, vector_kernel

_BLUR = 0.25


@vector_kernel
def carry(
    mean: Floats, spread: Floats, steps: int, n: float, search: Floats, lam: float, stop: Floats,
    work: Floats,
) -> None:  # fmt: skip
    """Move the counts' mean and covariance on, in place. A step's Jacobian is diag(d) − p 1ᵀ."""
    states, copying = len(mean), lam / n
    p, d, tie, kick, recruits = work[0], work[1], work[2], work[3], work[4]
    for step in range(steps + 1):
        passive, wobble = float(n), 0.0
        for i in range(1, states):
            total = 0.0
            for j in range(1, states):
                total += spread[i, j]
            tie[i] = total  # −Cov(passive, site i)
            wobble += total
            passive -= mean[i]
        passive = max(passive, 0.0)
        # No law on 0 to n has a variance above m (n − m), but a linear map would go on past it.
        excess = wobble / (passive * (n - passive) + 1)
        for i in range(1, states):
            excess = max(excess, spread[i, i] / (mean[i] * (n - mean[i]) + 1))
        if excess > 1:
            wobble /= excess
            for i in range(states):
                tie[i] /= excess
                for j in range(states):
                    spread[i, j] /= excess
        if step == steps:
            mean[0], spread[0, 0] = passive, wobble
            for i in range(1, states):
                spread[0, i] = spread[i, 0] = -tie[i]
            return
        joining = 1e-12
        for i in range(1, states):
            r = stop[i - 1]
            p[i], d[i] = search[i - 1] + copying * mean[i], 1 - r + copying * passive
            recruits[i] = max(passive * p[i] - copying * tie[i], 0.0)
            joining += recruits[i]
            kick[i] = recruits[i] + r * (1 - r) * mean[i]
            mean[i] = min(mean[i] + recruits[i] - r * mean[i], n)
            tie[i] *= d[i]
        for i in range(1, states):
            shared, rivalry = p[i] * wobble - tie[i], recruits[i] / max(passive, joining)
            for j in range(1, states):
                spread[i, j] = d[i] * d[j] * spread[i, j] + shared * p[j] - p[i] * tie[j]
                spread[i, j] -= rivalry * recruits[j]
            spread[i, i] += kick[i]


@kernel
def _sweep(matrix: Floats, pivot: int) -> None:
    """The swept block comes to hold minus its inverse, and the rest its regression on it."""
    inverse = 1 / matrix[pivot, pivot]
    for i in range(len(matrix)):
        if i != pivot:
            for j in range(len(matrix)):
                if j != pivot:
                    matrix[i, j] -= matrix[i, pivot] * matrix[pivot, j] * inverse
    for i in range(len(matrix)):
        matrix[i, pivot] = matrix[pivot, i] = matrix[i, pivot] * inverse
    matrix[pivot, pivot] = -inverse


@kernel
def take(
    mean: Floats, spread: Floats, counts: Ints, seen: Floats, noise: Floats, total: float,
    report: Floats, work: Floats,
) -> float:  # fmt: skip
    """Score one row of counts, and narrow the forecast to it. Returns `total` plus twice its cost.

    A count is the share `seen` of the truth, to which it adds the variance `noise`. For each one,
    `report` gets its distance from the forecast in standard deviations, and then its error and its
    variance given those before it in the row.
    """
    states, miss, left = len(mean), work[0], work[1]
    for i in range(states):
        left[i] = miss[i] = counts[i] / seen[i] - mean[i] if counts[i] >= 0 else 0.0
        if counts[i] >= 0:
            spread[i, i] = max(spread[i, i], 0.0) + noise[i] + _BLUR / seen[i] ** 2
            report[0, i] = miss[i] / math.sqrt(spread[i, i])
    for i in range(states):
        if counts[i] >= 0:
            spread[i, i] = max(spread[i, i], _BLUR / seen[i] ** 2)
            report[1, i], report[2, i] = left[i] * seen[i], spread[i, i] * seen[i] ** 2
            total += math.log(report[2, i])
            _sweep(spread, i)
            for j in range(i + 1, states):
                left[j] -= spread[j, i] * left[i]
    for i in range(states):
        pull = 0.0
        for j in range(states):
            pull += spread[i, j] * miss[j]
        if counts[i] >= 0:
            total -= miss[i] * pull + _BLUR / seen[i] ** 2 * spread[i, i]
            mean[i] = max(counts[i] / seen[i] + noise[i] * pull, 0.0)
        else:
            mean[i] = max(mean[i] + pull, 0.0)
    for i in range(states):
        if counts[i] >= 0:
            for j in range(states):
                spread[i, j] *= noise[i]
                spread[j, i] *= noise[i]
    for i in range(states):
        if counts[i] >= 0:
            spread[i, i] += noise[i]
    return total


@kernel
def cost(
    counts: Ints, gaps: Ints, search: Floats, lam: float, stop: Floats, report: Floats
) -> float:
    """Minus the log-likelihood of exact `counts`, shape (times, k+1). A missed one is negative.

    `gaps` has the steps since the row before, and 0 where a run begins, with a whole row. `report`,
    of shape (times, 3, k+1), is as for `take`.
    """
    states = counts.shape[1]
    mean, spread, work = np.zeros(states), np.zeros((states, states)), np.zeros((5, states))
    whole, none, total, n = np.ones(states), np.zeros(states), 0.0, 0.0
    for row in range(len(counts)):
        if gaps[row]:
            carry(mean, spread, gaps[row], n, search, lam, stop, work)
            total = take(mean, spread, counts[row], whole, none, total, report[row], work)
        else:
            n = float(counts[row].sum())
            for i in range(states):
                mean[i] = counts[row, i]
                for j in range(states):
                    spread[i, j] = 0.0
    return total / 2
