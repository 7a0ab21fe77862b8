"""The whole dashboard: controls, the verdict, and the tabs of plots."""

from functools import cached_property
from typing import Any

import pandas as pd
import panel as pn

from ..models.race import Outlook
from ..models.scenarios import SCENARIOS
from ..models.settings import KEYS, SYMBOLS, TABS, Settings
from ..runtime.form import Form, Item, layout_css
from ..text.verdict import verdict
from . import controls
from .animations import LatticeView, LiveSwarm, Networks, Space
from .studies import (
    Condorcet,
    Deadline,
    Fluctuations,
    PhaseDiagram,
    Stationary,
    Trajectories,
    WhoWins,
)
from .view import SettingsViewer, View, theme_variables

VIEWS: dict[str, type[View]] = {
    "trajectories": Trajectories,
    "stationary": Stationary,
    "fluctuations": Fluctuations,
    "lattice": LatticeView,
    "phase": PhaseDiagram,
    "wins": WhoWins,
    "condorcet": Condorcet,
    "deadline": Deadline,
    **dict.fromkeys(TABS["space"], Space),
    **dict.fromkeys(TABS["networks"], Networks),
    **dict.fromkeys(TABS["live"], LiveSwarm),
}
_IN_SPACE = ("lattice", *TABS["space"], *TABS["networks"])
_NO_N = {
    "phase": "Not used here: this is an infinite swarm.",
    **dict.fromkeys(("lattice", *TABS["space"]), "Not used here: a square has side² bees."),
    **dict.fromkeys(TABS["networks"], "Not used here: each node holds one bee."),
}
_UNUSED = "Not used on this tab."


