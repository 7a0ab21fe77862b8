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


def _within(value: Any, low: float, high: float) -> bool:
    real = isinstance(value, (float, int, Real)) and not isinstance(value, bool)
    return real and low <= value <= high


def _refusal(name: str, value: Any, wanted: str) -> Exception:
    if isinstance(value, bool) or not isinstance(value, Real):
        return TypeError(f"{name} must be {wanted}, not {reprlib.repr(value)}")
    return ValueError(f"{name} must be {wanted}, not {value}")


def number(name: str, value: Any, low: float, high: float) -> float:
    if not _within(value, low, high):
        raise _refusal(name, value, f"a number from {low:g} to {high:g}")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    if not _within(value, low, high) or value != int(value):
        raise _refusal(name, value, f"a whole number from {low:,} to {high:,}")
    return int(value)


def numbers(name: str, values: Any, low: float, high: float) -> Floats:
    """Return `values` as a flat array; a single number becomes an array of one."""
    few = values if isinstance(values, tuple) else (values,)  # A swarm's, which need no NumPy.
    if all(type(value) in (float, int) and low <= value <= high for value in few):
        return np.array(few, dtype=np.float64)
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
