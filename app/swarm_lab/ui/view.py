"""A view: one model, and the plots of its results."""

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

import holoviews as hv
import pandas as pd
import param

import swarm_core as sc

from ..files import write_whole
from ..models.base import Model
from ..models.headline import HeadlineModel
from ..runtime.params import watch_weakly
from ..runtime.screen import Form, Item, box
from ..state.declared import CONTROLS
from ..state.settings import KEYS, SHARED, Settings
from . import controls as items
from . import exports, following, saving
from .card import Card, player_form
from .export_menu import ExportMenu
from .notebook.extension import showable
from .plot import Plot
from .recording import baking
from .screen import Display, screen_for
from .stage import OWN, Controls, Stage
from .viewer import SettingsViewer

M = TypeVar("M", bound=Model)
#: A view's ties to its settings, its model and its page, and whatever Param keeps on an object.
_NOT_COPIED = {"_shared_state", "_settings", "_references", "_model", "_stage", "_shown_as"}
_NOT_COPIED |= vars(param.Parameterized()).keys()


def _copied(value: Any, memo: dict[int, Any]) -> Any:
    """A deep copy. A lock or the like has to be shared, but not the list or dict that holds it."""
    with suppress(Exception):
        copy = deepcopy(value, trial := dict(memo))
        memo |= trial
        return copy
    if type(value) is dict:
        return {key: _copied(each, memo) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_copied(each, memo) for each in value)
    return value


def _twin(kind: type["View"], values: dict, extra: dict, parts: list[dict], marks: tuple) -> Stage:
    """A user's class may take any arguments, so its own `__init__` is not called."""
    twin, settings = object.__new__(kind), Settings()
    state, own, carried = _copied(parts, {id(marks[0]): twin, id(marks[1]): settings})
    vars(twin).update(state)
    settings.shared_state.extra = dict(extra)
    settings.change(**{key: values[key] for key in SHARED})
    chosen = {key: value for key, value in values.items() if key not in SHARED}
    View.__init__(twin, settings, controls=state["_controls"], **chosen | own)
    vars(twin.stage.model).update(carried)
    return twin.stage


