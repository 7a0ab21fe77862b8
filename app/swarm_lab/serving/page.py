"""The dashboard as a web page: it opens from a link, and keeps the address bar up to date."""

from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from ..models.settings import KEYS
from ..runtime import outbox
from ..runtime.connection import end_with_tab
from ..runtime.form import web
from ..runtime.loop import on_loop
from ..runtime.warmup import warm_up
from ..text.links import read_link
from ..views.dashboard import Dashboard

TITLE = "Swarm Lab"
MAX_QUERY_KEYS = 200


class Browser(JSComponent):
    """The page's link with the browser around it; see `web/browser.js`."""

    query = param.String()
    presenting = param.Boolean()

    _esm = web("browser.js")


@on_loop
def serve_page() -> None:
    """Put the page into the document of the visitor whose session is being made."""
    pn.extension()  # Otherwise the page loads the scripts of every widget that Panel has imported.
    document: Any = pn.state.curdoc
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
    settings.param.watch(lambda *events: outbox.post(document, describe), list(KEYS))
    browser.on_msg(on_loop(answer))
    dashboard._notices, dashboard._page = notices, [browser]
    document.template = web("page.html")
    # A session that `--num-procs` makes again in another process would get its styles from a CDN.
    document.template_variables.setdefault("dist_url", "static/extensions/panel/")
    pn.state.onload(lambda: end_with_tab(document))
    pn.state.on_session_destroyed(on_loop(lambda context: dashboard._close()))
    warm_up()
    dashboard.__panel__().server_doc(document, TITLE, location=False)
