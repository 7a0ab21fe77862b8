"""What all swarms that keep running share: a summary, and answers to a student's slips."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, Self

from numpy.typing import NDArray

from .._support import checks as check
from .._support.arrays import Reading
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.changes import Changes, Timeline, changed
from ..model.swarm import Swarm, checked_swarm
from .run import changes_in_words, in_words

MAX_SIDE = 2_000
MAX_HOP = 100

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
    """A swarm that keeps running. Only what can act on it can be assigned."""

    #: How to put the bees in other states.
    _placing: str
    _to_come: tuple[tuple[int, dict[str, Any]], ...] = ()
    _hop = 0.0

    @property
    def swarm(self) -> Swarm:
        raise NotImplementedError

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        raise NotImplementedError

    @property
    def changes(self) -> dict[int, dict[str, Any]]:
        """The changes still to come, as in `simulate`. Assign others to take their place.

        Each acts on the swarm that is in force when its step is reached.
        """
        return {step: dict(change) for step, change in self._to_come}

    @changes.setter
    def changes(self, changes: Changes | None) -> None:
        timeline = Timeline(self.swarm, changes)
        if timeline.steps and timeline.steps[0] < self.time:
            raise ValueError(
                f"changes must be at step {self.time:,.12g} or later, where the world now stands, "
                f"not at {timeline.steps[0]:,}"
            )
        for swarm in timeline.swarms:
            self._check(swarm)
        self._to_come = tuple(timeline.changes.items())
        self._advance(0, False)

    def _check(self, swarm: Swarm) -> None:
        """Refuse a swarm that this kind of world cannot run."""

    def _advance(self, steps: float, progress: bool | None) -> None:
        began, goal = self.time, self.time + steps
        with Progress(steps, progress, "Advancing") as bar:
            while self._to_come and (step := self._to_come[0][0]) <= goal:
                for time in self._run(step - self.time):
                    bar.reach(time - began)
                self.swarm = changed(self.swarm, *self._to_come[0])
                self._to_come, steps = self._to_come[1:], goal - step
            for time in self._run(steps):
                bar.reach(time - began)

    def _run(self, steps: Any) -> Iterator[float]:
        """Go on under the present swarm, and yield the time after each slice."""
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
        moving = f" with hop={self._hop:g}" if self._hop else ""
        title = f"{type(self).__name__}: {self._size()}{moving}, at step {self.time:,.12g}"
        now = f"Now: {in_words(self.fractions, self.swarm)}"
        return "\n  ".join([title, repr(self.swarm), *changes_in_words(self.changes), now])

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
        if name == "hop":
            return "only the bees of a Lattice or a Field have places to swap"
        if name == "time":
            return "call `world.advance(steps)` to go on, or make a new world to begin again"
        if meant := _MEANT.get(name):
            return f"did you mean {meant!r}? For that, {self._right_way(meant) or 'assign to it'}"
        return None


class Square(World):
    """A world of cells on a torus."""

    @property
    def hop(self) -> float:
        """How often in a step, on average, a bee swaps places with a neighbour. It can be set."""
        return self._hop

    @hop.setter
    def hop(self, hop: float) -> None:
        self._hop = check.number("hop", hop, 0, MAX_HOP)
