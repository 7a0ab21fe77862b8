"""`sweep`: a measure over a grid of swarms, as a tidy table."""

import inspect
import itertools
import math
import reprlib
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

import swarm_core as sc

from .runtime.workers import Workers, available_cores
from .state.checks import unknown

MAX_CALLS = 100_000
_FIELDS = tuple(field.name for field in fields(sc.Swarm))


@dataclass(frozen=True)
class _Measuring:
    """Calls the measure for one row. It is all that a worker process is sent."""

    measure: Callable[..., Any]
    swarm: sc.Swarm
    grid: dict[str, list[Any]]
    #: The keys of the grid that the measure is given by name.
    named: list[str]
    repeats: int
    #: None if the measure takes no seed.
    entropy: int | None

    def point(self, row: int) -> dict[str, Any]:
        shape = [*map(len, self.grid.values()), self.repeats]
        *places, repeat = np.unravel_index(row, shape)
        point = {key: values[i] for (key, values), i in zip(self.grid.items(), places, strict=True)}
        return point | {"repeat": int(repeat)}

    def __call__(self, row: int) -> dict[str, Any]:
        point = self.point(row)
        named = {key: point[key] for key in self.named}
        if self.entropy is not None:
            stream = np.random.SeedSequence(self.entropy, spawn_key=(row,))
            named["seed"] = int(stream.generate_state(1)[0])  # 32 bits, which any library takes.
        swarm = self.swarm.replace(**{key: point[key] for key in self.grid if key in _FIELDS})
        try:
            value = self.measure(swarm, **named)
        except Exception as error:
            error.add_note("In the sweep, at " + ", ".join(f"{k}={v!r}" for k, v in point.items()))
            raise
        if value is None:
            raise TypeError("measure must return a number or a dict, not None: add a `return`")
        found = dict(value) if isinstance(value, Mapping) else {"value": value}
        if clash := found.keys() & point.keys():
            raise ValueError(f"measure returns the key {min(clash)!r}, which is a column already")
        return point | found


def _whole(name: str, value: Any, low: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < low:
        raise ValueError(f"{name} must be at least {low}, not {value}")
    return int(value)


def _listed(key: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values):
        return [values]
    listed = list(itertools.islice(values, MAX_CALLS + 1))
    if not listed:
        raise ValueError(f"{key} must list at least one value, not {reprlib.repr(values)}")
    if key == "qualities" and np.isscalar(listed[0]):
        raise ValueError(f"qualities must be a list of lists, such as [{tuple(listed)}]")
    # Tuples and plain numbers, so that the table can be grouped by them.
    plain = [v.tolist() if isinstance(v, np.ndarray | np.generic) else v for v in listed]
    return [tuple(value) if isinstance(value, list) else value for value in plain]


def sweep(
    measure: Callable[..., Any],
    swarm: sc.Swarm | None = None,
    *,
    repeats: int = 1,
    seed: int | np.random.Generator | None = None,
    cores: int | None = None,
    progress: bool | None = None,
    **grid: Any,
) -> pd.DataFrame:
    """Call `measure(swarm)` for each combination of the grid's values, `repeats` times.

    A key of the grid is an argument of `Swarm`, of the measure, or of both. The table has a
    column for each, then `repeat`, then `value`, or the keys of the dict that the measure returns.
    A measure with a `seed` argument gets its own for each row, so the table does not depend on
    `cores`. Some calls may be made in other processes: return what you need, and store nothing.
    At most 100,000 calls are taken on. Interrupted, it warns, and returns the rows that it has.
    """
    if not callable(measure):
        raise TypeError(f"measure must be a function that takes a swarm, not {measure!r}")
    if not isinstance(swarm := sc.Swarm() if swarm is None else swarm, sc.Swarm):
        raise TypeError(f"swarm must be a Swarm, not {swarm!r}")
    takes = dict(list(inspect.signature(measure).parameters.items())[1:])
    open_ended = any(each.kind is each.VAR_KEYWORD for each in takes.values())
    for key in grid:
        if key not in (*_FIELDS, *takes) and not open_ended:
            raise unknown(key, (*_FIELDS, *takes))
    listed = {key: _listed(key, values) for key, values in grid.items()}
    calls = math.prod(map(len, listed.values())) * _whole("repeats", repeats, 1)
    if calls > MAX_CALLS:
        raise ValueError(
            f"a sweep makes at most {MAX_CALLS:,} calls, and this one needs at least {calls:,}: "
            "take fewer values or repeats"
        )
    for key in listed.keys() & _FIELDS:  # So that a bad value is not found an hour from now.
        firsts = {other: listed[other][0] for other in listed.keys() & _FIELDS}
        for value in listed[key]:
            swarm.replace(**firsts | {key: value})
    if not isinstance(seed, np.random.Generator | None):
        _whole("seed", seed, 0)
    entropy = int(np.random.default_rng(seed).integers(2**63)) if "seed" in takes else None
    named = [key for key in listed if key in takes or key not in _FIELDS]
    workers = Workers(
        _Measuring(measure, swarm, listed, named, int(repeats), entropy),
        range(calls),
        available_cores()
        if cores is None
        else min(_whole("cores", cores, 1), 4 * available_cores()),
        [getattr(measure, "func", measure), swarm.rule, *listed.get("rule", ())],
    )
    try:
        with sc.Progress(calls, progress, "Sweeping") as bar:
            workers.run(bar.reach)
    except KeyboardInterrupt:
        kept = f"{len(workers.results):,} of its {calls:,} rows"
        warnings.warn(f"the sweep was interrupted, and has {kept}", stacklevel=2)
    rows = [row for _, row in sorted(workers.results.copy().items())]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=[*listed, "repeat", "value"])
