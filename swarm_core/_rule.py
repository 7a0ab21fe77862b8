"""Rules: functions that say how a bee changes her state, given the shares that she sees."""

import reprlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats
from ._swarm import Rule, Swarm, checked_swarm, rule_name

MAX_RATE = 1e100  # Sums and squares of such rates are still finite.
_ROUNDING = 1e-12


def paper_rule(swarm: Swarm, shares: ArrayLike) -> Floats:
    """The simplified model of Galla (2010) as a rule, from which to make one's own.

    `shares` is what one bee sees, shape (k+1,), passive first. In the result, shape (k+1, k+1),
    entry [i, j] is her chance to go from state i to state j in one step. The diagonal is ignored.
    """
    search, stop = paper_terms(swarm)
    moves = np.zeros((swarm.k + 1, swarm.k + 1))
    moves[0, 1:] = search + swarm.lam * _site_shares(swarm, shares)
    moves[1:, 0] = stop
    return moves


@dataclass(frozen=True, repr=False)
class StopSignals:
    """What `stop_signals` returns."""

    beta: float

    def __call__(self, swarm: Swarm, shares: ArrayLike) -> Floats:
        moves, dancing = paper_rule(swarm, shares), _site_shares(swarm, shares)
        moves[1:, 0] += self.beta * (dancing.sum() - dancing)
        return moves

    def __repr__(self) -> str:
        return f"stop_signals({self.beta!r})"


def stop_signals(beta: float) -> Rule:
    """The paper's rule with stop signals: scouts butt the dancers for other sites, who then stop.

    A dancer's chance to stop rises from r to r + β × (the share that dances for other sites), after
    Seeley et al., Science 335, 108 (2012). Two such rules are equal if their β are.
    """
    return StopSignals(check.number("beta", beta, 0, 1e6))


def stop_strength(rule: Any) -> float | None:
    """β for a built-in rule, which is 0 for `paper_rule`; None for any other."""
    if rule is paper_rule:
        return 0.0
    return rule.beta if type(rule) is StopSignals else None


def paper_terms(swarm: Swarm) -> tuple[Floats, Floats]:
    """a = (1−λ)π and r, each of shape (k,) and read-only, whatever the swarm's own rule is."""
    if checked_swarm(swarm).sigma > 0 or swarm.model != "simplified":
        raise ValueError(
            "paper_rule and stop_signals need sigma=0 and model='simplified', not "
            f"sigma={swarm.sigma:g} and model={swarm.model!r}: a rule sees a bee's site, and "
            "neither her impression of it nor how long she has danced"
        )
    return _terms(swarm.lam, swarm.mu, swarm.qualities, swarm.discovery, swarm.q0)


@lru_cache(maxsize=64)
def _terms(lam: float, mu: float, sites: Any, discovery: Any, q0: float) -> tuple[Floats, Floats]:
    qualities = np.array(sites)
    search = (1 - lam) * np.full(len(sites), discovery)
    stop = q0 * (mu / qualities.max() + (1 - mu) / qualities)
    search.flags.writeable = stop.flags.writeable = False
    return search, stop


def _site_shares(swarm: Swarm, shares: ArrayLike) -> Floats:
    seen = np.asarray(shares)
    if seen.shape != (swarm.k + 1,) or seen.dtype.kind not in "iuf":
        error = ValueError if seen.dtype.kind in "iuf" else TypeError
        raise error(
            f"shares must be {swarm.k + 1} numbers, passive first, not {reprlib.repr(shares)}"
        )
    return seen[1:]


def check_rule(swarm: Swarm) -> None:
    """Refuse a `rule` argument that can never work. The rule is not called."""
    rule: Any = swarm.rule
    if rule is stop_signals:
        raise TypeError("rule must be stop_signals(β), with a strength such as 0.002")
    if not callable(rule):
        raise TypeError(
            f"rule must be a function of (swarm, shares), or None, not {reprlib.repr(rule)}"
        )
    if swarm.model == "les":
        raise ValueError(
            f"model='les' cannot serve the rule {rule_name(rule)}, since a rule does not know how "
            "long a bee has danced: use model='simplified', or rule=None"
        )
    if stop_strength(rule) is not None:
        paper_terms(swarm)


def refuse_rule(swarm: Swarm, what: str, remedy: str = "use rule=None") -> None:
    """For whatever knows only the built-in models, so that it never ignores a rule."""
    if swarm.rule is not None:
        raise ValueError(f"{what} cannot serve the rule {rule_name(swarm.rule)}: {remedy}")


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
