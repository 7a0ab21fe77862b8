"""The view that holds each plot of the dashboard."""

from importlib import import_module

from ..state.tabs import HOMES
from ..ui.view import View

VIEWS: dict[str, type[View]] = {
    plot: getattr(import_module(f".{module}", __package__), name)
    for plot, (module, name) in HOMES.items()
}
