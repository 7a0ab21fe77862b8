"""What runs in a notebook's kernel: a view that is shown there is recorded."""

import math
import os
import sys
import time
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

import holoviews as hv
import panel as pn
from IPython.core.formatters import IPythonDisplayFormatter

from swarm_core._support import progress

from ..models.animation import Animation
from ..models.custom import CustomModel
from ..models.your_data import YourDataModel
from ..runtime.faults import is_installed
from ..runtime.screen import Item, Screen
from ..state import typed
from ..state.links import flattened, own_parts
from ..state.settings import SHARED
from ..state.tabs import tab_with
from ..talk import talk
from ..ui.card import Card
from ..ui.notebook.extension import ensure_extension
from ..ui.notebook.outputs import kernel_shell, picture
from ..ui.recording import baking, packing
from ..ui.recording.recorder import KEPT, RecordedStop, Recorder
from ..ui.recording.stops import Slider
from ..ui.saving import Shot
from ..ui.screen import Display
from ..ui.slide import Slide
from ..ui.stage import Stage
from ..ui.view import View
from ..views.listed import VIEWS
from .running import MESSAGE, Plan
from .sliders import is_too_many, sliders_for

#: A phone must hold a view's recording, unpacked. One that is over the least has a preview.
_MOST_BYTES, _LEAST_FOR_PREVIEW = 150e6, 150e3
#: Their headlines, if they have any, are not held back for a guess.
_NO_VERDICT = (Animation, CustomModel, YourDataModel)


def _tell(place: str | None = None, update: bool = False, **message: Any) -> None:
    transient = {"display_id": place} if place else None
    kernel_shell().display_pub.publish({MESSAGE: message}, transient=transient, update=update)


class _Figure(Slide):
    """With the plots of other views `beside` its own, as on a tab of the dashboard."""

    def __init__(self, beside: Sequence[str], screen: Screen, *others: Any) -> None:
        super().__init__(screen, *others)
        with screen.section(others[0], others[-1]):
            for plot in beside:
                stage = VIEWS[plot](self.stage.settings).stage
                stage.recorded = self.stage.recorded
                stage.model.finish()
                self._cards.append(Card(screen, stage, plot))

    def _slider_items(self) -> list[Item | None]:
        cases = ({"kind": "select", "key": key} for key in self.keys if key.endswith(":"))
        return [*super()._slider_items(), *cases]


@dataclass
class _Shown:
    recorder: Recorder
    #: Views of one group share their settings, and had the same values when they were shown.
    group: int
    beside: Sequence[str]
    place: str = field(default_factory=lambda: uuid4().hex)


class _Recording(IPythonDisplayFormatter):
    """It takes the place of IPython's own, and so hears first of whatever is shown."""

    plan = Plan()

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.opened: set[str] = set()
        self._groups: list[tuple[object, dict[str, Any]]] = []
        self._shown: list[_Shown] = []

    def __call__(self, thing: Any) -> Any:
        ours = isinstance(thing, pn.viewable.Viewable | pn.viewable.Viewer | hv.core.Dimensioned)
        if not ours or self.plan.secret:
            return ours or super().__call__(thing)
        if isinstance(thing, View):
            self._show(thing.stage)
        elif isinstance(thing, hv.core.Dimensioned):
            if thing.traverse(specs=[hv.HoloMap]):
                _tell(remark="a plot with widgets is shown as one picture")
                thing = thing.map(lambda each: each.last or each[()], hv.HoloMap)
            kernel_shell().display_pub.publish(*picture([Shot("", element=thing)]))
        elif isinstance(thing, talk.Talk):
            _tell(lacking=True, remark="a talk is left out here: give its file to the command")
        else:
            layout: Any = pn.panel(thing)
            frames = layout.select(Display)
            for stage in dict.fromkeys(stage for frame in frames for stage in frame.stages()):
                self._show(stage)
            _tell(lacking=not frames, remark="of a layout or a widget, only the views are shown")
        return True

    def _show(self, stage: Stage) -> None:
        plan, plots = self.plan, list(stage.plots)
        if isinstance(stage.model, YourDataModel):
            if not stage.model.state.request:
                return _tell(lacking=True)
            stage.model.finish()
            plots = plots[:2]  # Without the sheet, whose menus need Python.
        recipe = stage.recipe()
        try:
            sliders = sliders_for(recipe(), plan.sliders, plan.near, plan.far)
            for key in sorted({*stage.usual_controls} - {slider.key for slider in sliders}):
                _tell(remark=f"the control {key} has no stops, and is left out")
        except (TypeError, ValueError) as error:
            _tell(remark=f"this view has no sliders, because {error}")
            sliders = []
        hidden = plan.guessing and not isinstance(stage.model, _NO_VERDICT)
        recorder = Recorder(
            [recipe], plots, sliders, shown_as=partial(_Figure, plan.beside),
            verdict="hidden" if hidden else "shown", kept=(*KEPT, *plan.kept),
        )  # fmt: skip
        group = stage.settings.shared_state, stage.settings.values() | {"rule": stage.settings.rule}
        self._groups += [group] * (group not in self._groups)
        self._shown.append(new := _Shown(recorder, self._groups.index(group), plan.beside))
        for each in self._joined(new):
            _tell(each.place, update=each is not new, view=_recorded(each))
        return None

    def _joined(self, new: _Shown) -> list[_Shown]:
        """Gives its group the same stops for what they share. Returns those to be recorded."""
        members = [each for each in self._shown if each.group == new.group]
        common: dict[str, Slider] = {}
        for slider in (s for each in members for s in each.recorder.sliders if s.key in SHARED):
            common[slider.key] = common.get(slider.key, slider).including(slider.stops)
        wanted: list[list[Slider]] = []
        for each in members:
            stage, own = each.recorder.recipes[0](), {s.key: s for s in each.recorder.sliders}
            shared = {key: common[key] for key in common if key in (*own, *stage.uses())}
            wanted.append([*(own | shared).values()])
            if is_too_many(stage, wanted[-1]):
                _tell(remark="this view would have too many stops to move with the others")
                new.group = -len(self._shown)
                return [new]
        due = [
            e for e, w in zip(members, wanted, strict=True) if e is new or w != e.recorder.sliders
        ]
        for each, sliders in zip(members, wanted, strict=True):
            each.recorder = replace(each.recorder, sliders=sliders)
        return due


