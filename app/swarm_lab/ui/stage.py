"""The side of a view that cards, the dashboard and the exports work with."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakMethod, WeakSet

from ..models.base import Model
from ..models.headline import HeadlineModel
from ..runtime.screen import Item
from ..state.settings import SHARED, Adjustable, Settings
from ..text import verdict
from ..text.left_out import left_out
from ..text.refusals import sentence
from ..text.summary import pin_key, summary
from .plot import Plot

#: How the keys of a view's own sliders begin.
OWN = "own_"
WARMING = "The simulations are warming up…"


@dataclass(frozen=True)
class Controls:
    """Controls of a view's own, such as Play."""

    items: Callable[[], Iterable[Item | None]]
    act: Callable[[str, Any], None]


@dataclass(eq=False, kw_only=True)
class Stage:
    """One view can be shown in several places. Its model computes while any of them shows it."""

    settings: Settings
    model: Model
    plots: Mapping[str, Plot]
    #: The settings that have an effect on it.
    uses: Callable[[], tuple[str, ...]]
    #: The Python that reproduces a plot's table.
    snippet: Callable[[str], str]
    #: The values that an exported file records.
    exported: Callable[[], dict[str, Any]]
    #: Its own sentence for the top of the page, or None to leave that to the theory.
    own_headline: Callable[[HeadlineModel], str | None]
    #: Whether that sentence needs the theory, which is otherwise not computed.
    predicted: bool
    #: Notes the view as it is now. What it returns makes a twin, in any thread or process.
    recipe: Callable[[], Callable[[], "Stage"]]
    #: Has a parameter for each setting, and perhaps some of its own.
    owner: Adjustable
    #: The keys that usually get a control, the control for any key, and what using one does.
    usual_controls: tuple[str, ...]
    control: Callable[[str], Item | None]
    use_control: Callable[[str, Any], None]
    #: Its own controls: those that go with its plots, and those that join the usual sliders.
    player: Controls | None = None
    sliders: Controls | None = None
    #: Whether a dashboard holds it, so that setting `view` leads somewhere.
    in_dashboard: bool = False
    #: In a recording, the only settings that can be changed.
    recorded: tuple[str, ...] | None = None
    #: How many swarms have been opened on it. A zoom, or an unfolded About, lasts for one.
    openings: int = 0
    _places: WeakSet[object] = field(default_factory=WeakSet)
    _listeners: list[WeakMethod] = field(default_factory=list)

    @property
    def own_keys(self) -> list[str]:
        """Those of the view's own parameters that have a control."""
        return [
            key for key in self.owner.param if key not in (*SHARED, "name") and self.control(key)
        ]

    def lets_set(self, key: str) -> bool:
        """Whether the visitor can change it, and so may be told to."""
        return self.recorded is None or key in self.recorded

    def headline(self, theory: HeadlineModel) -> str:
        own = self.own_headline(theory)
        return verdict.headline(theory) if own is None else own

    def show(self, place: object, shown: bool = True) -> None:
        (self._places.add if shown else self._places.discard)(place)
        active = bool(self._places) and not self.model.closed
        if active != self.model.active:
            self.model.active = active
            self._tell()  # Also once it is hidden, for a player must stop asking for frames.

    def begin_again(self) -> None:
        self.openings += 1
        self.model.begin_again()
        self.refresh()

    def listen(self, listener: Callable[[], None]) -> None:
        """Have this method called whenever what is shown may have changed. It is held weakly."""
        others = [held for held in self._listeners if held() not in (None, listener)]
        self._listeners = [*others, WeakMethod(listener)]

    def refresh(self, *events: Any) -> None:
        if self.model.active:  # A hidden view catches up when it is shown again.
            self._tell()

    def _tell(self) -> None:
        for listener in filter(None, [held() for held in self._listeners]):
            listener()

    def left_out(self) -> str:
        """Stop signals have a tab of their own, so any other view of the swarm must disown them."""
        used = self.uses()
        return left_out(self.settings, "stop") if used and "stop" not in used else ""

    def status(self) -> tuple[float | None, str]:
        """The progress of unfinished work, and anything that the visitor must be told."""
        model = self.model
        refusal = sentence(model.refusal) if model.refusal else ""
        return model.progress, WARMING if model.warming else refusal

    def described(self) -> list[str]:
        """The settings and the step of what is shown, in words."""
        frame = getattr(self.model, "frame", None)
        return summary(self.exported()) + ([f"at step {frame.time:,}"] if frame else [])

    def footnote(self) -> str:
        """What a picture must say of itself once it has left the page."""
        said = f"Settings: {', '.join(told)}." if (told := self.described()) else ""
        return f"{said} {key}." if (key := pin_key(self.exported())) else said

    def named(self, plot: str | None) -> str:
        """The name of a plot, by default the first."""
        if plot is not None and plot not in self.plots:
            raise ValueError(f"plot must be one of {', '.join(self.plots)}, not {plot!r}")
        return plot or next(iter(self.plots))
