"""Whether a swarm changes its mind when its world changes, and how soon."""

from typing import NamedTuple

import numpy as np

from .._support import checks as check
from .._support.checks import Floats, Ints
from ..model.changes import Timeline
from ..model.consensus import winner
from ..model.starts import StartArgument
from ..theory.trajectory import trajectory

#: How far past the change to look, in steps, if the path is quick to follow, and if it is not.
_FAR, _NEAR = 10**7, 20_000
_LOOKS = 400


class Switch(NamedTuple):
    """What an infinite swarm does after its last change. A site of 0 stands for none."""

    step: int
    #: The site that leads at that step, and the one that leads `within` steps later.
    before: int
    after: int
    #: The steps from the change until `after` leads for good; None if the swarm does not switch.
    delay: int | None
    within: int


def switch(
    timeline: Timeline, start: StartArgument = "passive", criterion: str = "weak",
    within: int | None = None,
) -> Switch:  # fmt: skip
    """Follow an infinite swarm past the last of its changes. To lead is to be the `winner`."""
    if not timeline.steps:
        raise ValueError("changes must not be empty, for a swarm to switch after them")
    step, slow = timeline.steps[-1], timeline.final.timed or timeline.final.own_rule
    usual = _NEAR if slow else _FAR
    within = usual if within is None else check.whole("within", within, 1, 10**9)

    def leaders(waits: Floats) -> Ints:
        path = trajectory(
            timeline.first, step + waits, start, progress=False, changes=timeline.changes
        )
        return winner(path.round(10), criterion)  # Rounding errors must not break a tie.

    if timeline.final.timed:  # Each step is worked out anyway, and the lead may go to and fro.
        waits = np.arange(within + 1.0)
    else:
        waits = np.unique(np.append(0, np.geomspace(1, within, _LOOKS).round()))
    leading = leaders(waits)
    before, after = int(leading[0]), int(leading[-1])
    if after in (0, before):
        return Switch(step, before, after, None, within)
    while True:
        last = np.flatnonzero(leading != after)[-1]
        early, late = waits[last : last + 2]
        if late - early <= 1:
            return Switch(step, before, after, int(late), within)
        waits = np.unique(np.linspace(early, late, _LOOKS).round())
        leading = np.concatenate([[0], leaders(waits)[1:-1], [after]])
