"""The dashboard as a web page: it opens from a link, and keeps the address bar up to date."""

from typing import Any

import panel as pn
import param

from ..models.settings import KEYS
from ..runtime import outbox, private
from ..runtime.connection import end_with_tab
from ..runtime.form import Messenger, web
from ..runtime.loop import on_loop
from ..runtime.warmup import warm_up
from ..text.links import read_link
from ..views import dashboard

TITLE = "Swarm Lab"
MAX_QUERY_KEYS = 200


class Browser(Messenger):
    """The page's link with the browser around it; see `web/browser.js`."""

    query = param.String()
    presenting = param.Boolean()

    _esm = web("browser.js")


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
        embedded = pn.config.template or target or self._root is not None
        if embedded or not outbox.is_served(pn.state.curdoc):
            return super().servable(title, location, area, target)
        self.circle.home.call(self._become_page, title or TITLE)
        return self.__panel__()

    def _become_page(self, title: str) -> None:
        pn.extension()  # Otherwise the page loads the scripts of every widget that Panel has.
        document: Any = pn.state.curdoc
        arguments = list(pn.state.session_args.items())[:MAX_QUERY_KEYS]
        pairs = ((key, v[-1].decode(errors="replace")) for key, v in arguments)
        settings, self._notices = read_link(pairs, self.settings)
        browser = Browser(css_classes=["hidden"])

        def describe() -> None:
            browser.param.update(query=self.link, presenting=bool(settings.present))

        def answer(event: Any) -> None:
            if event.data == "ping":
                browser.tell("pong")
            else:
                settings.present = ""

        describe()
        settings.param.watch(lambda *events: outbox.post(document, describe), list(KEYS))
        browser.on_msg(on_loop(answer))
        self._page = [browser]
        document.template = web("page.html")
        # A session that `--num-procs` makes again in another process would get styles from a CDN.
        document.template_variables.setdefault("dist_url", "static/extensions/panel/")
        pn.state.onload(lambda: end_with_tab(document))
        pn.state.on_session_destroyed(on_loop(lambda context: self._close()))
        private.check_all()
        warm_up()
        self.__panel__().server_doc(document, title, location=False)


@on_loop
def serve_page() -> None:
    """Put the page into the document of the visitor whose session is being made."""
    Dashboard().servable()
