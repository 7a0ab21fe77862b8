"""The view that a slide's links ask for, step by step, among ours and a teacher's own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..models.animation import Animation
from ..pages.tabs import Extra, names_in_links, view_of
from ..runtime.parts import Part
from ..state.links import read_link
from ..state.settings import KEYS, TABS, Settings
from ..text.changes import unseen
from ..ui.projected import Projected
from ..ui.recording import stops
from ..ui.recording.baking import own_code
from ..ui.recording.recorder import Cue, Recorder
from ..ui.stage import Stage
from ..views.listed import VIEWS
from .pasted import Link

_NO_COUNTS = (
    "A link holds no counts. Export the plot as a picture, or give Talk a YourData in extra."
)

MOST_STEPS = 20
#: These say how a swarm is shown, and not which.
_MANNER = ("view", "present", "controls", "verdict", "theme", "scenario")


@dataclass(frozen=True)
class Step:
    """What one link asks for."""

    recipe: Callable[[], Stage]
    values: dict[str, Any]
    plots: tuple[str, ...]

    @property
    def hidden(self) -> bool:
        return self.values["verdict"] == "hidden"


@dataclass(frozen=True)
class LinkedView:
    steps: tuple[Step, ...]
    #: The settings that get a control, and whether the links named them.
    keys: tuple[str, ...]
    picked: bool
    #: Whether it is an animation, and whether its picture has no use for a whole slide's width.
    plays: bool
    square: bool
    problems: tuple[str, ...]

    @property
    def plots(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(plot for step in self.steps for plot in step.plots))

    @property
    def changing(self) -> list[str]:
        """The settings in which its steps differ."""
        first, *others = (step.values for step in self.steps)
        return [k for k in first if k not in _MANNER and any(o[k] != first[k] for o in others)]

    def shown_as(self, keys: Sequence[str], worded: bool) -> Callable[..., Projected]:
        told = [key for key in self.changing if key not in (*keys, "pin", "part", "horizon")]
        return partial(Projected, told=told, worded=worded)

    def recorder(self, prefix: str, worded: bool) -> Recorder:
        """Each step is among its stops."""
        stage = self.steps[0].recipe()
        offered = stops.candidates(stage)
        unasked = [*stops.usual(stage), *(key for key in self.changing if key in self.keys)]
        keys = [key for key in (self.keys if self.picked else unasked) if key in offered]
        sliders = [
            slider.including([step.values.get(slider.key, slider.stops[0]) for step in self.steps])
            for slider in stops.chosen(
                stage, keys, stops.OWN_MACHINE if self.picked else stops.UNASKED
            )
        ]
        keys, cues = [slider.key for slider in sliders], []
        fixed = [[step.values[k] for k in self.changing if k not in keys] for step in self.steps]
        firsts = sorted({fixed.index(each) for each in fixed})
        for step, own in zip(self.steps, fixed, strict=True):
            places = (
                s.stops.index(step.values[s.key]) if s.key in KEYS else s.start for s in sliders
            )
            cues.append(Cue((firsts.index(fixed.index(own)), *places), step.plots[0], step.hidden))
        verdict = "hidden" if any(step.hidden for step in self.steps) else "shown"
        recipes, shown_as = [self.steps[i].recipe for i in firsts], self.shown_as(keys, worded)
        return Recorder(recipes, self.plots, sliders, prefix, shown_as, cues, verdict)

    def printed(self) -> Part | None:
        """Its last step for a handout. Any thread may call it."""
        last = self.steps[-1]
        cue = Cue((0,), last.plots[0], hidden=False)
        recorder = Recorder([last.recipe], self.plots, [], "", Projected, [cue])
        return recorder.record(0, lambda steps: steps[-1:]).printed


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

    def _open(self, link: Link) -> tuple[Stage, tuple[str, ...], object, list[str]]:
        """Its view, the plots that are meant, what tells that view from others, and any notices."""
        # A link that was made with her rule or graph says so, though it cannot hold them.
        keys = dict(link.pairs)
        settings = Settings(**{k: v for k, v in self._left_out.items() if f"own_{k}" in keys})
        notices = self._read(link, settings)
        if (address := settings.present or settings.view) in self._own:
            recipe, plots = self._own[address]
            stage = recipe()
            return stage, plots, recipe, self._read(link, stage.settings)
        listed = (settings.present,) if settings.present else TABS[settings.view]
        plots = tuple(plot for plot in listed if VIEWS[plot] is VIEWS[listed[0]])
        settings.present = plots[0] * (len(plots) == 1)
        notices += [_NO_COUNTS] * (plots[0] in TABS["data"])
        return VIEWS[plots[0]](settings).stage, plots, VIEWS[plots[0]], notices

    def find(self, links: Sequence[Link]) -> LinkedView:
        steps, problems, kinds, named = list[Step](), [], [], dict[str, None]()
        for link in links[: MOST_STEPS + 1]:
            stage, plots, kind, notices = self._open(link)
            kinds.append(kind)
            if kind != kinds[0]:
                notices = ["This link is to another view than the slide's first, and is not used."]
            elif len(kinds) > MOST_STEPS:
                notices = [f"A slide may have {MOST_STEPS} steps, so the rest are not used."]
            else:
                steps.append(Step(stage.recipe(), stage.settings.values(), plots))
                for key in stage.settings.chosen_controls or ():
                    if _acts_on(stage, key):
                        named[key] = None
                    else:
                        notices.append(f"The control {key} does nothing here, and is left out.")
                if isinstance(stage.model, Animation):
                    notices += [unseen(stage.settings.timeline, stage.settings.horizon)]
            problems += [f"Line {link.line}: {n[0].lower()}{n[1:]}" for n in notices if n]
        stage, picked = steps[0].recipe(), any(step.values["controls"] for step in steps)
        plays = isinstance(stage.model, Animation)
        square = stage.plots[steps[0].plots[0]].chart.bare
        view = LinkedView(tuple(steps), tuple(named), picked, plays, square, tuple(problems))
        if picked:
            return view
        moved = [key for key in view.changing if key in stops.candidates(stage)]
        usual = dict.fromkeys((*stage.own_keys, *stage.usual_controls, *moved))
        return replace(view, keys=tuple(usual))


def _acts_on(stage: Stage, key: str) -> bool:
    used = {*stage.uses(), *stage.own_keys, *(k for p in stage.plots.values() for k in p.options)}
    used |= {"speed"} if isinstance(stage.model, Animation) else set()
    used |= {"sites"} if "qualities" in used else set()
    return key in used and not (stage.control(key) or {}).get("disabled")
