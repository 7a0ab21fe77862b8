"""Argument checks. Each message names the argument, the value and what is allowed."""

import reprlib
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Seed = int | np.random.Generator | None


def _within(name: str, value: Any, low: float, high: float, wanted: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be {wanted}, not {reprlib.repr(value)}")
    checked: Any = value
    if not low <= checked <= high:
        raise ValueError(f"{name} must be {wanted}, not {value}")


def number(name: str, value: Any, low: float, high: float) -> float:
    _within(name, value, low, high, f"a number from {low:g} to {high:g}")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    wanted = f"a whole number from {low:,} to {high:,}"
    _within(name, value, low, high, wanted)
    if value != int(value):
        raise ValueError(f"{name} must be {wanted}, not {value}")
    return int(value)


def numbers(name: str, values: Any, low: float, high: float) -> Floats:
    """Return `values` as a flat array; a single number becomes an array of one."""
    wanted = f"{name} must be numbers from {low:g} to {high:g}"
    try:
        array = np.atleast_1d(values)
    except ValueError:
        raise TypeError(f"{wanted}, not {reprlib.repr(values)}") from None
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{wanted}, not {reprlib.repr(values)}")
    if array.ndim != 1:
        raise ValueError(f"{wanted} in a flat sequence, not an array of shape {array.shape}")
    outside = ~((array >= low) & (array <= high))
    if outside.any():
        raise ValueError(f"{wanted}, not {array[outside][0]:.15g}")
    return array.astype(np.float64)


def choice(name: str, value: Any, options: Sequence[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, options))}, not {reprlib.repr(value)}")


def size(what: str, amount: float, limit: float, remedy: str) -> None:
    """Refuse a job that is too large, before it allocates anything."""
    if amount > limit:
        raise ValueError(f"{what} is {amount:,.0f}, and the limit is {limit:,.0f}: {remedy}")


def generator(seed: Any) -> np.random.Generator:
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    wanted = f"seed must be a whole number from 0, a NumPy Generator or None, not {seed!r}"
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer):
        raise TypeError(wanted)
    if seed < 0:
        raise ValueError(wanted)
    return np.random.default_rng(seed)
