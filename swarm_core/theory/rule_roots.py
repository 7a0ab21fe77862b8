"""The search for a rule's fixed points: Newton's method from many starts at once."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from .._support.checks import Floats
from .._support.progress import Progress
from .rule_flow import Flow, drift, inside

_ROUNDS = 80
_SAME = 1e-9  # Roots nearer than this are one, and so are those that rounding cannot tell apart.
_PROBED = 12  # Only so many roots have their surroundings searched.
_BATCH = 1_000_000  # Entries of M at a time.


@dataclass(frozen=True, eq=False)
class Root:
    """A fixed point of a rule, with its linearisation."""

    shares: Floats
    rates: Floats
    jacobian: Floats
    #: The largest real part of an eigenvalue; exactly 0 if it is too small to tell its sign.
    growth: float
    #: How far rounding may have put the point from the true one.
    blur: float

    def is_at(self, shares: Floats, blur: float = 0.0) -> bool:
        return bool(np.abs(self.shares - shares).max() <= _SAME + self.blur + blur)


def all_roots(flow: Flow, bar: Progress) -> list[Root]:
    """Every fixed point that the search finds."""
    # With one or two sites and a smooth rule, the spread of starts is dense enough by itself.
    dense = flow.k <= 2 and not flow.swarm.own_rule
    roots = [] if dense else attracting_roots(flow, bar)
    roots += roots_from(flow, _spread(flow.k), bar, known=roots)
    fresh = roots
    for _ in range(3):  # Near a bifurcation, roots hide beside each other.
        if not fresh or len(roots) > 8 * _PROBED:
            break
        fresh = roots_from(flow, _probes(fresh[:_PROBED], roots[:_PROBED]), bar, known=roots)
        roots = roots + fresh
    return roots


def attracting_roots(flow: Flow, bar: Progress) -> list[Root]:
    """The fixed points that the flow leads to from the corners: a much quicker search."""
    return roots_from(flow, _corners(flow.k), bar, downhill=True)


def roots_from(
    flow: Flow,
    starts: Floats,
    bar: Progress,
    known: list[Root] | None = None,
    downhill: bool = False,
) -> list[Root]:
    """The distinct roots, other than those `known`, that are reached from `starts`."""
    roots, batch = list(known or []), max(1, _BATCH // (flow.k + 1) ** 3)
    for first in range(0, len(starts), batch):
        for shares in _newton(flow, starts[first : first + batch], roots, downhill, bar):
            if not any(root.is_at(shares) for root in roots):
                new = _linearised(flow, shares)
                if not any(root.is_at(shares, new.blur) for root in roots):
                    roots.append(new)
    return roots[len(known or []) :]


def _newton(
    flow: Flow, shares: Floats, known: list[Root], downhill: bool, bar: Progress
) -> list[Floats]:
    """Where Newton's method, held inside the simplex, converges; the best converged first.

    With `downhill` its steps begin as short implicit steps in time and then lengthen, so that it
    follows the flow to a stable point, and is pushed away from an unstable one.
    """
    found: list[tuple[float, Floats]] = []
    unit, damping = np.eye(flow.k), float(downhill)
    met = np.array([root.shares for root in known if root.blur < _SAME]).reshape(-1, flow.k + 1)
    for _ in range(_ROUNDS):
        rates = flow.rates(shares)
        slope = drift(shares, rates)
        scale = rates.max(axis=(1, 2)) + 1e-250
        flux = np.einsum("si,sij->s", shares, rates)
        miss = np.abs(slope).max(axis=1) / (flux + 1e-7 * scale)
        done = miss < 1e-14 * (flow.k + 1)
        found += zip(miss[done], shares[done], strict=True)
        going = ~done & (np.abs(shares[:, None] - met).max(axis=2) > 1e-8).all(axis=1)
        if not going.any():
            break
        shares, rates, slope, scale = shares[going], rates[going], slope[going], scale[going]
        jacobian = flow.jacobian(shares, rates)
        shift = scale * max(damping, 1e-15)
        if downhill:
            shift = np.maximum(shift, 1.5 * np.linalg.eigvals(jacobian).real.max(axis=1))
            damping /= 4
        step = _solved(shift[:, None, None] * unit - jacobian, slope)
        step = np.concatenate([-step.sum(axis=1, keepdims=True), step], axis=1)
        length = np.abs(step).max(axis=1, keepdims=True)
        moved = shares + step / np.maximum(length / 0.5, 1)
        # What a step all but cancels is 0, so that a root on an edge lies exactly on it.
        moved = inside(np.where(moved < 1e-6 * shares, 0, moved))
        # A start that presses against an edge is heading for a root beyond it.
        free = np.abs(moved - shares).max(axis=1) >= 1e-3 * np.minimum(length[:, 0], 0.5)
        shares = moved[free | (length[:, 0] < 1e-12)]
        bar.advance(1)
        if not len(shares):
            break
    return [shares for _, shares in sorted(found, key=lambda pair: pair[0])]


def _solved(matrices: Floats, vectors: Floats) -> np.ndarray:
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        return (np.linalg.pinv(matrices) @ vectors[..., None])[..., 0]


def _linearised(flow: Flow, shares: Floats) -> Root:
    rates = flow.rates(shares)
    jacobian = flow.jacobian(shares, rates, fine=True)
    flux = float((shares @ rates).sum())
    growth = float(np.linalg.eigvals(jacobian).real.max())
    if abs(growth) <= 1e-9 * flux + 1e-14 * np.abs(jacobian).max():
        growth = 0.0
    # Whatever the search accepts has a slope below this, which the softest direction magnifies.
    slack = 1e-14 * (flow.k + 1) * (flux + 1e-7 * rates.max())
    softest = np.linalg.svd(jacobian, compute_uv=False)[-1]
    blur = 1e-3 if 4 * slack >= 1e-3 * softest else 4 * slack / softest
    return Root(shares, rates, jacobian, growth, blur)


def _with_passive(passive: float, mixes: Floats) -> Floats:
    dancing = (1 - passive) * mixes / mixes.sum(axis=1, keepdims=True)
    return np.column_stack([np.full(len(mixes), passive), dancing])


@cache
def _corners(k: int) -> Floats:
    """Starts just inside each corner, and the middle."""
    near = inside(np.eye(k + 1) + 0.01 / k)
    return np.vstack([near, _with_passive(0.05, np.ones((1, k)))])


@cache
def _spread(k: int) -> Floats:
    """Starts at the corners, the middles of faces, along edges and at random, the same each time.

    Few bees are passive in most of them, as at most fixed points.
    """
    unit, rng = np.eye(k), np.random.default_rng(0)
    sizes = range(2, k) if k <= 8 else (2,) if k <= 12 else ()
    faces = [
        unit[list(face)].sum(axis=0) for size in sizes for face in combinations(range(k), size)
    ]
    chief = np.vstack([unit, np.ones(k)])
    starts = [np.eye(1, k + 1), _with_passive(0.02, np.vstack([chief, *faces]))]
    levels = np.linspace(0, 0.96, 25) if k == 1 else (0, 0.3, 0.6, 0.9) if k <= 12 else (0,)
    starts += [_with_passive(passive, chief) for passive in levels]
    starts += [_with_passive(0.02, rng.dirichlet(np.ones(k), 16))]
    starts += [rng.dirichlet(np.full(k + 1, 0.7), 32)]
    return np.vstack(starts)


def _probes(fresh: list[Root], roots: list[Root]) -> Floats:
    """Starts between roots, and on both sides of each along its softest direction."""
    starts = [
        (one.shares + other.shares) / 2
        for index, one in enumerate(fresh)
        for other in roots
        if other not in fresh[: index + 1]
    ]
    distances = np.outer([1, -1], np.geomspace(3e-6, 0.3, 6)).reshape(-1, 1)
    for root in fresh:
        softest = np.linalg.svd(root.jacobian)[2][-1]
        starts += list(inside(root.shares + distances * np.append(-softest.sum(), softest)))
    return np.array(starts)
