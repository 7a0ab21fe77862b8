"""The model, fitted to a visitor's own counts, or to the choices in her class's game."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core._support import checks as check

from ..charts.chart import Key, Picture
from ..charts.marks import Columns
from ..data.sheets import content_of
from ..data.times import seconds_in
from ..models.headline import HeadlineModel
from ..models.phase import Map
from ..models.your_data import YourDataModel
from ..plots import fits, phase
from ..state.settings import Settings
from ..text import your_data as text
from ..ui.data_form import DataForm
from ..ui.plot import About, Plot
from ..ui.stage import Controls
from ..ui.view import View


class YourData(View[YourDataModel]):
    """Counts over the fitted model's band, and their λ and μ on the phase diagram.

    `data` is a table of counts or of the game's choices, a Run, or a file. The view's `qualities`,
    `q0` and `discovery` describe its sites; `n` and `step` are as for `read_counts`.
    """

    _model_type = YourDataModel
    _predicted = False
    _default_controls = ()
    _counted: tuple[tuple, tuple[Picture, list[Key]]] | None = None
    _drawn: tuple[Map | None, dict[str, Columns]] = (None, {})

    def __init__(
        self,
        settings: Settings | sc.Swarm | None = None,
        *,
        data: Any = None,
        step: Any = None,
        controls: Sequence[str] | None = None,
        **values: Any,
    ) -> None:
        if settings is None and isinstance(data, sc.Run):
            values = {key: getattr(data.swarm, key) for key in YourDataModel.inputs} | values
        sized = settings is not None or {"n", "swarm"} & values.keys()
        super().__init__(settings, controls=controls, **values)
        if data is not None:
            self.load(data, self.n if sized else None, step)

    def load(self, data: Any, n: int | None = None, step: Any = None) -> None:
        """Fit other data. A file is read at once, and never again."""
        n = None if n is None else check.whole("n", n, 1, 10**9)
        if step is not None:
            seconds_in(step)
        content = content_of(data.table() if isinstance(data, sc.Run) else data)
        named = isinstance(data, str | os.PathLike) and content is not data
        label = os.path.basename(data) if named else "Your table"
        raw = content.encode() if isinstance(content, str) else content
        self.shared_state.home.call(lambda: self._model.bring(raw, label, True, n=n, step=step))

    @property
    def fit(self) -> sc.Fit:
        """The fit to the counts that are shown."""
        self._finish()
        if fault := self._model.fault:
            raise ValueError(fault)
        if not (fit := self._model.shown.fit):
            raise ValueError('the game\'s choices have no Fit: ask for table("estimates")')
        return fit

    def python(self, plot: str | None = None) -> str:
        """A snippet that repeats the fit. It names the file, and holds none of its data."""
        return self._snippet(self._finished(plot))

    def _uses(self) -> tuple[str, ...]:
        return ()

    def _exported_settings(self) -> dict[str, Any]:
        """The fitted swarm's values, since the page's own have no part in these plots."""
        if not (found := self._model.state.shown):
            return {}
        if found.why_no_swarm(self._part()):
            return found.told(self._part())
        swarm = self._swarm()
        return {
            key: getattr(swarm, key) for key in ("lam", "mu", "n", "qualities", "discovery", "q0")
        }

    def _snippet(self, plot: str) -> str:
        return text.snippet(self._model.state.shown, "counts" if plot == "counts" else "table()")

    def _sliders(self) -> Controls:
        form = DataForm(self._model, self._adopt, lambda: self._stage.in_dashboard)
        return Controls(form.items, form.act)

    def _declare(self) -> dict[str, Plot]:
        counts = Plot(
            "Your counts", fits.COUNTS, lambda: self._counts()[0], self._model.table,
            lambda: self._counts()[1], self._source, sites=False, about=self._about_counts,
            alt=self._alt_counts,
        )  # fmt: skip
        estimates = Plot(
            "Your λ and μ", fits.ESTIMATES, self._estimates, self._table, self._estimates_key,
            self._estimates_note, sites=False, about=self._about_estimates,
            alt=lambda: f"A map of the best site's lead over λ and μ. {self._sentence()}",
        )  # fmt: skip
        return {"counts": counts, "estimates": estimates}

    def _table(self) -> pd.DataFrame:
        return self._model.shown.table()

    def _part(self) -> Any:
        return self._model.shown.parts[self._model.state.part]

    def _swarm(self) -> sc.Swarm:
        swarm = self._model.shown.swarm(self._part())
        short = {key: round(getattr(swarm, key), 3) for key in ("lam", "mu")}
        if self._model.shown.request.every_rate and not np.ndim(swarm.discovery):
            short |= {key: float(f"{getattr(swarm, key):.3g}") for key in ("q0", "discovery")}
        try:
            return swarm.replace(**short)
        except ValueError:  # Rounding would take a chance past 1.
            return swarm

    def _adopt(self) -> None:
        self.settings.open_swarm(swarm=self._swarm(), present="", pin=None)

    def _headline(self, theory: HeadlineModel) -> str:
        return self._sentence()

    def _sentence(self) -> str:
        state = self._model.state
        if self._model.fitting:
            return "Fitting…"
        if state.open and not state.open.has_result:
            return text.questions(state.open)
        return text.headline(state.shown, self._part()) if state.shown else text.INVITATION

    def _source(self) -> str:
        if not (found := self._model.state.shown):
            return ""
        noun = "Run" if found.fit else "Game"
        return f"{noun} {self._part()}. " * (len(found.parts) > 1) + text.source(found)

    def _counts(self) -> tuple[Picture, list[Key]]:
        """With its legend. They are kept, since a long table takes long to draw."""
        if not (found := self._model.state.shown):
            return fits.nothing("Your counts will be here"), []
        if not self._counted or self._counted[0] != (found, self._part()):
            drawn = fits.counts(found.counts, self._part()), fits.keys(found.counts)
            self._counted = (found, self._part()), drawn
        return self._counted[1]

    def _alt_counts(self) -> str:
        if not self._model.state.shown:
            return "An empty chart of bees over time, which waits for your counts."
        return f"The number of bees at each site over time. {self._source()}"

    def _map(self) -> Map | None:
        found = self._model.state.shown
        return found.map if found else self._model.results.get("map")

    def _estimates(self) -> Picture:
        if (background := self._map()) is not self._drawn[0]:
            self._drawn = background, phase.contours(background) if background else {}
        found = self._model.state.shown
        return fits.estimates(self._drawn[1], fits.marks(found, self._part()) if found else [])

    def _estimates_key(self) -> list[Key]:
        scale = phase.keys(background) if (background := self._map()) else []
        scale = [key._replace(label=f"Best site's lead, {key.label}") for key in scale]
        if not (found := self._model.state.shown):
            return scale
        tint = fits.GREY if found.fit and not found.fit.fits else fits.RED
        others = [Key("line", "Other games", fits.GREY)] * (len(found.games) > 1)
        return [*scale, Key("line", "95% intervals", tint), *others]

    def _estimates_note(self) -> str:
        """A view by itself has no headline, so its sentence stands here."""
        if not self._stage.in_dashboard:
            return self._model.fault or self._sentence()
        found = self._model.state.shown
        if found and found.fit and not found.fit.fits:
            return "The model does not fit, so this mark means little."
        return "Simulated." if found and found.request.content is None else ""

    def _about_counts(self) -> About:
        return About(
            "Each count is forecast from the one before, and the fit is the swarm whose forecasts "
            "are best. Its band holds most of the runs that begin as yours did. The fit assumes "
            "that N and the qualities are known, and that every dancer was counted. Your data "
            "stays in this visit.",
            "Paste a column called time, and one column of counts for each site.",
            text.forecast(),
        )

    def _about_estimates(self) -> About:
        return About(
            "The colour is the best site's lead in an infinite swarm, in the long run. The cross "
            "spans the values that your data allows. λ shows in how often new sites are found, and "
            "μ in whether dances for poor sites end sooner.",
            "Estimate q₀ and the discovery too, and see how much the cross grows.",
            text.chances(),
        )
