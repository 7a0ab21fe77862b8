"""Which of today's sites each site of a pin is, after sites were added or removed."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import swarm_core as sc
from swarm_core.model.rules import discovery_chances

Sites = tuple[Hashable, ...]


class Pinned(dict[str, Any]):
    """A pin's results. `states` maps each of their states to the present one, if it is left."""

    def __init__(self, results: dict[str, Any], states: dict[int, int]) -> None:
        super().__init__(results)
        self.states = states


def surviving_states(then: sc.Swarm, now: sc.Swarm, edited: Sequence[int] = ()) -> dict[int, int]:
    """`edited` is the editor's record: for each site now, the pinned one that it is, or 0.

    Without one, it goes by the fewest edits that lead from one list of sites to the other.
    """
    if len(edited) == now.k and max(edited) <= then.k:
        return {old: new for new, old in enumerate(edited, 1)} | {0: 0}
    if not (then.names and now.names):
        then, now = (swarm.replace(names=None) if swarm.names else swarm for swarm in (then, now))
    return dict([(0, 0), *_aligned(_sites(then), _sites(now))[1]])


def _sites(swarm: sc.Swarm) -> Sites:
    names = swarm.names or [""] * swarm.k
    return tuple(zip(swarm.qualities, discovery_chances(swarm), names, strict=True))


@lru_cache(maxsize=1024)
def _aligned(then: Sites, now: Sites) -> tuple[int, tuple[tuple[int, int], ...]]:
    """The number of edits, and the pairs of sites. Among equals, the first sites stay in place."""
    if not (then and now):
        return len(then) + len(now), ()
    edits, pairs = _aligned(then[:-1], now[:-1])
    kept = edits + (then[-1] != now[-1]), (*pairs, (len(then), len(now)))
    removed, added = _aligned(then[:-1], now), _aligned(then, now[:-1])
    moved = [(removed[0] + 1, removed[1]), (added[0] + 1, added[1])]
    return min([kept, *moved] if len(then) == len(now) else [*moved, kept], key=lambda way: way[0])
