"""The whole dashboard: controls, the verdict, and the tabs of plots."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
import panel as pn

import swarm_core as sc

from ..models.animation import Animation
from ..models.outlook import Outlook
from ..models.scenarios import SCENARIOS, current_scenario
from ..models.settings import KEYS, SYMBOLS, TABS, Settings
from ..models.tabs import LISTED
from ..text import verdict
from . import controls
from .card import Card, panel_form
from .form import Form, Item, layout_css
from .shelf import Extra, Shelf
from .stage import OWN, Stage
from .view import View
from .viewer import Frame, SettingsViewer, theme_variables

_CREDIT = (
    "The models are those of List, Elsholtz and Seeley (2009), and of Galla, “Independence and "
    "interdependence in the nest-site choice by honeybee swarms” (2010), arXiv:0909.1582."
)


class Dashboard(SettingsViewer):
    """The page that `swarm-lab` serves. It takes any settings, and shows inline in a notebook.

    `extra` maps the titles of further tabs to views, or to functions for `explore`. Their settings
    become the dashboard's; if it is given none, it starts from those of the first such view.
    """

    def __init__(
        self,
        settings: Settings | sc.Swarm | None = None,
        *,
        extra: Mapping[str, Extra] | None = None,
        **values: Any,
    ) -> None:
        if not isinstance(extra := {} if extra is None else extra, Mapping):
            raise TypeError(f"extra must map titles to views or functions, not {extra!r}")
        brought = [view.settings for view in extra.values() if isinstance(view, View)]
        name = {"name": values.pop("name")} if "name" in values else {}
        super().__init__(next(iter(brought), None) if settings is None else settings, **name)
        self._shelf = Shelf(self.settings, extra)
        if isinstance(values.get("view"), str) and values["view"] in extra:
            values["view"] = self._shelf.key_of(values["view"])
        self.change(**values)
        self._outlook = Outlook(self.settings)
        self._notices: list[str] = []
        self._page: list[Any] = []
        self._root: pn.Column | None = None
        self._parts: dict[str | Stage, Any] = {}
        self._followed: set[Stage] = set()

    def __getitem__(self, plot: str) -> View:
        """The view that holds a plot, such as "lattice", or that of an extra tab, by its title."""
        return self._shelf.find(plot)[0]

    def table(self, plot: str = "trajectories") -> pd.DataFrame:
        """A plot's data as a tidy table."""
        view, name = self._shelf.find(plot)
        return view.table(name)

    @property
    def headline(self) -> str:
        """The sentence that says what happens."""
        self._outlook.finish()
        self._stages()[0].model.finish()
        return self._verdict()

    def _verdict(self) -> str:
        """The first of the views that are shown speaks."""
        if (own := self._stages()[0].headline(self._outlook)) is not None:
            return own
        return verdict.headline(self._outlook)

    def _stages(self) -> list[Stage]:
        return list(dict.fromkeys(self[plot].stage for plot in self._shown))

    def _close(self) -> None:
        for model in (self._outlook, *(view.stage.model for view in self._shelf.made())):
            model.close()

    @property
    def _shown(self) -> tuple[str, ...]:
        """The plots on screen. Another dashboard with these settings may have tabs that we lack."""
        if self._shelf.has(self.present):
            return (self.present,)
        return self._shelf.tabs.get(self.view, TABS["decision"])

    @property
    def _pinnable(self) -> bool:
        return any("pin" in stage.uses() for stage in self._stages())

    def _controls(self, keys: Iterable[str]) -> list[Item]:
        """Only those that have an effect on what is shown."""
        stages = self._stages()
        used = {key.replace("qualities", "sites") for stage in stages for key in stage.uses()}
        # The criterion words the headline, so once it is not the usual one it must be in sight.
        used.discard("criterion")
        if self.criterion != "weak" and not any(
            self._shelf.plot(p).options == ("criterion",) for p in self._shown
        ):
            used.add("criterion")
        return [controls.control(self.settings, key) for key in keys if key in used]

    def _slider_items(self) -> list[Item | None]:
        own = [item for s in self._stages() if s.sliders for item in s.sliders.items()]
        return [*own, *self._controls(controls.MAIN)]

    def _more_items(self) -> list[Item]:
        pinning = controls.button(
            "pinning", "Unpin" if self.pin else "Pin",
            help="Keep these results as a faint trace, then move a slider.",
        )  # fmt: skip
        scenario = controls.control(self.settings, "scenario", bare=True)
        return [
            controls.group("staging", [scenario, pinning if self._pinnable else None]),
            *self._controls(controls.MORE),
            controls.words("credit", _CREDIT),
        ]

    def _bar_items(self) -> list[Item | None]:
        other = "dark" if self.theme == "light" else "light"
        own = {"rule": self.rule is not None, "graph": not isinstance(self.graph, str)}
        left_out = " and ".join(name for name, is_own in own.items() if is_own)
        caveat = f"A link carries no code or data, so not this {left_out}." if left_out else ""
        tools = [
            controls.button("link", "Copy link", link=self.link, caveat=caveat)
            if self._page
            else None,
            controls.button("theme", f"Switch to the {other} theme", icon="theme", value=other),
        ]
        tabs = [
            [key, title, LISTED[key].group if key in LISTED else "Extra"]
            for key, title in self._shelf.titles
        ]
        return [
            controls.words("brand", "Swarm Lab", tag="h1"),
            controls.control(self.settings, "view", kind="tabs", options=tabs),
            controls.group("tools", tools),
        ]

    def _story_items(self) -> list[Item | None]:
        def aside(key: str, content: str, label: str) -> Item:
            close = controls.button(f"close_{key}", label, icon="close")
            return controls.group(key, [controls.words("said", content), close], layout="aside")

        scenario = SCENARIOS.get(current_scenario(self.settings))
        coloured = any(self._shelf.plot(plot).sites for plot in self._shown)
        key = [controls.site_legend(self.settings)] if coloured else []
        if self.pin and self._pinnable:
            key.append(controls.words("pinned", f"Faint: {self._pinned_words()}"))
        if self.view == "decision" and not self.present:
            key.append(controls.button("invitation", "New here? See how it works"))
        speaker = self._stages()[0].model  # A screen reader must not recite every frame.
        playing = isinstance(speaker, Animation) and speaker.playing
        return [
            aside("notices", "\n".join(self._notices), "Dismiss") if self._notices else None,
            controls.words("headline", self._verdict(), live=not playing),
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
        elif key == "invitation":
            self.change(view="how")
        elif key == "present":
            self._leave_presenter_mode()
        elif key == "close_notices":
            self._notices = []
        elif key.startswith(OWN):
            for sliders in filter(None, (stage.sliders for stage in self._stages())):
                sliders.act(key, value)
        else:
            closing = key == "close_advice"
            controls.apply(self.settings, *(("scenario", "") if closing else (key, value)))

    def _leave_presenter_mode(self) -> None:
        tabs = self._shelf.tabs
        holding = (tab for tab in (self.view, *tabs) if self.present in tabs.get(tab, ()))
        self.change(present="", view=next(holding, self.view))

    def _lay_out(self) -> None:
        self._outlook.active = True
        for stage in self._stages():
            stage.show(self)
        self._story = Form("story", self._story_items, self._act)
        self._sliders = Form("sliders", self._slider_items, self._act)
        forms = [
            Form("bar", self._bar_items, self._act),
            self._sliders,
            Form("more", self._more_items, self._act),
            self._story,
        ]
        self._grid = pn.Column(stylesheets=layout_css("grid.css"), margin=0)
        self._root = Frame(
            *forms, self._grid, *self._page, stylesheets=layout_css("dashboard.css"),
            stages=self._stages, name=self.name,
        )  # fmt: skip
        for form in forms:
            self.settings.param.watch(form.clear_errors, [*KEYS, "rule"])
        self._outlook.param.watch(self._story.refresh, "changed")
        self.settings.param.watch(self._arrange, ["view", "present", "theme"])
        self._arrange()

    def _follow(self, stage: Stage) -> None:
        def refresh() -> None:
            if stage is self._stages()[0]:
                self._story.refresh()
                if stage.sliders:
                    self._sliders.refresh()

        self._followed.add(stage)
        stage.listen(refresh)

    def _part(self, what: str | Stage) -> Any:
        """A plot's card, or a view's own controls. Each is made when first needed, and kept."""
        if what not in self._parts:
            if isinstance(what, Stage):
                self._parts[what] = panel_form(what)
            else:
                view, name = self._shelf.find(what)
                self._parts[what] = Card(view.stage, name, what, self._leave_presenter_mode).layout
        return self._parts[what]

    def _arrange(self, *events: Any) -> None:
        """Show the tab's plots."""
        assert self._root is not None
        stages = self._stages()
        for stage in [stage for stage in stages if stage not in self._followed]:
            self._follow(stage)
        for stage in dict.fromkeys([*self._followed - set(stages), *stages]):
            stage.show(self, stage in stages)
        players = [self._part(stage) for stage in stages if stage.panel and len(stage.plots) > 1]
        wanted = [*players, *map(self._part, self._shown)]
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
        self._grid.param.update(
            objects=parts, css_classes=["grid", self.view if self.view in TABS else "extra", *shape]
        )
        modes = ["presenting"] * bool(self.present) + ["page"] * bool(self._page)
        self._root.param.update(
            css_classes=["dashboard", *modes], styles=theme_variables(self.theme)
        )

    def __panel__(self) -> pn.Column:
        if self._root is None:
            self.circle.home.call(self._lay_out)
        assert self._root is not None
        return self._root
