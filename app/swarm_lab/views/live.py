"""A swarm that keeps running."""

from ..models import live
from ..plots import live as live_plots
from . import controls
from .form import Item
from .player import AnimatedView
from .plot import Plot


class LiveSwarm(AnimatedView):
    """A well-mixed swarm that keeps running while its rules are changed."""

    _model_type = live.LiveModel

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        return {
            "live": Plot(
                "A running swarm",
                live_plots.SCROLL,
                of(lambda frame: live_plots.scroll(frame, self.horizon)),
                of(live.history_table),
                note=lambda: "Press Play, then spoil the best site: lower its quality.",
            ),
            "sites": Plot(
                "Where the bees are",
                live_plots.GATHERING,
                of(live_plots.gathering),
                of(live.site_table),
                note=self._dot_note,
            ),
        }

    def _dot_note(self) -> str:
        if self.n <= live_plots.MOST_DOTS:
            return "Each dot is a bee."
        return f"Each dot stands for {self.n / live_plots.MOST_DOTS:,.4g} bees."

    def _extra_items(self) -> list[Item]:
        return [controls.group("qualities", controls.quality_sliders(self.settings))]
