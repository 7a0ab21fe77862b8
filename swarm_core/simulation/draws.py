"""A binomial draw that is quick where it is nearly always 0, as for a few bees in one step."""

import math

from numpy.random import Generator

from .._support.compiling import inline_helper


@inline_helper
def binomial(rng: Generator, n: int, p: float) -> int:
    """The same number as `rng.binomial(n, p)`, from the same random bits, so a seed keeps its run.

    That inverts the distribution function, from P(0) = (1 − p)ⁿ upwards. But P(0) ≥ 1 − np, so
    most draws are known to be 0 before its logarithm and exponential have been paid for.
    """
    mean = n * p
    if not (0 < mean < 1 and p <= 0.5):
        return rng.binomial(n, p)
    u = rng.random()
    if u < 0.999999 - mean:  # The margin is for the rounding of P(0).
        return 0
    q = 1 - p
    drawn, chance = 0, math.exp(n * math.log(q))
    while u > chance:
        drawn, u = drawn + 1, u - chance
        if drawn > min(n, mean + 10 * math.sqrt(mean * q + 1)):  # So far out, that begins again.
            return rng.binomial(n, p)
        chance = (n - drawn + 1) * p * chance / (drawn * q)
    return drawn
