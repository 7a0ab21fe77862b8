"""The runtime's form, with the views' own kinds of item and the page's way of speaking."""

from pathlib import Path

from ..runtime import form
from ..runtime.form import Item, layout_css
from ..text.refusals import sentence

__all__ = ["Form", "Item", "layout_css"]

_WEB = Path(__file__).parent / "web"


class Form(form.Form):
    _esm = form.script(*sorted(_WEB.glob("*.js")))
    _stylesheets = [form.web("form.css", *sorted(_WEB.glob("*.css")))]  # noqa: RUF012

    def phrase(self, message: str) -> str:
        return sentence(message)
