"""The view that a slide's link asks for, among ours and a teacher's own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..pages.tabs import Extra, names_in_links, view_of
from ..state.links import read_link
from ..state.settings import TABS, Settings
from ..ui.recording.baking import own_code
from ..ui.stage import Stage
from ..views.listed import VIEWS
from .script import Link

_NO_COUNTS = (
    "A link holds no counts. Export the plot as a picture, or give Talk a YourData in extra."
)


@dataclass(frozen=True)
class LinkedView:
    #: Makes the view as its link has it.
    recipe: Callable[[], Stage]
    plots: tuple[str, ...]
    theme: str
    problems: tuple[str, ...]


class Views:
    """A view of her own is copied for each slide, and so is never changed."""

    def __init__(self, extra: Mapping[str, Extra]) -> None:
        #: For each of her tabs and plots, by its name in links: its view, and the plots meant.
        self._own: dict[str, tuple[Callable[[], Stage], tuple[str, ...]]] = {}
        self._tabs: list[str] = []
        self._keys: list[str] = []
        self._left_out: dict[str, Any] = {}
        self.hers: list[Any] = []
        for title, given in extra.items():
            stage = view_of(title, given, Settings()).stage
            tab, plots = names_in_links(title, stage, self._own)
            recipe = stage.recipe()
            self._own |= {address: (recipe, (name,)) for address, name in plots.items()}
            self._own[tab] = recipe, tuple(stage.plots)
            self._tabs.append(tab)
            self._keys += stage.own_keys
            self.hers += own_code(stage)
            parts = {"rule": stage.settings.rule, "graph": stage.settings.graph}
            own = {key: value for key, value in parts.items() if not isinstance(value, str | None)}
            self._left_out = own | self._left_out

    def _read(self, link: Link, settings: Settings) -> list[str]:
        settings.offer(self._tabs, self._own, self._keys)
        return read_link(link.pairs, settings)[1]

    def find(self, link: Link) -> LinkedView:
        # A link that was made with her rule or graph says so, though it cannot hold them.
        keys = dict(link.pairs)
        settings = Settings(**{k: v for k, v in self._left_out.items() if f"own_{k}" in keys})
        notices = self._read(link, settings)
        if (address := settings.present or settings.view) in self._own:
            recipe, plots = self._own[address]
            stage = recipe()
            notices = self._read(link, stage.settings)
        else:
            listed = (settings.present,) if settings.present else TABS[settings.view]
            plots = tuple(plot for plot in listed if VIEWS[plot] is VIEWS[listed[0]])
            stage = VIEWS[plots[0]](settings).stage
            settings.present = plots[0] * (len(plots) == 1)
            if plots[0] in TABS["data"]:
                notices.append(_NO_COUNTS)
        problems = tuple(f"Line {link.line}: {notice[0].lower()}{notice[1:]}" for notice in notices)
        return LinkedView(stage.recipe(), plots, stage.settings.theme, problems)