class View(SettingsViewer, Generic[M]):
    """One model and its plots. `controls` names the settings that get a control beside them."""

    _model_type: type[M]
    _default_controls: ClassVar[tuple[str, ...]] = ("lam", "mu")
    #: Settings that get a control, though they change only the picture and no export holds them.
    _display: ClassVar[tuple[str, ...]] = ()
    #: Whether its headline needs the theory's prediction.
    _predicted: ClassVar[bool] = True
    _in_a_map = False

    def __init__(
        self,
        settings: Settings | sc.Swarm | None = None,
        *,
        controls: Sequence[str] | None = None,
        **values: Any,
    ) -> None:
        if isinstance(controls, str):
            controls = [controls]
        self._controls = tuple(self._default_controls if controls is None else controls)
        if unknown := set(self._controls) - set(CONTROLS):
            raise ValueError(f"controls must be among {', '.join(CONTROLS)}, not {min(unknown)!r}")
        super().__init__(settings, **values)
        self._model: M = self._make_model()
        self._stage = Stage(
            settings=self.settings,
            model=self._model,
            plots=self._declare(),
            uses=self._uses,
            snippet=self._snippet,
            exported=self._exported_settings,
            own_headline=self._headline,
            predicted=self._predicted,
            recipe=self._recipe,
            owner=self,
            usual_controls=self._controls,
            control=self._control,
            use_control=self._use_control,
            player=self._player(),
            sliders=self._sliders(),
        )
        watch_weakly(self._model, self._stage.refresh, ["changed"])  # A job may hold the model.
        self.settings.follow(self._stage.refresh)

    # What a kind of view supplies.

    def _make_model(self) -> M:
        return self._model_type(self.settings)

    def _declare(self) -> dict[str, Plot]:
        raise NotImplementedError

    def _headline(self, theory: HeadlineModel) -> str | None:
        return None

    def _uses(self) -> tuple[str, ...]:
        return (*self._model.inputs, *self._display)

    def _player(self) -> Controls | None:
        return None

    def _sliders(self) -> Controls | None:
        return None

    def _exported_settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in (*KEYS, "rule") if self._exports(key)}

    def _exports(self, key: str) -> bool:
        return self.rule is not None if key == "rule" else key in self._model.inputs

    def _recipe(self) -> Callable[[], Stage]:
        """The one way to copy a view. The copy shares nothing that either of them can change."""
        self._require_open()
        free = {key: each for key, each in self.param.objects(False).items() if not each.constant}
        # A setting is never changed in place, and a choice must stay one of its objects.
        kept = [key for key in free if key in SHARED or isinstance(free[key], param.Selector)]
        parts = [
            {key: value for key, value in vars(self).items() if key not in _NOT_COPIED},
            {key: getattr(self, key) for key in free if key not in kept},
            {key: getattr(self._model, key) for key in self._model.carried},
        ]
        marks = object(), object()  # They stand for the copy and its settings, in any process.
        parts = _copied(parts, {id(self): marks[0], id(self.settings): marks[1]})
        values = {key: getattr(self, key) for key in kept}
        return partial(_twin, type(self), values, self.shared_state.extra, parts, marks)

    def _snippet(self, plot: str) -> str:
        return exports.snippet(exports.maker(type(self)), plot, self._exported_settings())

    def _shots(self, plot: str) -> Sequence[tuple[int, saving.Shot]]:
        raise ValueError(f"only an animation can be saved as a GIF, and {plot} is none")

    # What every view offers.

    @property
    def stage(self) -> Stage:
        """For the dashboard and the exports; no part of the public API."""
        return self._stage

    def table(self, plot: str | None = None) -> pd.DataFrame:
        """The data of a plot, by default the first, as a tidy table. Site 0 is the passive bees."""
        return self._stage.plots[self._finished(plot)].table()

    @property
    def data(self) -> pd.DataFrame:
        """`table()`: the data of the first plot."""
        return self.table()

    def plot(self, plot: str | None = None) -> hv.Overlay:
        """A plot as it stands now, as a HoloViews overlay."""
        return showable(saving.element(self._stage, self._finished(plot)))

    def __mul__(self, other: Any) -> hv.DynamicMap:
        """The first plot under a HoloViews object or another view. It follows the view."""
        return self._composed(other, operator.mul)

    def __rmul__(self, other: Any) -> hv.DynamicMap:
        return self._composed(other, lambda plot, other: other * plot)

    def __add__(self, other: Any) -> hv.DynamicMap | hv.Layout:
        """The first plot beside another. If that can change too, they make a layout of two maps."""
        return self._composed(other, following.beside)

    def __radd__(self, other: Any) -> hv.DynamicMap | hv.Layout:
        return self._composed(other, lambda plot, other: following.beside(other, plot))

    def _composed(self, other: Any, combine: Callable[[Any, Any], Any]) -> Any:
        self._require_open()
        if not self._in_a_map:
            self._in_a_map = True
            self.settings.follow(self._rest_if_unseen)
        other = other.stage if isinstance(other, View) else other
        return following.composed(self._stage, other, combine)

    def _rest_if_unseen(self, *events: Any) -> None:
        """A map that is dropped says no goodbye, so the stage must count its places again."""
        self._stage.show(self._stage, False)

    def python(self, plot: str | None = None) -> str:
        """A snippet that reproduces a plot's data."""
        return self._snippet(self._stage.named(plot))

    def save(
        self,
        path: str | os.PathLike,
        plot: str | None = None,
        *,
        sliders: Iterable[str] | Mapping[str, Iterable[Any] | None] | None = None,
        progress: bool | None = None,
        size: tuple[float, float] | None = None,
        title: bool = True,
    ) -> None:
        """Write a plot as .png, .svg, .pdf, .html or .csv, or a run so far as .gif.

        A picture's `size` is (width, height) in inches. `title=False` leaves out its title and its
        footnotes, for a figure that will have a caption.

        With `sliders`, the .html is a page whose sliders work with no Python. They are a list of
        keys, or a dict of each key's stops. The page has all the view's plots, unless one is named.
        """
        file = saving.checked_path(path, only="" if sliders is None else ".html")
        size = saving.checked_size(file, size, title)
        if sliders is not None:
            write_whole(file, baking.view_page(self._stage, plot, sliders, progress=progress))
            return
        name, kind = self._finished(plot), file.suffix.lower()[1:]
        if kind != "gif":
            content = saving.content(self._stage, name, kind, size, title)
        elif film := self._stage.plots[name].film:
            content = saving.square_gif(saving.shot(self._stage, name), film(), size, title)
        else:
            content = saving.run_gif(self._shots(name), size, title)
        write_whole(file, content)

    def _finished(self, plot: str | None) -> str:
        name = self._stage.named(plot)
        self._finish()
        return name

    def _finish(self) -> None:
        self._require_open()
        self._model.finish()

    def _begin_again(self) -> None:
        if "_stage" in vars(self):  # A scenario may be among its first values.
            self._stage.begin_again()

    def _stop(self) -> None:
        self._model.close()

    def _stages(self) -> list[Stage]:
        return [self._stage]

    def _control_items(self) -> list[Item | None]:
        names = dict.fromkeys("sites" if key in items.PER_SITE else key for key in self._controls)
        coloured = any(plot.sites for plot in self._stage.plots.values())
        own = list(filter(None, self._stage.sliders.items())) if self._stage.sliders else []
        taken = {item["key"] for item in own}
        return [
            *(items.control(self.settings, key) for key in names if key not in taken),
            *own,
            items.site_legend(self.settings) if coloured else None,
            items.words("left_out", missing) if (missing := self._stage.left_out()) else None,
        ]

    def _control(self, key: str) -> Item | None:
        for item in filter(None, self._control_items()):
            if item["key"] in (key, OWN + key):
                return item
        key = "sites" if key in items.PER_SITE else key
        in_use = key in CONTROLS and getattr(self, key, "") is not None
        return items.control(self.settings, key) if in_use else None

    def _use_control(self, key: str, value: Any) -> None:
        if key.startswith(OWN) and self._stage.sliders:
            self._stage.sliders.act(key, value)
        else:
            items.apply(self.settings, key, value)

    def _lay_out(self) -> Display:
        def layout() -> Item:
            listing = "listing" * ("sheet" in stage.plots)
            return box("view", [part.item() for part in parts], "single", listing)

        stage, screen = self._stage, screen_for(self.settings, layout)
        stage.show(self)
        form = Form(screen, "inline", self._control_items, self._use_control)
        if stage.sliders:
            stage.listen(form.refresh)
        self.settings.follow(form.clear_errors)
        player = [player_form(screen, stage)] if stage.player and len(stage.plots) > 1 else []
        parts: list[Form | Card] = [
            form,
            *player,
            *(Card(screen, stage, n, ExportMenu(stage, n)) for n in stage.plots),
        ]
        return Display(screen, self._stages, self.name, partial(stage.show, self))
