"""A dashboard's views: the listed ones, each made when it is first needed, and a teacher's own."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from ..state.settings import Settings
from ..state.tabs import LISTED, TABS
from ..ui.plot import Plot
from ..ui.stage import Stage
from ..ui.view import View
from ..views.explore import explore
from ..views.listed import VIEWS

Extra = View | type[View] | Callable[..., Any]
MOST_EXTRA = 12


def check_extra(extra: Any) -> Mapping[str, Extra]:
    if not isinstance(extra := {} if extra is None else extra, Mapping):
        raise TypeError(f"extra must map titles to views or functions, not {extra!r}")
    if len(extra) > MOST_EXTRA:
        raise ValueError(f"extra must have at most {MOST_EXTRA} tabs, not {len(extra)}")
    return extra


def view_of(title: str, given: Extra, settings: Settings) -> View:
    """One that is made here has these settings."""
    if not isinstance(title, str) or not title.strip():
        raise TypeError(f"each key of extra must be the title of a tab, not {title!r}")
    if isinstance(given, View):
        if given.stage.model.closed:
            raise ValueError(f"extra[{title!r}] is closed: make a new view")
        return given
    if isinstance(given, type) and issubclass(given, View):
        return given(settings)
    if not callable(given):
        raise TypeError(f"extra[{title!r}] must be a view or a function, not {given!r}")
    return explore(given, settings, name=title)


def names_in_links(title: str, stage: Stage, taken: Collection[str]) -> tuple[str, dict[str, str]]:
    """An extra tab's value of `view`, and its plots by their values of `present`."""
    key = re.sub(r"\W+", "_", title.lower()).strip("_")[:40] or "tab"
    while key in (*taken, *TABS, *VIEWS, "yes", "no") or key.isdigit():
        key += "_2"
    return key, {key if len(stage.plots) == 1 else f"{key}_{name}": name for name in stage.plots}


class Tabs:
    def __init__(self, settings: Settings, extra: Mapping[str, Extra]) -> None:
        self._settings = settings
        self._listed: dict[type[View], View] = {}
        #: For each plot of an extra tab, its view and its name there.
        self._extra: dict[str, tuple[View, str]] = {}
        self._keys: dict[str, str] = {}
        #: The views that were made here, and were not given.
        self.own: list[View] = []
        #: Each tab's plots, and each tab's key with its title.
        self.tabs = dict(TABS)
        self.titles = [[key, tab.title] for key, tab in LISTED.items()]
        for title, given in extra.items():
            self._add(title, view := view_of(title, given, settings))
            settings.lead(view.settings)
            if view is not given:
                self.own.append(view)
        own = [key for view, _ in self._extra.values() for key in view.stage.own_keys]
        settings.offer(self._keys.values(), self._extra, own)

    def _add(self, title: str, view: View) -> None:
        key, plots = names_in_links(title, view.stage, [*self.tabs, *self._extra])
        view.stage.in_dashboard = True
        self._extra |= {plot: (view, name) for plot, name in plots.items()}
        self._keys[title], self.tabs[key] = key, tuple(plots)
        self.titles.append([key, title])

    def key_of(self, title: str) -> str:
        """The value of `view` that shows an extra tab."""
        return self._keys[title]

    def has(self, plot: str) -> bool:
        return plot in VIEWS or plot in self._extra

    def find(self, plot: str) -> tuple[View, str]:
        """The view that holds a plot, and the name that it has for it."""
        if plot in VIEWS:
            if (listed := VIEWS[plot]) not in self._listed:
                self._listed[listed] = view = listed(self._settings)
                view.stage.in_dashboard = True
                self.own.append(view)
            return self._listed[listed], plot
        if plot in self._keys:
            plot = self.tabs[self._keys[plot]][0]
        if plot not in self._extra:
            raise KeyError(f"plot must be one of {', '.join([*VIEWS, *self._keys])}, not {plot!r}")
        return self._extra[plot]

    def plot(self, plot: str) -> Plot:
        view, name = self.find(plot)
        return view.stage.plots[name]
