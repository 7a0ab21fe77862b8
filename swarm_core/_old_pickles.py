"""Pickles name the modules of their classes. This leads the names in release 1.0's to today's."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "swarm_core._agents": "swarm_core.simulation.bee_worlds",
    "swarm_core._bees": "swarm_core.simulation.timed_kernels",
    "swarm_core._field": "swarm_core.simulation.field",
    "swarm_core._neighbours": "swarm_core.simulation.neighbours",
    "swarm_core._rule": "swarm_core.model.rules",
    "swarm_core._ruled": "swarm_core.simulation.rule_bees",
    "swarm_core._run": "swarm_core.simulation.run",
    "swarm_core._steady": "swarm_core.theory.fixed_points",
    "swarm_core._swarm": "swarm_core.model.swarm",
    "swarm_core._timed": "swarm_core.simulation.timed_bees",
}


class _Forwarding:
    """Python asks this last, about a module that it could not find."""

    def find_spec(self: Any, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


sys.meta_path.append(_Forwarding())
