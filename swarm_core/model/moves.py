"""Asking a rule, which may be anyone's code, and checking its answer."""

import reprlib

import numpy as np

from .._support.checks import Floats
from .rules import rule_name
from .swarm import Swarm

MAX_RATE = 1e100  # Sums and squares of such rates are still finite.
_ROUNDING = 1e-12


def moves(swarm: Swarm, shares: Floats, *, chances: bool) -> Floats:
    """Ask the swarm's rule at `shares`, shape (..., k+1), for an array (..., k+1, k+1).

    This is the one way to call a rule. It gets a copy of the shares, and its answer is copied and
    checked; the diagonal is set to 0. With `chances`, each row must sum to at most 1, give or take
    rounding. Without, the entries are rates. Many shares at once are checked at the cost of one.
    """
    states = swarm.k + 1
    seen = shares.reshape(-1, states)
    result = np.empty((len(seen), states, states))
    for index in range(len(seen)):
        result[index] = _ask(swarm, seen[index], states)
    result.reshape(-1, states * states)[:, :: states + 1] = 0
    if result.size:
        most = result.sum(axis=2).max() if chances else result.max()
        if not (result.min() >= 0 and most <= (1 + _ROUNDING if chances else MAX_RATE)):
            for answer, at in zip(result, seen, strict=True):
                _check_entries(swarm, answer, at, chances)
            np.maximum(result, 0, out=result)
    return result.reshape(*shares.shape, states)


def _ask(swarm: Swarm, shares: Floats, states: int) -> Floats:
    assert swarm.rule is not None
    try:
        answer = swarm.rule(swarm, shares.astype(np.float64))
    except Exception as error:
        error.add_note(f"This happened in {_where(swarm, shares)}, called as rule(swarm, shares).")
        raise
    try:
        array = np.asarray(answer)
    except ValueError:  # Rows of unequal length.
        array = np.empty(0, dtype=object)
    if array.shape == (states, states) and array.dtype.kind in "fiub":
        return array
    wanted = f"{_where(swarm, shares)} must return numbers in an array of shape {(states, states)}"
    if array.dtype.kind in "fiub":
        raise ValueError(f"{wanted}, passive first, not one of shape {array.shape}")
    hint = ": does it end with `return moves`?" if answer is None else ""
    raise TypeError(f"{wanted}, not {reprlib.repr(answer)}{hint}")


def _check_entries(swarm: Swarm, answer: Floats, shares: Floats, chances: bool) -> None:
    # An entry such as 1 − shares.sum() may fall a hair below 0 by rounding alone.
    for i, j in np.argwhere(~((answer >= -1e-15) & (answer <= MAX_RATE))):
        raise ValueError(
            f"{_where(swarm, shares)} gave moves[{i}, {j}] = {answer[i, j]:.6g}, but each entry "
            "must be finite and at least 0"
        )
    for i in np.flatnonzero(chances & (answer.sum(axis=1) > 1 + _ROUNDING)):
        j = answer[i].argmax()
        raise ValueError(
            f"{_where(swarm, shares)} gave a row moves[{i}] that sums to {answer[i].sum():.12g}, "
            f"with moves[{i}, {j}] = {answer[i, j]:.6g}, but a bee's chances to leave a state must "
            "sum to at most 1. Only theory and update='sequential' read them as rates"
        )


def _where(swarm: Swarm, shares: Floats) -> str:
    return f"the rule {rule_name(swarm.rule)} at shares [{', '.join(f'{x:.4g}' for x in shares)}]"
