"""The filter of `likelihood.py` in continuous time, for counts that are not exact.

An animal at home goes to site α at the rate a + b n_α/N, and leaves it at the rate r_α. That is the
parallel update with short steps. Each is seen with chance s, and a count is out by a further share
c of itself, so a count of n animals has mean s n and variance s (1 − s) n + (c s n)².
"""

import math

import numpy as np

from .._support.checks import Floats, Ints
from .._support.compiling import kernel
from .likelihood import carry, take

#: Where a run's values lie in their row: −log(1 − followed), the log odds of being out in the long
#: run, log s at home and at a site, c², log N, and then each log r. Counts tell these apart far
#: better than they tell a from b.
FOLLOWED, OUT, HOME, SEEN, MISCOUNT, SIZE, STOPS = range(7)
_MOST_MOVES = 400.0


@kernel
def rates_of(values: Floats, stop: Floats) -> tuple[float, float]:
    """a and b, and each r in `stop`.

    At the fixed point a share F is out. With g = b (1 − F) and S = Σ 1/(r − g), F = (1 − F) a S,
    and the odds that a trip followed another animal are bF/ka = gS/k.
    """
    least = np.inf
    for i in range(len(stop)):
        stop[i] = math.exp(values[STOPS + i])
        least = min(least, stop[i])
    odds = len(stop) * math.expm1(values[FOLLOWED])
    g, total = least * odds / (1 + odds), 0.0  # From above, Newton's method cannot overshoot.
    for _ in range(12):
        total = slope = 0.0
        for r in stop:
            total += 1 / (r - g)
            slope += r / (r - g) ** 2
        g -= (g * total - odds) / slope
    out = math.exp(values[OUT])
    return out / total, g * (1 + out)


@kernel
def steps_across(gap: float, a: float, b: float, stop: Floats) -> tuple[float, float]:
    """How many steps cross a gap, and their length. No chance passes 1, and slow changes get many.

    The number is not whole, so that the cost has no jumps. A gap that outlasts all memory is cut.
    """
    pace = 0.0
    for r in stop:
        pace = max(pace, len(stop) * a + b + r)
    moves = min(gap * pace, _MOST_MOVES)
    steps = 3 + 1.1 * moves + 12 * moves / (1 + moves)
    return steps, moves / pace / steps


@kernel
def begin(mean: Floats, spread: Floats, counts: Ints, values: Floats) -> None:
    """What a run's first count says by itself. Together the sites cannot hold more than N."""
    n, seen = math.exp(values[SIZE]), math.exp(values[SEEN])
    states, home, doubt = len(mean), n, 1e-9
    for i in range(1, states):
        for j in range(states):
            spread[i, j] = 0.0
        if counts[i] >= 0:
            mean[i] = counts[i] / seen
            spread[i, i] = (mean[i] + 0.25) * (1 / seen - 1) + values[MISCOUNT] * mean[i] ** 2
        else:
            mean[i] = n / states
            spread[i, i] = mean[i] ** 2 / 2
        home, doubt = home - mean[i], doubt + spread[i, i]
    # It is as if the home were counted, at a number above 0, and to within that number.
    likely = (home + math.sqrt(home**2 + doubt)) / 2
    weight = 1 / (doubt + likely**2)
    for i in range(1, states):
        spread[0, i] = spread[i, i]
        mean[i] = max(mean[i] - spread[i, i] * weight * (likely - home), 0.0)
    for i in range(1, states):
        for j in range(1, states):
            spread[i, j] -= spread[0, i] * spread[0, j] * weight


@kernel
def costs(counts: Ints, gaps: Floats, values: Floats, report: Floats) -> Floats:
    """Minus each run's log-likelihood, given its first count. `values` has a row for each run.

    The other arguments are as for `likelihood.cost`, but that a gap is any length of time.
    """
    states, run, found = counts.shape[1], -1, np.zeros(len(values))
    mean, spread, work = np.zeros(states), np.zeros((states, states)), np.zeros((5, states))
    stop, search, chance = np.zeros(states - 1), np.zeros(states - 1), np.zeros(states - 1)
    seen, noise = np.zeros(states), np.zeros(states)
    a = b = n = 0.0
    for row in range(len(counts)):
        if not gaps[row]:
            run += 1
            (a, b), n = rates_of(values[run], stop), math.exp(values[run, SIZE])
            for i in range(states):
                seen[i] = math.exp(values[run, SEEN if i else HOME])
            begin(mean, spread, counts[row], values[run])
            continue
        steps, length = steps_across(gaps[row], a, b, stop)
        for many, step in (int(steps), length), (1, length * (steps % 1)):
            for i in range(states - 1):
                search[i], chance[i] = a * step, stop[i] * step
            carry(mean, spread, many, n, search, b * step, chance, work)
        for i in range(states):
            square = mean[i] ** 2 + max(spread[i, i], 0.0)
            noise[i] = mean[i] * (1 / seen[i] - 1) + values[run, MISCOUNT] * square
        found[run] += take(mean, spread, counts[row], seen, noise, 0.0, report[row], work) / 2
    return found
