"""What the dashboard and every single view have in common."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

import holoviews as hv
import pandas as pd
import panel as pn

from ..charts.theme import THEMES
from ..models.base import Model
from ..models.scenarios import scenario_settings
from ..models.settings import KEYS, Settings
from ..runtime.form import Form, Item, layout_css, sentence
from ..text.links import write_link
from . import controls as items
from . import exports
from .card import Card, Plot
from .notebook import ensure_extension

WARMING = "The simulations are warming up…"
CONTROLS = (*(key for key in KEYS if key not in ("view", "present", "pin")), "sites")


def theme_variables(theme: str) -> dict[str, str]:
    colours = {f"--{name}": colour for name, colour in THEMES[theme]._asdict().items()}
    return colours | {"color-scheme": theme}


class SettingsViewer(pn.viewable.Viewer):
    """A viewer whose settings are its attributes: `view.lam = 0.4`."""

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        super().__init__()
        if not isinstance(settings, Settings | None):
            raise TypeError(f"settings must be another view's `.settings`, not {settings!r}")
        self._settings = settings or Settings()
        self.change(**values)

    @property
    def settings(self) -> Settings:
        """Give these to another view, and the two move together."""
        return self._settings

    def change(self, **values: Any) -> None:
        """Set several settings at once. A `scenario` applies first, and the others on top of it."""
        self.settings.change(**scenario_settings(values.get("scenario", "")) | values)

    def __getattr__(self, name: str) -> Any:
        if name in (*KEYS, "swarm"):
            return getattr(self.settings, name)
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or hasattr(type(self), name):
            super().__setattr__(name, value)
        else:
            self.change(**{name: value})

    @property
    def link(self) -> str:
        """The query that opens these settings: add it to the dashboard's address."""
        return "?" + write_link(self.settings)

    def _finish(self) -> None:
        raise NotImplementedError

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        ensure_extension()
        layout = self.__panel__()
        self._finish()
        return layout._repr_mimebundle_(include, exclude)


class View(SettingsViewer):
    """One model and its plots. `controls` names the settings that get a control beside them."""

    _model_type: ClassVar[type[Model]]
    _default_controls: ClassVar[tuple[str, ...]] = ("lam", "mu")
    #: Settings that change the picture but not the results.
    _display: ClassVar[tuple[str, ...]] = ()
    #: Whether its plots offer presenter mode, as they do on the dashboard.
    _presentable = False

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        controls: Sequence[str] | None = None,
        **values: Any,
    ) -> None:
        super().__init__(settings, **values)
        if isinstance(controls, str):
            controls = [controls]
        self._controls = tuple(self._default_controls if controls is None else controls)
        if unknown := set(self._controls) - set(CONTROLS):
            raise ValueError(f"controls must be among {', '.join(CONTROLS)}, not {min(unknown)!r}")
        self._model: Any = self._model_type(self.settings)
        self._plots = self._declare()
        self._cards: dict[str, Card] = {}
        self._model.param.watch(self._refresh, "changed")
        self.settings.param.watch(self._refresh, ["theme", "present", *self._display])
        self.settings.param.watch(self._begin_scenario, "scenario")

    def _declare(self) -> dict[str, Plot]:
        raise NotImplementedError

    def table(self, plot: str | None = None) -> pd.DataFrame:
        """The data of a plot, by default the first, as a tidy table. Site 0 is the passive bees."""
        return self._finished(plot).table()

    @property
    def data(self) -> pd.DataFrame:
        """`table()`: the data of the first plot."""
        return self.table()

    def plot(self, plot: str | None = None) -> hv.Overlay:
        """A plot as it stands now, as a HoloViews overlay."""
        found = self._finished(plot)
        picture = found.picture()
        assert picture is not None
        return found.chart.element(picture)

    def python(self, plot: str | None = None) -> str:
        """A snippet that reproduces a plot's data."""
        return exports.snippet(type(self).__name__, self._named(plot), self._exported_settings())

    def _exported_settings(self) -> dict[str, Any]:
        return {key: getattr(self.settings, key) for key in KEYS if key in self._model.inputs}

    def _named(self, plot: str | None) -> str:
        if plot is not None and plot not in self._plots:
            raise ValueError(f"plot must be one of {', '.join(self._plots)}, not {plot!r}")
        return plot or next(iter(self._plots))

    def _finished(self, plot: str | None) -> Plot:
        found = self._plots[self._named(plot)]
        self._finish()
        return found

    def _finish(self) -> None:
        self._model.finish()

    def _status(self) -> tuple[float | None, str]:
        """The progress of unfinished work, and anything that the visitor must be told."""
        study = self._model
        refusal = sentence(study.refusal) if study.refusal else ""
        return study.progress, WARMING if study.warming else refusal

    def _card(self, name: str) -> Card:
        if name not in self._cards:
            self._cards[name] = Card(self, name, self._plots[name], self._beside())
        return self._cards[name]

    def _beside(self) -> Form | None:
        return None

    def _parts(self) -> list[Any]:
        return [self._card(name).layout for name in self._plots]

    def _refresh(self, *events: Any) -> None:
        if self._model.active:  # A hidden view catches up when it is shown again.
            for card in self._cards.values():
                card.refresh()

    def _begin_scenario(self, event: Any) -> None:
        if event.new:
            for card in self._cards.values():
                card.canvas.unzoom()
            self._refresh()

    def _control_items(self) -> list[Item | None]:
        names = dict.fromkeys(
            "sites" if key in ("qualities", "discovery") else key for key in self._controls
        )
        return [
            *(items.control(self.settings, key) for key in names),
            items.site_legend(self.settings)
            if any(plot.sites for plot in self._plots.values())
            else None,
        ]

    @cached_property
    def _layout(self) -> pn.Column:
        settings = self.settings
        self._model.active = True
        form = Form("inline", self._control_items, lambda *action: items.apply(settings, *action))
        layout = pn.Column(
            form, *self._parts(), css_classes=["single"], stylesheets=layout_css("view.css"),
            styles=theme_variables(settings.theme), margin=0,
        )  # fmt: skip
        settings.param.watch(form.clear_errors, list(KEYS))
        settings.param.watch(lambda e: layout.param.update(styles=theme_variables(e.new)), "theme")
        return layout

    def __panel__(self) -> pn.Column:
        return self._layout
