"""What a slide shows at one stop of its sliders, in each of its frames."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any
from uuid import uuid4

import numpy as np

from ...models.animation import Animation
from ...models.study import Study
from ...runtime.parts import Part
from ...runtime.screen import Item, Screen
from ...state.settings import PLOTS
from ...text.refusals import sentence
from ..projected import Projected
from ..slide import Shown, Slide, key_of
from ..stage import Stage
from .stops import Slider

#: How many frames a run has: a plot is painted sixty times a second, and the meadow told twenty.
_FRAMES, _MEADOW_FRAMES = 360, 200
#: The most steps that How it works records at each pace. Other runs go to their horizon.
_LAST_STEPS = {"slow": _MEADOW_FRAMES, "fast": 800, "fastest": 5000}
#: What works with no Python, apart from the sliders.
KEPT = ("play", "step", "reset", "reveal", "plot", "reseed")
_INPUTS = ("button", "slider", "select", "entry", "choices", "menu")

#: Given the steps that are to be recorded, it yields them, or others, as each is wanted.
Walk = Callable[[list[int]], Iterable[int]]


@dataclass
class RecordedStop:
    """The frames of one stop. `parts` has those that this process has not handed over before."""

    steps: list[int] = field(default_factory=list)
    roots: list[str] = field(default_factory=list)
    parts: dict[str, str] = field(default_factory=dict)
    #: Why there is no swarm at this stop, if there is none.
    refusal: str = ""
    #: The bytes of its parts.
    size: int = 0
    #: Its last frame for a handout, if that was asked for.
    printed: Part | None = None


@dataclass(frozen=True)
class Cue:
    """A step of a talk's slide, in its recording."""

    #: Which of the recipes it has, and then the stop of each slider.
    at: tuple[int, ...]
    plot: str
    hidden: bool


@dataclass
class Recorder:
    """It can be sent to another process."""

    #: Each makes the view, and is recorded at every stop. The first is shown first.
    recipes: Sequence[Callable[[], Stage]]
    plots: Sequence[str]
    sliders: Sequence[Slider]
    prefix: str = ""
    #: Makes what is recorded, from the arguments of `Slide`.
    shown_as: Callable[..., Shown] = Slide
    cues: Sequence[Cue] = ()
    #: Whether the headline is "shown" or "hidden", if that is not as in the view.
    verdict: str | None = None
    kept: Sequence[str] = KEPT
    #: A user's rule is taken to be the same throughout one recording.
    occasion: str = field(default_factory=lambda: uuid4().hex)
    _handed_over: set[str] = field(default_factory=set)

    def __getstate__(self) -> dict:
        return vars(self) | {"_handed_over": set()}

    @property
    def shape(self) -> list[int]:
        return [len(self.recipes), *(len(slider.stops) for slider in self.sliders)]

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def start(self) -> int:
        return int(np.ravel_multi_index([0, *(s.start for s in self.sliders)], self.shape))

    @property
    def last_cue(self) -> int | None:
        return int(np.ravel_multi_index(self.cues[-1].at, self.shape)) if self.cues else None

    def heading(self) -> dict[str, Any]:
        """What the browser must know to find a stop. Several recipes count as a slider."""
        sliders = [
            {"key": s.key, "count": len(s.stops), "start": s.start}
            | ({} if s.labels else {"stops": s.stops})
            for s in self.sliders
        ]
        several = len(self.recipes) > 1
        recipes = [{"key": "", "count": len(self.recipes), "start": 0}] * several
        cues = [asdict(cue) | {"at": cue.at[0 if several else 1 :]} for cue in self.cues]
        return {"sliders": [*recipes, *sliders], "cues": cues}

    def record(self, stop: int, walk: Walk = iter) -> RecordedStop:
        recipe, *places = np.unravel_index(stop, self.shape)
        at = {slider.key: (slider, int(i)) for slider, i in zip(self.sliders, places, strict=True)}
        stage = self.recipes[int(recipe)]()
        try:
            stage.owner.change(**{k: v for s, i in at.values() for k, v in s.values(i).items()})
        except ValueError as error:
            return RecordedStop(refusal=sentence(str(error)))
        at = {key: place for key, place in at.items() if len(place[0].stops) > 1}  # Or it is fixed.
        stage.recorded = tuple(at)
        stage.settings.verdict = self.verdict or stage.settings.verdict
        stage.settings.present = self.plots[0] * (len(self.plots) == 1 and self.plots[0] in PLOTS)

        def sift(item: Item) -> Item | None:
            if item["kind"] == "meadow":
                return item | {"pickable": False}
            if item["key"] == "sites" and (sites := at.get("qualities") or at.get("discovery")):
                return sites[0].item(item | {"key": sites[0].key}, sites[1])
            if item["kind"] not in _INPUTS or item["key"] in self.kept:
                return item
            slider, place = at.get(key_of(item), (None, 0))
            return slider.item(item | {"key": slider.key}, place) if slider else None

        screen = Screen(dict, str, str)
        slide = self.shown_as(screen, self.prefix, stage, self.plots, list(at), sift)
        recorded = self._filmed(screen, slide, walk)
        if stop == self.last_cue and isinstance(slide, Projected):
            recorded.printed = slide.printed(self.cues[-1].plot)
        return recorded

    def _filmed(self, screen: Screen, slide: Shown, walk: Walk) -> RecordedStop:
        recorded, model = RecordedStop(), slide.stage.model
        for each in (slide.theory, model):
            if isinstance(each, Study):
                each.stamp = lambda: self.occasion
            each.finish()
        for step in walk(_steps(slide.stage)):
            if isinstance(model, Animation) and model.frame:
                model.advance(step - model.frame.time)
                model.playing = True
            for form in screen.forms.values():
                form.refresh()
            root = Part(list(map(Part, slide.items())))
            new = root.all(self._handed_over)
            self._handed_over |= new.keys()
            recorded.parts |= {id: part.text for id, part in new.items()}
            recorded.steps.append(step)
            recorded.roots.append(root.id)
        recorded.size = sum(map(len, recorded.parts.values()))
        return recorded


def _steps(stage: Stage) -> list[int]:
    """One by one at first, and then further and further apart."""
    if not isinstance(stage.model, Animation):
        return [0]
    last = stage.settings.horizon
    last = min(last, _LAST_STEPS[stage.settings.pace]) if "pace" in stage.uses() else last
    meadow = any(plot.display for plot in stage.plots.values())
    frames = np.arange(min(_MEADOW_FRAMES if meadow else _FRAMES, last) + 1)
    return (frames + (last - frames[-1]) * (frames / frames[-1]) ** 2.5).astype(int).tolist()
