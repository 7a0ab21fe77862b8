"""Who is beside whom on the lattice, and how neighbours swap places."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._support.compiling import helper


@helper
def beside(bee: int, side: int, direction: int) -> int:
    """The bee above, below, to the left or to the right of this one, on a torus."""
    step = side if direction < 2 else 1
    lap = step * side  # Going this far along her column or row leads back to her.
    place = int(np.int64(np.uint32(bee) % np.uint32(lap)))  # A narrow division is quicker.
    other = place + (step if direction & 1 else lap - step)
    return bee - place + (other - lap if other >= lap else other)


@helper
def stir(rng: Generator, cells: NDArray, places: NDArray | None, side: int, hop: float) -> int:
    """Swap what is in a Poisson number of neighbouring `cells`, pair by pair, and say how many.

    If the cells hold the bees' numbers, `places` keeps each bee's cell.
    """
    swaps = rng.poisson(hop * len(cells) / 2)
    for _ in range(swaps):
        pair = int(rng.random() * 2 * len(cells))
        one = pair >> 1
        other = beside(one, side, 1 + 2 * (pair & 1))
        cells[one], cells[other] = cells[other], cells[one]
        if places is not None:
            places[cells[one]], places[cells[other]] = one, other
    return swaps
