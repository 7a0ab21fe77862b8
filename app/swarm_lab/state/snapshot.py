"""The settings at one moment."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import swarm_core as sc

from .checks import swarm_of


class Snapshot:
    """What a model computes from. Later changes do not reach it, so a thread may read it.

    It has an attribute for each setting, and the `swarm` that they make.
    """

    swarm: sc.Swarm

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values, swarm=swarm_of(values))

    def with_swarm(self, swarm: sc.Swarm) -> "Snapshot":
        """The same, for a swarm that the settings could not make."""
        other = Snapshot(vars(self))
        other.swarm = swarm
        return other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Snapshot) and vars(self) == vars(other)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
