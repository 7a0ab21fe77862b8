"""The compiled sum behind the exact win chances. Importing this loads Numba."""

import numpy as np

from .._support.checks import Floats
from .._support.compiling import vector_helper, vector_kernel


@vector_helper
def _times(x: float, y: float, u: float, v: float) -> tuple[float, float]:
    return x * u - y * v, x * v + y * u


@vector_kernel
def sum_over_counts(weights: Floats, lead: int, least: int, own: Floats, turn: Floats) -> Floats:
    """The weight of each site's wins with `least` bees or more; `weights` is by count and site.

    Rows 0 and 1 of `own` and `turn` are the real and imaginary parts, at some frequencies, of the
    passive bees' transform and of the factor for one more bee. Frequencies are the innermost loop,
    and complex numbers are spelled out, so that the processor takes several at once.
    """
    (counts, k), width, rivals = weights.shape, own.shape[1], 0
    sums, rival, product = np.zeros(k), np.zeros((2, width)), np.zeros((2, width))
    fewer, before = np.zeros((2 * k, width)), np.zeros((2 * k, width))
    for f in range(width):
        rival[0, f] = 1
    for count in range(1, counts):
        for f in range(width):
            own[0, f], own[1, f] = _times(own[0, f], own[1, f], turn[0, f], turn[1, f])
        if lead * rivals < count:  # Rivals may now have one bee more.
            for row in range(2 * k):
                weight, part = weights[rivals, row >> 1], row & 1
                for f in range(width):
                    fewer[row, f] += weight * rival[part, f]
            for f in range(width):
                rival[0, f], rival[1, f] = _times(rival[0, f], rival[1, f], turn[0, f], turn[1, f])
            rivals += 1
        if count < least:
            continue
        for f in range(width):
            product[0, f], product[1, f] = own[0, f], own[1, f]
        for site in range(k):
            re, im = 2 * site, 2 * site + 1
            for f in range(width):
                before[re, f], before[im, f] = x, y = product[0, f], product[1, f]
                product[0, f], product[1, f] = _times(x, y, fewer[re, f], fewer[im, f])
        for f in range(width):
            product[0, f], product[1, f] = 1.0, 0.0
        for site in range(k - 1, -1, -1):
            re, im, total = 2 * site, 2 * site + 1, 0.0
            for f in range(width):
                x, y = product[0, f], product[1, f]
                total += before[re, f] * x - before[im, f] * y
                product[0, f], product[1, f] = _times(x, y, fewer[re, f], fewer[im, f])
            sums[site] += weights[count, site] * total
    return sums
