"""What all swarms that keep running share: a summary, and answers to a student's slips."""

from dataclasses import fields
from typing import Any, Self

from numpy.typing import NDArray

from .._support.arrays import Reading
from .._support.checks import Floats
from ..model.swarm import Swarm, checked_swarm
from .run import in_words

MAX_SIDE = 2_000

_SWARM = tuple(field.name for field in fields(Swarm))
_FIXED = ("n", "k", "side", "graph", "seed", "start", "bees_per_cell", "dt")
_MEASURED = ("fractions", "phi", "states", "correlation_length")
_MEANT = {
    **dict.fromkeys(("lambda", "lambda_", "lamda", "λ"), "lam"),
    **dict.fromkeys(("q", "quality"), "qualities"),
    **dict.fromkeys(("beta", "β"), "rule"),
    **{"μ": "mu", "σ": "sigma", "pi": "discovery", "N": "n", "state": "states"},
}


def checked_replacement(old: Swarm, new: Any) -> Swarm:
    if checked_swarm(new).k != old.k:
        raise ValueError(
            f"swarm must keep its {old.k} sites while it runs, not have {new.k}: start a new one"
        )
    return new


class World:
    """A swarm that keeps running. Only `swarm`, and for bees `states`, can be assigned."""

    #: How to put the bees in other states.
    _placing: str

    @property
    def swarm(self) -> Swarm:
        raise NotImplementedError

    @property
    def time(self) -> float:
        raise NotImplementedError

    @property
    def fractions(self) -> Floats:
        raise NotImplementedError

    def _size(self) -> str:
        raise NotImplementedError

    def _reading(self, values: NDArray) -> Any:
        return Reading.of(values, self._placing)

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}: {self._size()}, at step {self.time:,.12g}\n"
            f"  {self.swarm!r}\n  Now: {in_words(self.fractions)}"
        )

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._detach()
        return twin

    def _detach(self) -> None:
        """Replace by a copy whatever `advance` changes in place."""
        raise NotImplementedError

    def __setattr__(self, name: str, value: Any) -> None:
        # The attributes of someone else's subclass are her own affair.
        ours = type(self).__module__.startswith("swarm_core.")
        if ours and not name.startswith("_") and (advice := self._right_way(name)):
            raise AttributeError(f"a {type(self).__name__}'s {name!r} cannot be set: {advice}")
        super().__setattr__(name, value)

    def _right_way(self, name: str) -> str | None:
        """What to do instead of setting `name`; None if setting it acts, or is a mere label."""
        if getattr(getattr(type(self), name, None), "fset", None):
            return None
        if name in _FIXED:
            return f"it is fixed when the world is made, so make a new {type(self).__name__}"
        if name in _SWARM:
            return f"write `world.swarm = world.swarm.replace({name}=...)`"
        if name in _MEASURED:
            return f"it is measured from the bees; {self._placing}"
        if name == "time":
            return "call `world.advance(steps)` to go on, or make a new world to begin again"
        if meant := _MEANT.get(name):
            return f"did you mean {meant!r}? For that, {self._right_way(meant) or 'assign to it'}"
        return None
