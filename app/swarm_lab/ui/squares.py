"""What the views of bees in space have in common."""

from collections.abc import Callable

import numpy as np

from ..charts.chart import Picture
from ..models import space
from ..models.animation import Animation
from ..models.run import Frame
from ..plots import space as space_plots
from ..runtime.parts import halved
from ..runtime.screen import Item
from ..text import equations, verdict
from ..text.changes import joined, so_far
from ..text.left_out import left_out
from .plot import About, Plot


def best_share(frame: Frame, fractions: np.ndarray) -> str:
    return f"The best site holds {verdict.percent(fractions[frame.swarm.best])}."


def remarks(frame: Frame, model: Animation) -> str:
    """These worlds mark the change in words, and say what their bees do not do."""
    ignored = (key for key in ("update", "hop") if key not in model.steering)
    return joined(so_far(frame.timeline, frame.time), left_out(model.settings, *ignored))


def still_to_draw(frame: Frame) -> str:
    return "" if frame.time else "Press Play to draw them."


def head_count(frame: Frame) -> str:
    side = len(frame.scene.square.states)
    return f"{side} × {side} = {side * side:,} bees, whatever N is."


def lattice_headline(model: Animation) -> str:
    if not (frame := model.frame):
        return verdict.WAITING
    (states, shares), criterion = frame.scene.square, model.settings.criterion
    return verdict.standing(
        frame.swarm, shares, frame.time, states.size, "on the lattice", criterion
    )


def _film(frame: Frame) -> list[tuple[int, np.ndarray]]:
    if frame.time == 0:
        raise ValueError("there is no run to film yet: press Play first")
    earlier = [shot for shot in frame.scene.film if shot[0] < frame.time]
    return [*earlier, (frame.time, frame.scene.square.states)]


def square_picture(frame: Frame, shown: space.Square) -> Picture:
    names = space_plots.holdings(frame.swarm, shown.fractions)
    return space_plots.square(shown.states, names)


def moving_square(shown: space.Square | None) -> Item:
    if shown is None:
        return {}
    cells = {"image": [halved(np.asarray(shown.states))]}
    return {"layers": {"cells": cells, "hint": space_plots.hint(shown.fractions[0] == 1)}}


def lattice_plot(
    model: Animation, of: Callable[..., Callable], title: str, note: Callable[[Frame], str]
) -> Plot:
    """`of` is the view's way to apply a function to its frame."""

    def alt(frame: Frame) -> str:
        ranking = verdict.ranking(frame.swarm, frame.scene.square.fractions)
        return (
            f"A square of bees, each in the colour of her site; at step {frame.time:,}, {ranking}."
        )

    def about() -> About:
        return About(
            "Each cell is one bee, in the colour of the site for which she dances; grey bees are "
            "passive. She sees only her four neighbours, and the edges of the square wrap round. "
            "Bees that copy their neighbours form patches, which compete only along their borders.",
            "Press Play with λ at 0.1. Then set it to 0.99, and press Reset.",
            equations.neighbours(model.frame.swarm if model.frame else model.settings.swarm, "4"),
        )

    return Plot(
        title,
        space_plots.SQUARE,
        of(lambda frame: square_picture(frame, frame.scene.square)),
        of(lambda frame: frame.named(space.cell_table(frame.time, frame.scene.square))),
        note=of(lambda frame: joined(note(frame), remarks(frame, model)), ""),
        film=of(_film),
        moving=lambda frame: moving_square(frame.scene.square),
        about=about,
        alt=of(alt, "A square of bees."),
    )
