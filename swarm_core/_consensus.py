"""When a site has won."""

from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

#: A winner has more than this many times the dancers of each other site.
LEAD = {"weak": 1, "strong": 2}
#: Under the strong criterion, more than one bee in this many dances.
QUORUM = 5
#: The results still in use that have no passive entry. Their values cannot tell them from shares.
_SITES_ONLY: WeakValueDictionary[tuple[str, int], Floats] = WeakValueDictionary()


def without_passive(values: Floats, source: str) -> Floats:
    """Note that `values` begin with site 1, so that `winner` can refuse them."""
    values = values.copy()  # A view of an array that owns its data names that array as its base.
    _SITES_ONLY[source, id(values)] = values
    return values


def _refuse_sites_only(counts: Any) -> None:
    rows = counts[:1] if isinstance(counts, list | tuple) else [counts]
    for source in ("win_probabilities", "covariance"):
        for array in (*rows, *(getattr(row, "base", None) for row in rows)):
            if (source, id(array)) in _SITES_ONLY:
                raise ValueError(
                    f"counts must begin with the passive bees, but the result of {source} has no "
                    "passive entry, so every site would be one too low. The likeliest winner is "
                    "win_probabilities(swarm).argmax() + 1"
                )


def checked_criterion(criterion: Any) -> str:
    return check.choice("criterion", criterion, tuple(LEAD))


def winner(counts: ArrayLike, criterion: str = "weak") -> Any:
    """The winning site's number, or 0 for none, over the last axis (passive first).

    "weak": the site has strictly more dancers than each other site. "strong": it has more than
    twice the dancers of each other site, and more than 20% of the bees dance. Fractions serve as
    well as counts; `win_probabilities`, which has no passive entry, does not.
    """
    lead = LEAD[checked_criterion(criterion)]
    _refuse_sites_only(counts)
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
