"""A dashboard's views: the listed ones, each made when it is first needed, and a teacher's own."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ..state.settings import Settings
from ..state.tabs import LISTED, TABS
from ..ui.plot import Plot
from ..ui.view import View
from ..views.explore import explore
from ..views.listed import VIEWS

Extra = View | type[View] | Callable[..., Any]
MOST_EXTRA = 12


class Tabs:
    def __init__(self, settings: Settings, extra: Mapping[str, Extra]) -> None:
        if len(extra) > MOST_EXTRA:
            raise ValueError(f"extra must have at most {MOST_EXTRA} tabs, not {len(extra)}")
        self._settings = settings
        self._listed: dict[type[View], View] = {}
        #: For each plot of an extra tab, its view and its name there.
        self._extra: dict[str, tuple[View, str]] = {}
        self._keys: dict[str, str] = {}
        #: Each tab's plots, and each tab's key with its title.
        self.tabs = dict(TABS)
        self.titles = [[key, tab.title] for key, tab in LISTED.items()]
        for title, given in extra.items():
            self._add(title, self._view_of(title, given))
        settings.offer(self._keys.values(), self._extra)

    def _view_of(self, title: str, given: Extra) -> View:
        if not isinstance(title, str) or not title.strip():
            raise TypeError(f"each key of extra must be the title of a tab, not {title!r}")
        if isinstance(given, View):
            self._settings.lead(given.settings)
            return given
        if isinstance(given, type) and issubclass(given, View):
            return given(self._settings)
        if not callable(given):
            raise TypeError(f"extra[{title!r}] must be a view or a function, not {given!r}")
        return explore(given, self._settings, name=title)

    def _add(self, title: str, view: View) -> None:
        key = re.sub(r"\W+", "_", title.lower()).strip("_")[:40] or "tab"
        while key in self.tabs or self.has(key) or key.isdigit() or key in ("yes", "no"):
            key += "_2"
        names = list(view.stage.plots)
        plots = {key if len(names) == 1 else f"{key}_{name}": name for name in names}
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
                self._listed[listed] = listed(self._settings)
                self._listed[listed].stage.in_dashboard = True
            return self._listed[listed], plot
        if plot in self._keys:
            plot = self.tabs[self._keys[plot]][0]
        if plot not in self._extra:
            raise KeyError(f"plot must be one of {', '.join([*VIEWS, *self._keys])}, not {plot!r}")
        return self._extra[plot]

    def plot(self, plot: str) -> Plot:
        view, name = self.find(plot)
        return view.stage.plots[name]

    def made(self) -> list[View]:
        return [*self._listed.values(), *(view for view, _ in self._extra.values())]
