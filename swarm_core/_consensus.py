"""When a site has won."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check

#: A winner has more than this many times the dancers of each other site.
LEAD = {"weak": 1, "strong": 2}
#: Under the strong criterion, more than one bee in this many dances.
QUORUM = 5


def checked_criterion(criterion: Any) -> str:
    return check.choice("criterion", criterion, tuple(LEAD))


def winner(counts: ArrayLike, criterion: str = "weak") -> Any:
    """The winning site's number, or 0 for none, over the last axis (passive first).

    "weak": the site has strictly more dancers than each other site. "strong": it has more than
    twice the dancers of each other site, and more than 20% of the bees dance. Fractions serve as
    well as counts.
    """
    lead = LEAD[checked_criterion(criterion)]
    try:
        values = np.asarray(counts)
    except ValueError:
        raise ValueError("counts must be an array, not rows of unequal length") from None
    if values.dtype.kind not in "iuf":
        raise TypeError(f"counts must be numbers, not values of type {values.dtype}")
    if values.ndim == 0 or values.shape[-1] < 2:
        raise ValueError(
            f"counts must hold the passive bees and at least one site along its last axis, "
            f"not have shape {values.shape}"
        )
    bad = ~((values >= 0) & np.isfinite(values))
    if bad.any():
        raise ValueError(f"counts must be finite and at least 0, not {values[bad][0]}")
    dancers = values[..., 1:].astype(np.float64)
    ranked = np.sort(dancers, axis=-1)
    runner_up = ranked[..., -2] if dancers.shape[-1] > 1 else 0
    won = ranked[..., -1] > lead * runner_up
    if criterion == "strong":
        # The margin keeps rounding in fractions from lifting exactly 20% over the quorum.
        won &= (QUORUM - 1) * dancers.sum(axis=-1) * (1 - 1e-12) > values[..., 0]
    return np.where(won, dancers.argmax(axis=-1) + 1, 0)[()]
