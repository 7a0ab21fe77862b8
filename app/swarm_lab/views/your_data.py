"""The model, fitted to a visitor's own counts, or to the choices in her class's game."""

import os
from collections.abc import Sequence
from typing import Any

import swarm_core as sc
from swarm_core._support import checks as check

from ..charts.chart import Key, Picture
from ..charts.marks import Columns
from ..data.sheets import content_of
from ..data.times import seconds_in
from ..models.findings import SEED, Finding, Known, Request
from ..models.headline import HeadlineModel
from ..models.phase import Map
from ..models.your_data import YourDataModel
from ..plots import fits, phase
from ..runtime.screen import Item
from ..state.settings import Settings
from ..text import your_data as text
from ..ui import controls as items
from ..ui.data_form import DataForm
from ..ui.plot import About, Plot
from ..ui.sheet_form import SheetForm
from ..ui.stage import Controls
from ..ui.view import View


class YourData(View[YourDataModel]):
    """Counts over the fitted model's band, what they show, and their table as it was understood.

    `data` is a table of counts or of the game's choices, a Run, or a file. It gets `fit_rates`,
    unless its size and step are known and the view's `qualities` are one for each of its sites.
    Then it gets λ and μ, with the view's `q0` and `discovery`. `n` and `step` are as for
    `read_counts`.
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
        request = Request(raw, label, Known(n=n, step=step), {"empty": "missed"} if n else {})
        self.shared_state.home.call(lambda: self._model.ask(request, follows=True))

    @property
    def fit(self) -> sc.Fit:
        """The fit of λ and μ to the counts that are shown."""
        if not (found := self._counts_found()).fit:
            raise ValueError(f"the fit needs {' and '.join(found.unknown)}; `rates` needs nothing")
        return found.fit

    @property
    def rates(self) -> sc.Rates:
        """What `fit_rates` finds in the counts that are shown."""
        found = self._counts_found()
        return found.rates or sc.fit_rates(found.reading and found.reading.counts, seed=SEED)

    def _counts_found(self) -> Finding:
        self._finish()
        if fault := self._model.fault:
            raise ValueError(fault)
        if self._model.shown.games:
            raise ValueError('the game\'s choices have no Fit: ask for table("estimates")')
        return self._model.shown

    def python(self, plot: str | None = None) -> str:
        """A snippet that repeats the fit. It names the file, and holds none of its data."""
        return self._snippet(self._finished(plot))

    def _uses(self) -> tuple[str, ...]:
        return ()

    def _exported_settings(self) -> dict[str, Any]:
        """The fitted swarm's values, since the page's own have no part in these plots."""
        if not (found := self._model.state.shown) or not (found.fit or found.games):
            return {}
        if found.why_no_swarm(self._model.part):
            return found.told(self._model.part)
        swarm = self._swarm()
        return {
            key: getattr(swarm, key) for key in ("lam", "mu", "n", "qualities", "discovery", "q0")
        }

    def _snippet(self, plot: str) -> str:
        return text.snippet(self._model.state.shown, "counts" if plot == "counts" else "table()")

    def _sliders(self) -> Controls:
        form = DataForm(self._model, self._adopt, lambda: self._stage.in_dashboard)

        def with_answers() -> list[Item | None]:
            """A view by itself has no headline, so its sentences stand here."""
            said = items.words("headline", self._sentence(), led=True, live=True)
            return [*form.items(), None if self._stage.in_dashboard else said]

        return Controls(with_answers, form.act)

    def _declare(self) -> dict[str, Plot]:
        counts = Plot(
            "Your counts", fits.COUNTS, lambda: self._counts()[0], self._model.table,
            lambda: self._counts()[1], self._source, sites=False, about=self._about_counts,
            alt=self._alt_counts,
        )  # fmt: skip
        estimates = Plot(
            "What they show", fits.ESTIMATES, self._estimates, lambda: self._model.shown.table(),
            self._estimates_key, self._estimates_note, sites=False, about=self._about_estimates,
            alt=lambda: f"The estimates, with their intervals. {self._sentence()}",
        )  # fmt: skip
        form = SheetForm(self._model)
        sheet = Plot(
            "Your table, as it was understood", fits.COUNTS, lambda: None, form.table,
            note=form.note, sites=False, alt=form.said, display=form.items, on_act=form.act,
            element=lambda: None,
        )  # fmt: skip
        return {"counts": counts, "estimates": estimates, "sheet": sheet}

    def _swarm(self) -> sc.Swarm:
        found = self._model.shown
        swarm = found.swarm(self._model.part)
        short: dict[str, Any] = {key: round(getattr(swarm, key), 3) for key in ("lam", "mu")}
        rough = found.request.known.free[2:] if found.fit else ()
        for key in ("q0", "discovery") if found.rates else rough:
            short[key] = float(f"{getattr(swarm, key):.3g}")
        if found.rates:
            short["qualities"] = [float(f"{quality:.3g}") for quality in swarm.qualities]
        try:
            return swarm.replace(**short)
        except ValueError:  # Rounding would take a chance past 1.
            return swarm

    def _adopt(self) -> None:
        self.settings.open_swarm(swarm=self._swarm(), present="", pin=None)

    def _headline(self, theory: HeadlineModel) -> str:
        return self._sentence()

    def _sentence(self) -> str:
        if self._model.fitting:
            return "Fitting…"
        if not (found := self._model.state.shown):
            return text.INVITATION
        said = text.headline(found, self._model.part)
        earlier = self._model.fault and found.has_result
        return f"The last result, from {found.request.label}: {said}" if earlier else said

    def _source(self) -> str:
        found = self._model.state.shown
        return text.source(found, self._model.part) if found else ""

    def _counts(self) -> tuple[Picture, list[Key]]:
        """With its legend. They are kept, since a long table takes long to draw."""
        if not (found := self._model.state.shown):
            return fits.nothing("Your counts will be here"), []
        if not self._counted or self._counted[0] != (found, self._model.part):
            self._counted = (found, self._model.part), fits.of_finding(found, self._model.part)
        return self._counted[1]

    def _alt_counts(self) -> str:
        if not self._model.state.shown:
            return "An empty chart of animals over time, which waits for your counts."
        return f"The number at each site over time. {self._source()}"

    def _on_map(self) -> Finding | None:
        """What is shown, if that has a λ and a μ."""
        found = self._model.state.shown
        return found if found and (found.fit or found.games) else None

    def _estimates(self) -> Picture:
        if found := self._on_map():
            if found.map is not self._drawn[0]:
                self._drawn = found.map, phase.contours(found.map) if found.map else {}
            return fits.estimates(self._drawn[1], fits.marks(found, self._model.part))
        if (found := self._model.state.shown) and found.rates:
            return fits.rates(found.rates, found.parts[self._model.part])
        return fits.no_rates()

    def _estimates_key(self) -> list[Key]:
        if not (found := self._on_map()):
            shown = self._model.state.shown
            return (
                [Key("dots", "Estimate"), Key("line", "95% interval, as in the brackets")]
                if shown and shown.rates
                else []
            )
        scale = phase.keys(found.map) if found.map else []
        scale = [key._replace(label=f"Best site's lead, {key.label}") for key in scale]
        tint = fits.GREY if found.fit and not found.fit.fits else fits.RED
        others = [Key("line", "Other games", fits.GREY)] * (len(found.games) > 1)
        return [*scale, Key("line", "95% intervals", tint), *others]

    def _estimates_note(self) -> str:
        found = self._model.state.shown
        if found and (result := found.rates or found.fit) and not result.fits:
            return "The model does not fit, so these marks mean little."
        return "Simulated." if found and found.request.content is None else ""

    def _about_counts(self) -> About:
        mapped = self._on_map()
        assumes = (
            "It assumes that N and the qualities are known, and that every dancer was counted."
            if mapped
            else "It allows for missed animals, miscounts, and runs of different sizes."
        )
        return About(
            "Each count is forecast from those before, and the fit is the model whose forecasts "
            f"are best. Its band holds most of the runs that begin as yours did. {assumes} Your "
            "data stays in this visit.",
            "Paste a column called time, and one column of counts for each site.",
            text.forecast() if mapped else text.flow(),
        )

    def _about_estimates(self) -> About:
        if not self._on_map():
            return About(
                "A trip follows if it would not have been made without the others at that site. "
                "Following shows as numbers that swing together, and further than chance allows. "
                "A trail or a shared cue can look the same, so counts cannot say how they do it. "
                "The longer they stay at a site, the better they like it.",
                "Fit half of your runs, and see how much the intervals grow.",
                text.followed(),
            )
        return About(
            "The colour is the best site's lead in an infinite swarm, in the long run. The cross "
            "spans the values that your data allows. λ shows in how often new sites are found, and "
            "μ in whether dances for poor sites end sooner.",
            "Leave q₀ and the discovery to be estimated, and see how much the cross grows.",
            text.chances(),
        )
