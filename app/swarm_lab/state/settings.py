"""The settings of a page or a view, and the objects that share them."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

import param
from param.parameterized import batch_call_watchers

import swarm_core as sc
from swarm_core.model.changes import Timeline

from ..runtime import batches
from ..runtime.loop import Home
from ..runtime.params import UpdatedTogether, watch_weakly
from .checks import MAX_SITES, MIN_SITES, checked, swarm_of, timeline_of, unknown, unlabelled
from .declared import (
    DEFAULTS,
    KEYS,
    PIN_KEYS,
    SWARM_KEYS,
    SYMBOLS,
    WORLD_KEYS,
    Declared,
    LogInteger,
)
from .snapshot import Snapshot
from .tabs import PLOTS, TABS

__all__ = [
    "DEFAULTS", "KEYS", "MAX_SITES", "MIN_SITES", "PIN_KEYS", "PLOTS", "SHARED", "SWARM_KEYS",
    "SYMBOLS", "TABS", "WORLD_KEYS", "Adjustable", "LogInteger", "Settings", "checked", "swarm_of",
]  # fmt: skip

#: The parameters from which all else follows.
_GIVEN = (*KEYS, "rule")
#: The parameters whose values a view has in common with its settings.
SHARED = (*_GIVEN, "swarm")
#: How a visitor has set up her page, which outlasts the swarm on it.
KEPT = ("theme", "present", "pin", "controls", "verdict")
#: The rest, as a new swarm has them unless it says otherwise.
AFRESH = {key: value for key, value in DEFAULTS.items() if key not in KEPT}


class SharedState:
    """Settings and views that have the same values. No watcher runs until all have the new ones."""

    def __init__(self) -> None:
        self.members: WeakSet[Adjustable] = WeakSet()
        #: The names of a teacher's own tabs and plots, which `view` and `present` may also take.
        self.extra: dict[str, tuple[str, ...]] = {}
        self.home = Home()
        #: The present values. Every plot and control asks for them at each change.
        self.latest: Snapshot | None = None

    def __reduce__(self) -> tuple:
        return SharedState, ()  # A copy of a member goes its own way.

    def spread(self, values: Mapping[str, Any], afresh: bool = False) -> None:
        # The last batch ends first, so the models are up to date before a view's watchers run.
        members = sorted(self.members, key=lambda member: isinstance(member, Settings))
        with batches.together(), ExitStack() as held:
            for member in members:
                held.enter_context(batch_call_watchers(member))
                for key, value in values.items():
                    Declared.__setattr__(member, key, value)
            self.latest = Snapshot({key: getattr(members[-1], key) for key in _GIVEN})
            for member in members:
                member._keep_swarm(self.latest.swarm, anew="rule" in values)
            for member in members if afresh else ():
                member._begin_again()


Circle = SharedState  # Its name in the pickles of earlier releases.


class _SwarmParameter(param.Parameter):
    """Param's JSON holds it as its values."""

    @classmethod
    def serialize(cls, value: sc.Swarm) -> dict[str, Any]:
        return _spelled_out(value)

    @classmethod
    def deserialize(cls, value: dict[str, Any]) -> sc.Swarm:
        return sc.Swarm(**value)


