"""The runtime's screen, with our own kinds of item and the page's way of speaking."""

from collections.abc import Callable
from pathlib import Path

from ..runtime.live_screen import LiveScreen
from ..runtime.screen import Item, Screen
from ..runtime.scripts import linked
from ..state.settings import Settings
from ..text.refusals import sentence
from .stage import Stage

WEB = Path(__file__).parent / "web"


def screen_for(settings: Settings, layout: Callable[[], Item]) -> Screen:
    screen = Screen(layout, lambda: settings.theme, sentence)
    settings.follow(screen.refresh)
    return screen


class Display(LiveScreen):
    """What Panel shows of a view or a dashboard. `stages()` gives the views that are on it."""

    _esm = linked(WEB / "live.js") + "\nexport const render = main.render\n"

    def __init__(
        self,
        screen: Screen,
        stages: Callable[[], list[Stage]],
        name: str | None,
        show: Callable[[bool], None] = lambda shown: None,
    ) -> None:
        super().__init__(screen, show, sizing_mode="stretch_width", margin=0, name=name)
        self.stages = stages