def _runs(recorder: Recorder) -> list[RecordedStop]:
    """The opening stop goes first, and so has all its parts. A copy has handed none over."""
    recorder, runs, failed = copy(recorder), dict[int, RecordedStop](), ""
    for stop in dict.fromkeys([recorder.start, *range(recorder.count)]):
        try:
            runs[stop] = recorder.record(stop)
        except Exception as error:  # Her function may fail at a value that she never tried.
            if not runs:
                raise
            recorder, failed = copy(recorder), type(error).__name__
            runs[stop] = RecordedStop(refusal=f"The code fails at that value, with {failed}.")
        _tell(share=len(runs) / recorder.count)
        if sum(run.size for run in runs.values()) > _MOST_BYTES:
            raise ValueError("this view is too large for a phone: make it smaller, or drop sliders")
    if failed:
        _tell(remark=f"this view raises {failed} at some stops, where its sliders will not go")
    return [runs[stop] for stop in sorted(runs)]


def _recorded(shown: _Shown) -> dict[str, Any]:
    """What `web/views.js` is told of it."""
    recorder, runs = shown.recorder, _runs(shown.recorder)
    whole, first = packing.packed(recorder.heading(), runs), runs[recorder.start]
    parts = list(first.parts.items())[: list(first.parts).index(first.roots[0]) + 1]
    preview = packing.packed({}, [RecordedStop([0], first.roots[:1], dict(parts))])
    stage, plot = recorder.recipes[0](), recorder.plots[0]
    settings, sliders = stage.settings, [s for s in recorder.sliders if s.key in SHARED]
    used = {key: value for key, value in settings.values().items() if key in stage.uses()}
    linkable = used and not own_parts(settings.values() | {"rule": settings.rule})
    return {
        "title": stage.plots[plot].title,
        "plots": len(recorder.plots) + len(shown.beside),
        "tab": tab_with(plot, settings.view) if linkable else "",
        "values": flattened(used) | {"scenario": settings.scenario},
        "plays": isinstance(stage.model, Animation),
        "group": shown.group,
        "stops": {slider.key: list(map(typed.write, slider.stops)) for slider in sliders},
        "scripts": packing.scripts_for(runs),
        "whole": whole,
        "preview": preview * (len(whole) > max(2 * len(preview), _LEAST_FOR_PREVIEW)),
    }


def _recording() -> _Recording:
    return kernel_shell().display_formatter.ipython_display_formatter


def begin() -> None:
    """From now on, note each file that her code opens by a short name, or within its folder."""
    ensure_extension()  # Or its scripts would be among the outputs of some later cell.
    formatter, home = kernel_shell().display_formatter, os.getcwd()
    formatter.ipython_display_formatter = _Recording(parent=formatter)
    opened = _recording().opened
    progress.PATIENCE = math.inf  # Or a bar would be among a slow cell's outputs.

    def hear(event: str, arguments: tuple) -> None:
        if event in ("open", "os.listdir", "os.scandir") and isinstance(arguments[0], str | Path):
            file = os.path.abspath(arguments[0])
            if not os.path.isabs(arguments[0]) or (event == "open" and file.startswith(home)):
                opened.add(file)

    sys.addaudithook(hear)


def prepare(plan: dict[str, Any]) -> None:
    """For the next cell."""
    _recording().plan = Plan(**plan)


def end() -> None:
    modules = [getattr(each, "__dict__", {}).get("__file__") for each in list(sys.modules.values())]
    files = [each for each in (*_recording().opened, *modules) if isinstance(each, str)]
    hers = [file for file in files if not is_installed(file) and not file.endswith(".pyc")]
    _tell(read=[file for file in hers if f"{os.sep}." not in file.removeprefix(os.getcwd())])


def record_talk(path: str) -> None:
    spoken, told = talk.Talk(path), 0.0
    page = talk.planned(spoken)

    def report(share: float) -> None:
        nonlocal told
        if time.monotonic() > told + 0.5:
            told = time.monotonic()
            _tell(share=min(share, 1))

    for problem in spoken.problems:
        _tell(remark=problem)
    _tell(talk=baking.contents(page, report))
