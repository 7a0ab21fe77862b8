"""The dashboard as a web page: it opens from a link, and keeps the address bar up to date."""

from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from .links import read_link
from .models.settings import KEYS
from .models.warmup import warm_up
from .views import outbox
from .views.connection import end_with_tab
from .views.dashboard import Dashboard
from .views.form import web

TITLE = "Swarm Lab"
MAX_QUERY_KEYS = 200


class Browser(JSComponent):
    """The page's link with the browser around it; see `web/browser.js`."""

    query = param.String()
    presenting = param.Boolean()

    _esm = web("browser.js")


def page() -> pn.Column:
    """The page for the visitor whose session is being made."""
    pn.extension()  # Otherwise the page loads the scripts of every widget that Panel has imported.
    arguments = list(pn.state.session_args.items())[:MAX_QUERY_KEYS]
    settings, notices = read_link((key, v[-1].decode(errors="replace")) for key, v in arguments)
    dashboard = Dashboard(settings)
    browser = Browser(css_classes=["hidden"])

    def describe() -> None:
        browser.param.update(query=dashboard.link, presenting=bool(settings.present))

    def answer(event: Any) -> None:
        if event.data == "ping":
            browser._send_msg("pong")
        else:
            settings.present = ""

    describe()
    browser.on_msg(answer)
    dashboard._notices, dashboard._page = notices, [browser]
    if (document := pn.state.curdoc) is not None:
        document.template = web("page.html")  # type: ignore[assignment]
        settings.param.watch(lambda *events: outbox.post(document, describe), list(KEYS))
        pn.state.onload(lambda: end_with_tab(document))
        pn.state.on_session_destroyed(lambda context: dashboard._close())
    warm_up()
    return dashboard.__panel__()
