"""The settings at one moment."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import swarm_core as sc


@dataclass(frozen=True)
class Snapshot:
    """What a model computes from. Later changes do not reach it, so a thread may read it.

    It has a field for each of `Settings`' parameters, and the `swarm` that they make.
    """

    swarm: sc.Swarm
    lam: float
    mu: float
    sigma: float
    n: int
    model: str
    start: str
    update: str
    runs: int
    horizon: int
    seed: int
    qualities: tuple[float, ...]
    discovery: float | tuple[float, ...]
    q0: float
    sweep: str
    zoom: str
    colour: str
    criterion: str
    deadline: int
    speed: int
    side: int
    space_side: int
    field: str
    bees_per_cell: int
    #: The name of a kind of network, or a networkx graph.
    graph: Any
    nodes: int
    reach: int
    rewiring: float
    degree: float
    attachments: int
    stop: float
    contest: str
    quorum: float
    part: int
    pace: str
    view: str
    present: str
    theme: str
    scenario: str
    pin: dict[str, Any] | None
    rule: Callable[..., Any] | None = None
