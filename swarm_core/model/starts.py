"""What the argument `start` can be."""

from collections.abc import Sequence

import numpy as np

from .._support import checks as check
from .._support.checks import Floats
from .swarm import Swarm

StartArgument = str | Sequence[float] | Floats

DANCING_AT_RANDOM = {"passive": 0.0, "random": 1.0, "sparse": 0.05}


def first_shares(swarm: Swarm, start: StartArgument) -> Floats | None:
    """The shares that `start` stands for, passive first; None if it is the swarm's own long run."""
    k = swarm.k
    if isinstance(start, str) or start is None:
        name = check.choice("start", start, (*DANCING_AT_RANDOM, "fixed_point", "stationary"))
        dancing = DANCING_AT_RANDOM.get(name)
        return None if dancing is None else np.array([1 - dancing, *[dancing / k] * k])
    fractions = check.numbers("start", start, 0, 1)
    if len(fractions) != k + 1 or abs(fractions.sum() - 1) > 1e-4:
        raise ValueError(
            f"start must be a name or {k + 1} fractions, passive first, that sum to 1, "
            f"not {len(fractions)} that sum to {fractions.sum():g}"
        )
    return fractions / fractions.sum()
