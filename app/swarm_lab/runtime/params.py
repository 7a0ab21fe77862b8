"""What we add to Param: a weak watcher, a selector that checks nothing, and one-step `update`."""

from collections.abc import Callable, Iterable
from typing import Any
from weakref import WeakMethod

import param
from param.parameterized import Parameters

from . import private


def watch_weakly(
    owner: param.Parameterized, method: Callable[..., None], keys: Iterable[str], **options: Any
) -> None:
    """As `param.watch`, but `owner` does not keep the method's object alive."""
    held = WeakMethod(method)

    def call(*events: Any) -> None:
        if alive := held():
            alive(*events)
        else:  # Here and not in a finalizer, which might run in any thread.
            owner.param.unwatch(watcher)

    watcher = owner.param.watch(call, list(keys), **options)


class Choice(param.Selector):
    """A selector that may also hold what is not among its objects. Its owner does the checking."""

    def _validate(self, val: Any) -> None:
        pass

    def get_range(self) -> dict[str, Any]:
        """With what it holds, which Panel's menu would otherwise replace by its first option."""
        listed, held = super().get_range(), getattr(self.owner, str(self.name), self.default)
        return listed if held in listed.values() else listed | {"Your own": held}


class _Restorer:
    """What `param.update` returns: as a context manager, it puts the old values back."""

    def __init__(self, owner: Any, before: dict[str, Any]) -> None:
        self._owner, self._before = owner, before

    def __enter__(self) -> dict[str, Any]:
        return self._before

    def __exit__(self, *error: object) -> None:
        self._owner.change(**self._before)


class _Namespace(Parameters):
    def update(self, arg: Any = (), /, **values: Any) -> Any:
        owner: Any = self.self
        values = dict(arg) | values
        if not values.keys() & type(owner)._changed_together:
            return super().update(values)
        before = {key: getattr(owner, key) for key in values if key in self}
        owner.change(**values)
        return _Restorer(owner, before)


@private.part("Param's namespace", "`param.update` sets its values one by one")
def _fits() -> bool:
    owner = param.Parameterized()
    return _Namespace(type(owner), self=owner).values() == owner.param.values()


class UpdatedTogether:
    """In the place of a class's `param`, so that `param.update` calls its `change`.

    Param sets values one by one, but those in `_changed_together` may be valid only together.
    """

    def __set_name__(self, kind: type, name: str) -> None:
        self._kind = kind

    def __get__(self, owner: Any, kind: Any) -> Parameters:
        if owner is None or not private.has("Param's namespace"):
            asker = kind if owner is None else owner
            return super(self._kind, asker).param  # type: ignore[arg-type]
        return _Namespace(kind, self=owner)
