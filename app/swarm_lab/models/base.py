"""What every model has: settings to follow, and a signal that its results have changed."""

from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import param

from ..runtime import batches
from ..state.settings import Settings
from . import kernels  # noqa: F401  It tells the runtime what to warm up.


class Model(param.Parameterized):
    """A model computes only while it is `active`, or when its data is asked for."""

    active = param.Boolean(False, doc="Whether someone is looking.")
    changed = param.Event(doc="The results, or the progress towards them, have changed.")

    #: The settings that get a control beside it, and that its exports record. It follows them all.
    inputs: ClassVar[tuple[str, ...]] = ()
    #: Its attributes that no setting holds, and that a copy of its view must have too.
    carried: ClassVar[tuple[str, ...]] = ()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings, self.closed = settings, False
        settings.follow(self._follow)
        self.param.watch(self._follow, "active")

    @property
    def progress(self) -> float | None:
        """From 0 to 1 while work is under way, and otherwise None."""
        raise NotImplementedError

    @property
    def stale(self) -> bool:
        """Whether some of the results belong to earlier settings, and must be marked so."""
        return False

    @property
    def counted(self) -> int:
        """How many runs are shown of a simulation that is still under way."""
        return 0

    @property
    def warming(self) -> bool:
        """Whether it is waiting for the simulators to be compiled."""
        return False

    @property
    def refusal(self) -> str:
        """Why the results, or a part of them, are missing, if they are."""
        raise NotImplementedError

    def _follow(self, *events: Any) -> None:
        raise NotImplementedError

    def begin_again(self) -> None:
        """Another swarm is opened."""

    def finish(self) -> None:
        """Bring the results up to date here and now."""
        raise NotImplementedError

    async def finished(self) -> None:
        """Wait, without blocking the event loop, until an active model is up to date."""
        raise NotImplementedError

    def close(self) -> None:
        """Stop for good, without a word to the page, which has gone."""
        self.closed = True
        with param.discard_events(self):
            self.active = False
            self._follow()

    def _announce(self) -> None:
        if not self.closed:
            with batches.together():
                self.changed = True


def by_state(source: str, axis: str, along: Iterable, **columns: np.ndarray) -> pd.DataFrame:
    """A tidy table from arrays of shape (len(along), k+1). Site 0 is the passive bees."""
    rows, states = next(iter(columns.values())).shape
    index = {axis: np.repeat(np.asarray(along), states), "site": np.tile(np.arange(states), rows)}
    values = {name: column.ravel() for name, column in columns.items()}
    return pd.DataFrame({"source": source} | index | values)
