"""Arrays that answer a student's slip with the right way."""

from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, _Disguised) else value


class _Disguised(np.ndarray):
    """It is printed and pickled as an ordinary array."""

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return _plain(self).copy().__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(_plain(self))


class Reading(_Disguised):
    """A read-only snapshot of a world, which answers a write by naming the right way.

    Whatever is computed or copied from it is an ordinary array.
    """

    advice = ""

    @classmethod
    def of(cls, values: NDArray, advice: str) -> Any:
        values.flags.writeable = False
        reading = values.view(cls)
        reading.advice = advice
        return reading

    def __array_finalize__(self, source: Any) -> None:
        self.advice = getattr(source, "advice", "")

    def _refuse_writing(self) -> None:
        if not self.flags.writeable:
            raise ValueError(
                f"this array is a read-only snapshot, and writing to it would not change the "
                f"world: {self.advice}. Its .copy() is yours to change"
            )

    def __setitem__(self, index: Any, value: Any) -> None:
        self._refuse_writing()
        super().__setitem__(index, value)

    def fill(self, value: Any) -> None:
        self._refuse_writing()
        super().fill(value)

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        for written in inputs[:1] if method == "at" else options.get("out", ()):
            if isinstance(written, Reading):
                written._refuse_writing()
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        options = {name: _plain(value) for name, value in options.items()}
        return getattr(ufunc, method)(*map(_plain, inputs), **options)

    def copy(self, order: Any = "C") -> Any:
        return _plain(self).copy(order)


class SitesOnly(_Disguised):
    """Values that begin with site 1, and still know it when they are copied, rounded or scaled.

    Nothing in the values themselves tells them from shares, which begin with the passive bees.
    """

    sites = 0

    @classmethod
    def of(cls, values: NDArray) -> Any:
        marked = values.view(cls)
        marked.sites = values.shape[-1]
        return marked

    def __array_finalize__(self, source: Any) -> None:
        self.sites = getattr(source, "sites", 0)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return super().__array_wrap__(array, context, False) if array.ndim else array[()]

    def round(self, decimals: Any = 0, out: Any = None) -> Any:
        rounded = super().round(decimals, out)  # NumPy makes this one an ordinary array.
        return SitesOnly.of(rounded) if lacks_passive(self) else rounded

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        result = super().__array_function__(function, types, args, kwargs)
        return SitesOnly.of(result) if function is np.copy and lacks_passive(self) else result


def lacks_passive(values: Any) -> bool:
    return isinstance(values, SitesOnly) and values.ndim > 0 and values.shape[-1] <= values.sites
