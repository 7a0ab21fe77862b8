"""The compiled sum behind the exact win chances. Importing this loads Numba."""

import numpy as np

from .._support.checks import Floats
from .._support.compiling import vector_kernel


@vector_kernel
def sum_over_counts(weights: Floats, lead: int, passive: np.ndarray, angles: Floats) -> Floats:
    """The weight of each site's wins at these frequencies; `weights` is by count and site."""
    counts, k = weights.shape
    sums = np.zeros(k)
    fewer, before = np.zeros(k, np.complex128), np.zeros(k, np.complex128)
    for frequency in range(len(angles)):
        turn = np.exp(-1j * angles[frequency])
        own_phase, rival_phase = passive[frequency], 1 + 0j
        fewer[:] = 0
        rival_count = 0
        for count in range(1, counts):
            own_phase *= turn
            if lead * rival_count < count:  # Rivals may now have one bee more.
                for site in range(k):
                    fewer[site] += weights[rival_count, site] * rival_phase
                rival_phase *= turn
                rival_count += 1
            product = own_phase
            for site in range(k):
                before[site] = product
                product *= fewer[site]
            after = 1 + 0j
            for site in range(k - 1, -1, -1):
                sums[site] += weights[count, site] * (before[site] * after).real
                after *= fewer[site]
    return sums
