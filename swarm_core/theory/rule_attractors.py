"""Where an infinite swarm with a rule comes to rest."""

from itertools import islice

import numpy as np

from .._support.checks import Floats
from .._support.progress import Progress
from ..model.rules import rule_name
from .rule_flow import Flow, inside
from .rule_path import rule_steps, whole
from .rule_roots import Root, all_roots, roots_from

_PATIENCE = 6000  # Steps of the integrator within which a path must come to rest.
_ARRIVED = 1e-5
_NUDGE = 0.01
_FEW = 8  # With more marginal points than this, they are samples of a line of them.


def classified(flow: Flow, bar: Progress) -> list[tuple[Root, bool]]:
    """Each fixed point, and whether it is stable.

    Where the Jacobian cannot tell, as exactly at a bifurcation, the swarm is nudged and watched.
    """
    roots = all_roots(flow, bar)
    few = sum(root.growth == 0 for root in roots) <= _FEW
    return [
        (root, root.growth < 0 or (root.growth == 0 and few and _comes_back(flow, root, bar)))
        for root in roots
    ]


def _comes_back(flow: Flow, root: Root, bar: Progress) -> bool:
    for corner in np.eye(flow.k + 1):
        start = root.shares + _NUDGE * (corner - root.shares)
        for step in islice(rule_steps(flow, start), _PATIENCE // 10):
            bar.advance(1)
            distance = np.abs(step.last - root.shares[1:]).max()
            if not _NUDGE / 10 < distance < 10 * _NUDGE or step.end > 1e15:
                break
        if distance > _NUDGE / 10:
            return False
    return True


def only_stable(flow: Flow, bar: Progress, remedy: str) -> Root:
    """The one stable point, or an error that says how many there are."""
    points = classified(flow, bar)
    stable = [root for root, holds in points if holds]
    if len(stable) == 1:
        return stable[0]
    name = rule_name(flow.swarm.rule)
    if stable:
        raise ValueError(
            f"the rule {name} has {len(stable)} stable fixed points, so the long run depends on "
            f"the start: fixed_points(swarm) lists them. {remedy}"
        )
    raise ValueError(
        f"the rule {name} has no stable fixed point that the search can find: the swarm may go "
        "round a cycle, drift along a line of fixed points or stick at a jump in the rule. "
        f"fixed_points(swarm) lists the {len(points)} found, and trajectory shows what happens"
    )


def reached(flow: Flow, start: Floats, bar: Progress) -> Root | None:
    """The fixed point at which the path from `start` ends, or None if it comes to none.

    That is an unstable point only if the start lies exactly on a line that leads to it.
    """
    check_at, lingered = 0.0, False
    for step in islice(rule_steps(flow, start), _PATIENCE):
        bar.advance(1)
        if step.end <= check_at:
            continue
        check_at = 2 * step.end
        if np.abs(step.last - step.first).max() > 100 * _ARRIVED or step.length < step.end / 100:
            continue
        shares = inside(whole(step.last))
        for root in roots_from(flow, shares[None], bar):
            if root.is_at(shares, _ARRIVED):
                # Beside a point that repels, any distance at all grows in the end.
                settled = root.growth < 0 or (lingered and root.is_at(shares))
                if settled:
                    return root
                lingered = step.end * root.growth > 300 or step.end > 1e12
        if step.end > 1e20:
            break
    return None
