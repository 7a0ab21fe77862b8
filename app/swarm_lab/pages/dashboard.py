"""The whole dashboard: controls, the verdict, and the tabs of plots."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

import swarm_core as sc

from ..models.headline import HeadlineModel
from ..runtime.params import watch_weakly
from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen, box
from ..state.scenarios import SCENARIOS, current_scenario
from ..state.settings import DEFAULTS, TABS, Settings
from ..state.tabs import LISTED
from ..text.summary import pin_key
from ..text.verdict import question
from ..ui import controls
from ..ui.card import Card, player_form
from ..ui.export_menu import ExportMenu
from ..ui.screen import Display, screen_for
from ..ui.slide import headline_items
from ..ui.stage import OWN, Stage
from ..ui.view import View
from ..ui.viewer import SettingsViewer
from .tabs import Extra, Tabs, check_extra

_HARDER_MU = 0.9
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
        extra = check_extra(extra)
        brought = [view.settings for view in extra.values() if isinstance(view, View)]
        settings = next(iter(brought), None) if settings is None else settings
        super().__init__(settings, name=values.pop("name", None))
        self._tabs = Tabs(self.settings, extra)
        if isinstance(values.get("view"), str) and values["view"] in extra:
            values["view"] = self._tabs.key_of(values["view"])
        self.change(**values)
        self._theory = HeadlineModel(self.settings)
        self._on_screen = False
        self._notices: list[str] = []
        #: Makes the form that links a served page with its address bar.
        self._page: Callable[[Screen], Form] | None = None
        self._parts: dict[str | Stage, Form | Card] = {}
        self._wanted: list[str | Stage] = []
        #: The others, which the browser keeps as they were, at no cost to a message.
        self._hidden: dict[str | Stage, Part] = {}
        self._followed: set[Stage] = set()

    def __getitem__(self, plot: str) -> View:
        """The view that holds a plot, such as "lattice", or that of an extra tab, by its title."""
        self._require_open()
        return self._tabs.find(plot)[0]

    def table(self, plot: str = "trajectories") -> pd.DataFrame:
        """A plot's data as a tidy table."""
        return self[plot].table(self._tabs.find(plot)[1])

    @property
    def headline(self) -> str:
        """The sentence that says what happens."""
        self._theory.finish()
        self._stages()[0].model.finish()
        return self._stages()[0].headline(self._theory).replace("\n", " ")

    def _stages(self) -> list[Stage]:
        return list(dict.fromkeys(self._tabs.find(plot)[0].stage for plot in self._shown))

    def _stop(self) -> None:
        """A view that was given to it may be shown elsewhere too, and so is only let go."""
        self._theory.close()
        self._on_screen = False
        for view in self._tabs.own:
            view.close()
        for stage in self._followed:
            stage.show(self, False)

    @property
    def _shown(self) -> tuple[str, ...]:
        """The plots on screen. Another dashboard with these settings may have tabs that we lack."""
        if self._tabs.has(self.present):
            return (self.present,)
        return self._tabs.tabs.get(self.view, TABS["decision"])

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
            self._tabs.plot(p).options == ("criterion",) for p in self._shown
        ):
            used.add("criterion")
        return [controls.control(self.settings, key) for key in keys if key in used]

    def _slider_items(self) -> list[Item | None]:
        if (chosen := self.settings.chosen_controls) is not None:
            found = (self._stages()[0].control(key) for key in chosen)
            back = (
                None if self.present else controls.button("all_sliders", "Show the usual sliders")
            )
            return [*{item["key"]: item for item in found if item}.values(), back]
        own = [item for s in self._stages() if s.sliders for item in s.sliders.items()]
        return [*own, *self._controls(controls.MAIN)]

    def _more_items(self) -> list[Item | None]:
        pinning = controls.button(
            "pinning", "Unpin" if self.pin else "Pin", value=not self.pin,
            help="Keep these results as a faint trace, then move a slider.",
        )  # fmt: skip
        keys = [key for key in controls.MORE if key not in self.controls.split(",")]
        items, reseed = {item["key"]: item for item in self._controls(keys)}, None
        if seeding := items.pop("seeding", None):
            items["seed"], reseed = seeding["items"]
        rare = {key: items.pop(key) for key in controls.FOLDED if key in items}
        fold = controls.group(
            "rare", rare.values(),
            summary=f"More: {', '.join([*rare][:2])}{'…' if len(rare) > 2 else ''}",
            folded=[key for key in rare if getattr(self, key) == DEFAULTS[key]],
        )  # fmt: skip
        return [
            controls.control(self.settings, "scenario", bare=True),
            controls.group("staging", [pinning if self._pinnable else None, reseed]),
            *items.values(),
            fold if rare else None,
            controls.words("credit", _CREDIT),
        ]

    def _bar_items(self) -> list[Item | None]:
        own = {"rule": self.rule is not None, "graph": not isinstance(self.graph, str)}
        left_out = " and ".join(name for name, is_own in own.items() if is_own)
        caveat = f"A link carries no code or data, so not this {left_out}." if left_out else ""
        tools = [
            controls.button("link", "Copy link", link=True, caveat=caveat) if self._page else None,
            controls.theme_button(self.theme),
        ]
        tabs = [
            [key, title, LISTED[key].group if key in LISTED else "Extra"]
            for key, title in self._tabs.titles
        ]
        return [
            controls.words("brand", "Swarm Lab", tag="h1"),
            controls.control(self.settings, "view", kind="tabs", options=tabs),
            controls.group("tools", tools),
            {"kind": "presenter", "key": "leave"} if self.present else None,
        ]

    def _story_items(self) -> list[Item | None]:
        def aside(key: str, content: str, label: str) -> Item:
            close = controls.button(f"close_{key}", label, icon="close")
            return controls.group(key, [controls.words("said", content), close], layout="aside")

        scenario = SCENARIOS.get(current_scenario(self.settings))
        coloured = any(self._tabs.plot(plot).sites for plot in self._shown)
        key = [controls.site_legend(self.settings)] if coloured else []
        if self.pin and self._pinnable:
            key.append(controls.words("pinned", pin_key(self.settings.values())))
        tab = "" if self.present else self.view
        if tab == "decision":
            key.append(controls.button("invitation", "New here? See how it works"))
        free = self.then_mu is None and self.verdict == "shown"  # Or it would give the answer away.
        if tab == "wins" and free and self._theory.contested_only_at(_HARDER_MU):
            label = f"No contest? Raise μ to {_HARDER_MU}"
            key.append(controls.button("mu", label, value=_HARDER_MU))
        return [
            aside("notices", "\n".join(self._notices), "Dismiss") if self._notices else None,
            controls.words("question", question(self.swarm)) if tab == "decision" else None,
            *headline_items(self._stages()[0], self._theory),
            controls.group("keys", key),
            aside("advice", f"{scenario.notice} {scenario.attempt}", "Hide the advice")
            if scenario and not self.present
            else None,
        ]

    def _act(self, key: str, value: Any) -> None:
        if key == "pinning":
            self.settings.pin_present() if value else self.change(pin=None)
        elif key == "invitation":
            self.change(view="how")
        elif key == "reveal":
            self.verdict = "shown"
        elif key == "all_sliders":
            self.controls = ""
        elif key == "leave":
            self._present("")
        elif key == "close_notices":
            self._notices = []
        elif key.startswith(OWN):
            for sliders in filter(None, (stage.sliders for stage in self._stages())):
                sliders.act(key, value)
        else:
            closing = key == "close_advice"
            controls.apply(self.settings, *(("scenario", "") if closing else (key, value)))

    def _present(self, plot: str) -> None:
        """Fill the screen with a plot, or with "" go back to a tab that holds the present one."""
        tabs = self._tabs.tabs
        holding = (tab for tab in (self.view, *tabs) if self.present in tabs.get(tab, ()))
        self.change(present=plot, view=next(holding, self.view))

    def _lay_out(self) -> Display:
        screen = self._screen = screen_for(self.settings, self._layout)
        listed: dict[str, Any] = {"bar": self._bar_items, "sliders": self._slider_items}
        listed |= {"more": self._more_items, "story": self._story_items}
        self._forms = {role: Form(screen, role, items, self._act) for role, items in listed.items()}
        self.settings.follow(self._follow_settings)
        if self._page:
            self._forms["address"] = self._page(screen)
        watch_weakly(self._theory, self._forms["story"].refresh, ["changed"])
        self._show(True)
        return Display(screen, self._stages, self.name, self._show)

    def _show(self, shown: bool) -> None:
        if not self._theory.closed:
            self._on_screen = shown
            self._arrange()

    def _follow_settings(self, *events: Any) -> None:
        if self._on_screen and any(event.name in ("view", "present") for event in events):
            self._arrange()
        for form in self._forms.values():
            form.clear_errors()

    def _arrange(self) -> None:
        """Wake the tab's views. A card, or a view's player, is made when first needed, and kept."""
        stages = self._stages()
        self._theory.active = self._on_screen and stages[0].predicted
        stages[0].listen(self._forms["story"].refresh)
        if stages[0].sliders:
            stages[0].listen(self._forms["sliders"].refresh)
        self._followed.update(stages)
        for stage in dict.fromkeys([*self._followed - set(stages), *stages]):
            stage.show(self, self._on_screen and stage in stages)
        players = [stage for stage in stages if stage.player and len(stage.plots) > 1]
        for stage in [stage for stage in players if stage not in self._parts]:
            self._parts[stage] = player_form(self._screen, stage)
        for plot in [plot for plot in self._shown if plot not in self._parts]:
            view, name = self._tabs.find(plot)
            self._parts[plot] = Card(
                self._screen,
                view.stage,
                name,
                ExportMenu(view.stage, name, plot if self._page else None),
                plot,
                self._present,
            )
        self._wanted = [*players, *self._shown]
        self._screen.refresh()

    def _layout(self) -> Item:
        plots = [what for what in self._wanted if isinstance(what, str)]
        places = dict.fromkeys(self._wanted, "") | {p: f"place{i}" for i, p in enumerate(plots)}
        self._hidden = {
            what: self._hidden.get(what) or Part(part.item("hidden"))
            for what, part in self._parts.items()
            if what not in places
        }
        cards = [self._hidden.get(w) or part.item(places[w]) for w, part in self._parts.items()]
        grid = box(
            "grid", cards,
            "grid", self.view if self.view in TABS else "extra", f"of{len(plots)}",
            "played" * (plots != self._wanted), "alone" * bool(self.present),
        )  # fmt: skip
        parts = [*(form.item() for form in self._forms.values()), grid | {"tab": self.view}]
        modes = "presenting" * bool(self.present), "page" * bool(self._page)
        return box("dashboard", parts, "dashboard", *modes, "listing" * (self.view == "data"))
