"""The lattice beside the field."""

from ..charts.chart import Key
from ..models import space
from ..models.animation import Frame
from ..plots import space as space_plots
from .player import AnimatedView
from .plot import Plot
from .squares import best_share, head_count, lattice_plot


class Space(AnimatedView):
    """The lattice beside the field equation, with their shares and patch sizes over time."""

    _model_type = space.SpaceModel
    _default_controls = ("lam", "start")
    _display = ("horizon",)

    def _knobs(self) -> tuple[str, ...]:
        return ("space_side", "field", "bees_per_cell")

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        key = [Key("line", "Lattice"), Key("dashed", "Field"), Key("dots", "Well-mixed swarm")]

        def note(frame: Frame) -> str:
            return f"{head_count(frame)} {best_share(frame, frame.scene.square.fractions)}"

        return {
            "agents": lattice_plot(self._of_frame, "Agents", note),
            "field": Plot(
                "Field: the leading site in each cell",
                space_plots.SQUARE,
                of(lambda frame: space_plots.square(frame.scene.field.states)),
                of(lambda frame: space.cell_table(frame.time, frame.scene.field)),
                note=of(self._field_note, ""),
            ),
            "shares": Plot(
                "The two best sites",
                space_plots.HISTORY,
                of(lambda frame: space_plots.best_shares(frame, self.horizon)),
                of(space.share_table),
                lambda: key,
            ),
            "correlation": Plot(
                "Correlation length",
                space_plots.HISTORY,
                of(lambda frame: space_plots.lengths(frame, self.horizon)),
                of(space.length_table),
                lambda: key[:2],
                lambda: "A smooth field's patches can be faint." * (self.field == "deterministic"),
                sites=False,
            ),
        }

    def _field_note(self, frame: Frame) -> str:
        if self.field == "deterministic" and self.start in ("passive", "fixed_point"):
            return "A uniform field stays uniform: add noise, or start with 5% dancing."
        approximate = " For LES the field is an approximation." * (self.model == "les")
        return best_share(frame, frame.scene.field.fractions) + approximate
