"""A swarm that keeps running."""

import time

from ..charts.chart import Picture
from ..models import live
from ..models.headline import HeadlineModel
from ..models.run import Frame
from ..models.scouts import FRAME_GAP
from ..plots import live as live_plots
from ..runtime.screen import Item
from ..text import changes, equations, how
from ..text.left_out import left_out
from ..text.verdict import WAITING, standing
from ..ui import controls
from ..ui.animated_view import AnimatedView
from ..ui.meadow import meadow_item
from ..ui.plot import About, Plot

#: Up to this many steps a second, there is time to watch a new dancer visit her site.
WATCHABLE_SPEED, FLIGHT_SECONDS = 10, 1.6
#: Repainting the chart costs as much as several frames of the meadow, so it is done less often.
CHART_SECONDS = 0.25


class LiveSwarm(AnimatedView):
    """A well-mixed swarm that keeps running while its rules are changed."""

    _model_type = live.LiveSwarmModel
    _chart: Picture | None = None
    _charted_at = 0.0

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        return {
            "live": Plot(
                "A running swarm",
                live_plots.SCROLL,
                of(self._scroll),
                of(live.history_table),
                note=of(self._note, ""),
                aside=self._advice,
                about=self._about_shares,
                alt=of(lambda frame: f"Each site's share over time. {self._standing(frame)}", ""),
                ends="shares",
                named=True,
            ),
            "sites": Plot(
                "Where the bees are",
                live_plots.GATHERING,
                of(live_plots.gathering),
                of(live.site_table),
                note=of(lambda frame: how.who_is_drawn(frame.scene.scouts), ""),
                about=self._about_meadow,
                alt=of(lambda frame: how.census(frame.swarm, frame.scene.scouts), ""),
                display=of(self._meadow, []),
                moving=lambda frame: self._meadow(frame)[0],
                named=True,
            ),
        }

    def _note(self, frame: Frame) -> str:
        said = changes.so_far(frame.timeline, frame.time)
        return changes.joined(said, left_out(self.settings, "update"))

    def _advice(self) -> str:
        begun = self.playing or (self._model.frame and self._model.frame.time)
        if self.settings.timeline.steps:
            return "" if begun else "Press Play."
        if self.stage.recorded is not None:
            return ""
        return f"{'Spoil' if begun else 'Press Play, then spoil'} the best site: lower its quality."

    def _scroll(self, frame: Frame) -> Picture:
        now = time.monotonic()
        watched = self.playing and self._model.active
        if self._chart is None or not watched or now - self._charted_at > CHART_SECONDS:
            self._chart, self._charted_at = live_plots.scroll(frame, self.horizon), now
        return self._chart

    def _finish(self) -> None:
        self._chart = None  # Whoever asks for the data must not get the last chart's.
        super()._finish()

    def _meadow(self, frame: Frame) -> list[Item]:
        seconds = FLIGHT_SECONDS * (self.speed <= WATCHABLE_SPEED or not self.playing)
        return [meadow_item(frame, seconds=seconds, paused=not self.playing)]

    def _standing(self, frame: Frame) -> str:
        shares = frame.scene.fractions
        return standing(frame.swarm, shares, frame.time, frame.first.n, criterion=self.criterion)

    def _headline(self, theory: HeadlineModel) -> str | None:
        return self._of_frame(self._standing, WAITING)()

    def _about_shares(self) -> About:
        return About(
            "The share of the bees that dance for each site, in this one run. A dashed line marks "
            "each change of the settings. The equation is what a very large swarm would follow.",
            "Let a site take the lead, then lower its quality. Does the swarm change its mind? "
            "Try again with λ at 1.",
            equations.trajectories(self._now),
        )

    def _about_meadow(self) -> About:
        return About(
            how.MEADOW,
            f"Slow down to {WATCHABLE_SPEED} steps a second or fewer, and each new dancer first "
            "flies out to her site.",
            equations.neighbours(self._now, str(self.n)),
        )

    def _clock(self) -> Item:
        return super()._clock() | {"wait": round(1000 * FRAME_GAP)}

    def _extra_items(self) -> list[Item]:
        now = self._model.frame.time if self._model.frame else 0
        return [controls.group("qualities", controls.quality_sliders(self.settings, now))]
