"""The size of the domains in a pattern."""

import numpy as np
from numpy.typing import NDArray


def correlation_length(phi: NDArray) -> float:
    """The distance at which C(d) = Σ_α ⟨δφ_α(x) δφ_α(x + d)⟩ has fallen to C(0)/e.

    `phi` has shape (k, side, side) and δφ is its departure from each site's mean. C is averaged
    over both axes and interpolated between cells, so uncorrelated bees give 1 − 1/e = 0.63. A
    uniform pattern has no domains and gives 0; no pattern gives more than side/2.
    """
    side = phi.shape[-1]
    power = np.zeros(side // 2 + 1)
    for layer in phi:
        departure = layer - layer.mean()
        for lines in (departure, departure.T):
            power += (np.abs(np.fft.rfft(lines)) ** 2).mean(axis=0)
    correlation = np.fft.irfft(power, side)[: side // 2 + 1] / (2 * side)
    if correlation[0] < 1e-20:
        return 0.0
    excess = correlation / correlation[0] - 1 / np.e
    if excess.min() >= 0:
        return side / 2
    past = int((excess < 0).argmax())
    return float(past + excess[past] / (excess[past - 1] - excess[past]))
