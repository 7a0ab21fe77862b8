"""What the views of bees in space have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..models import space
from ..models.animation import Frame
from ..plots import space as space_plots
from ..text.verdict import percent
from .plot import Plot


def best_share(frame: Frame, fractions: np.ndarray) -> str:
    return f"The best site holds {percent(fractions[frame.swarm.best])}."


def _film(frame: Frame) -> list[Any]:
    if frame.time == 0:
        raise ValueError("there is no run to film yet: press Play first")
    earlier = [shot for shot in frame.scene.film if shot[0] < frame.time]
    return [*earlier, (frame.time, frame.scene.square.states)]


def lattice_plot(of: Callable[..., Any], title: str, note: Any) -> Plot:
    """`of` is the view's way to apply a function to its frame."""
    return Plot(
        title,
        space_plots.SQUARE,
        of(lambda frame: space_plots.square(frame.scene.square.states)),
        of(lambda frame: space.cell_table(frame.time, frame.scene.square)),
        note=of(note, ""),
        film=of(_film),
    )


def head_count(frame: Frame) -> str:
    side = len(frame.scene.square.states)
    return f"{side} × {side} = {side * side:,} bees, whatever N is."