class Adjustable(Declared):
    """An object whose settings are Param parameters. A refused change raises, and changes nothing.

    It stays in step with the others that have its `shared_state`.
    """

    swarm: Any = _SwarmParameter(
        sc.Swarm(), precedence=-1,
        doc="These settings as `swarm_core` takes them. Assign a `Swarm` to take on its values.",
    )  # fmt: skip

    def __init__(self, beside: "Adjustable | None" = None, **own: Any) -> None:
        super().__init__(**own)
        self.shared_state = beside.shared_state if beside else SharedState()
        if beside:
            for key in _GIVEN:
                if (value := getattr(beside, key)) is not getattr(self, key):
                    Declared.__setattr__(self, key, value)
            self._keep_swarm(beside.swarm)

    if not TYPE_CHECKING:  # To a type checker it is Param's own.
        param = UpdatedTogether()
    _changed_together = SHARED

    @property
    def shared_state(self) -> SharedState:
        """No part of the public API."""
        return self._shared_state

    @shared_state.setter
    def shared_state(self, state: SharedState) -> None:
        self._shared_state = state
        state.members.add(self)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in SHARED and "_shared_state" in vars(self):
            self.change(**{name: value})
        else:
            super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.shared_state = SharedState()
        if self.swarm is Adjustable.swarm:  # The pickles of earlier releases hold none.
            self._keep_swarm(self._snapshot().swarm)

    def __repr__(self) -> str:
        differing = [
            f"{key}={getattr(self, key)!r}"
            for key, declared in type(self).param.objects(False).items()
            if key not in ("name", "swarm") and getattr(self, key) != declared.default
        ]
        return f"{type(self).__name__}({', '.join(differing)})"

    def change(self, **values: Any) -> None:
        """Set several settings at once, or none of them. A `swarm` stands for all of its values."""
        if "swarm" in values:
            values = _spelled_out(values.pop("swarm")) | values
        afresh = values.get("scenario", "") not in ("", self.scenario)
        self._shared_state.home.call(self._change, values, afresh)

    def _begin_again(self) -> None:
        """Another swarm is opened: drop whatever is left of the last. No watcher has run yet."""

    def _change(self, values: dict[str, Any], afresh: bool) -> None:
        if afresh and self.pin:  # The editor's record is of the last swarm's sites.
            values = {"pin": {key: self.pin[key] for key in PIN_KEYS}} | values
        present = {key: getattr(self, key) for key in (*WORLD_KEYS, "rule")}
        values = unlabelled(values, present)
        own = {key: values[key] for key in values if key not in SHARED}
        for key in own:
            if key not in self.param:
                raise unknown(key, [name for name in self.param if name != "name"])
        extra = self._shared_state.extra
        accepted = {k: checked(k, v, extra.get(k, ())) for k, v in values.items() if k not in own}
        timeline_of(present | accepted)
        if not own:
            self._shared_state.spread(accepted, afresh)
            return
        with batch_call_watchers(self):
            self._set_own(own)
            self._shared_state.spread(accepted, afresh)

    def _set_own(self, values: dict[str, Any]) -> None:
        """A subclass's own parameters, which Param checks only as it sets them."""
        with ExitStack() as undo:
            for key, value in values.items():
                before = getattr(self, key)
                setattr(self, key, value)
                undo.callback(setattr, self, key, before)
            undo.pop_all()

    def _snapshot(self) -> Snapshot:
        return self._shared_state.latest or Snapshot({key: getattr(self, key) for key in _GIVEN})

    def _keep_swarm(self, swarm: sc.Swarm, anew: bool = False) -> None:
        """A user's rule that is given `anew` makes another swarm: it may read a changed global."""
        kept = vars(Adjustable)["swarm"]  # A subclass may have put a property in its place.
        if (anew and swarm.own_rule) or swarm != kept.__get__(self, type(self)):
            kept.__set__(self, swarm)


def _spelled_out(swarm: Any) -> dict[str, Any]:
    if not isinstance(swarm, sc.Swarm):
        raise TypeError(f"swarm must be a swarm_core.Swarm, not {swarm!r}")
    return {key: getattr(swarm, key) for key in (*SWARM_KEYS, "rule")}


class Settings(Adjustable):
    """The settings of a page or a view. A refused change raises, and leaves all as it was."""

    def __init__(self, **values: Any) -> None:
        super().__init__(**({"name": values.pop("name")} if "name" in values else {}))
        self.change(**values)

    def __copy__(self) -> "Settings":
        return type(self)(**self.values(), rule=self.rule)

    @property
    def timeline(self) -> Timeline:
        """The swarm with its change. No part of the public API."""
        return self._snapshot().timeline

    def values(self) -> dict[str, Any]:
        """Each key's value. The rule is no key."""
        present = vars(self._snapshot())
        return {key: present[key] for key in KEYS}

    def snapshot(self, **other: Any) -> Snapshot:
        """A copy of the values and their `swarm`, which later changes do not reach."""
        return Snapshot(vars(self._snapshot()) | other) if other else self._snapshot()

    @property
    def chosen_controls(self) -> tuple[str, ...] | None:
        """The keys that `controls` lists, or None if it leaves the choice to each view."""
        if not self.controls:
            return None
        return () if self.controls == "none" else tuple(self.controls.split(","))

    def follow(self, method: Callable[..., None]) -> None:
        """Call `method` at every change, for as long as something else holds its object."""
        watch_weakly(self, method, _GIVEN)

    def open_swarm(self, **values: Any) -> None:
        """Show this swarm, and leave nothing of the last: no setting, no run and no zoom."""
        swarm = _spelled_out(values.pop("swarm")) if "swarm" in values else {}
        self._shared_state.home.call(self._change, AFRESH | swarm | values, True)

    def pin_present(self) -> None:
        """Keep the present results as a faint trace."""
        self.pin = {key: getattr(self, key) for key in PIN_KEYS}

    def offer(self, tabs: Iterable[str], plots: Iterable[str], controls: Iterable[str]) -> None:
        """Let `view`, `present` and `controls` also name these."""
        for key, names in (("view", tabs), ("present", plots), ("controls", controls)):
            self._shared_state.extra[key] = (*self._shared_state.extra.get(key, ()), *names)

    def lead(self, others: "Settings") -> None:
        """Give `others`, and their views, these values, and keep all in step from now on."""
        if (theirs := others.shared_state) is not self._shared_state:
            theirs.spread({key: getattr(self, key) for key in _GIVEN})
            for member in list(theirs.members):
                member.shared_state = self._shared_state
