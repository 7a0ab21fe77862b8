"""The lattice beside the field."""

import pandas as pd

from ..charts.chart import Key, Picture
from ..models import space
from ..models.headline import HeadlineModel
from ..models.run import Frame
from ..plots import space as space_plots
from ..runtime.screen import Item
from ..text import equations, verdict
from ..text.verdict import percent
from ..ui import controls
from ..ui.animated_view import AnimatedView
from ..ui.plot import About, Plot
from ..ui.squares import (
    best_share,
    head_count,
    lattice_headline,
    lattice_plot,
    moving_square,
    square_picture,
    still_to_draw,
)

_NO_FIELD = "The field equation is written for the paper's bees, so a rule has no field."
_KEYS = {
    "lattice": Key("line", "Lattice"),
    "field": Key("dashed", "Field"),
    "well-mixed": Key("dots", "Well-mixed swarm"),
}


def _field_picture(frame: Frame) -> Picture:
    if frame.scene.field is None:
        return space_plots.no_square("No field for a rule")
    return square_picture(frame, frame.scene.field)


def _field_table(frame: Frame) -> pd.DataFrame:
    if frame.scene.field is None:
        raise ValueError(_NO_FIELD)
    return frame.named(space.cell_table(frame.time, frame.scene.field))


def _field_alt(frame: Frame) -> str:
    if frame.scene.field is None:
        return _NO_FIELD
    return (
        "A square of cells, each in the colour of its leading site; at step "
        f"{frame.time:,}, {verdict.ranking(frame.swarm, frame.scene.field.fractions)}."
    )


def _shares_alt(frame: Frame) -> str:
    held = space_plots.held_by_best(frame)[-1]
    each = ", ".join(f"{name} {percent(held[row])}" for name, row in space.worlds(frame).items())
    return f"The two best sites' shares against time; the best at step {frame.times[-1]:,}: {each}."


def _lengths_alt(frame: Frame) -> str:
    return (
        f"The size of the patches against time; at step {frame.times[-1]:,} it is "
        f"{frame.history[-1, 0, -1]:.1f} cells on the lattice."
    )


class Space(AnimatedView):
    """The lattice beside the field equation, with their shares and patch sizes over time."""

    _model_type = space.SpaceModel
    _model: space.SpaceModel
    _default_controls = ("lam", "start")
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        return ("space_side", "field", "bees_per_cell") if self.swarm.solvable else ("space_side",)

    def _extra_items(self) -> list[Item]:
        return [controls.control(self.settings, "hop")]

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame

        def note(frame: Frame) -> str:
            return f"{head_count(frame)} {best_share(frame, frame.scene.square.fractions)}"

        def key(frame: Frame) -> list[Key]:
            return [_KEYS[name] for name in space.worlds(frame)]

        return {
            "agents": lattice_plot(self._model, of, "Agents", note),
            "field": Plot(
                "Field: the leading site in each cell",
                space_plots.SQUARE,
                of(_field_picture),
                of(_field_table),
                note=of(self._field_note, ""),
                about=self._about_field,
                alt=of(_field_alt, "A square of cells."),
                moving=lambda frame: moving_square(frame.scene.field),
            ),
            "shares": Plot(
                "The two best sites",
                space_plots.HISTORY,
                of(lambda frame: space_plots.best_shares(frame, self.horizon)),
                of(space.share_table),
                of(key, ()),
                aside=of(still_to_draw, ""),
                about=self._about_shares,
                alt=of(_shares_alt, "The two best sites' shares against time."),
            ),
            "correlation": Plot(
                "Correlation length",
                space_plots.HISTORY,
                of(lambda frame: space_plots.lengths(frame, self.horizon)),
                of(space.length_table),
                of(lambda frame: key(frame)[:-1], ()),
                self._lengths_note,
                sites=False,
                about=self._about_lengths,
                alt=of(_lengths_alt, "The size of the patches against time."),
            ),
        }

    def _headline(self, theory: HeadlineModel) -> str:
        frame = self._model.frame
        if self.present != "field" or not frame:
            return lattice_headline(self._model)
        if frame.scene.field is None:
            return _NO_FIELD
        shares = frame.scene.field.fractions
        return verdict.standing(
            frame.swarm, shares, frame.time, None, "in the field", self.criterion
        )

    def _field_note(self, frame: Frame) -> str:
        if frame.scene.field is None:
            return _NO_FIELD
        if self.field == "deterministic" and self.start in ("passive", "fixed_point"):
            return "A uniform field stays uniform: add noise, or start with 5% dancing."
        if frame.time == 0 and self.start == "passive":
            return "Nobody dances yet."
        approximate = " For the original model the field is approximate." * self.swarm.timed
        return best_share(frame, frame.scene.field.fractions) + approximate

    def _lengths_note(self) -> str:
        if self.field == "deterministic" and self.swarm.solvable:
            return "This is a patch's width, however faint the patch."
        return "Roughly how far apart two bees can be and still agree."

    def _about_field(self) -> About:
        return About(
            "The theory of the lattice. Each cell holds a share φ for each site, and has the "
            "colour of the largest. A noisy field keeps a few whole bees in each cell, so chance "
            "plays a part; a deterministic one has infinitely many.",
            "Make the field noisy, and raise the bees per cell from 1 to 100.",
            equations.field(self._now, self.hop) if self.swarm.solvable else "",
        )

    def _about_shares(self) -> About:
        return About(
            "The same race, run in different worlds. The dots are a swarm as large as the lattice, "
            "in which every bee sees all the others. Only the two best sites are drawn.",
            "See which world decides first. Then let the bees hop: does the lattice catch up?",
            equations.trajectories(self._now),
        )

    def _about_lengths(self) -> About:
        frame = self._model.frame
        return About(
            "Bees that are near each other tend to dance for the same site. The correlation length "
            "is the distance at which that correlation has fallen to 37%, so it measures the "
            "patches. Bees scattered at random give 0.63 cells.",
            "Let patches grow at λ = 0.99. Then raise the hops, and watch them melt.",
            equations.correlation(frame.history[-1, 0, -1]) if frame else "",
        )
