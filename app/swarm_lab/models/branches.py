"""A swarm's fixed points as the strength β of its stop signals grows, joined into branches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

import swarm_core as sc

_FORK = 0.06  # A branch that begins this near to another is drawn as leaving it.

Columns = dict[float, list[sc.FixedPoint]]


@dataclass(frozen=True)
class Signalled:
    """A rule of the user's own, with stop signals on top."""

    rule: Callable[..., object]
    beta: float

    def __call__(self, swarm: sc.Swarm, shares: np.ndarray) -> object:
        butted = self.beta * (shares[1:].sum() - shares[1:])
        answer: Any = self.rule(swarm, shares)
        if np.shape(answer) != (len(shares),) * 2:
            return answer  # swarm_core says what is wrong with it.
        moves = np.array(answer, dtype=float)
        moves[1:, 0] += butted
        return moves

    def __repr__(self) -> str:
        return f"{getattr(self.rule, '__name__', 'of your own')} with stop signals"


def signalling(swarm: sc.Swarm, beta: float) -> sc.Swarm:
    """The swarm with stop signals of strength β added to its rule."""
    if swarm.rule is not None and swarm.own_rule:
        return swarm.replace(rule=Signalled(swarm.rule, beta))
    return swarm.replace(rule=sc.stop_signals(beta + getattr(swarm.rule, "beta", 0)))


@dataclass(frozen=True)
class Branch:
    betas: np.ndarray
    #: Shape (len(betas), k+1).
    shares: np.ndarray
    stable: bool


@dataclass(frozen=True)
class Diagram:
    swarm: sc.Swarm
    branches: list[Branch]


def diagram(swarm: sc.Swarm, top: float) -> Iterator[tuple[float, Diagram | None]]:
    """The branches for β from 0 to `top`. Where one is born or changes, the grid is refined."""
    costly = swarm.own_rule or swarm.k > 5
    columns: Columns = {}
    # The first column is a hair above 0, where at λ = 1 equal sites have a line of fixed points.
    grid = top * np.linspace(0.01, 1, 10 if costly else 24) ** 2
    rounds = 4 if costly else 7
    for done in range(rounds + 1):
        for beta in grid:
            columns[beta] = sc.fixed_points(signalling(swarm, beta), progress=False)
            yield done / (rounds + 1), None
        gaps = [(_gap(columns[a], columns[b]), (a + b) / 2) for a, b in pairwise(sorted(columns))]
        grid = np.array([beta for gap, beta in sorted(gaps)[-(3 if costly else 6) :] if gap > 0.02])
    yield 1.0, Diagram(swarm, _joined(columns))


def _distances(one: list[sc.FixedPoint], other: list[sc.FixedPoint]) -> np.ndarray:
    first, second = (np.array([point.fractions for point in side]) for side in (one, other))
    return np.abs(first[:, None] - second).max(axis=2)


def _gap(one: list[sc.FixedPoint], other: list[sc.FixedPoint]) -> float:
    """How unlike two neighbouring columns are, with most weight on the stable points."""
    if not (one and other):
        return float(bool(one or other))
    stable = [sum(point.stable for point in side) for side in (one, other)]
    distances = _distances(one, other)
    farthest = max(distances.min(axis=0).max(), distances.min(axis=1).max())
    return min(farthest, 0.5) + (stable[0] != stable[1])


def _joined(columns: Columns) -> list[Branch]:
    """Chain each point to the nearest free one of its kind in the column before."""
    chains: list[tuple[bool, list[tuple[float, np.ndarray]]]] = []
    ends: dict[int, int] = {}
    before: list[sc.FixedPoint] = []
    last_beta = 0.0
    for beta, points in sorted(columns.items()):
        linked: dict[int, int] = {}
        distances = _distances(before, points) if before and points else np.empty((0, len(points)))
        for flat in np.argsort(distances, axis=None):
            old, new = divmod(int(flat), len(points))
            if distances[old, new] > 0.25 or not ends:
                break
            if old in ends and new not in linked and before[old].stable == points[new].stable:
                chain = ends.pop(old)
                # At a fork into mirror images, neither is more the old branch than the other.
                if np.isclose(distances[old], distances[old, new], atol=1e-7).sum() == 1:
                    linked[new] = chain
        for new, point in enumerate(points):
            if new not in linked:
                linked[new] = len(chains)
                stem = []
                if before and distances[:, new].min() < _FORK:
                    stem.append((last_beta, before[distances[:, new].argmin()].fractions))
                chains.append((point.stable, stem))
            chains[linked[new]][1].append((beta, point.fractions))
        ends, before, last_beta = linked, points, beta
    return [
        Branch(np.array([beta for beta, _ in chain]), np.array([f for _, f in chain]), stable)
        for stable, chain in chains
    ]