class Dashboard(SettingsViewer):
    """The page that `swarm-lab` serves. It takes any settings, and shows inline in a notebook."""

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        super().__init__(settings, **values)
        self._views: dict[type[View], View] = {}
        self._outlook = Outlook(self.settings)
        self._notices: list[str] = []
        self._page: list[Any] = []

    def __getitem__(self, plot: str) -> View:
        """The view that holds a plot, such as "trajectories" or "lattice"."""
        if plot not in VIEWS:
            raise KeyError(f"plot must be one of {', '.join(VIEWS)}, not {plot!r}")
        kind = VIEWS[plot]
        if kind not in self._views:
            view = self._views[kind] = kind(self.settings)
            view._presentable = True
        return self._views[kind]

    def table(self, plot: str = "trajectories") -> pd.DataFrame:
        """A plot's data as a tidy table."""
        return self[plot].table(plot)

    @property
    def headline(self) -> str:
        """The sentence that says what happens."""
        self._finish()
        return self._verdict()

    def _verdict(self) -> str:
        study = self["trajectories"]._model if "trajectories" in self._shown else self._outlook
        if (course := study.results.get("theory")) is None:
            return "Working it out…"
        said = verdict(course, study.results.get("simulation") if study.progress is None else None)
        if self._shown[0] in _IN_SPACE:
            return f"If the bees were well mixed: {said[0].lower()}{said[1:]}"
        return said

    def _finish(self) -> None:
        self._outlook.finish()
        for plot in self._shown:
            self[plot]._finish()

    def _close(self) -> None:
        for model in (self._outlook, *(view._model for view in self._views.values())):
            model.close()

    @property
    def _shown(self) -> tuple[str, ...]:
        return (self.present,) if self.present else TABS[self.view]

    @property
    def _pinnable(self) -> bool:
        return any("pin" in VIEWS[plot]._model_type.inputs for plot in self._shown)

    def _control(self, key: str) -> Item:
        views = [VIEWS[plot] for plot in self._shown]
        used = any(key in view._model_type.inputs + view._display for view in views)
        reason = _NO_N.get(self._shown[0], _UNUSED) if key == "n" else _UNUSED
        return controls.control(self.settings, key, "" if used else reason)

    def _more_items(self) -> list[Item]:
        keys = ("model", "start", "runs", "horizon", "seed")
        sites = controls.control(self.settings, "sites")
        return [*map(self._control, keys), sites, self._control("update")]

    def _bar_items(self) -> list[Item | None]:
        pinning = controls.button(
            "pinning", "Unpin" if self.pin else "Pin",
            help="Keep these results as a faint trace, then move a slider.",
            disabled="" if self._pinnable or self.pin else "A running swarm cannot be pinned.",
        )  # fmt: skip
        other = "dark" if self.theme == "light" else "light"
        tools = [
            controls.control(self.settings, "scenario", bare=True),
            pinning,
            controls.button("link", "Copy link", link=self.link) if self._page else None,
            controls.button("theme", f"Switch to the {other} theme", icon="theme", value=other),
        ]
        return [
            controls.words("brand", "Swarm Lab", tag="h1"),
            controls.control(self.settings, "view", kind="tabs"),
            controls.group("tools", tools),
        ]

    def _story_items(self) -> list[Item | None]:
        def aside(key: str, content: str, label: str) -> Item:
            close = controls.button(f"close_{key}", label, icon="close")
            return controls.group(key, [controls.words("said", content), close], layout="aside")

        scenario = SCENARIOS.get(self.scenario)
        coloured = any(self[plot]._plots[plot].sites for plot in self._shown)
        key = [controls.site_legend(self.settings)] if coloured else []
        if self.pin and self._pinnable:
            key.append(controls.words("pinned", f"Faint: {self._pinned_words()}"))
        return [
            aside("notices", "\n".join(self._notices), "Dismiss") if self._notices else None,
            controls.words("headline", self._verdict(), live=True),
            controls.group("keys", key),
            aside("advice", f"{scenario.notice} {scenario.attempt}", "Hide the advice")
            if scenario and not self.present
            else None,
        ]

    def _pinned_words(self) -> str:
        differing = [key for key, value in self.pin.items() if value != getattr(self, key)]
        named = [f"{SYMBOLS[key]} = {self.pin[key]:,.10g}" for key in differing if key in SYMBOLS]
        named += [f"other {key}" for key in differing if key not in SYMBOLS]
        return f"pinned with {', '.join(named)}" if named else "pinned; now move a slider"

    def _act(self, key: str, value: Any) -> None:
        if key == "pinning":
            self.settings.pin_present() if value == "Pin" else self.change(pin=None)
        elif key == "close_notices":
            self._notices = []
        else:
            closing = key == "close_advice"
            controls.apply(self.settings, *(("scenario", "") if closing else (key, value)))

    @cached_property
    def _layout(self) -> pn.Column:
        self._outlook.active = True
        for plot in self._shown:
            self[plot]._model.active = True
        self._story = Form("story", self._story_items, self._act)
        forms = [
            Form("bar", self._bar_items, self._act),
            Form("sliders", lambda: map(self._control, controls.MAIN), self._act),
            Form("more", self._more_items, self._act),
            self._story,
        ]
        self._grid = pn.Column(stylesheets=layout_css("grid.css"), margin=0)
        self._root = pn.Column(
            *forms, self._grid, *self._page, stylesheets=layout_css("dashboard.css"), margin=0
        )
        for form in forms:
            self.settings.param.watch(form.clear_errors, list(KEYS))
        self._outlook.param.watch(self._story.refresh, "changed")
        self["trajectories"]._model.param.watch(self._story.refresh, "changed")
        self.settings.param.watch(self._arrange, ["view", "present", "theme"])
        self._arrange()
        return self._root

    def _arrange(self, *events: Any) -> None:
        """Show the tab's plots. Each is made when first needed, and kept with its zoom."""
        views = list(dict.fromkeys(self[plot] for plot in self._shown))
        for view in self._views.values():
            view._model.active = view in views
        players = [v._player for v in views if len(v._plots) > 1]
        wanted = [*players, *(self[plot]._card(plot).layout for plot in self._shown)]
        parts = self._grid.objects + [part for part in wanted if part not in self._grid.objects]
        for part in parts:
            place = f"place{wanted.index(part) - len(players)}" if part in wanted else "hidden"
            kept = [name for name in part.css_classes if not name.startswith(("place", "hidden"))]
            part.css_classes = [*kept, place]
        shape = [
            f"of{len(self._shown)}",
            *["played"] * len(players),
            *["alone"] * bool(self.present),
        ]
        self._grid.param.update(objects=parts, css_classes=["grid", self.view, *shape])
        modes = ["presenting"] * bool(self.present) + ["page"] * bool(self._page)
        self._root.param.update(
            css_classes=["dashboard", *modes], styles=theme_variables(self.theme)
        )

    def __panel__(self) -> pn.Column:
        return self._layout
