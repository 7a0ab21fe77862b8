"""The dashboard as a web page: it opens from a link, and keeps the address bar up to date."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
from jinja2 import Environment, Template

from ..pages import dashboard
from ..runtime import garbage, private, warmup
from ..runtime.connection import end_with_tab
from ..runtime.figures import Canvas
from ..runtime.live_screen import is_served
from ..runtime.loop import on_loop
from ..runtime.screen import Screen
from ..state.links import read_link
from ..state.settings import PLOTS, TABS
from ..ui.screen import Display
from .address import Address

TITLE = "Swarm Lab"
_PAGE = Path(__file__).parents[1] / "runtime" / "web" / "page.html"
MAX_QUERY_KEYS = 200
#: The step at which Decision's lattice waits, so that there is something to see.
HEAD_START = 300


@cache
def _template() -> Template:
    """Panel would compile a text anew for each visitor."""
    pages = Environment(trim_blocks=True, lstrip_blocks=True)
    return pages.from_string("{% extends base %}\n" + _PAGE.read_text(encoding="utf-8"))


def fill_page(display: Display, title: str, close: Callable[[], None], own_views: bool) -> None:
    """Make it the whole of the visitor's page. `close` is called once she has gone."""
    pn.extension()  # Otherwise the page loads the scripts of every widget that Panel has.
    document: Any = pn.state.curdoc
    document.template = _template()
    document.template_variables["own_tabs"] = own_views  # They may need any of Bokeh's scripts.
    # A session that `--num-procs` makes again in another process would get styles from a CDN.
    document.template_variables.setdefault("dist_url", "static/extensions/panel/")
    pn.state.onload(lambda: end_with_tab(document))
    pn.state.onload(warmup.release)
    pn.state.on_session_destroyed(on_loop(lambda context: close()))
    pn.state.on_session_destroyed(on_loop(garbage.sweeper.leave))
    garbage.sweeper.arrive()
    private.check_all()
    warmup.warm_up()
    display.server_doc(document, title, location=False)


class Dashboard(dashboard.Dashboard):
    __doc__ = dashboard.Dashboard.__doc__

    def servable(
        self,
        title: str | None = None,
        location: Any = True,
        area: str = "main",
        target: str | None = None,
    ) -> Any:
        """Under `panel serve`, fill the page, and open and write links as `swarm-lab` does."""
        embedded = pn.config.template or target or self._shown_as is not None
        if embedded or not is_served(pn.state.curdoc):
            return super().servable(title, location, area, target)
        self.shared_state.home.call(self._become_page, title or TITLE)
        return self.__panel__()

    def _address(self, screen: Screen) -> Address:
        address = Address(screen, lambda: self.link, lambda plot: self[plot].stage.model)

        def follow_runs(*events: Any) -> None:
            for plot in self._shown:
                address.follow(plot)

        follow_runs()
        self.settings.param.watch(follow_runs, ["view", "present"])
        return address

    def _end_visit(self) -> None:
        for stage in self._followed:  # Those that were given to it belong to this visit too.
            stage.model.close()
        self._stop()

    def _open_link(self, pairs: Iterable[tuple[str, str]]) -> None:
        _, self._notices = read_link(pairs, self.settings)
        lattice: Any = self["lattice"].stage.model
        lattice.head_start = lattice.first_step = HEAD_START

    def _become_page(self, title: str) -> None:
        arguments = list(pn.state.session_args.items())[:MAX_QUERY_KEYS]
        self._open_link((key, v[-1].decode(errors="replace")) for key, v in arguments)
        self._page = self._address
        fill_page(self.__panel__(), title, self._end_visit, self._tabs.tabs.keys() != TABS.keys())


def rehearse() -> None:
    """Do now what the first visitor to each tab would otherwise make a whole class wait for."""
    import networkx  # noqa: F401
    import scipy.stats  # noqa: F401

    page = Dashboard()
    for name in PLOTS:
        plot = page[name].stage.plots[name]
        Canvas(plot.chart, clickable=bool(plot.on_tap)).item(None)
    page.close()


@on_loop
def serve_page() -> None:
    """Put the page into the document of the visitor whose session is being made."""
    Dashboard().servable()
