"""When a site has won."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks as check
from .._support.arrays import lacks_passive
from .._support.checks import Floats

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
    well as counts; `win_probabilities`, which has no passive entry, does not.
    """
    lead = LEAD[checked_criterion(criterion)]
    if any(map(lacks_passive, counts[:1] if isinstance(counts, list | tuple) else [counts])):
        raise ValueError(
            "counts must begin with the passive bees, but the results of win_probabilities and "
            "covariance have no passive entry, so every site would be one too low. The likeliest "
            "winner is win_probabilities(swarm).argmax() + 1"
        )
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


def conditions(dancing: Floats, site: int, criterion: str) -> tuple[Floats, Floats]:
    """`winner` as linear conditions on the sites' shares, for a `site` that counts from 0.

    It returns a row of weights for each condition, and the margin by which `dancing` meets it.
    """
    unit = np.eye(len(dancing))
    rivals = unit[(dancing > 0) & (unit[site] == 0)]
    rows = unit[site] - LEAD[criterion] * rivals if len(rivals) else unit[[site]]
    if criterion == "weak":
        return rows, rows @ dancing
    return np.vstack([rows, unit.sum(0)]), np.append(rows @ dancing, dancing.sum() - 1 / QUORUM)
