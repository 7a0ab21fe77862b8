"""A view: one model, and the plots of its results."""

import os
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, TypeVar

import holoviews as hv
import pandas as pd
import panel as pn

import swarm_core as sc

from ..files import write_whole
from ..models.base import Model
from ..models.outlook import Outlook
from ..models.settings import KEYS, Settings
from . import controls as items
from . import exports, saving
from .card import Card, panel_form
from .form import Form, Item, layout_css
from .notebook import showable
from .plot import Plot
from .stage import OWN, Panel, Stage
from .viewer import Frame, SettingsViewer, theme_variables

M = TypeVar("M", bound=Model)
CONTROLS = (*(key for key in KEYS if key not in ("view", "present", "pin")), "sites")


class View(SettingsViewer, Generic[M]):
    """One model and its plots. `controls` names the settings that get a control beside them."""

    _model_type: type[M]
    _default_controls: ClassVar[tuple[str, ...]] = ("lam", "mu")
    #: Settings that change the picture but not the results.
    _display: ClassVar[tuple[str, ...]] = ()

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
        self._layout: pn.Column | None = None
        self._model: M = self._make_model()
        self._stage = Stage(
            self.settings, self._model, self._declare(), self._uses,
            self._snippet, self._exported_settings, self._headline, self._panel(), self._sliders(),
        )  # fmt: skip
        self._model.param.watch(self._stage.refresh, "changed")
        self.settings.param.watch(self._stage.refresh, ["theme", "present", *self._display])

    # What a kind of view supplies.

    def _make_model(self) -> M:
        return self._model_type(self.settings)

    def _declare(self) -> dict[str, Plot]:
        raise NotImplementedError

    def _headline(self, outlook: Outlook) -> str | None:
        return None

    def _uses(self) -> tuple[str, ...]:
        return (*self._model.inputs, *self._display)

    def _panel(self) -> Panel | None:
        return None

    def _sliders(self) -> Panel | None:
        return None

    def _exported_settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in (*KEYS, "rule") if self._exports(key)}

    def _exports(self, key: str) -> bool:
        return self.rule is not None if key == "rule" else key in self._model.inputs

    def _snippet(self, plot: str) -> str:
        return exports.snippet(exports.maker(type(self)), plot, self._exported_settings())

    def _shots(self, plot: str) -> Sequence[saving.Shot]:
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

    def python(self, plot: str | None = None) -> str:
        """A snippet that reproduces a plot's data."""
        return self._snippet(self._stage.named(plot))

    def save(self, path: str | os.PathLike, plot: str | None = None) -> None:
        """Write a plot as .png, .svg, .pdf, .html or .csv, or a run so far as .gif."""
        file, name = saving.checked_path(path), self._finished(plot)
        if file.suffix.lower() == ".gif":
            film = self._stage.plots[name].film
            content = exports.gif_file(film()) if film else saving.gif_file(self._shots(name))
        else:
            content = saving.content(self._stage, name, file.suffix.lower()[1:])
        write_whole(file, content)

    def _finished(self, plot: str | None) -> str:
        name = self._stage.named(plot)
        self._finish()
        return name

    def _finish(self) -> None:
        self._model.finish()

    def _stages(self) -> list[Stage]:
        return [self._stage]

    def _control_items(self) -> list[Item | None]:
        names = dict.fromkeys(
            "sites" if key in ("qualities", "discovery") else key for key in self._controls
        )
        coloured = any(plot.sites for plot in self._stage.plots.values())
        return [
            *(items.control(self.settings, key) for key in names),
            *(self._stage.sliders.items() if self._stage.sliders else ()),
            items.site_legend(self.settings) if coloured else None,
        ]

    def _use_control(self, key: str, value: Any) -> None:
        if key.startswith(OWN) and self._stage.sliders:
            self._stage.sliders.act(key, value)
        else:
            items.apply(self.settings, key, value)

    def _lay_out(self) -> None:
        settings, stage = self.settings, self._stage
        stage.show(self)
        form = Form("inline", self._control_items, self._use_control)
        if stage.sliders:
            stage.listen(form.refresh)
        panel = [panel_form(stage)] if stage.panel and len(stage.plots) > 1 else []
        layout = self._layout = Frame(
            form, *panel, *(Card(stage, name).layout for name in stage.plots),
            css_classes=["single"], stylesheets=layout_css("view.css"),
            styles=theme_variables(settings.theme), stages=self._stages, name=self.name,
        )  # fmt: skip
        settings.param.watch(form.clear_errors, list(KEYS))
        settings.param.watch(lambda e: layout.param.update(styles=theme_variables(e.new)), "theme")

    def __panel__(self) -> pn.Column:
        if self._layout is None:
            self.circle.home.call(self._lay_out)
        assert self._layout is not None
        return self._layout
