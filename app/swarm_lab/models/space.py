"""Bees on a square: the lattice alone, and the lattice beside the field and a well-mixed swarm."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..state.snapshot import Snapshot
from .animation import Animation
from .base import by_state
from .run import Frame, Run

FILM_FRAMES = 80
WORLDS = ("lattice", "field", "well-mixed")


class Square(NamedTuple):
    states: np.ndarray
    fractions: np.ndarray


class LatticeScene(NamedTuple):
    square: Square
    #: Earlier states with their times, spread over the whole run.
    film: tuple[tuple[int, np.ndarray], ...]


class LatticeRun(Run):
    restarting = (*Run.restarting, "side")

    def __init__(self, s: Snapshot, worlds: tuple = ()) -> None:
        self._film: list[tuple[int, np.ndarray]] = []
        self._measured, self._skip = 0, 2
        super().__init__(s, worlds or [sc.Lattice(s.swarm, s.side, s.seed, s.start)])

    def measure(self) -> np.ndarray:
        lattice = self.worlds[0]
        if self._measured % self._skip == 0:
            self._film.append((self.time, lattice.states))
            if len(self._film) > FILM_FRAMES:
                self._film, self._skip = self._film[::2], 2 * self._skip
        self._measured += 1
        return lattice.fractions

    def scene(self, s: Snapshot) -> LatticeScene:
        lattice = self.worlds[0]
        return LatticeScene(Square(lattice.states, lattice.fractions), tuple(self._film))


class SpaceScene(NamedTuple):
    square: Square
    film: tuple[tuple[int, np.ndarray], ...]
    #: A rule has none.
    field: Square | None


class SpaceRun(LatticeRun):
    """Its measurements have a row for each of `WORLDS`: the k+1 shares, then the length."""

    steering = (*Run.steering, "hop")
    restarting = (*Run.restarting, "space_side", "field", "bees_per_cell")

    def __init__(self, s: Snapshot) -> None:
        side, bees = s.space_side, s.bees_per_cell if s.field == "noisy" else None
        lattice = sc.Lattice(s.swarm, side, s.seed, s.start, hop=s.hop)
        mixed = sc.WellMixed(replace(s.swarm, n=side * side), s.seed + 1, s.start)
        field = (
            [sc.Field(s.swarm, side, bees, s.seed, s.start, hop=s.hop)] if s.swarm.solvable else []
        )
        super().__init__(s, (lattice, *field, mixed))

    @property
    def _field(self) -> "sc.Field | None":
        return self.worlds[1] if self.first.swarm.solvable else None

    def serves(self, s: Snapshot) -> bool:
        """The field comes and goes with the rule."""
        return s.swarm.solvable == self.first.swarm.solvable and super().serves(s)

    def steer(self, s: Snapshot, changes: dict[str, Any]) -> None:
        for square in self.worlds[:-1]:
            square.hop = s.hop
        super().steer(s, changes)

    def measure(self) -> np.ndarray:
        super().measure()
        rows = [[*w.fractions, getattr(w, "correlation_length", np.nan)] for w in self.worlds]
        return np.array(rows) if self._field else np.insert(rows, 1, np.nan, axis=0)

    def scene(self, s: Snapshot) -> SpaceScene:  # type: ignore[override]
        field = Square(self._field.states, self._field.fractions) if self._field else None
        return SpaceScene(*super().scene(s), field)


def worlds(frame: Frame) -> dict[str, int]:
    """Those of `WORLDS` that a run has, and their rows in its measurements."""
    return {name: row for row, name in enumerate(WORLDS) if name != "field" or frame.scene.field}


class LatticeModel(Animation):
    run_type = LatticeRun
    inputs = (*LatticeRun.steering, *LatticeRun.restarting, "names")


class SpaceModel(Animation):
    run_type = SpaceRun
    inputs = (*SpaceRun.steering, *SpaceRun.restarting, "names")
    all_kernels = True


def cell_table(time: int, square: Square) -> pd.DataFrame:
    y, x = np.indices(square.states.shape).reshape(2, -1)
    return pd.DataFrame({"time": time, "x": x, "y": y, "site": square.states.ravel()})


def share_table(frame: Frame) -> pd.DataFrame:
    pieces = [
        by_state(name, "time", frame.times, share=frame.history[:, world, :-1])
        for name, world in worlds(frame).items()
    ]
    return frame.named(pd.concat(pieces, ignore_index=True))


def length_table(frame: Frame) -> pd.DataFrame:
    pieces = [
        pd.DataFrame({"source": name, "time": frame.times, "length": frame.history[:, world, -1]})
        for name, world in list(worlds(frame).items())[:-1]
    ]
    return pd.concat(pieces, ignore_index=True)
