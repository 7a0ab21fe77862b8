"""What the dashboard and every single view have in common: settings that are real parameters."""

import inspect
from functools import partial
from typing import Any

import panel as pn
import param
from param.parameterized import resolve_ref, resolve_value

import swarm_core as sc

from ..runtime.params import watch_weakly
from ..state.checks import unknown
from ..state.links import write_link
from ..state.scenarios import scenario_settings
from ..state.settings import DEFAULTS, KEYS, SHARED, SWARM_KEYS, Adjustable, Settings, SharedState
from . import panel_widgets  # noqa: F401  It tells Panel which widgets the settings get.
from .controls import spaced
from .notebook.extension import ensure_extension
from .notebook.outputs import kernel_shell, publish_live
from .notebook.saved_picture import SavedPicture, finish
from .screen import Display
from .stage import Stage

CLOSED = "This view is closed."
#: Param's own machinery follows the references, on an object that has no checks to get in its way.
_References: Any = type(
    "References",
    (param.Parameterized,),
    {key: param.Parameter(allow_refs=True, nested_refs=True, per_instance=False) for key in SHARED},
)


def _is_reference(value: Any) -> bool:
    if isinstance(value, str | int | float | None):
        return False
    later = (inspect.iscoroutinefunction, inspect.isasyncgenfunction, inspect.isgeneratorfunction)
    return any(test(value) for test in later) or bool(resolve_ref(value, recursive=True))


def _giving_a_rule(reference: Any) -> Any:
    """`pn.bind(rule, k=slider)` lacks the swarm and the shares: it is a rule, and gives none."""
    try:
        resolve_value(reference)
    except TypeError as error:
        if "required positional argument" not in str(error):
            raise
        return param.bind(lambda *moved: partial(reference), *resolve_ref(reference))
    return reference


class SettingsViewer(Adjustable, pn.viewable.Viewer):
    """A viewer with a Param parameter for each setting. Any Param reference serves as a value."""

    def __init__(self, settings: Settings | sc.Swarm | None = None, **values: Any) -> None:
        if isinstance(settings, sc.Swarm) or _is_reference(settings):
            settings, values = None, {"swarm": settings} | values
        if not isinstance(settings, Settings | None):
            raise TypeError(
                f"settings must be a Swarm or another view's `.settings`, not {settings!r}"
            )
        # A subclass may declare a setting again, to give it another default.
        declared = type(self).param
        own = (
            {k: declared[k].default for k in KEYS if declared[k].default != DEFAULTS[k]}
            if settings is None
            else {}
        )
        self._settings = settings or Settings(**own)
        self._references: Any = None
        self._shown_as: Display | None = None
        self._linked: frozenset[str] = frozenset()
        self._closed = False
        # `pn.Tabs` takes the name for a title, and Param would make one up: WhoWins05200.
        super().__init__(self._settings, name=values.pop("name", None) or self._usual_name())
        self.change(**values)

    def _usual_name(self) -> str:
        kind = type(self)
        return spaced(kind.__name__) if kind.name == kind.__name__ else str(kind.name)

    @property
    def settings(self) -> Settings:
        """Give these to another view, and the two move together."""
        return self._settings

    def change(self, **values: Any) -> None:
        """Set several settings at once. A `scenario` applies first, and the others on top of it.

        A setting that is given a reference follows it, until it is given a plain value.
        """
        references = {k: v for k, v in values.items() if k in SHARED and _is_reference(v)}
        if callable(references.get("rule")):
            references["rule"] = _giving_a_rule(references["rule"])
        # A trial on a spare object gives their present values, so that a refusal links nothing.
        present = _References(**references).param.values() if references else {}
        plain = {key: value for key, value in values.items() if key not in references}
        ready = [key for key in references if present[key] is not None or key == "rule"]
        self._set(plain | {key: present[key] for key in ready})
        if references and self._references is None:
            self._references = _References()
            watch_weakly(self._references, self._follow_references, SHARED, onlychanged=False)
        given = {*values, *((*SWARM_KEYS, "rule") if "swarm" in values else ())} - references.keys()
        released, self._linked = self._linked & given, self._linked - given
        if references or released:
            with param.discard_events(self._references):
                self._references.param.update(references | dict.fromkeys(released))
            self._linked |= references.keys()

    def _set(self, values: dict[str, Any]) -> None:
        if "swarm" in values and values.get("scenario"):
            self._set({"scenario": values["scenario"]})  # Or it would undo the swarm's values.
            Adjustable.change(self, **values)
        else:
            Adjustable.change(self, **scenario_settings(values.get("scenario", "")) | values)

    def _follow_references(self, *events: Any) -> None:
        self._set({event.name: event.new for event in events if event.name in self._linked})

    def __setattr__(self, name: str, value: Any) -> None:
        # On one of our own views an unknown name is a slip. A subclass may have what it likes.
        ours = type(self).__module__.startswith("swarm_lab.")
        if ours and not name.startswith("_") and not hasattr(type(self), name):
            raise unknown(name, [key for key in self.param if key != "name"])
        super().__setattr__(name, value)

    @property
    def link(self) -> str:
        """The query that opens these settings: add it to the dashboard's address."""
        return "?" + write_link(self.settings)

    def close(self) -> None:
        """End it now: it stops computing and leaves its settings to the others that share them."""
        self.shared_state.home.call(self._leave)

    def _leave(self) -> None:
        self._closed = True
        self._stop()
        self.shared_state.members.discard(self)
        self.shared_state, self._linked = SharedState(), frozenset()
        if self._shown_as is not None:
            self._shown_as.screen.close(CLOSED)

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError(f"this {type(self).__name__} is closed: make a new one")

    def _stop(self) -> None:
        """Stop its models for good."""
        raise NotImplementedError

    def _stages(self) -> list[Stage]:
        """Those of the views that it shows now."""
        raise NotImplementedError

    def _lay_out(self) -> Display:
        raise NotImplementedError

    def __panel__(self) -> Display:
        if self._shown_as is None:
            self._shown_as = self.shared_state.home.call(self._lay_out)
            picture_layouts()
        return self._shown_as

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        ensure_extension()
        layout = self.__panel__()
        finish(self._stages())
        return layout._repr_mimebundle_(include, exclude)

    def _ipython_display_(self) -> None:
        if kernel_shell():
            _show_layout(self.__panel__())
        else:
            print(repr(self))


def picture_layouts() -> None:
    """In a notebook, have any Panel layout that holds a view of ours shown as a view is."""
    if shell := kernel_shell():
        formatter = shell.display_formatter.ipython_display_formatter
        formatter.for_type(pn.viewable.Viewable, _show_layout)


def _show_layout(layout: Any) -> None:
    """Show a layout that holds views in a notebook, and keep a picture of them."""
    if not (frames := layout.select(Display)):
        raise NotImplementedError  # IPython then shows it in the usual way.

    def stages() -> list[Stage]:
        return list(dict.fromkeys(stage for frame in frames for stage in frame.stages()))

    ensure_extension()
    finish(stages())
    if publish_live(layout._repr_mimebundle_(), needs_kernel=True):
        SavedPicture(stages)
