"""The settings at one moment."""

from collections.abc import Mapping
from copy import copy
from typing import TYPE_CHECKING, Any

import swarm_core as sc
from swarm_core.model.changes import Timeline

from .checks import timeline_of
from .declared import CHANGE_KEYS, THEN


class Snapshot:
    """What a model computes from. Later changes do not reach it, so a thread may read it.

    It has an attribute for each setting, the `swarm` that they make, and its `timeline`.
    """

    swarm: sc.Swarm
    timeline: Timeline

    def __init__(self, values: Mapping[str, Any]) -> None:
        timeline = timeline_of(values)
        vars(self).update(values, swarm=timeline.first, timeline=timeline)

    def with_timeline(self, timeline: Timeline) -> "Snapshot":
        """The same, for a swarm that the settings could not make."""
        other = copy(self)
        other.swarm, other.timeline = timeline.first, timeline
        return other

    def after_change(self) -> "Snapshot":
        """The settings of a swarm that is from the start what this one becomes."""
        if not self.timeline.steps:
            return self
        then = {key: getattr(self.timeline.final, key) for key in THEN.values()}
        return Snapshot(vars(self) | then | dict.fromkeys(CHANGE_KEYS))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Snapshot) and vars(self) == vars(other)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
